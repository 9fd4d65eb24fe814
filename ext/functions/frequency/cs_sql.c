// The cs_ functions.
#include "functions/frequency/grid_sql.h"
#include "functions/functions.h"
#include "sketches/frequency/count_sketch.h"
#include "sqlite/verbs.h"

static const struct setting cs_settings[] = {GRID_SETTINGS(0.03), {0}};

static const struct grid_model cs_model = {
    KIND_CS,
    count_sketch_width,
    count_sketch_depth,
    count_sketch_epsilon,
    count_sketch_delta,
    count_sketch_estimate,
    count_sketch_error_bound,
    count_sketch_inner_product,
};

static bool cs_start(void *state, const struct settings *settings, struct call *call) {
    return grid_holder_start(&cs_model, state, settings, call);
}

static ALWAYS_INLINE bool cs_add(void *state, const struct item *value, int64_t weight,
                                 struct call *call) {
    struct grid *grid = state;
    return count_sketch_add(grid, grid_hash(&grid->shape, value), weight, call);
}

static void cs_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
    aggregate_step_with(context, argc, argv, cs_add);
}

static bool cs_remove(void *state, const struct item *value, int64_t weight, struct call *call) {
    return cs_add(state, value, -weight, call);
}

static bool sql_cs_estimate(struct request *request) {
    return grid_sql_estimate(&cs_model, request);
}

static bool sql_cs_error_bound(struct request *request) {
    return grid_sql_error_bound(&cs_model, request);
}

static bool sql_cs_inner_product(struct request *request) {
    return grid_sql_inner_product(&cs_model, request);
}

static bool describe_cs(struct bytes blob, struct json *json) {
    return describe_grid(&cs_model, blob, json);
}

static const struct holder cs_holder = {
    .size = sizeof(struct grid),
    .start = cs_start,
    .add = cs_add,
    .merge = grid_holder_merge,
    .remove = cs_remove,
    .unmerge = grid_holder_unmerge,
    .write = grid_holder_write,
    .release = grid_holder_release,
};

static bool cs_look_up(void *state, const struct item *value, int64_t *estimate,
                       struct call *call) {
    return grid_live_look_up(&cs_model, state, value, estimate, call);
}

static const struct live_model cs_live = {
    .holder = &cs_holder,
    .digest_size = sizeof(uint64_t),
    .digest = grid_live_digest,
    .tally = grid_live_tally,
    .look_up = cs_look_up,
    .largest_count = grid_live_largest_count,
    .elements = &grid_elements,
};

static const struct aggregate cs_of_values = {INPUT_VALUES, .holder = &cs_holder};
static const struct aggregate cs_of_weights = {INPUT_WEIGHTED_VALUES, .holder = &cs_holder};
static const struct aggregate cs_of_sketches = {INPUT_SKETCHES, .holder = &cs_holder};

static const struct function cs_functions[] = {
    {"cs_build", 1, 4, &cs_kind, .aggregate = &cs_of_values, .per_row = cs_step},
    {"cs_build_weighted", 2, 5, &cs_kind, .aggregate = &cs_of_weights},
    {"cs_new", 0, 3, &cs_kind, .scalar = verb_new},
    {"cs_add", 2, 3, &cs_kind, .scalar = verb_add},
    {"cs_merge", 1, 1, &cs_kind, .aggregate = &cs_of_sketches},
    {"cs_merge", ANY_NUMBER, ANY_NUMBER, &cs_kind, .scalar = verb_merge,
     .takes_only_sketches = true},
    {"cs_subtract", 2, 2, &cs_kind, .scalar = grid_sql_subtract, .takes_only_sketches = true},
    {"cs_scale", 2, 2, &cs_kind, .scalar = grid_sql_scale},
    {"cs_compact", 1, 1, &cs_kind, .scalar = grid_sql_compact},
    {"cs_estimate", 2, 2, &cs_kind, .scalar = sql_cs_estimate},
    {"cs_error_bound", 1, 1, &cs_kind, .scalar = sql_cs_error_bound},
    {"cs_inner_product", 2, 2, &cs_kind, .scalar = sql_cs_inner_product,
     .takes_only_sketches = true},
    {0},
};

const struct kind cs_kind = {
    .id = KIND_CS,
    .prefix = "cs",
    .title = "a Count Sketch",
    .query = "cs_estimate",
    .catalog = &all_kinds,
    .settings = cs_settings,
    .weights = SIGNED_WEIGHTS,
    .holder = &cs_holder,
    .live = &cs_live,
    .functions = cs_functions,
    .rolls_up = true,
    .describe = describe_cs,
};
