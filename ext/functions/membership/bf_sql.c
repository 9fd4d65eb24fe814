// The bf_ functions.
#include "functions/functions.h"
#include "functions/membership/filter_sql.h"
#include "sketches/membership/bloom/bloom.h"
#include "sqlite/verbs.h"

static bool bf_start(void *state, const struct settings *settings, struct call *call) {
    struct filter_settings chosen = choose_filter_settings(settings);
    return bloom_start(state, &chosen, call);
}

static bool bf_add(void *state, const struct item *value, int64_t weight, struct call *call) {
    (void)weight;
    struct bloom *bloom = state;
    return bloom_add(bloom, hash_item(value, bloom->settings.seed), call);
}

static bool bf_merge(void *state, struct bytes blob, struct call *call) {
    struct bloom_view view;
    return bloom_open(blob, &view, call) && bloom_merge(state, &view, call);
}

static bool bf_write(void *state, bool last, struct buffer *out, struct call *call) {
    struct bloom *bloom = state;
    if (!last)
        return buffer_append(out, bloom->blob.data, bloom->blob.size, call);
    *out = bloom->blob;
    bloom->blob = (struct buffer){0};
    return true;
}

static void bf_release(void *state, struct call *call) {
    struct bloom *bloom = state;
    buffer_free(&bloom->blob, call);
}

static const struct holder bf_holder = {
    .size = sizeof(struct bloom),
    .start = bf_start,
    .add = bf_add,
    .merge = bf_merge,
    .write = bf_write,
    .release = bf_release,
};

static bool bf_tally(void *state, int64_t *estimate, struct call *call) {
    struct bloom_view view = bloom_view_of(state);
    struct bloom_summary summary = {0, 0};
    bool ok = bloom_summarise(&view, &summary, call);
    *estimate = summary.keys;
    return ok;
}

static bool bf_look_up(void *state, const struct item *value, int64_t *estimate,
                       struct call *call) {
    (void)call;
    *estimate =
        bloom_contains_before_add(state, hash_item(value, ((struct bloom *)state)->settings.seed));
    return true;
}

static struct buffer *bf_stored_form(void *state) {
    return &((struct bloom *)state)->blob;
}

static const struct live_model bf_live = {
    FILTER_LIVE_MODEL(&bf_holder, filter_live_digest, bf_tally, bf_look_up, &bloom_elements),
    .stored_form = bf_stored_form,
};

// With a capacity, keys go straight into the filter. Without, they are collected first.
struct bloom_builder {
    struct collector collector;
    struct bloom bloom;
};

static bool builder_start(void *state, const struct settings *settings, struct call *call) {
    struct bloom_builder *builder = state;
    if (!collector_start(&builder->collector, settings, call))
        return false;
    if (!builder->collector.has_capacity)
        return true;
    return bf_start(&builder->bloom, settings, call);
}

static bool builder_add(void *state, const struct item *value, int64_t weight, struct call *call) {
    struct bloom_builder *builder = state;
    return builder->collector.has_capacity
               ? bf_add(&builder->bloom, value, weight, call)
               : collector_add(&builder->collector, value, weight, call);
}

static void bf_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
    aggregate_step_with(context, argc, argv, builder_add);
}

static bool builder_write(void *state, bool last, struct buffer *out, struct call *call) {
    struct bloom_builder *builder = state;
    if (builder->collector.has_capacity)
        return bf_write(&builder->bloom, last, out, call);
    struct filter_settings settings = collector_settle(&builder->collector);
    struct bloom bloom = {0};
    bool ok = bloom_start(&bloom, &settings, call);
    for (size_t i = 0; ok && i < builder->collector.set.count; i++)
        ok = bloom_add(&bloom, builder->collector.set.keys[i], call);
    *out = bloom.blob;
    return ok;
}

static void builder_release(void *state, struct call *call) {
    struct bloom_builder *builder = state;
    collector_release(&builder->collector, call);
    bf_release(&builder->bloom, call);
}

static const struct holder bf_builder = {
    .size = sizeof(struct bloom_builder),
    .start = builder_start,
    .add = builder_add,
    .write = builder_write,
    .release = builder_release,
};

static void sql_bf_contains(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc;
    look_in_filter(context, argv, KIND_BF, bloom_look_up);
}

static bool sql_bf_estimate(struct request *request) {
    struct bytes blob;
    struct bloom_view view;
    struct bloom_summary summary = {0, 0};
    if (!argument_sketch(request, 0, KIND_BF, &blob))
        return false;
    if (!blob.data)
        return result_integer(request, 0);
    if (!bloom_open(blob, &view, &request->call))
        return false;
    if (!bloom_summarise(&view, &summary, &request->call))
        return false;
    return result_integer(request, summary.keys);
}

static bool describe_bf(struct bytes blob, struct json *json) {
    struct bloom_view view;
    struct bloom_summary summary;
    if (!bloom_open(blob, &view, json->call) || !bloom_summarise(&view, &summary, json->call))
        return false;
    describe_filter(&view.settings, view.layer_count, summary.keys, summary.fpr, json);
    return true;
}

static const struct aggregate bf_of_values = {INPUT_VALUES, .holder = &bf_builder};
static const struct aggregate bf_of_filters = {INPUT_SKETCHES, .holder = &bf_holder};

static const struct function bf_functions[] = {
    {"bf_build", 1, 4, &bf_kind, .aggregate = &bf_of_values, .per_row = bf_step},
    {"bf_new", 0, 3, &bf_kind, .scalar = verb_new},
    {"bf_add", 2, 2, &bf_kind, .scalar = verb_add},
    {"bf_merge", 1, 1, &bf_kind, .aggregate = &bf_of_filters},
    {"bf_merge", ANY_NUMBER, ANY_NUMBER, &bf_kind, .scalar = verb_merge,
     .takes_only_sketches = true},
    {"bf_contains", 2, 2, &bf_kind, .per_row = sql_bf_contains},
    {"bf_estimate", 1, 1, &bf_kind, .scalar = sql_bf_estimate},
    {0},
};

const struct kind bf_kind = {
    .id = KIND_BF,
    .prefix = "bf",
    .title = "a Bloom filter",
    .query = "bf_contains",
    .catalog = &all_kinds,
    .settings = growing_filter_settings,
    .holder = &bf_holder,
    .live = &bf_live,
    .functions = bf_functions,
    .describe = describe_bf,
};
