#include "tables/live/shadow_sql.h"

// @ is the table's name. The others are lists of the keys, from append_keys().
//
// No write may need a statement journal, as one that calls a function does. A write in xSavepoint
// would start the journal of the user's statement too soon, and be undone with that. A trigger
// can bring one about all the same: see journal_guard.h.
static const char *const shadow_texts[SHADOW_STATEMENTS] = {
    [READ_CONFIG] = "SELECT format, empty_size FROM @_config\"",
    [FIND_GROUP] = "SELECT id FROM @_groups\" WHERE id NOT NULL&",
    [READ_GROUP] = ("SELECT stamp, roomy, length(snapshot), CASE typeof(snapshot) WHEN 'integer'"
                    " THEN snapshot END FROM @_groups\" WHERE id = ?1"),
    [READ_SNAPSHOT] = "SELECT snapshot FROM @_groups\" WHERE id = ?1",
    [READ_LOG_END] = ("SELECT id, stamp, size FROM @_log\" WHERE id BETWEEN ?1 AND ?2"
                      " ORDER BY id DESC LIMIT 1"),
    [READ_LOG] =
        "SELECT id, stamp, size, events FROM @_log\" WHERE id BETWEEN ?1 AND ?2 ORDER BY id",
    [READ_PIECE] = "SELECT stamp, events FROM @_log\" WHERE id = ?1",
    [INSERT_GROUP] = "INSERT INTO @_groups\" VALUES (NULL$, 0, ?, NULL)",
    [DELETE_GROUP] = "DELETE FROM @_groups\" WHERE id = ?1",
    [WRITE_SNAPSHOT] = "UPDATE @_groups\" SET stamp = ?2, roomy = ?3, snapshot = ?4 WHERE id = ?1",
    [APPEND_LOG] = "INSERT INTO @_log\" VALUES (?1, ?2, ?3, ?4)",
    [CLEAR_LOG] = "DELETE FROM @_log\" WHERE id BETWEEN ?1 AND ?2",
    [WRITE_PIECE] = "REPLACE INTO @_log\" VALUES (?1, ?2, ?3, ?4)",
    [SET_FORMAT] = "UPDATE @_config\" SET format = CASE WHEN format < ?1 THEN ?1 ELSE format END",
    [CHANGE_NO_ROW] = "DELETE FROM @_config\" WHERE rowid = 0",
    [CHANGE_ONE_ROW] = "UPDATE @_config\" SET format = format WHERE rowid = 1",
};

static void append_keys(sqlite3_str *sql, const struct definition *definition, char list) {
    for (int number = 1; number <= definition->key_count; number++) {
        if (list == '&') {
            sqlite3_str_appendf(sql, " AND key%d IS ?%d", number, number);
        } else if (list == '$') {
            sqlite3_str_appendf(sql, ", ?%d", number);
        } else if (list == '#') {
            sqlite3_str_appendf(sql, ", key%d", number);
            append_key_type(sql, &definition->keys[number - 1]);
        } else {
            sqlite3_str_appendf(sql, "%skey%d%s", number == 1 ? ", UNIQUE (" : ", ", number,
                                number == definition->key_count ? ")" : "");
        }
    }
}

sqlite3_str *expand_names(const struct definition *definition, const char *text) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    for (; *text; text++) {
        if (*text == '@')
            sqlite3_str_appendf(sql, "\"%w\".\"%w", definition->schema, definition->name);
        else if (strchr("&$#!", *text))
            append_keys(sql, definition, *text);
        else
            sqlite3_str_appendchar(sql, 1, *text);
    }
    return sql;
}

sqlite3_stmt *shadow_prepare(struct shadow *shadow, const char *text, struct call *call) {
    return prepare_on_ordinary_tables(shadow->db, expand_names(shadow->definition, text), call);
}

sqlite3_stmt *shadow_statement(struct shadow *shadow, enum shadow_statement which,
                               struct call *call) {
    if (USUALLY(shadow->statements[which]))
        return shadow->statements[which];
    // A write may fire a user's trigger, which may use a virtual table.
    sqlite3_str *sql = expand_names(shadow->definition, shadow_texts[which]);
    shadow->statements[which] = which < FIRST_WRITE
                                    ? prepare_on_ordinary_tables(shadow->db, sql, call)
                                    : prepare_sql(shadow->db, sql, call);
    return shadow->statements[which];
}

sqlite3_stmt *statement_on(struct shadow *shadow, enum shadow_statement which, int64_t id,
                           struct call *call) {
    sqlite3_stmt *statement = shadow_statement(shadow, which, call);
    if (statement)
        sqlite3_bind_int64(statement, 1, id);
    return statement;
}

bool shadow_prepare_writes(struct shadow *shadow, struct call *call) {
    if (USUALLY(shadow->statements[SHADOW_STATEMENTS - 1]))
        return true;
    for (unsigned which = FIRST_WRITE; which < SHADOW_STATEMENTS; which++) {
        if (!shadow_statement(shadow, (enum shadow_statement)which, call))
            return false;
    }
    return true;
}

void shadow_close(struct shadow *shadow) {
    for (size_t i = 0; i < SHADOW_STATEMENTS; i++)
        sqlite3_finalize(shadow->statements[i]);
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
