#include "tables/rollup/refresh/caller.h"

static bool inserts_into(const char *statement, const char *name) {
    struct bytes rest = bytes_of(statement ? statement : "");
    while (rest.size && !token_is(next_term(&rest), "into"))
        continue;
    struct token table = next_term(&rest);
    if (skip_term(&rest, "."))
        table = next_term(&rest);
    return table.type != TOKEN_END && token_spells(table, name);
}

// A statement with RETURNING has made all its changes by the time that it gives a row.
static bool is_in_mid_write(sqlite3_stmt *statement) {
    return sqlite3_stmt_busy(statement) && !sqlite3_stmt_readonly(statement) &&
           sqlite3_data_count(statement) == 0;
}

bool is_called_directly(const struct rollup *rollup) {
    for (sqlite3_stmt *statement = NULL; (statement = sqlite3_next_stmt(rollup->db, statement));) {
        if (is_in_mid_write(statement) && !inserts_into(sqlite3_sql(statement), rollup->name))
            return false;
    }
    return true;
}

bool is_any_in_mid_write(sqlite3 *db) {
    sqlite3_stmt *statement = sqlite3_next_stmt(db, NULL);
    while (statement && !is_in_mid_write(statement))
        statement = sqlite3_next_stmt(db, statement);
    return statement != NULL;
}
