// The qf_ functions.
#include "functions/functions.h"
#include "functions/membership/filter_sql.h"
#include "sketches/membership/quotient/quotient_format.h"
#include "sqlite/verbs.h"

static bool qf_start(void *state, const struct settings *settings, struct call *call) {
    (void)call;
    struct filter_settings chosen = choose_filter_settings(settings);
    quotient_start(state, &chosen);
    return true;
}

static bool qf_add(void *state, const struct item *value, int64_t weight, struct call *call) {
    struct quotient *filter = state;
    return quotient_add(filter, hash_item(value, filter->settings.seed), weight, call);
}

static bool qf_remove(void *state, const struct item *value, int64_t weight, struct call *call) {
    (void)weight, (void)call;
    struct quotient *filter = state;
    quotient_remove(filter, hash_item(value, filter->settings.seed));
    return true;
}

static bool qf_merge(void *state, struct bytes blob, struct call *call) {
    return quotient_merge(state, blob, call);
}

static bool qf_write(void *state, bool last, struct buffer *out, struct call *call) {
    (void)last;
    return quotient_write(state, out, call);
}

static void qf_release(void *state, struct call *call) {
    struct quotient *filter = state;
    map_free(&filter->counts, call);
}

static const struct holder qf_holder = {
    .size = sizeof(struct quotient),
    .start = qf_start,
    .add = qf_add,
    .merge = qf_merge,
    .remove = qf_remove,
    .write = qf_write,
    .release = qf_release,
};

static bool qf_tally(void *state, int64_t *estimate, struct call *call) {
    (void)call;
    const struct quotient *filter = state;
    *estimate = filter->total;
    return true;
}

static bool qf_look_up(void *state, const struct item *value, int64_t *estimate,
                       struct call *call) {
    (void)call;
    const struct quotient *filter = state;
    *estimate = quotient_count(filter, hash_item(value, filter->settings.seed));
    return true;
}

static const struct live_model qf_live = {
    FILTER_LIVE_MODEL(&qf_holder, filter_live_digest, qf_tally, qf_look_up, &quotient_elements)};

// The keys are sorted, so that which layer each goes to does not depend on the order of the rows.
static bool qf_write_counted(void *state, bool last, struct buffer *out, struct call *call) {
    struct collector *collector = state;
    struct filter_settings settings = collector_settle(collector);
    struct quotient filter = {0};
    quotient_start(&filter, &settings);
    struct map_key *keys = map_sorted_keys(&collector->counts, call);
    bool ok = keys != NULL;
    for (size_t i = 0; ok && i < collector->counts.count; i++)
        ok = quotient_add(&filter, digest_of_map_key(keys[i]),
                          (int64_t)map_get(&collector->counts, keys[i]), call);
    deallocate(call, keys);
    if (last)
        collector_release(collector, call);
    ok = ok && quotient_write(&filter, out, call);
    qf_release(&filter, call);
    return ok;
}

static const struct holder qf_collector = {
    .size = sizeof(struct collector),
    .start = collector_start,
    .add = collector_count,
    .remove = collector_uncount,
    .write = qf_write_counted,
    .release = collector_release,
};

static void sql_qf_contains(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc;
    look_in_filter(context, argv, KIND_QF, quotient_look_up);
}

static void sql_qf_count(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc;
    look_in_filter(context, argv, KIND_QF, quotient_look_up_count);
}

static bool describe_qf(struct bytes blob, struct json *json) {
    struct quotient summary = {0};
    if (!quotient_summarise(&summary, blob, json->call))
        return false;
    json_integer(json, "fingerprint_bits", quotient_fingerprint_bits(&summary.settings, 0));
    describe_filter(&summary.settings, summary.layer_count, summary.total,
                    quotient_expected_fpr(&summary), json);
    return true;
}

static const struct aggregate qf_of_values = {INPUT_VALUES, .holder = &qf_collector};
static const struct aggregate qf_of_filters = {INPUT_SKETCHES, .holder = &qf_holder};

static const struct function qf_functions[] = {
    {"qf_build", 1, 4, &qf_kind, .aggregate = &qf_of_values},
    {"qf_new", 0, 3, &qf_kind, .scalar = verb_new},
    {"qf_add", 2, 2, &qf_kind, .scalar = verb_add},
    {"qf_remove", 2, 2, &qf_kind, .scalar = verb_remove},
    {"qf_merge", 1, 1, &qf_kind, .aggregate = &qf_of_filters},
    {"qf_merge", ANY_NUMBER, ANY_NUMBER, &qf_kind, .scalar = verb_merge,
     .takes_only_sketches = true},
    {"qf_contains", 2, 2, &qf_kind, .per_row = sql_qf_contains},
    {"qf_count", 2, 2, &qf_kind, .per_row = sql_qf_count},
    {0},
};

const struct kind qf_kind = {
    .id = KIND_QF,
    .prefix = "qf",
    .title = "a quotient filter",
    .query = "qf_contains",
    .catalog = &all_kinds,
    .settings = growing_filter_settings,
    .holder = &qf_holder,
    .live = &qf_live,
    .functions = qf_functions,
    .describe = describe_qf,
};
