// The cf_ and mf_ functions, which differ only in the model of their tables.
#include "functions/functions.h"
#include "functions/membership/filter_sql.h"
#include "sketches/membership/cuckoo/cuckoo_format.h"
#include "sqlite/verbs.h"

static const struct setting cf_settings[] = {
    FILTER_SETTINGS,
    [FILTER_FINGERPRINT_BITS] = {"fingerprint_bits", SETTING_WHOLE, .least = 4, .most = 32,
                                 .replaces = "fpr"},
    {0},
};

static bool cf_start(void *state, const struct settings *settings, struct call *call) {
    struct filter_settings chosen = choose_filter_settings(settings);
    return cuckoo_build(state, &cuckoo_model, &chosen, NULL, 0, call);
}

static bool mf_start(void *state, const struct settings *settings, struct call *call) {
    struct filter_settings chosen = choose_filter_settings(settings);
    return cuckoo_build(state, &morton_model, &chosen, NULL, 0, call);
}

static bool cf_add(void *state, const struct item *value, int64_t weight, struct call *call) {
    (void)weight;
    struct cuckoo *filter = state;
    return cuckoo_add(filter, hash_item(value, filter->settings.seed), call);
}

static bool cf_remove(void *state, const struct item *value, int64_t weight, struct call *call) {
    (void)weight, (void)call;
    struct cuckoo *filter = state;
    cuckoo_remove(filter, hash_item(value, filter->settings.seed));
    return true;
}

static bool cf_merge(void *state, struct bytes blob, struct call *call) {
    struct cuckoo *filter = state, other = {0};
    if (!filter->layer_count)
        return cuckoo_read(blob, model_of_blob(blob), filter, call);
    bool ok =
        cuckoo_read(blob, model_of_blob(blob), &other, call) && cuckoo_merge(filter, &other, call);
    cuckoo_free(&other, call);
    return ok;
}

static bool cf_write(void *state, bool last, struct buffer *out, struct call *call) {
    (void)last;
    return cuckoo_write(state, out, call);
}

static void cf_release(void *state, struct call *call) {
    cuckoo_free(state, call);
}

#define CUCKOO_HOLDER(start_with_model)                                                            \
    {                                                                                              \
        .size = sizeof(struct cuckoo), .start = (start_with_model), .add = cf_add,                 \
        .merge = cf_merge, .remove = cf_remove, .write = cf_write, .release = cf_release           \
    }

static const struct holder cf_holder = CUCKOO_HOLDER(cf_start);
static const struct holder mf_holder = CUCKOO_HOLDER(mf_start);

static bool cf_tally(void *state, int64_t *estimate, struct call *call) {
    (void)call;
    *estimate = cuckoo_copies(state);
    return true;
}

static bool cf_look_up(void *state, const struct item *value, int64_t *estimate,
                       struct call *call) {
    (void)call;
    const struct cuckoo *filter = state;
    *estimate = cuckoo_contains(filter, hash_item(value, filter->settings.seed));
    return true;
}

static const struct live_model cf_live = {
    FILTER_LIVE_MODEL(&cf_holder, filter_live_digest, cf_tally, cf_look_up, &cuckoo_elements)};
static const struct live_model mf_live = {
    FILTER_LIVE_MODEL(&mf_holder, filter_live_digest, cf_tally, cf_look_up, &cuckoo_elements)};

struct cuckoo_builder {
    struct collector collector;
    const struct table_model *model;
};

// The filter is made after the last row, but a capacity that is too large is refused at the first.
static bool start_collecting(struct cuckoo_builder *builder, const struct table_model *model,
                             const struct settings *settings, struct call *call) {
    struct collector *collector = &builder->collector;
    builder->model = model;
    if (!collector_start(collector, settings, call))
        return false;
    if (!collector->has_capacity)
        return true;
    uint64_t layer_size = stored_layer_size(model, model->shape_of(&collector->settings));
    return check_blob_size(call, CUCKOO_HEADER_SIZE + model->stored_shape_size + layer_size);
}

static bool cf_start_collecting(void *state, const struct settings *settings, struct call *call) {
    return start_collecting(state, &cuckoo_model, settings, call);
}

static bool mf_start_collecting(void *state, const struct settings *settings, struct call *call) {
    return start_collecting(state, &morton_model, settings, call);
}

static bool cf_write_collected(void *state, bool last, struct buffer *out, struct call *call) {
    struct cuckoo_builder *builder = state;
    struct key_set *set = &builder->collector.set;
    struct filter_settings settings = collector_settle(&builder->collector);
    struct cuckoo filter = {0};
    bool ok = cuckoo_build(&filter, builder->model, &settings, set->keys, set->count, call);
    if (last)
        key_set_free(set, call);
    ok = ok && cuckoo_write(&filter, out, call);
    cuckoo_free(&filter, call);
    return ok;
}

#define CUCKOO_COLLECTOR(start_with_model)                                                         \
    {                                                                                              \
        .size = sizeof(struct cuckoo_builder), .start = (start_with_model), .add = collector_add,  \
        .write = cf_write_collected, .release = collector_release                                  \
    }

static const struct holder cf_collector = CUCKOO_COLLECTOR(cf_start_collecting);
static const struct holder mf_collector = CUCKOO_COLLECTOR(mf_start_collecting);

static void sql_mf_contains(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc;
    look_in_filter(context, argv, KIND_MF, morton_look_up);
}

static void sql_cf_contains(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc;
    look_in_filter(context, argv, KIND_CF, cuckoo_look_up);
}

static bool describe_cf(struct bytes blob, struct json *json) {
    struct cuckoo filter = {0};
    double fpr;
    bool ok = cuckoo_read(blob, model_of_blob(blob), &filter, json->call) &&
              cuckoo_verify(&filter, &fpr, json->call);
    if (ok) {
        json_integer(json, "fingerprint_bits", filter.layers[0].shape.base_bits);
        describe_filter(&filter.settings, filter.layer_count, cuckoo_copies(&filter), fpr, json);
    }
    cuckoo_free(&filter, json->call);
    return ok;
}

static const struct aggregate cf_of_values = {INPUT_VALUES, .holder = &cf_collector};
static const struct aggregate cf_of_filters = {INPUT_SKETCHES, .holder = &cf_holder};

static const struct function cf_functions[] = {
    {"cf_build", 1, 4, &cf_kind, .aggregate = &cf_of_values, .per_row = collector_step},
    {"cf_new", 0, 3, &cf_kind, .scalar = verb_new},
    {"cf_add", 2, 2, &cf_kind, .scalar = verb_add},
    {"cf_remove", 2, 2, &cf_kind, .scalar = verb_remove},
    {"cf_merge", 1, 1, &cf_kind, .aggregate = &cf_of_filters},
    {"cf_merge", ANY_NUMBER, ANY_NUMBER, &cf_kind, .scalar = verb_merge,
     .takes_only_sketches = true},
    {"cf_contains", 2, 2, &cf_kind, .per_row = sql_cf_contains},
    {0},
};

const struct kind cf_kind = {
    .id = KIND_CF,
    .prefix = "cf",
    .title = "a cuckoo filter",
    .query = "cf_contains",
    .catalog = &all_kinds,
    .settings = cf_settings,
    .holder = &cf_holder,
    .live = &cf_live,
    .functions = cf_functions,
    .describe = describe_cf,
};

static const struct aggregate mf_of_values = {INPUT_VALUES, .holder = &mf_collector};
static const struct aggregate mf_of_filters = {INPUT_SKETCHES, .holder = &mf_holder};

static const struct function mf_functions[] = {
    {"mf_build", 1, 4, &mf_kind, .aggregate = &mf_of_values, .per_row = collector_step},
    {"mf_new", 0, 3, &mf_kind, .scalar = verb_new},
    {"mf_add", 2, 2, &mf_kind, .scalar = verb_add},
    {"mf_remove", 2, 2, &mf_kind, .scalar = verb_remove},
    {"mf_merge", 1, 1, &mf_kind, .aggregate = &mf_of_filters},
    {"mf_merge", ANY_NUMBER, ANY_NUMBER, &mf_kind, .scalar = verb_merge,
     .takes_only_sketches = true},
    {"mf_contains", 2, 2, &mf_kind, .per_row = sql_mf_contains},
    {0},
};

const struct kind mf_kind = {
    .id = KIND_MF,
    .prefix = "mf",
    .title = "a Morton filter",
    .query = "mf_contains",
    .catalog = &all_kinds,
    .settings = growing_filter_settings,
    .holder = &mf_holder,
    .live = &mf_live,
    .functions = mf_functions,
    .describe = describe_cf,
};
