// approx_quantile, and the quantile_ functions.
#include "functions/quantile/quantile_sql.h"

#include "functions/functions.h"
#include "sketches/quantile/quantile_estimate.h"
#include "sketches/quantile/quantile_format.h"
#include "sketches/quantile/quantile_mean.h"
#include "sqlite/aggregate.h"
#include "sqlite/merge_queue.h"
#include "sqlite/verbs.h"

#include <math.h>

#define BUCKETS_SETTING                                                                            \
    { "buckets", SETTING_WHOLE, DEFAULT_BUCKETS, FEWEST_BUCKETS, MOST_BUCKETS, .positional = true }

static const struct setting quantile_settings[] = {BUCKETS_SETTING, {0}};

static bool quantile_start(void *state, const struct settings *settings, struct call *call) {
    (void)call;
    struct quantile *sketch = state;
    sketch->outline.limit = (uint32_t)settings->values[0];
    return true;
}

static bool quantile_add_item(void *state, const struct item *value, int64_t weight,
                              struct call *call) {
    return weight == 1 ? quantile_add(state, item_as_real(value), call)
                       : quantile_add_weighted(state, item_as_real(value), weight, call);
}

static bool quantile_merge_stored(void *state, struct bytes blob, struct call *call) {
    struct quantile_view view;
    bool ok = quantile_read(blob, &view, call) && quantile_merge(state, &view, call);
    quantile_view_free(&view, call);
    return ok;
}

static bool quantile_store(void *state, bool last, struct buffer *out, struct call *call) {
    (void)last;
    struct quantile_view view;
    bool ok = quantile_view_of(state, &view, call) && quantile_write(&view, out, call);
    quantile_view_free(&view, call);
    return ok;
}

static void quantile_release(void *state, struct call *call) {
    quantile_free(state, call);
}

static const struct holder quantile_holder = {
    .size = sizeof(struct quantile),
    .start = quantile_start,
    .add = quantile_add_item,
    .merge = quantile_merge_stored,
    .write = quantile_store,
    .release = quantile_release,
};

static size_t quantile_stored_size(const void *state) {
    return quantile_bucket_count(state);
}

static bool quantile_enqueue(void *state, struct bytes blob, struct call *call) {
    static const struct queue_model model = {&quantile_holder, quantile_stored_size, NULL};
    return queue_merge(&model, state, blob, call);
}

static const struct holder quantile_queue = QUEUE_HOLDER(struct quantile, quantile_enqueue);

// The state of approx_quantile.
struct share_of_sketch {
    struct quantile sketch; // first, so that the functions of a plain sketch work on the state
    double share;           // 0 if there is a list
    struct shares *list;
};

enum { APPROX_Q, APPROX_BUCKETS };

static const struct setting approx_settings[] = {
    {"q", SETTING_SHARES, .positional = true}, BUCKETS_SETTING, {0}};

static bool approx_start(void *state, const struct settings *settings, struct call *call) {
    struct share_of_sketch *approx = state;
    approx->sketch.outline.limit = (uint32_t)settings->values[APPROX_BUCKETS];
    if (!settings->given[APPROX_Q])
        return fail(call, "needs q, such as 0.95, as argument 2");
    if (!settings->shares.is_list) {
        approx->share = settings->shares.values[0];
        return true;
    }
    approx->list = allocate(call, sizeof *approx->list);
    if (approx->list)
        *approx->list = settings->shares;
    return approx->list != NULL;
}

static void approx_release(void *state, struct call *call) {
    struct share_of_sketch *approx = state;
    quantile_free(&approx->sketch, call);
    deallocate(call, approx->list);
}

static struct item estimate_item(const struct quantile_view *view, double share) {
    return view->count ? item_of_number(quantile_estimate(view, share))
                       : (struct item){.type = ITEM_NULL};
}

// The estimate for the share, or a JSON array for the list if there is one. NULL with no values.
static bool answer_shares(const struct quantile_view *view, double share, const struct shares *list,
                          struct answer *answer, struct call *call) {
    if (!list || !view->count) {
        answer->number = estimate_item(view, share);
        return true;
    }
    struct json json = {.call = call};
    json_open(&json, '[');
    for (size_t index = 0; index < list->count; index++) {
        struct item estimate = estimate_item(view, list->values[index]);
        json_item(&json, NULL, &estimate);
    }
    json_close(&json, ']');
    *answer = (struct answer){{.type = ITEM_TEXT}, json.text};
    return call->status == STATUS_OK;
}

static bool approx_answer(void *state, bool last, struct answer *answer, struct call *call) {
    (void)last;
    const struct share_of_sketch *approx = state;
    if (!approx)
        return true;
    struct quantile_view view = {0};
    bool ok = quantile_view_of(&approx->sketch, &view, call) &&
              answer_shares(&view, approx->share, approx->list, answer, call);
    quantile_view_free(&view, call);
    return ok;
}

static const struct holder approx_holder = {
    .size = sizeof(struct share_of_sketch),
    .start = approx_start,
    .add = quantile_add_item,
    .merge = quantile_merge_stored,
    .write = quantile_store,
    .release = approx_release,
};

// A number that repeats the settings of its group's first row needs none of the general step.
static ALWAYS_INLINE void step_with_number(sqlite3_context *context, int argc, sqlite3_value **argv,
                                           struct group *group, bool has_same_settings) {
    int type = sqlite3_value_type(argv[0]);
    if (USUALLY(has_same_settings) && USUALLY(type == SQLITE_FLOAT || type == SQLITE_INTEGER) &&
        USUALLY(quantile_add_usual((struct quantile *)group->state, sqlite3_value_double(argv[0]))))
        group->entered++;
    else
        aggregate_step(context, argc, argv);
}

static void quantile_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
    struct group *group = sqlite3_aggregate_context(context, 0);
    step_with_number(context, argc, argv, group,
                     group && (argc == 1 || repeats_settings(group, 1, argc, argv)));
}

// One call of SQLite checks a q other than 0, which is what it makes of all that is not a number.
static void approx_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
    struct group *group = sqlite3_aggregate_context(context, 0);
    double share = group ? ((struct share_of_sketch *)group->state)->share : 0;
    bool is_same = USUALLY(share > 0 && argc == 2 && sqlite3_value_double(argv[1]) == share) ||
                   (group && repeats_settings(group, 1, argc, argv));
    step_with_number(context, argc, argv, group, group && is_same);
}

bool argument_quantile(struct request *request, struct quantile_view *view) {
    struct bytes blob;
    if (!argument_sketch(request, 0, KIND_QUANTILE, &blob))
        return false;
    if (!blob.data)
        return true;
    return quantile_read(blob, view, &request->call);
}

static bool result_estimates(struct request *request, const struct quantile_view *view) {
    struct item given;
    struct shares shares;
    if (!argument_item(request, 1, &given) || !read_shares(&given, "q", &shares, &request->call))
        return false;
    struct answer answer = {0};
    const struct shares *list = shares.is_list ? &shares : NULL;
    bool ok = answer_shares(view, shares.values[0], list, &answer, &request->call);
    return result_answer(request, ok, &answer);
}

static bool sql_quantile_estimate(struct request *request) {
    struct quantile_view view = {0};
    bool ok = argument_quantile(request, &view) && result_estimates(request, &view);
    quantile_view_free(&view, &request->call);
    return ok;
}

// SQLite turns a NaN into NULL, as it does for avg().
static bool result_mean(struct request *request, const struct quantile_view *view) {
    double low = 0, high = 1;
    if (request->argc > 1) {
        if (!argument_share(request, 1, "low", &low) || !argument_share(request, 2, "high", &high))
            return false;
    }
    if (low > high)
        return fail(&request->call, "low must not be above high; to leave out a tenth at each "
                                    "end, give 0.1 and 0.9");
    return !view->count || result_real(request, quantile_mean(view, low, high));
}

static bool sql_quantile_mean(struct request *request) {
    struct quantile_view view = {0};
    bool ok = argument_quantile(request, &view) && result_mean(request, &view);
    quantile_view_free(&view, &request->call);
    return ok;
}

typedef int64_t rank_counter(const struct quantile_view *view, double number);

static bool result_rank(struct request *request, rank_counter *count_up_to) {
    struct quantile_view view = {0};
    struct value value;
    bool ok = argument_quantile(request, &view) &&
              read_sought_value(request->argv[1], &quantile_kind, 0, &value, &request->call);
    if (ok && view.count && value.item.type != ITEM_NULL)
        result_real(request, (double)count_up_to(&view, item_as_real(&value.item)) /
                                 (double)view.outline.total);
    quantile_view_free(&view, &request->call);
    return ok;
}

static bool sql_quantile_rank(struct request *request) {
    return result_rank(request, quantile_count_up_to);
}

static bool sql_quantile_rank_lower_bound(struct request *request) {
    return result_rank(request, quantile_fewest_up_to);
}

static bool sql_quantile_rank_upper_bound(struct request *request) {
    return result_rank(request, quantile_most_up_to);
}

static void describe_number(struct json *json, const char *key, struct item number) {
    json_item(json, key, &number);
}

static bool describe_quantile(struct bytes blob, struct json *json) {
    struct quantile_view view;
    bool ok = quantile_read(blob, &view, json->call);
    if (ok) {
        double error = quantile_relative_error(&view);
        json_integer(json, "buckets", view.outline.limit);
        json_integer(json, "items", (int64_t)view.count);
        json_integer(json, "total", view.outline.total);
        describe_number(json, "min", estimate_item(&view, 0));
        describe_number(json, "max", estimate_item(&view, 1));
        json_boolean(json, "exact", view.outline.shift == 0 && error == 0);
        describe_number(json, "relative_error", (struct item){ITEM_REAL, .real = error});
    }
    quantile_view_free(&view, json->call);
    return ok;
}

static bool quantile_tally(void *state, int64_t *estimate, struct call *call) {
    (void)call;
    *estimate = ((const struct quantile *)state)->outline.total;
    return true;
}

static bool quantile_look_up(void *state, const struct item *value, int64_t *estimate,
                             struct call *call) {
    struct quantile_view view;
    bool ok = quantile_view_of(state, &view, call);
    if (ok)
        *estimate = quantile_count_up_to(&view, item_as_real(value));
    quantile_view_free(&view, call);
    return ok;
}

static uint64_t quantile_largest_count(const void *state) {
    return (uint64_t)((const struct quantile *)state)->outline.total;
}

static uint64_t quantile_fineness(const void *state) {
    return ((const struct quantile *)state)->outline.limit;
}

static const struct live_model quantile_live = {
    .holder = &quantile_holder,
    .tally = quantile_tally,
    .look_up = quantile_look_up,
    .largest_count = quantile_largest_count,
    .fineness = quantile_fineness,
};

static const struct aggregate share_of_values = {INPUT_VALUES, .holder = &approx_holder,
                                                 .answer = approx_answer};
static const struct aggregate quantile_of_values = {INPUT_VALUES, .holder = &quantile_holder};
static const struct aggregate quantile_of_weights = {INPUT_WEIGHTED_VALUES,
                                                     .holder = &quantile_holder};
static const struct aggregate quantile_plain_merge = {INPUT_SKETCHES, .holder = &quantile_holder};
static const struct aggregate quantile_of_sketches = {INPUT_SKETCHES, .holder = &quantile_queue,
                                                      .mergeable = &quantile_plain_merge};

static const struct function quantile_functions[] = {
    {"approx_quantile", 2, 4, &quantile_kind, .aggregate = &share_of_values, .per_row = approx_step,
     .settings = approx_settings, .returns_json = true},
    {"quantile_build", 1, 3, &quantile_kind, .aggregate = &quantile_of_values,
     .per_row = quantile_step},
    {"quantile_build_weighted", 2, 4, &quantile_kind, .aggregate = &quantile_of_weights},
    {"quantile_new", 0, 2, &quantile_kind, .scalar = verb_new},
    {"quantile_add", 2, 4, &quantile_kind, .scalar = verb_add},
    {"quantile_merge", 1, 1, &quantile_kind, .aggregate = &quantile_of_sketches},
    {"quantile_merge", ANY_NUMBER, ANY_NUMBER, &quantile_kind, .scalar = verb_merge,
     .takes_only_sketches = true},
    {"quantile_estimate", 2, 2, &quantile_kind, .scalar = sql_quantile_estimate,
     .returns_json = true},
    {"quantile_mean", 1, 1, &quantile_kind, .scalar = sql_quantile_mean},
    {"quantile_mean", 3, 3, &quantile_kind, .scalar = sql_quantile_mean},
    {"quantile_rank", 2, 2, &quantile_kind, .scalar = sql_quantile_rank},
    {"quantile_rank_lower_bound", 2, 2, &quantile_kind, .scalar = sql_quantile_rank_lower_bound},
    {"quantile_rank_upper_bound", 2, 2, &quantile_kind, .scalar = sql_quantile_rank_upper_bound},
    {0},
};

const struct kind quantile_kind = {
    .id = KIND_QUANTILE,
    .prefix = "quantile",
    .title = "a quantile sketch",
    .query = "quantile_estimate",
    .catalog = &all_kinds,
    .settings = quantile_settings,
    .takes_only_numbers = true,
    .weights = POSITIVE_WEIGHTS,
    .holder = &quantile_holder,
    .live = &quantile_live,
    .functions = quantile_functions,
    .rolls_up = true,
    .describe = describe_quantile,
};
