// The rf_ functions.
#include "functions/functions.h"
#include "functions/membership/filter_sql.h"
#include "sketches/membership/ribbon/ribbon.h"
#include "sketches/membership/ribbon/ribbon_build.h"

enum { RF_FPR, RF_SEED };

static const struct setting rf_settings[] = {
    {"fpr", SETTING_FRACTION, DEFAULT_FPR, MIN_FPR, .positional = true}, SEED_SETTING, {0}};

static bool rf_start(void *state, const struct settings *settings, struct call *call) {
    (void)call;
    struct collector *collector = state;
    collector->settings.fpr_bits = fpr_to_bits(settings->values[RF_FPR]);
    collector->settings.seed = (uint32_t)settings->values[RF_SEED];
    return true;
}

static bool rf_write(void *state, bool last, struct buffer *out, struct call *call) {
    struct collector *collector = state;
    struct filter_settings settings = collector_settle(collector);
    if (last && !key_set_trim(&collector->set, call))
        return false;
    return ribbon_build(&settings, collector->set.keys, out, call);
}

static const struct holder rf_collector = {
    .size = sizeof(struct collector),
    .start = rf_start,
    .add = collector_add,
    .write = rf_write,
    .release = collector_release,
};

static void sql_rf_contains(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc;
    look_in_filter(context, argv, KIND_RF, ribbon_look_up);
}

static bool describe_rf(struct bytes blob, struct json *json) {
    struct ribbon_view view;
    struct ribbon_layers layers;
    if (!ribbon_open(blob, &view, json->call) || !ribbon_read_layers(&view, &layers, json->call))
        return false;
    describe_filter(&view.settings, 1, view.settings.capacity, ribbon_expected_fpr(&view, &layers),
                    json);
    return true;
}

static const struct aggregate rf_of_values = {INPUT_VALUES, .holder = &rf_collector};

static const struct function rf_functions[] = {
    {"rf_build", 1, 3, &rf_kind, .aggregate = &rf_of_values, .per_row = collector_step},
    {"rf_contains", 2, 2, &rf_kind, .per_row = sql_rf_contains},
    {0},
};

const struct kind rf_kind = {
    .id = KIND_RF,
    .prefix = "rf",
    .title = "a ribbon filter",
    .query = "rf_contains",
    .catalog = &all_kinds,
    .settings = rf_settings,
    .functions = rf_functions,
    .describe = describe_rf,
};
