// The hll_ functions.
#include "functions/distinct/hll_sql.h"

#include "functions/functions.h"
#include "sketches/distinct/hll_estimate.h"
#include "sketches/distinct/hll_format.h"
#include "sqlite/verbs.h"

bool argument_hll(struct request *request, int index, struct hll_view *view) {
    struct bytes blob;
    if (!argument_sketch(request, index, KIND_HLL, &blob))
        return false;
    return blob.data ? hll_read(blob, view, &request->call) : true;
}

bool with_hll_view(struct request *request, hll_query *body) {
    struct hll_view view = {0};
    bool ok = argument_hll(request, 0, &view);
    if (ok)
        ok = body(request, view.data ? &view : NULL);
    hll_view_free(&view, &request->call);
    return ok;
}

static bool give_estimate(struct request *request, const struct hll_view *view) {
    return result_integer(request, view ? hll_estimate(view) : 0);
}

static bool find_bounds(struct request *request, const struct hll_view *view,
                        struct hll_interval *interval) {
    static const struct setting list[] = {
        {"confidence", SETTING_FRACTION, 0.95, 1e-6, .positional = true}, {0}};
    struct settings settings;
    if (!parse_settings(request, 1, list, &settings))
        return false;
    *interval = view ? hll_bounds(view, settings.values[0]) : (struct hll_interval){0, 0};
    return true;
}

static bool give_lower_bound(struct request *request, const struct hll_view *view) {
    struct hll_interval interval;
    if (!find_bounds(request, view, &interval))
        return false;
    return result_integer(request, interval.lower);
}

static bool give_upper_bound(struct request *request, const struct hll_view *view) {
    struct hll_interval interval;
    if (!find_bounds(request, view, &interval))
        return false;
    return result_integer(request, interval.upper);
}

static bool give_reduced(struct request *request, const struct hll_view *view) {
    static const struct setting list[] = {{"precision", SETTING_WHOLE, .least = HLL_MIN_PRECISION,
                                           .most = HLL_MAX_PRECISION, .positional = true},
                                          {0}};
    struct settings settings;
    if (!parse_settings(request, 1, list, &settings))
        return false;
    if (!settings.given[0])
        return fail(&request->call, "needs a precision as argument 2");
    if (!view)
        return true;
    struct hll hll = {.settings = view->settings};
    hll.settings.precision = (unsigned)settings.values[0];
    if (hll.settings.precision > view->settings.precision)
        return fail(&request->call,
                    "a precision cannot be raised: it must be from %d to this sketch's %u, not %u",
                    HLL_MIN_PRECISION, view->settings.precision, hll.settings.precision);
    bool ok = hll_merge(&hll, view, &request->call);
    if (ok)
        ok = result_sketch(request, &hll_holder, &hll, true);
    hll_free(&hll, &request->call);
    return ok;
}

static bool give_compact(struct request *request, const struct hll_view *view) {
    static const struct setting list[] = {{"exact", SETTING_SWITCH, .preset = true}, {0}};
    struct settings settings;
    if (!parse_settings(request, 1, list, &settings))
        return false;
    if (!view)
        return true;
    struct buffer blob = {0};
    bool ok = hll_write_compact(view, settings.values[0] != 0, &blob, &request->call);
    return result_sketch_blob(request, ok, &blob);
}

static bool sql_hll_estimate(struct request *request) {
    return with_hll_view(request, give_estimate);
}

static bool sql_hll_lower_bound(struct request *request) {
    return with_hll_view(request, give_lower_bound);
}

static bool sql_hll_upper_bound(struct request *request) {
    return with_hll_view(request, give_upper_bound);
}

static bool sql_hll_reduce(struct request *request) {
    return with_hll_view(request, give_reduced);
}

static bool sql_hll_compact(struct request *request) {
    return with_hll_view(request, give_compact);
}

static bool describe_hll(struct bytes blob, struct json *json) {
    struct hll_view view;
    bool ok = hll_read(blob, &view, json->call);
    if (ok) {
        json_integer(json, "precision", view.settings.precision);
        json_integer(json, "seed", view.settings.seed);
        json_word(json, "hash", hash_name(view.settings.hash));
        json_integer(json, "items", hll_estimate(&view));
        json_boolean(json, "exact", view.exact);
        json_real(json, "standard_error", hll_standard_error(&view));
        json_boolean(json, "compact", hll_is_compact(blob));
        json_boolean(json, "classic", view.classic);
    }
    hll_view_free(&view, json->call);
    return ok;
}

static const struct function hll_functions[] = {
    {"hll_count", 1, 3, &hll_kind, .aggregate = &hll_count_aggregate, .per_row = hll_step},
    {"approx_count_distinct", 1, 3, &hll_kind, .aggregate = &hll_count_aggregate,
     .per_row = hll_step},
    {"hll_build", 1, 3, &hll_kind, .aggregate = &hll_build_aggregate, .per_row = hll_step},
    {"hll_new", 0, 2, &hll_kind, .scalar = verb_new},
    {"hll_add", 2, 2, &hll_kind, .scalar = verb_add},
    {"hll_merge", 1, 1, &hll_kind, .aggregate = &hll_merge_aggregate},
    {"hll_merge", ANY_NUMBER, ANY_NUMBER, &hll_kind, .scalar = verb_merge,
     .takes_only_sketches = true},
    {"hll_estimate", 1, 1, &hll_kind, .scalar = sql_hll_estimate},
    {"hll_lower_bound", 1, 2, &hll_kind, .scalar = sql_hll_lower_bound},
    {"hll_upper_bound", 1, 2, &hll_kind, .scalar = sql_hll_upper_bound},
    {"hll_intersection", ANY_NUMBER, ANY_NUMBER, &hll_kind, .scalar = sql_hll_intersection,
     .takes_only_sketches = true},
    {"hll_difference", ANY_NUMBER, ANY_NUMBER, &hll_kind, .scalar = sql_hll_difference,
     .takes_only_sketches = true},
    {"hll_jaccard", 2, 2, &hll_kind, .scalar = sql_hll_jaccard, .takes_only_sketches = true},
    {"hll_reduce", 2, 2, &hll_kind, .scalar = sql_hll_reduce},
    {"hll_compact", 1, 2, &hll_kind, .scalar = sql_hll_compact},
    {"hll_export", 2, 3, &hll_kind, .scalar = sql_hll_export},
    {"hll_import", 2, 3, &hll_kind, .scalar = sql_hll_import},
    {0},
};

const struct kind hll_kind = {
    .id = KIND_HLL,
    .prefix = "hll",
    .title = "a HyperLogLog",
    .query = "hll_estimate",
    .catalog = &all_kinds,
    .settings = hll_setting_list,
    .holder = &hll_holder,
    .live = &hll_live,
    .functions = hll_functions,
    .rolls_up = true,
    .describe = describe_hll,
};
