// Seeded random changes to a table, `events`, that has four rollups: `daily`, with keys, `whole`,
// with none, `ever`, with follow=inserts, and `kept`, which is frozen, thawed, purged and
// redefined, and at times refreshes itself. What each should read is SQLite's own answer to its
// SELECT. For `ever` that runs on a copy of each row as it was inserted, and for `kept` also on a
// copy of each as it was frozen.
#ifndef SKETCH_UPHEAVAL_H
#define SKETCH_UPHEAVAL_H

#include "database.h"

#define UPHEAVAL_FILE "upheaval.db"

// One way to declare `events`.
struct shape {
    const char *name; // NULL ends the list
    const char *definition;
    const char *extras; // indexes and triggers
};

extern const struct shape shapes[];

struct writer {
    sqlite3 *db;
    bool has_library;
    uint64_t random;
};

// Replaces any that was there.
void create_upheaval_file(const struct shape *shape, const char *journal_mode);
struct writer writer_open(bool has_library, uint64_t seed);

// A change, a command, or the start or the end of a transaction or savepoint. It may fail.
struct outcome writer_step(struct writer *writer);

// Makes `events` anew, as migrations do, and so drops its triggers.
void recreate_events(sqlite3 *db, const struct shape *shape);

// The text is empty if each rollup reads as its SELECT does, and otherwise names one that does not.
struct outcome compare_with_selects(struct writer *writer);

#endif
