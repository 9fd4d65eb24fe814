#include "sqlite/shadow_tables.h"

// Takes the template from just after a brace, and returns it from just after the closing one.
static const char *append_for_each_key(sqlite3_str *sql, const struct shadow_tables *tables,
                                       const char *text) {
    const char *end_of_text = text + strcspn(text, "|}"), *end = strchr(text, '}');
    assert(end);
    for (int key = 0; key < tables->key_count; key++) {
        if (key > 0 && end_of_text < end)
            sqlite3_str_append(sql, end_of_text + 1, (int)(end - end_of_text - 1));
        for (const char *at = text; at < end_of_text; at++) {
            if (*at == '#')
                sqlite3_str_appendf(sql, "%d", key + 1);
            else if (*at == '^')
                tables->layout->append_key_type(sql, tables->owner, key);
            else
                sqlite3_str_append(sql, at, 1);
        }
    }
    return end + 1;
}

void append_shadow_sql(sqlite3_str *sql, const struct shadow_tables *tables, const char *pattern) {
    while (*pattern) {
        size_t plain = strcspn(pattern, "@{");
        sqlite3_str_append(sql, pattern, (int)plain);
        pattern += plain;
        if (*pattern == '{') {
            pattern = append_for_each_key(sql, tables, pattern + 1);
        } else if (*pattern == '@') {
            const char *suffix = pattern + 1;
            pattern = suffix + strspn(suffix, "abcdefghijklmnopqrstuvwxyz_");
            sqlite3_str_appendf(sql, "\"%w\".\"%w_%.*s\"", tables->schema, tables->name,
                                (int)(pattern - suffix), suffix);
        }
    }
}

sqlite3_str *shadow_sql(const struct shadow_tables *tables, const char *pattern) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    append_shadow_sql(sql, tables, pattern);
    return sql;
}

sqlite3_stmt *shadow_prepare(const struct shadow_tables *tables, const char *pattern,
                             struct call *call) {
    return prepare_on_ordinary_tables(tables->db, shadow_sql(tables, pattern), call);
}

bool shadow_run(const struct shadow_tables *tables, const char *pattern, struct call *call) {
    return run_one_statement(tables->db, shadow_sql(tables, pattern), call);
}

sqlite3_stmt *shadow_statement(struct shadow_tables *tables, int which, struct call *call) {
    if (USUALLY(tables->statements[which]))
        return tables->statements[which];
    sqlite3_str *sql = shadow_sql(tables, tables->layout->templates[which]);
    tables->statements[which] = which < tables->layout->first_with_virtual_tables
                                    ? prepare_on_ordinary_tables(tables->db, sql, call)
                                    : prepare_sql(tables->db, sql, call);
    return tables->statements[which];
}

sqlite3_stmt *shadow_statement_on(struct shadow_tables *tables, int which, int64_t first,
                                  struct call *call) {
    sqlite3_stmt *statement = shadow_statement(tables, which, call);
    if (statement)
        sqlite3_bind_int64(statement, 1, first);
    return statement;
}

void shadow_close(struct shadow_tables *tables) {
    for (size_t index = 0; index < MOST_SHADOW_STATEMENTS; index++)
        sqlite3_finalize(tables->statements[index]);
}

bool read_integers(sqlite3_stmt *query, int64_t *integers, bool *found, struct call *call) {
    *found = query && next_row(query, call);
    for (int column = 0; *found && column < sqlite3_column_count(query); column++)
        integers[column] = sqlite3_column_int64(query, column);
    sqlite3_reset(query);
    return call->status == STATUS_OK;
}

// SQLite prepares a statement again when it is next run after a change of the schema, or of
// anything else that it depends on.
bool shadow_read_config(struct shadow_tables *tables, struct shadow_config *config,
                        struct call *call) {
    const struct shadow_layout *layout = tables->layout;
    sqlite3_stmt *query = shadow_statement(tables, 0, call);
    int64_t row[2] = {0};
    bool found;
    if (!read_integers(query, row, &found, call))
        return false;
    if (row[0] > layout->newest_format)
        return fail(call,
                    "the %s is in format %" PRId64
                    ", which is newer than this release's %d; upgrade sqlite-sketch",
                    layout->noun, row[0], layout->newest_format);
    if (row[0] < 1)
        return fail_corrupt(call, "the %s is damaged: its format is missing or impossible",
                            layout->noun);
    int preparations = sqlite3_stmt_status(query, SQLITE_STMTSTATUS_REPREPARE, false);
    *config = (struct shadow_config){(int)row[0], row[1], 1 + preparations};
    return true;
}

bool shadow_rename_table(const struct shadow_tables *tables, const char *suffix,
                         const char *new_name, const char *new_suffix, struct call *call) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "ALTER TABLE \"%w\".\"%w_%s\" RENAME TO \"%w_%s\"", tables->schema,
                        tables->name, suffix, new_name, new_suffix);
    return run_sql(tables->db, sql, call);
}

bool shadow_drop_table(const struct shadow_tables *tables, const char *suffix, struct call *call) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "DROP TABLE IF EXISTS \"%w\".\"%w_%s\"", tables->schema, tables->name,
                        suffix);
    return run_sql(tables->db, sql, call);
}

// The rows that a new table writes leave last_insert_rowid() as it was.
static int start_virtual_table(sqlite3 *db, struct shadow_module *module, int argc,
                               const char *const *argv, bool is_new, sqlite3_vtab **started,
                               char **error) {
    struct call call;
    call_start(&call, &connection_host, db);
    sqlite3_vtab *table = allocate_zeroed(&call, module->table_size);
    if (!table)
        return SQLITE_NOMEM;
    int64_t last_rowid = sqlite3_last_insert_rowid(db);
    bool is_started = module->start(table, module, db, argc, argv, is_new, &call);
    sqlite3_set_last_insert_rowid(db, last_rowid);
    if (is_started) {
        *started = table;
        return SQLITE_OK;
    }
    int code = raise_in_table(table, module->name, &call);
    *error = table->zErrMsg;
    table->zErrMsg = NULL;
    module->disconnect(table);
    return code;
}

int shadow_module_create(sqlite3 *db, void *module, int argc, const char *const *argv,
                         sqlite3_vtab **table, char **error) {
    return start_virtual_table(db, module, argc, argv, true, table, error);
}

int shadow_module_connect(sqlite3 *db, void *module, int argc, const char *const *argv,
                          sqlite3_vtab **table, char **error) {
    return start_virtual_table(db, module, argc, argv, false, table, error);
}
