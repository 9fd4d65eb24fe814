// The cbf_ functions.
#include "functions/functions.h"
#include "functions/membership/filter_sql.h"
#include "sketches/membership/counting_bloom/counting_bloom_format.h"
#include "sqlite/verbs.h"

enum { CBF_SEED = FILTER_CAPACITY + 1 };

static const struct setting cbf_settings[] = {FILTER_SIZE_SETTINGS, SEED_SETTING, {0}};

static struct filter_settings choose_cbf_settings(const struct settings *given) {
    return (struct filter_settings){(uint32_t)given->values[CBF_SEED],
                                    (uint32_t)given->values[FILTER_CAPACITY],
                                    fpr_to_bits(given->values[FILTER_FPR]), false};
}

static bool cbf_start(void *state, const struct settings *settings, struct call *call) {
    struct filter_settings chosen = choose_cbf_settings(settings);
    return counting_bloom_start(state, &chosen, call);
}

static bool cbf_add(void *state, const struct item *value, int64_t weight, struct call *call) {
    struct counting_bloom *filter = state;
    return counting_bloom_add(filter, hash_item(value, filter->settings.seed), weight, call);
}

static bool cbf_remove(void *state, const struct item *value, int64_t weight, struct call *call) {
    (void)weight, (void)call;
    struct counting_bloom *filter = state;
    counting_bloom_remove(filter, hash_item(value, filter->settings.seed));
    return true;
}

static bool cbf_merge(void *state, struct bytes blob, struct call *call) {
    return counting_merge(state, blob, call);
}

static bool cbf_unmerge(void *state, struct bytes blob, struct call *call) {
    return counting_unmerge(state, blob, call);
}

static bool cbf_write(void *state, bool last, struct buffer *out, struct call *call) {
    (void)last;
    return counting_write(state, out, call);
}

static void cbf_release(void *state, struct call *call) {
    counting_bloom_free(state, call);
}

static const struct holder cbf_holder = {
    .size = sizeof(struct counting_bloom),
    .start = cbf_start,
    .add = cbf_add,
    .merge = cbf_merge,
    .remove = cbf_remove,
    .unmerge = cbf_unmerge,
    .write = cbf_write,
    .release = cbf_release,
};

static struct digest cbf_digest(const struct settings *settings, const struct item *value) {
    return hash_item(value, (uint32_t)settings->values[CBF_SEED]);
}

static bool cbf_tally(void *state, int64_t *estimate, struct call *call) {
    (void)call;
    const struct counting_bloom *filter = state;
    *estimate = filter->sum / filter->probes;
    return true;
}

static bool cbf_look_up(void *state, const struct item *value, int64_t *estimate,
                        struct call *call) {
    (void)call;
    const struct counting_bloom *filter = state;
    *estimate = counting_bloom_count(filter, hash_item(value, filter->settings.seed));
    return true;
}

static const struct live_model cbf_live = {
    FILTER_LIVE_MODEL(&cbf_holder, cbf_digest, cbf_tally, cbf_look_up, &counting_bloom_elements)};

// With a capacity, keys go straight into the filter. Without, they are counted first.
struct cbf_builder {
    struct collector collector;
    struct counting_bloom filter;
};

static bool cbf_start_building(void *state, const struct settings *settings, struct call *call) {
    struct cbf_builder *builder = state;
    builder->collector.settings = choose_cbf_settings(settings);
    return !settings->given[FILTER_CAPACITY] || cbf_start(&builder->filter, settings, call);
}

static bool cbf_add_row(void *state, const struct item *value, int64_t weight, struct call *call) {
    struct cbf_builder *builder = state;
    return builder->filter.elements ? cbf_add(&builder->filter, value, weight, call)
                                    : collector_count(&builder->collector, value, weight, call);
}

static bool cbf_remove_row(void *state, const struct item *value, int64_t weight,
                           struct call *call) {
    struct cbf_builder *builder = state;
    return builder->filter.elements ? cbf_remove(&builder->filter, value, weight, call)
                                    : collector_uncount(&builder->collector, value, weight, call);
}

static bool cbf_write_built(void *state, bool last, struct buffer *out, struct call *call) {
    struct cbf_builder *builder = state;
    if (builder->filter.elements)
        return cbf_write(&builder->filter, last, out, call);
    struct filter_settings settings = collector_settle(&builder->collector);
    struct counting_bloom filter = {0};
    bool ok = counting_bloom_start(&filter, &settings, call);
    const struct map_entry *entry = NULL;
    while (ok && (entry = map_next(&builder->collector.counts, entry)))
        ok =
            counting_bloom_add(&filter, digest_of_map_key(entry->key), (int64_t)entry->value, call);
    ok = ok && counting_write(&filter, out, call);
    counting_bloom_free(&filter, call);
    return ok;
}

static void cbf_release_builder(void *state, struct call *call) {
    struct cbf_builder *builder = state;
    collector_release(&builder->collector, call);
    counting_bloom_free(&builder->filter, call);
}

static const struct holder cbf_building_holder = {
    .size = sizeof(struct cbf_builder),
    .start = cbf_start_building,
    .add = cbf_add_row,
    .remove = cbf_remove_row,
    .write = cbf_write_built,
    .release = cbf_release_builder,
};

static void sql_cbf_contains(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc;
    look_in_filter(context, argv, KIND_CBF, counting_look_up);
}

static void sql_cbf_count(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc;
    look_up_generally(context, argv, counting_look_up_count);
}

static bool describe_cbf(struct bytes blob, struct json *json) {
    struct counting_view view;
    struct bloom_summary summary;
    if (!counting_open(blob, &view, json->call) || !counting_summarise(&view, &summary, json->call))
        return false;
    describe_filter(&view.settings, 1, summary.keys, summary.fpr, json);
    return true;
}

static const struct aggregate cbf_of_values = {INPUT_VALUES, .holder = &cbf_building_holder};
static const struct aggregate cbf_of_filters = {INPUT_SKETCHES, .holder = &cbf_holder};

static const struct function cbf_functions[] = {
    {"cbf_build", 1, 4, &cbf_kind, .aggregate = &cbf_of_values},
    {"cbf_new", 0, 3, &cbf_kind, .scalar = verb_new},
    {"cbf_add", 2, 2, &cbf_kind, .scalar = verb_add},
    {"cbf_remove", 2, 2, &cbf_kind, .scalar = verb_remove},
    {"cbf_merge", 1, 1, &cbf_kind, .aggregate = &cbf_of_filters},
    {"cbf_merge", ANY_NUMBER, ANY_NUMBER, &cbf_kind, .scalar = verb_merge,
     .takes_only_sketches = true},
    {"cbf_contains", 2, 2, &cbf_kind, .per_row = sql_cbf_contains},
    {"cbf_count", 2, 2, &cbf_kind, .per_row = sql_cbf_count},
    {0},
};

const struct kind cbf_kind = {
    .id = KIND_CBF,
    .prefix = "cbf",
    .title = "a counting Bloom filter",
    .query = "cbf_contains",
    .catalog = &all_kinds,
    .settings = cbf_settings,
    .holder = &cbf_holder,
    .live = &cbf_live,
    .functions = cbf_functions,
    .describe = describe_cbf,
};
