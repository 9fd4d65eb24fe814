// topk, the topk_ functions, and the table topk_items.
#include "functions/frequency/top_sql.h"
#include "functions/functions.h"
#include "sketches/frequency/top_k_format.h"
#include "sqlite/aggregate.h"
#include "sqlite/table.h"
#include "sqlite/verbs.h"

static const struct setting topk_settings[] = {
    TOP_SETTINGS,
    {0},
};

static bool topk_start(void *state, const struct settings *settings, struct call *call) {
    struct top_k *top = state;
    return choose_top_size(settings, MAX_TOP_K_COUNTERS, &top->k, &top->limit, call);
}

static bool topk_add(void *state, const struct item *value, int64_t weight, struct call *call) {
    return top_k_add(state, value, weight, call);
}

static void topk_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
    aggregate_step_with(context, argc, argv, topk_add);
}

static bool topk_merge(void *state, struct bytes blob, struct call *call) {
    return top_k_read(blob, state, call);
}

static bool topk_write(void *state, bool last, struct buffer *out, struct call *call) {
    (void)last;
    return top_k_write(state, out, call);
}

static void topk_release(void *state, struct call *call) {
    top_k_free(state, call);
}

static bool topk_answer(void *state, bool last, struct answer *answer, struct call *call) {
    (void)last;
    const struct top_k *top = state;
    struct top_counter *ranked = top ? top_k_ranked(top, top->k, call) : NULL;
    struct json json = {.call = call};
    json_open(&json, '[');
    for (size_t i = 0; ranked && i < smaller(top->count, top->k); i++) {
        json_open(&json, '{');
        json_item(&json, "value", &ranked[i].value);
        json_integer(&json, "count", ranked[i].count);
        json_integer(&json, "error", ranked[i].error);
        json_close(&json, '}');
    }
    json_close(&json, ']');
    deallocate(call, ranked);
    *answer = (struct answer){{.type = ITEM_TEXT}, json.text};
    return call->status == STATUS_OK;
}

static bool sql_topk_estimate(struct request *request) {
    struct bytes blob;
    struct value value;
    int64_t estimate = 0;
    if (!argument_sketch(request, 0, KIND_TOPK, &blob) || !argument_value(request, 1, &value))
        return false;
    bool has_value = value.item.type != ITEM_NULL, ok = true;
    if (has_value && blob.data)
        ok = top_k_look_up(blob, &value.item, &estimate, &request->call);
    if (has_value && ok)
        result_integer(request, estimate);
    value_free(&value, &request->call);
    return ok;
}

static bool describe_topk(struct bytes blob, struct json *json) {
    struct top_k top = {0};
    bool ok = top_k_read(blob, &top, json->call);
    json_integer(json, "k", top.k);
    json_integer(json, "counters", top.limit);
    json_integer(json, "total", top.total);
    json_integer(json, "items", (int64_t)top.count);
    json_boolean(json, "exact", top.floor == 0);
    top_k_free(&top, json->call);
    return ok;
}

// What one sketch knows for certain must be possible in the other.
static bool top_k_allows(const struct top_k *other, const struct top_k *top) {
    for (size_t index = 0; index < top->count; index++) {
        const struct top_counter *counter = &top->counters[index];
        if (counter->count - counter->error > top_k_estimate(other, &counter->value))
            return false;
    }
    return top->total == other->total;
}

static bool topk_can_be_alike(struct bytes a, struct bytes b, bool *are_alike, struct call *call) {
    struct top_k first = {0}, second = {0};
    bool ok = top_k_read(a, &first, call) && top_k_read(b, &second, call);
    *are_alike = ok && top_k_allows(&first, &second) && top_k_allows(&second, &first);
    top_k_free(&first, call);
    top_k_free(&second, call);
    return ok;
}

static const struct holder topk_holder = {
    .size = sizeof(struct top_k),
    .start = topk_start,
    .add = topk_add,
    .merge = topk_merge,
    .write = topk_write,
    .release = topk_release,
};

static bool topk_tally(void *state, int64_t *estimate, struct call *call) {
    (void)call;
    *estimate = ((const struct top_k *)state)->total;
    return true;
}

static bool topk_look_up(void *state, const struct item *value, int64_t *estimate,
                         struct call *call) {
    (void)call;
    *estimate = top_k_estimate(state, value);
    return true;
}

static uint64_t topk_largest_count(const void *state) {
    return (uint64_t)((const struct top_k *)state)->total;
}

static uint64_t topk_fineness(const void *state) {
    const struct top_k *top = state;
    return (uint64_t)top->k + top->limit;
}

static const struct live_model topk_live = {
    .holder = &topk_holder,
    .tally = topk_tally,
    .look_up = topk_look_up,
    .largest_count = topk_largest_count,
    .fineness = topk_fineness,
};

static const struct aggregate topk_as_json = {INPUT_VALUES, .holder = &topk_holder,
                                              .answer = topk_answer};
static const struct aggregate topk_of_values = {INPUT_VALUES, .holder = &topk_holder};
static const struct aggregate topk_of_weights = {INPUT_WEIGHTED_VALUES, .holder = &topk_holder};
static const struct aggregate topk_of_sketches = {INPUT_SKETCHES, .holder = &topk_holder};

static const struct function topk_functions[] = {
    {"topk", 1, 3, &topk_kind, .aggregate = &topk_as_json, .per_row = topk_step,
     .returns_json = true},
    {"topk_build", 1, 3, &topk_kind, .aggregate = &topk_of_values, .per_row = topk_step},
    {"topk_build_weighted", 2, 4, &topk_kind, .aggregate = &topk_of_weights},
    {"topk_new", 0, 2, &topk_kind, .scalar = verb_new},
    {"topk_add", 2, 3, &topk_kind, .scalar = verb_add},
    {"topk_estimate", 2, 2, &topk_kind, .scalar = sql_topk_estimate},
    {"topk_merge", 1, 1, &topk_kind, .aggregate = &topk_of_sketches},
    {"topk_merge", ANY_NUMBER, ANY_NUMBER, &topk_kind, .scalar = verb_merge,
     .takes_only_sketches = true},
    {0},
};

const struct kind topk_kind = {
    .id = KIND_TOPK,
    .prefix = "topk",
    .title = "a top-k sketch",
    .query = "topk_items",
    .catalog = &all_kinds,
    .settings = topk_settings,
    .weights = POSITIVE_WEIGHTS,
    .holder = &topk_holder,
    .live = &topk_live,
    .functions = topk_functions,
    .rolls_up = true,
    .can_be_alike = topk_can_be_alike,
    .describe = describe_topk,
};

enum { ITEMS_RANK, ITEMS_VALUE, ITEMS_COUNT, ITEMS_ERROR, ITEMS_COLUMNS };

static bool items_open(void *state, struct request *request, int64_t *row_count) {
    struct top_k *top = state;
    struct bytes blob;
    if (!argument_sketch(request, 0, KIND_TOPK, &blob))
        return false;
    if (blob.data && !top_k_read(blob, top, &request->call))
        return false;
    return count_top_rows(request, top->k, top->count, row_count);
}

static void items_column(void *state, int64_t row, int column, sqlite3_context *context) {
    const struct top_counter *counter = &((const struct top_k *)state)->counters[row];
    if (column == ITEMS_VALUE)
        result_item(context, &counter->value);
    else
        sqlite3_result_int64(context, column == ITEMS_RANK    ? row + 1
                                      : column == ITEMS_COUNT ? counter->count
                                                              : counter->error);
}

const struct table topk_items_table = {
    .signature = {"topk_items", 1, 2, .kind = &topk_kind},
    .columns = "rank INTEGER, value, count INTEGER, error INTEGER",
    .column_count = ITEMS_COLUMNS,
    .expected_rows = 100, // enough for SQLite to index the other side of a join
    .state_size = sizeof(struct top_k),
    .open = items_open,
    .column = items_column,
    .close = topk_release,
};
