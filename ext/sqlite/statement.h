// The statements that a virtual table runs on its own connection. SQLite's errors go to the call.
#ifndef SKETCH_STATEMENT_H
#define SKETCH_STATEMENT_H

#include "base/pool.h"
#include "sqlite/request.h"

// Records the connection's last error, which has this code. Returns false.
bool fail_in_sqlite(sqlite3 *db, int code, struct call *call);

// Each frees `sql`.
sqlite3_stmt *prepare_sql(sqlite3 *db, sqlite3_str *sql, struct call *call);
bool run_sql(sqlite3 *db, sqlite3_str *sql, struct call *call);

// For tables that a database's schema names. A virtual table in the place of one is not found.
sqlite3_stmt *prepare_on_ordinary_tables(sqlite3 *db, sqlite3_str *sql, struct call *call);

// Runs only the first statement of `sql`, so prepared.
bool run_one_statement(sqlite3 *db, sqlite3_str *sql, struct call *call);

// Frees `text`, which may be empty.
const char *finish_in_pool(struct pool *pool, sqlite3_str *text, struct call *call);

// Whether a statement failed because of what it says or of a value that it met, and not because of
// the state of the database or of the connection.
static inline bool has_sql_error(const struct call *call) {
    int primary_code = call->status == STATUS_HOST ? call->host_code & 0xFF : SQLITE_OK;
    return primary_code == SQLITE_ERROR || primary_code == SQLITE_TOOBIG;
}

sqlite3_stmt *prepare_text(sqlite3 *db, const char *text, struct call *call);

// The item's bytes are borrowed.
bool bind_item(sqlite3_stmt *statement, int index, const struct item *item, struct call *call);

// False at the end too, which the call's status tells from a failure.
bool next_row(sqlite3_stmt *statement, struct call *call);

// The item holds until the next row.
static inline bool read_column(sqlite3_stmt *statement, int column, struct item *item,
                               struct call *call) {
    return read_item(sqlite3_column_value(statement, column), item, call);
}

// The same as text, which is empty for a NULL.
const char *read_text_column(sqlite3_stmt *statement, int column, struct call *call);
const char *keep_text_column(struct pool *pool, sqlite3_stmt *row, int column, struct call *call);

// Runs it to its end, and resets it. A NULL, from a failure to prepare, gives false.
bool run_statement(sqlite3_stmt *statement, struct call *call);

// Prepared statements that a table has finished with and may need again. A zeroed one is empty.
enum { SPARE_STATEMENTS = 12 };

struct spare_statements {
    sqlite3_stmt *newest_first[SPARE_STATEMENTS];
};

// NULL if none has this text. A statement that is taken may still have its old values bound.
sqlite3_stmt *take_spare_statement(struct spare_statements *spares, const char *text);

// A spare statement if there is one, and otherwise a new one on ordinary tables. Frees `sql`.
sqlite3_stmt *take_or_prepare(struct spare_statements *spares, sqlite3 *db, sqlite3_str *sql,
                              struct call *call);

// Resets the statement, which may be NULL, and finalizes the oldest if there is no room.
void keep_spare_statement(struct spare_statements *spares, sqlite3_stmt *statement);
void free_spare_statements(struct spare_statements *spares);

#endif
