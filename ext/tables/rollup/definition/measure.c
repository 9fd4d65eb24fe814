#include "tables/rollup/definition/measure.h"

#include "functions/functions.h"
#include "sqlite/statement.h"

static const char *const plain_measure_names[] = {
    [MEASURE_COUNT] = "count", [MEASURE_SUM] = "sum", [MEASURE_TOTAL] = "total",
    [MEASURE_AVG] = "avg",     [MEASURE_MIN] = "min", [MEASURE_MAX] = "max",
};

// SQLite's other aggregates. They are named only so that the refusal can be clear.
static const char other_aggregates[] =
    "group_concat string_agg json_group_array json_group_object jsonb_group_array "
    "jsonb_group_object median percentile percentile_cont percentile_disc";

// MEASURE_SKETCH for any other name.
static enum measure_type plain_measure_named(struct token name) {
    enum measure_type type = MEASURE_COUNT;
    while (type < MEASURE_SKETCH && !token_spells(name, plain_measure_names[type]))
        type++;
    return type;
}

static const struct function *sketch_aggregate_named(struct token name) {
    for (size_t index = 0; index < all_kinds.count; index++) {
        const struct kind *kind = all_kinds.kinds[index];
        for (const struct function *function = kind->functions; function->name; function++) {
            if (function->aggregate && token_spells(name, function->name))
                return function;
        }
    }
    return NULL;
}

// With several arguments, min, max and each _merge are scalar functions.
bool is_aggregate_call(struct token name, struct bytes arguments) {
    const struct function *function = sketch_aggregate_named(name);
    enum measure_type type = plain_measure_named(name);
    bool has_scalar_form = function ? function->aggregate->input == INPUT_SKETCHES
                                    : type == MEASURE_MIN || type == MEASURE_MAX;
    if (has_scalar_form)
        return count_in_list(arguments) == 1;
    return function || type != MEASURE_SKETCH || token_is_among(name, other_aggregates);
}

static bool parse_plain_arguments(struct bytes arguments, struct measure *measure,
                                  struct call *call) {
    int count = count_in_list(arguments);
    bool counts_rows =
        measure->type == MEASURE_COUNT && (count == 0 || same_sql(arguments, bytes_of("*")));
    if (counts_rows)
        return true;
    measure->value = next_in_list(&arguments);
    return count == 1 || fail(call, "%s() takes one argument", plain_measure_names[measure->type]);
}

static bool parse_sketch_arguments(struct bytes arguments, struct measure *measure,
                                   struct call *call) {
    const struct function *function = measure->function;
    int count = count_in_list(arguments);
    if (count < function->fewest || count > function->most)
        return fail(call, "%s() takes %d to %d arguments, not %d", function->name, function->fewest,
                    function->most, count);
    const struct aggregate *own = function->aggregate;
    measure->aggregate = own->mergeable ? own->mergeable : own;
    bool has_companion = count_input_arguments(own->input) == 2;
    bool starts_with_key = own->input == INPUT_KEYED_VALUES;
    *(starts_with_key ? &measure->companion : &measure->value) = next_in_list(&arguments);
    if (has_companion)
        *(starts_with_key ? &measure->value : &measure->companion) = next_in_list(&arguments);
    if (count > 1 + has_companion)
        measure->setting_arguments = arguments;
    if (!measure->value.size || (has_companion && !measure->companion.size))
        return fail(call, "an argument of %s() is empty", function->name);
    return true;
}

static const char *cure_for_aggregate(struct token name, const struct function *function) {
    if (token_is(name, "median"))
        return "write approx_quantile(x, 0.5), or quantile_build(x) to merge groups later";
    if (token_is_among(name, "percentile percentile_cont percentile_disc"))
        return "write approx_quantile(x, 0.95), with a share from 0 to 1, or quantile_build(x) to "
               "merge groups later";
    if (function && function->aggregate->input == INPUT_SKETCHES)
        return "merge the sketches in a query, or roll up the rows that they were built from";
    return "write count, sum, total, avg, min or max, or an aggregate of a sketch that is no "
           "filter, such as hll_build";
}

bool parse_measure(struct token name, struct bytes arguments, struct measure *measure,
                   struct call *call) {
    measure->type = plain_measure_named(name);
    measure->function = sketch_aggregate_named(name);
    if (skip_term(&arguments, "distinct"))
        return fail(call, "an aggregate cannot have DISTINCT; for count(DISTINCT x) write "
                          "hll_build(x), or hll_count(x)");
    skip_term(&arguments, "all");
    if (measure->type != MEASURE_SKETCH)
        return parse_plain_arguments(arguments, measure, call);
    if (measure->function && measure->function->kind->rolls_up)
        return parse_sketch_arguments(arguments, measure, call);
    return fail(call, "a rollup cannot keep %.*s(); %s", (int)name.text.size,
                (const char *)name.text.data, cure_for_aggregate(name, measure->function));
}

const char *name_of_measure(const struct measure *measure) {
    return measure->function ? measure->function->name : plain_measure_names[measure->type];
}

// A rollup does not keep its rows in order.
static bool check_order_is_free(const struct measure *measure, struct call *call) {
    const struct setting *list = measure->function->kind->settings;
    for (size_t index = 0; list[index].name; index++) {
        if (list[index].depends_on_order && measure->settings.values[index] != 0)
            return fail(call, "a %s sketch depends on the order of its rows; leave out '%s'",
                        list[index].name, list[index].name);
    }
    return true;
}

// The arguments are the columns of a row, or there are none if that is NULL.
static bool take_settings(sqlite3 *db, sqlite3_stmt *row, struct measure *measure,
                          struct call *call) {
    sqlite3_value *arguments[MAX_SETTING_ARGUMENTS];
    int count = (int)smaller((uint64_t)sqlite3_data_count(row), MAX_SETTING_ARGUMENTS);
    for (int index = 0; index < count; index++)
        arguments[index] = sqlite3_column_value(row, index);

    struct request request;
    request_start(&request, NULL, count, arguments);
    request.function = measure->function;
    call_start(&request.call, &connection_host, db);
    if (argument_settings(&request, 0, &measure->settings))
        return true;
    record_failure(call, request.call.status, "%s: %s", measure->function->name,
                   request.call.message);
    return false;
}

bool evaluate_settings(sqlite3 *db, struct measure *measure, struct call *call) {
    struct bytes arguments = measure->setting_arguments;
    if (!measure->function || merges_sketches(measure))
        return true;
    if (!arguments.size)
        return take_settings(db, NULL, measure, call);

    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendall(sql, "SELECT ");
    for (int left = count_in_list(arguments); left > 0; left--) {
        struct bytes argument = next_in_list(&arguments);
        sqlite3_str_appendf(sql, "(%.*s)%s", (int)argument.size, argument.data,
                            left > 1 ? "," : "");
    }
    sqlite3_stmt *row = prepare_sql(db, sql, call);
    if (!row && has_sql_error(call))
        return fail_anew(call, "the settings of %s() must be constants (%s)",
                         measure->function->name, call->message);
    bool ok = row && next_row(row, call) && take_settings(db, row, measure, call);
    sqlite3_finalize(row);
    return ok && check_order_is_free(measure, call);
}
