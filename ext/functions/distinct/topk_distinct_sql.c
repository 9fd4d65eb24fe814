// topk_distinct, the topk_distinct_ functions, and the table topk_distinct_items.
#include "functions/frequency/top_sql.h"
#include "functions/functions.h"
#include "sketches/distinct/top_distinct_rank.h"
#include "sqlite/aggregate.h"
#include "sqlite/verbs.h"

enum { LEADERS_PRECISION = TOP_SETTING_COUNT, LEADERS_SEED };

static const struct setting leaders_settings[] = {
    TOP_SETTINGS,
    {"precision", SETTING_WHOLE, HLL_DEFAULT_PRECISION, HLL_MIN_PRECISION,
     .most = HLL_MAX_PRECISION},
    SEED_SETTING,
    {0},
};

static bool leaders_start(void *state, const struct settings *given, struct call *call) {
    struct top_distinct_settings *settings = &((struct top_distinct *)state)->settings;
    settings->precision = (unsigned)given->values[LEADERS_PRECISION];
    settings->seed = (uint32_t)given->values[LEADERS_SEED];
    uint32_t most = most_top_keys(settings->precision);
    if (!choose_top_size(given, most, &settings->k, &settings->limit, call))
        return false;
    return settings->limit <= most ||
           fail(call,
                "at precision %u, k and counters can be at most %" PRIu32 ", not %" PRIu32
                "; ask for fewer, or for a lower precision",
                settings->precision, most, settings->limit);
}

static bool leaders_add(void *state, const struct item *key, const struct item *value,
                        struct call *call) {
    return top_distinct_add(state, key, value, call);
}

static void leaders_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
    aggregate_keyed_step_with(context, argc, argv, leaders_add);
}

static bool leaders_merge(void *state, struct bytes blob, struct call *call) {
    return top_distinct_merge_stored(state, blob, call);
}

static bool leaders_write(void *state, bool last, struct buffer *out, struct call *call) {
    (void)last;
    return top_distinct_write(state, out, call);
}

static void leaders_release(void *state, struct call *call) {
    top_distinct_free(state, call);
}

static const struct holder leaders_holder = {
    .size = sizeof(struct top_distinct),
    .start = leaders_start,
    .add_keyed = leaders_add,
    .merge = leaders_merge,
    .write = leaders_write,
    .release = leaders_release,
};

// A stored sketch with its keys in order. A zeroed one has none.
struct leaders {
    struct buffer blob;
    struct key_ranking ranking;
};

static void free_leaders(void *state, struct call *call) {
    struct leaders *leaders = state;
    buffer_free(&leaders->blob, call);
    buffer_free(&leaders->ranking.keys, call);
}

static void add_leader_to_json(const struct ranked_key *leader, struct json *json) {
    json_open(json, '{');
    json_item(json, "key", &leader->stored.key);
    json_integer(json, "estimate", leader->count.estimate);
    json_integer(json, "lower", leader->count.lower);
    json_integer(json, "upper", leader->count.upper);
    json_integer(json, "row_count", leader->stored.rows);
    json_integer(json, "complete", leader->stored.error == 0);
    json_close(json, '}');
}

static bool leaders_answer(void *state, bool last, struct answer *answer, struct call *call) {
    (void)last;
    struct leaders leaders = {0};
    struct json json = {.call = call};
    bool has_keys = state && top_distinct_write(state, &leaders.blob, call) &&
                    rank_stored_keys(buffer_bytes(&leaders.blob), &leaders.ranking, call);
    size_t count = (size_t)smaller(count_ranked_keys(&leaders.ranking), leaders.ranking.settings.k);
    json_open(&json, '[');
    for (size_t rank = 0; has_keys && rank < count; rank++)
        add_leader_to_json(ranked_key_at(&leaders.ranking, rank), &json);
    json_close(&json, ']');
    free_leaders(&leaders, call);
    *answer = (struct answer){{.type = ITEM_TEXT}, json.text};
    return call->status == STATUS_OK;
}

static bool sql_topk_distinct_estimate(struct request *request) {
    struct bytes blob;
    struct item key;
    struct stored_key_reader reader;
    if (!argument_sketch(request, 0, KIND_TOPK_DISTINCT, &blob) || !argument_item(request, 1, &key))
        return false;
    if (key.type == ITEM_NULL)
        return true;
    if (!blob.data)
        return result_integer(request, 0);
    if (!open_stored_keys(&reader, blob, &request->call))
        return false;
    while (next_stored_key(&reader, &request->call)) {
        if (item_compare(&reader.key.key, &key) != 0)
            continue;
        unsigned precision = reader.header.settings.precision;
        return result_integer(request, count_stored_values(&reader.key, precision).estimate);
    }
    if (request->call.status != STATUS_OK)
        return false;
    return reader.header.floor ? true : result_integer(request, 0);
}

static bool describe_topk_distinct(struct bytes blob, struct json *json) {
    struct top_distinct top = {0};
    bool ok = top_distinct_merge_stored(&top, blob, json->call);
    json_integer(json, "k", top.settings.k);
    json_integer(json, "counters", top.settings.limit);
    json_integer(json, "precision", top.settings.precision);
    json_integer(json, "seed", top.settings.seed);
    json_integer(json, "total", top.total);
    json_integer(json, "items", (int64_t)count_top_keys(&top));
    json_boolean(json, "exact_keys", top.floor == 0);
    json_integer(json, "floor", top.floor);
    top_distinct_free(&top, json->call);
    return ok;
}

static const struct aggregate leaders_as_json = {INPUT_KEYED_VALUES, &leaders_holder,
                                                 .answer = leaders_answer};
static const struct aggregate leaders_of_rows = {INPUT_KEYED_VALUES, .holder = &leaders_holder};
static const struct aggregate leaders_of_sketches = {INPUT_SKETCHES, .holder = &leaders_holder};

static const struct function topk_distinct_functions[] = {
    {"topk_distinct", 2, 4, &topk_distinct_kind, .aggregate = &leaders_as_json,
     .per_row = leaders_step, .returns_json = true},
    {"topk_distinct_build", 2, 4, &topk_distinct_kind, .aggregate = &leaders_of_rows,
     .per_row = leaders_step},
    {"topk_distinct_new", 0, 2, &topk_distinct_kind, .scalar = verb_new},
    {"topk_distinct_add", 3, 3, &topk_distinct_kind, .scalar = verb_add},
    {"topk_distinct_estimate", 2, 2, &topk_distinct_kind, .scalar = sql_topk_distinct_estimate},
    {"topk_distinct_merge", 1, 1, &topk_distinct_kind, .aggregate = &leaders_of_sketches},
    {"topk_distinct_merge", ANY_NUMBER, ANY_NUMBER, &topk_distinct_kind, .scalar = verb_merge,
     .takes_only_sketches = true},
    {0},
};

const struct kind topk_distinct_kind = {
    .id = KIND_TOPK_DISTINCT,
    .prefix = "topk_distinct",
    .title = "a top-k sketch of distinct counts",
    .query = "topk_distinct_items",
    .catalog = &all_kinds,
    .settings = leaders_settings,
    .holder = &leaders_holder,
    .functions = topk_distinct_functions,
    .rolls_up = true,
    .can_be_alike = top_distincts_can_be_alike,
    .describe = describe_topk_distinct,
};

enum {
    LEADER_RANK,
    LEADER_KEY,
    LEADER_ESTIMATE,
    LEADER_LOWER,
    LEADER_UPPER,
    LEADER_ROW_COUNT,
    LEADER_COMPLETE,
    LEADER_HLL,
    LEADER_COLUMNS,
};

static bool leaders_open(void *state, struct request *request, int64_t *row_count) {
    struct leaders *leaders = state;
    struct key_ranking *ranking = &leaders->ranking;
    struct bytes blob;
    if (!argument_sketch(request, 0, KIND_TOPK_DISTINCT, &blob))
        return false;
    if (blob.data && !(buffer_append(&leaders->blob, blob.data, blob.size, &request->call) &&
                       rank_stored_keys(buffer_bytes(&leaders->blob), ranking, &request->call)))
        return false;
    return count_top_rows(request, ranking->settings.k, count_ranked_keys(ranking), row_count);
}

static void give_leaders_hll(const struct leaders *leaders, const struct stored_key *stored,
                             sqlite3_context *context) {
    struct request request;
    struct buffer hll = {0};
    request_start(&request, context, 0, NULL);
    request.rules = header_rules(buffer_bytes(&leaders->blob));
    bool ok = write_key_as_hll(stored, &leaders->ranking.settings, &hll, &request.call);
    if (!result_sketch_blob(&request, ok, &hll))
        raise_failure_of(context, topk_distinct_items_table.signature.name, &request.call);
}

static void leaders_column(void *state, int64_t row, int column, sqlite3_context *context) {
    const struct leaders *leaders = state;
    const struct ranked_key *leader = ranked_key_at(&leaders->ranking, (size_t)row);
    const int64_t numbers[LEADER_COLUMNS] = {
        [LEADER_RANK] = row + 1,
        [LEADER_ESTIMATE] = leader->count.estimate,
        [LEADER_LOWER] = leader->count.lower,
        [LEADER_UPPER] = leader->count.upper,
        [LEADER_ROW_COUNT] = leader->stored.rows,
        [LEADER_COMPLETE] = leader->stored.error == 0,
    };
    if (column == LEADER_KEY)
        result_item(context, &leader->stored.key);
    else if (column == LEADER_HLL)
        give_leaders_hll(leaders, &leader->stored, context);
    else
        sqlite3_result_int64(context, numbers[column]);
}

const struct table topk_distinct_items_table = {
    .signature = {"topk_distinct_items", 1, 2, .kind = &topk_distinct_kind},
    .columns = "rank INTEGER, key, estimate INTEGER, lower INTEGER, upper INTEGER,"
               " row_count INTEGER, complete INTEGER, hll HIDDEN",
    .column_count = LEADER_COLUMNS,
    .expected_rows = 100, // enough for SQLite to index the other side of a join
    .state_size = sizeof(struct leaders),
    .open = leaders_open,
    .column = leaders_column,
    .close = free_leaders,
};
