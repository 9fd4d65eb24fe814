// The parts of the virtual table, which module.c puts together.
#ifndef SKETCH_ROLLUP_METHODS_H
#define SKETCH_ROLLUP_METHODS_H

#include "tables/rollup/table.h"

// SQLite's code for how a call went.
static inline int rollup_status(struct rollup *rollup, const struct call *call) {
    return call->status == STATUS_OK ? SQLITE_OK
                                     : raise_in_table(&rollup->base, rollup->name, call);
}

// When SQLite reads its schema again, it connects to a table again, and may keep the old connection
// for a while. So one rollup can have several of these structures.
static inline bool is_same_rollup(const struct rollup *a, const struct rollup *b) {
    return sqlite3_stricmp(a->schema, b->schema) == 0 && sqlite3_stricmp(a->name, b->name) == 0;
}

// refresh/commands.c

// Starts any use of the rollup: checks that it is not in the middle of a write, and surveys it.
bool enter_rollup(struct rollup *rollup, struct call *call);
bool fail_not_a_command(const struct rollup *rollup, struct call *call);
int rollup_update(sqlite3_vtab *table, int argc, sqlite3_value **argv, sqlite3_int64 *rowid);

// refresh/check.c
bool check_stored_rollup(struct rollup *rollup, struct call *call);
bool check_against_source(struct rollup *rollup, struct call *call);

// read/cursor.c

// Another rollup of the connection, which holds until the statement is finalized. That must be done
// even after a failure.
struct loan {
    struct rollup *rollup;
    sqlite3_stmt *statement;
};

bool borrow_rollup(sqlite3 *db, const char *schema, const char *name, struct loan *loan,
                   struct call *call);

// Enters the rollup, and fails if a SELECT could not read it.
bool enter_for_reading(struct rollup *rollup, struct call *call);

int rollup_best_index(sqlite3_vtab *table, sqlite3_index_info *plan);
int rollup_open(sqlite3_vtab *table, sqlite3_vtab_cursor **opened);
int rollup_close(sqlite3_vtab_cursor *base);
int rollup_filter(sqlite3_vtab_cursor *base, int purpose, const char *plan, int argc,
                  sqlite3_value **argv);
int rollup_next(sqlite3_vtab_cursor *base);
int rollup_at_end(sqlite3_vtab_cursor *base);
int rollup_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column);

#endif
