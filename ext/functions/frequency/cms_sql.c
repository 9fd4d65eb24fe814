// The cms_ functions.
#include "functions/frequency/grid_sql.h"
#include "functions/functions.h"
#include "sketches/frequency/count_min.h"
#include "sqlite/verbs.h"

static const struct setting cms_settings[] = {
    GRID_SETTINGS(0.001),
    [GRID_CONSERVATIVE] = {"conservative", SETTING_SWITCH, .depends_on_order = true},
    {0},
};

static const struct grid_model cms_model = {
    KIND_CMS,        count_min_width,    count_min_depth,       count_min_epsilon,
    count_min_delta, count_min_estimate, count_min_error_bound, count_min_inner_product,
};

static bool cms_start(void *state, const struct settings *settings, struct call *call) {
    return grid_holder_start(&cms_model, state, settings, call);
}

static ALWAYS_INLINE bool cms_add(void *state, const struct item *value, int64_t weight,
                                  struct call *call) {
    struct grid *grid = state;
    return count_min_add(grid, grid_hash(&grid->shape, value), weight, call);
}

static void cms_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
    aggregate_step_with(context, argc, argv, cms_add);
}

static bool cms_remove(void *state, const struct item *value, int64_t weight, struct call *call) {
    struct grid *grid = state;
    if (grid->shape.conservative)
        return fail(call, "a conservative sketch cannot undo an add; build it with "
                          "'conservative=off', or for a window add EXCLUDE NO OTHERS to the frame");
    return count_min_remove(grid, grid_hash(&grid->shape, value), weight, call);
}

static bool sql_cms_estimate(struct request *request) {
    return grid_sql_estimate(&cms_model, request);
}

static bool sql_cms_error_bound(struct request *request) {
    return grid_sql_error_bound(&cms_model, request);
}

static bool sql_cms_inner_product(struct request *request) {
    return grid_sql_inner_product(&cms_model, request);
}

static bool describe_cms(struct bytes blob, struct json *json) {
    return describe_grid(&cms_model, blob, json);
}

static const struct holder cms_holder = {
    .size = sizeof(struct grid),
    .start = cms_start,
    .add = cms_add,
    .merge = grid_holder_merge,
    .remove = cms_remove,
    .unmerge = grid_holder_unmerge,
    .write = grid_holder_write,
    .release = grid_holder_release,
};

static bool cms_look_up(void *state, const struct item *value, int64_t *estimate,
                        struct call *call) {
    return grid_live_look_up(&cms_model, state, value, estimate, call);
}

static const struct live_model cms_live = {
    .holder = &cms_holder,
    .digest_size = sizeof(uint64_t),
    .digest = grid_live_digest,
    .tally = grid_live_tally,
    .look_up = cms_look_up,
    .largest_count = grid_live_largest_count,
    .elements = &grid_elements,
};

static const struct aggregate cms_of_values = {INPUT_VALUES, .holder = &cms_holder};
static const struct aggregate cms_of_weights = {INPUT_WEIGHTED_VALUES, .holder = &cms_holder};
static const struct aggregate cms_of_sketches = {INPUT_SKETCHES, .holder = &cms_holder};

static const struct function cms_functions[] = {
    {"cms_build", 1, 4, &cms_kind, .aggregate = &cms_of_values, .per_row = cms_step},
    {"cms_build_weighted", 2, 5, &cms_kind, .aggregate = &cms_of_weights},
    {"cms_new", 0, 3, &cms_kind, .scalar = verb_new},
    {"cms_add", 2, 3, &cms_kind, .scalar = verb_add},
    {"cms_remove", 2, 3, &cms_kind, .scalar = verb_remove},
    {"cms_merge", 1, 1, &cms_kind, .aggregate = &cms_of_sketches},
    {"cms_merge", ANY_NUMBER, ANY_NUMBER, &cms_kind, .scalar = verb_merge,
     .takes_only_sketches = true},
    {"cms_subtract", 2, 2, &cms_kind, .scalar = grid_sql_subtract, .takes_only_sketches = true},
    {"cms_scale", 2, 2, &cms_kind, .scalar = grid_sql_scale},
    {"cms_compact", 1, 1, &cms_kind, .scalar = grid_sql_compact},
    {"cms_estimate", 2, 2, &cms_kind, .scalar = sql_cms_estimate},
    {"cms_error_bound", 1, 1, &cms_kind, .scalar = sql_cms_error_bound},
    {"cms_inner_product", 2, 2, &cms_kind, .scalar = sql_cms_inner_product,
     .takes_only_sketches = true},
    {0},
};

const struct kind cms_kind = {
    .id = KIND_CMS,
    .prefix = "cms",
    .title = "a Count-Min sketch",
    .query = "cms_estimate",
    .catalog = &all_kinds,
    .settings = cms_settings,
    .weights = POSITIVE_WEIGHTS,
    .holder = &cms_holder,
    .live = &cms_live,
    .functions = cms_functions,
    .rolls_up = true,
    .describe = describe_cms,
};
