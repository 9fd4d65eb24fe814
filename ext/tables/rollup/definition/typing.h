// The affinity and the collation of each key, and the collation of each min() and max(). They
// decide which keys are one group, and how a query on the rollup compares them.
//
// As a text they are a list such as `TEXT "NOCASE", BLOB "BINARY"`: the keys, and then the others.
#ifndef SKETCH_ROLLUP_TYPING_H
#define SKETCH_ROLLUP_TYPING_H

#include "tables/rollup/definition/select.h"

struct rollup;

struct typing {
    const char *text;
    const char *column_types[MAX_KEYS + MAX_MEASURES]; // to declare; see number_form.h too
};

// NUMERIC, REAL, TEXT or BLOB.
const char *type_with_same_affinity(struct bytes declared_type);

// SQLite tells the collation of a comparison only to a virtual table that takes part in it. This is
// such a table. No statement on it is ever run.
struct collation_probe {
    bool is_listening;
    char *collation;
};

int register_collation_probe(sqlite3 *db, struct collation_probe *probe);

// Asks SQLite about the expressions over the source as it is now. The text is in the pool.
const char *probe_types(struct rollup *rollup, struct pool *pool, struct call *call);

// Gives the rollup's keys and measures these types. Those that the text lacks get BLOB and BINARY.
bool adopt_types(struct rollup *rollup, const char *types, struct call *call);

// Fails if the rollup has a horizon, and a change to these types would move it, or would merge
// frozen groups.
bool check_horizon_survives(const struct rollup *rollup, const char *types, struct call *call);

#endif
