// The parts of the virtual table, which module.c puts together.
#ifndef SKETCH_LIVE_METHODS_H
#define SKETCH_LIVE_METHODS_H

#include "sqlite/keys/range_guard.h"
#include "tables/live/store.h"

struct live_table {
    sqlite3_vtab base;
    struct store *store;
    struct keys keys;
    struct spare_statements spare_scans;
    void *spare_cursor;
    struct range_guard range_guard;

    // SQLite does not tell a table of a ROLLBACK TO a savepoint that is older than the table,
    // unless it has told it of a savepoint since. Until then nothing may stay in a queue.
    bool is_unwatched;
};

static inline struct store *store_of(sqlite3_vtab *table) {
    return ((struct live_table *)table)->store;
}

// SQLite's code for how a call went.
static inline int live_status(sqlite3_vtab *table, const struct call *call) {
    return call->status == STATUS_OK
               ? SQLITE_OK
               : raise_in_table(table, store_of(table)->definition.name, call);
}

// cursor.c
int live_best_index(sqlite3_vtab *table, sqlite3_index_info *plan);
int live_open(sqlite3_vtab *base, sqlite3_vtab_cursor **opened);
int live_close(sqlite3_vtab_cursor *base);
int live_filter(sqlite3_vtab_cursor *base, int purpose, const char *conditions, int argc,
                sqlite3_value **argv);
int live_next(sqlite3_vtab_cursor *base);
int live_at_end(sqlite3_vtab_cursor *base);
int live_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column);

// check.c
int live_integrity(sqlite3_vtab *table, const char *schema, const char *name, int is_quick,
                   char **report);

// change.c
int live_update(sqlite3_vtab *table, int argc, sqlite3_value **argv, sqlite3_int64 *rowid);
bool fail_update(const struct definition *definition, struct call *call);

#endif
