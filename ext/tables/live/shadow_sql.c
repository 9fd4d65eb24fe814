#include "tables/live/shadow_sql.h"

static void append_live_key_type(sqlite3_str *sql, const void *definition, int key) {
    append_key_type(sql, &((const struct definition *)definition)->keys[key]);
}

// No write may need a statement journal, as one that calls a function does. A write in xSavepoint
// would start the journal of the user's statement too soon, and be undone with that. A trigger
// can bring one about all the same: see journal_guard.h.
static const struct shadow_layout live_layout = {
    .noun = "table",
    .newest_format = LIVE_FORMAT,
    .first_with_virtual_tables = FIRST_WRITE,
    .append_key_type = append_live_key_type,
    .templates =
        {
            [READ_CONFIG] = "SELECT format, empty_size FROM @config",
            [FIND_GROUP] = "SELECT id FROM @groups WHERE id NOT NULL{ AND key# IS ?#}",
            [READ_GROUP] =
                ("SELECT stamp, roomy, length(snapshot), CASE typeof(snapshot) WHEN 'integer'"
                 " THEN snapshot END FROM @groups WHERE id = ?1"),
            [READ_SNAPSHOT] = "SELECT snapshot FROM @groups WHERE id = ?1",
            [READ_LOG_END] = ("SELECT id, stamp, size FROM @log WHERE id BETWEEN ?1 AND ?2"
                              " ORDER BY id DESC LIMIT 1"),
            [READ_LOG] =
                "SELECT id, stamp, size, events FROM @log WHERE id BETWEEN ?1 AND ?2 ORDER BY id",
            [READ_PIECE] = "SELECT stamp, events FROM @log WHERE id = ?1",
            [INSERT_GROUP] = "INSERT INTO @groups VALUES (NULL{, ?#}, 0, ?, NULL)",
            [DELETE_GROUP] = "DELETE FROM @groups WHERE id = ?1",
            [WRITE_SNAPSHOT] =
                "UPDATE @groups SET stamp = ?2, roomy = ?3, snapshot = ?4 WHERE id = ?1",
            [APPEND_LOG] = "INSERT INTO @log VALUES (?1, ?2, ?3, ?4)",
            [CLEAR_LOG] = "DELETE FROM @log WHERE id BETWEEN ?1 AND ?2",
            [WRITE_PIECE] = "REPLACE INTO @log VALUES (?1, ?2, ?3, ?4)",
            [SET_FORMAT] =
                "UPDATE @config SET format = CASE WHEN format < ?1 THEN ?1 ELSE format END",
            [CHANGE_NO_ROW] = "DELETE FROM @config WHERE rowid = 0",
            [CHANGE_ONE_ROW] = "UPDATE @config SET format = format WHERE rowid = 1",
        },
};

void shadow_start(struct shadow *shadow, sqlite3 *db, const struct definition *definition) {
    shadow->definition = definition;
    shadow->tables = (struct shadow_tables){
        &live_layout,          definition, db, definition->schema, definition->name,
        definition->key_count, {0}};
}

bool shadow_prepare_writes(struct shadow *shadow, struct call *call) {
    if (USUALLY(shadow->tables.statements[LIVE_STATEMENTS - 1]))
        return true;
    for (int which = FIRST_WRITE; which < LIVE_STATEMENTS; which++) {
        if (!shadow_statement(&shadow->tables, which, call))
            return false;
    }
    return true;
}

bool fail_skipped_write(struct call *call) {
    return fail(call, "a trigger on one of its shadow tables skipped a write; drop that trigger");
}

// RAISE(IGNORE) in a trigger skips a row with no error.
bool change_rows(sqlite3_stmt *statement, uint64_t rows, struct call *call) {
    if (!run_statement(statement, call))
        return false;
    return (uint64_t)sqlite3_changes(sqlite3_db_handle(statement)) >= rows ||
           fail_skipped_write(call);
}

bool write_row(sqlite3_stmt *statement, uint64_t stamp, uint64_t number, struct bytes blob,
               struct call *call) {
    if (!statement)
        return false;
    sqlite3_bind_int64(statement, 2, (int64_t)stamp);
    sqlite3_bind_int64(statement, 3, (int64_t)number);
    if (!bind_item(statement, 4, &(struct item){ITEM_BLOB, .bytes = blob}, call))
        return false;
    return change_rows(statement, 1, call);
}
