// An aggregate in a rollup's SELECT.
#ifndef SKETCH_ROLLUP_MEASURE_H
#define SKETCH_ROLLUP_MEASURE_H

#include "sqlite/aggregate.h"
#include "sqlite/collator.h"
#include "sqlite/tokens.h"

enum measure_type {
    MEASURE_COUNT,
    MEASURE_SUM,
    MEASURE_TOTAL,
    MEASURE_AVG,
    MEASURE_MIN,
    MEASURE_MAX,
    MEASURE_SKETCH, // or an answer from one
};

struct measure {
    enum measure_type type;
    const struct function *function;   // only for a sketch
    const struct aggregate *aggregate; // the same; that function's, in a form that can merge
    int column;

    // As they were written. What was not is empty, as the value of count(*) is.
    struct bytes value;
    struct bytes companion; // the value's weight, or its key
    struct bytes setting_arguments;
    struct bytes filter;

    struct settings settings; // once they have been evaluated
    struct collator collator; // for min and max
};

// Whether a call of this function is an aggregate that SQLite or this extension has.
bool is_aggregate_call(struct token name, struct bytes arguments);

// Fills a zeroed measure from a call for which that holds, or says why a rollup cannot have it.
bool parse_measure(struct token name, struct bytes arguments, struct measure *measure,
                   struct call *call);

// The name of its function, in lower case.
const char *name_of_measure(const struct measure *measure);

// Has SQLite evaluate the arguments that are settings, which must have been vetted.
bool evaluate_settings(sqlite3 *db, struct measure *measure, struct call *call);

// The columns that a row has for the measure: its value, and then any companion.
static inline int count_inputs(const struct measure *measure) {
    return measure->companion.size ? 2 : 1;
}

static inline bool merges_sketches(const struct measure *measure) {
    return measure->aggregate && measure->aggregate->input == INPUT_SKETCHES;
}

static inline bool is_extreme(const struct measure *measure) {
    return measure->type == MEASURE_MIN || measure->type == MEASURE_MAX;
}

#endif
