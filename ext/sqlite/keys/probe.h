// Finds the rows for a plan's conditions among rows in memory, as a hash join does.
//
// SQLite checks each condition again, so a *loose hash* will do: one that is the same for any two
// values that `=` may take for equal, under any affinity or built-in collation.
#ifndef SKETCH_KEYS_PROBE_H
#define SKETCH_KEYS_PROBE_H

#include "sqlite/keys/plan.h"

// The keys that a plan's conditions fix to one value each.
struct key_probe {
    unsigned fixed_keys; // a bit for each
    struct item values[MAX_KEYS];
};

bool read_key_probe(const struct keys *keys, const char *plan, sqlite3_value **argv,
                    struct key_probe *probe, struct call *call);

uint64_t loose_hash_of_keys(const struct item *values, unsigned fixed_keys);

// The plan with its order, and none of its conditions.
const char *plan_without_conditions(const char *plan);

#endif
