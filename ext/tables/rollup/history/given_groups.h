// Groups of a rollup's history that the user names: in an INSERT, or in a DELETE.
#ifndef SKETCH_ROLLUP_GIVEN_GROUPS_H
#define SKETCH_ROLLUP_GIVEN_GROUPS_H

#include "tables/rollup/groups/shadow.h"

// Merges the row of an INSERT into its group. It is a command of job.h.
bool insert_given_group(struct rollup *rollup, sqlite3_value **columns, struct call *call);

// SQLite undoes a DELETE that fails.
bool delete_given_group(struct rollup *rollup, sqlite3_value *token, struct call *call);

// A group on its way into the history. A zeroed one has NULL keys, and lacks every measure.
struct given_group {
    struct item keys[MAX_KEYS];
    struct cell cells[MAX_MEASURES];
};

// Merges it into the stored group with its keys, or adds that.
bool store_given_group(struct rollup *rollup, struct given_group *given, struct call *call);

// Leaves it zeroed.
void clear_given_group(const struct rollup *rollup, struct given_group *given, struct call *call);

#endif
