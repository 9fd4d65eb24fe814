// Stops a DELETE whose range on a key holds only because numbers sort before texts.
//
// `DELETE FROM daily WHERE day < '2026-12-01'` is true of every day that is a number, and would
// erase all history. So a cursor notes each bound that is of the other type than a key may be, and
// *trips* its table's guard when it names a row for which that made the difference. SQLite names
// all the rows of a DELETE before it deletes the first.
#ifndef SKETCH_KEYS_RANGE_GUARD_H
#define SKETCH_KEYS_RANGE_GUARD_H

#include "sqlite/keys/plan.h"

// A table's. A zeroed one is at rest.
struct range_guard {
    int open_cursors;
    bool is_tripped;
    struct quotation key; // that tripped it
};

// A cursor's: texts that are upper bounds, and numbers that are lower ones.
struct doubtful_bounds {
    int count;
    struct doubtful_bound {
        int key;
        bool is_text;
        bool is_strict;
        double number; // that a text spells, or NaN
    } list[MAX_KEY_CONDITIONS];
};

// A statement starts afresh, unless another is still reading the table.
static inline void range_guard_open(struct range_guard *guard) {
    guard->is_tripped &= guard->open_cursors++ > 0;
}

static inline void range_guard_close(struct range_guard *guard) {
    guard->open_cursors--;
}

bool find_doubtful_bounds(const struct keys *keys, const char *plan, sqlite3_value **argv,
                          struct doubtful_bounds *bounds, struct call *call);

// Call it for each row whose token is given, with all of its keys.
void range_guard_see_row(struct range_guard *guard, const struct doubtful_bounds *bounds,
                         const struct item *keys);

bool range_guard_allows_delete(const struct range_guard *guard, struct call *call);

#endif
