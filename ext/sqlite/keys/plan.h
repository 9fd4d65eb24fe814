// Reading a virtual table by its keys, which a shadow table holds under one index.
//
// xBestIndex notes the conditions and the order in a plan, which is a short text. xFilter turns the
// plan into parts of a query on the shadow table, whose columns are key1, key2, … Those have the
// keys' collations, and either the keys' affinities or none. The query may give too many rows,
// since SQLite checks every condition again. The plan "" is for all rows, in the order of the keys.
#ifndef SKETCH_KEY_PLAN_H
#define SKETCH_KEY_PLAN_H

#include "sqlite/shadow_tables.h"

enum { MAX_KEYS = 16, MAX_KEY_CONDITIONS = 2 * MAX_KEYS };
enum { KEY_PLAN_SIZE = 2 * (MAX_KEY_CONDITIONS + MAX_KEYS) + 1 };

struct key_rules {
    int column; // in the virtual table, or -1 if it is not shown
    enum affinity affinity;
    struct bytes collation;
};

struct keys {
    int count;
    struct key_rules rules[MAX_KEYS];
};

// Whether SQLite compares under this collation in the constraint at `index`.
bool compares_by(sqlite3_index_info *plan, int index, struct bytes collation);

// Takes =, IS, IS NULL, IN and ranges, as arguments 1 to `argument_count`, and an ORDER BY or GROUP
// BY of keys alone. Fills in all of the plan but `idxNum`, and returns SQLite's code.
int plan_keys(const struct keys *keys, sqlite3_index_info *plan, int *argument_count);

// One boolean expression. Argument n is the parameter ?n, so it can stand in a query many times.
void append_key_conditions(sqlite3_str *sql, const struct keys *keys, const char *plan,
                           sqlite3_value **argv);

// " ORDER BY …" with every key once, or nothing if there are no keys.
void append_key_order(sqlite3_str *sql, const struct keys *keys, const char *plan);

bool bind_key_values(sqlite3_stmt *scan, const struct keys *keys, const char *plan,
                     sqlite3_value **argv, struct call *call);

// The shadow table T_groups, which has an index on (key1, key2, …).
struct key_index {
    const struct shadow_tables *tables;
    struct spare_statements *spares;
};

// A number may equal a text such as '01', and 'a' in a list may equal 'A', so a condition can mean
// a scan: see condition.h. This looks for such texts in the index, and where there are none, gives
// a plan that seeks. That plan holds for these arguments and this table alone. It binds as the
// first does.
bool narrow_key_plan(const struct key_index *index, const struct keys *keys, const char *plan,
                     sqlite3_value **argv, char narrowed[KEY_PLAN_SIZE], struct call *call);

#endif
