// The parts of a rollup's SELECT, found from its text alone.
#ifndef SKETCH_ROLLUP_SELECT_H
#define SKETCH_ROLLUP_SELECT_H

#include "sqlite/keys/plan.h"
#include "tables/rollup/definition/expression.h"
#include "tables/rollup/definition/measure.h"

enum { MAX_MEASURES = 100, LONGEST_SELECT = 20000 };

// The result columns that are no aggregates come first, and then the other terms of GROUP BY.
struct select_key {
    struct bytes expression;
    struct token alias;     // TOKEN_END if there is none
    struct token collation; // the same; of a term such as `GROUP BY 1 COLLATE NOCASE`
    int column;             // -1 if it is not a result column
    bool is_grouped;
    bool is_grouped_by_alias;
};

struct result_column {
    const char *name;
    bool is_key;
    int index; // among the keys, or among the measures
};

// It borrows from the text. A clause that is absent is empty.
struct select {
    int column_count;
    int key_count;
    int measure_count;
    struct result_column columns[MAX_KEYS + MAX_MEASURES];
    struct select_key keys[MAX_KEYS];
    struct measure measures[MAX_MEASURES];
    struct bytes from;
    struct bytes where;

    // If FROM is just one table, and otherwise TOKEN_END. `table_alias` is the name by which the
    // expressions call it.
    struct token schema;
    struct token table;
    struct token table_alias;
};

// Fills a zeroed select. Its names go into the pool.
bool parse_select(struct bytes text, struct select *select, struct pool *pool, struct call *call);

// Each expression that is evaluated for a row, some of which are empty.
enum { EXPRESSIONS_OF_A_MEASURE = 3 };
enum { MOST_ROW_EXPRESSIONS = MAX_KEYS + EXPRESSIONS_OF_A_MEASURE * MAX_MEASURES + 1 };
int count_row_expressions(const struct select *select);
struct bytes row_expression(const struct select *select, int index);

#endif
