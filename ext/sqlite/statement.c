#include "sqlite/statement.h"

bool fail_in_sqlite(sqlite3 *db, int code, struct call *call) {
    if (code == SQLITE_NOMEM)
        return fail_no_memory(call);
    if (call->status == STATUS_OK)
        call->host_code = code;
    record_failure(call, STATUS_HOST, "%s", sqlite3_errmsg(db));
    return false;
}

static sqlite3_stmt *prepare_with_flags(sqlite3 *db, sqlite3_str *sql, unsigned flags,
                                        struct call *call) {
    sqlite3_stmt *statement = NULL;
    char *text = sqlite3_str_finish(sql);
    int code = text ? sqlite3_prepare_v3(db, text, -1, flags, &statement, NULL) : SQLITE_NOMEM;
    sqlite3_free(text);
    if (code != SQLITE_OK)
        fail_in_sqlite(db, code, call);
    return statement;
}

sqlite3_stmt *prepare_sql(sqlite3 *db, sqlite3_str *sql, struct call *call) {
    return prepare_with_flags(db, sql, SQLITE_PREPARE_PERSISTENT, call);
}

sqlite3_stmt *prepare_on_ordinary_tables(sqlite3 *db, sqlite3_str *sql, struct call *call) {
    return prepare_with_flags(db, sql, SQLITE_PREPARE_PERSISTENT | SQLITE_PREPARE_NO_VTAB, call);
}

bool run_one_statement(sqlite3 *db, sqlite3_str *sql, struct call *call) {
    sqlite3_stmt *statement = prepare_on_ordinary_tables(db, sql, call);
    bool ok = run_statement(statement, call);
    sqlite3_finalize(statement);
    return ok;
}

const char *finish_in_pool(struct pool *pool, sqlite3_str *text, struct call *call) {
    const char *copy = NULL;
    struct bytes bytes = {(const uint8_t *)sqlite3_str_value(text),
                          (size_t)sqlite3_str_length(text)};
    if (sqlite3_str_errcode(text) == SQLITE_OK)
        copy = pool_copy_text(pool, bytes, call);
    else
        fail_no_memory(call);
    sqlite3_free(sqlite3_str_finish(text));
    return copy;
}

sqlite3_stmt *prepare_text(sqlite3 *db, const char *text, struct call *call) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendall(sql, text);
    return prepare_sql(db, sql, call);
}

bool run_sql(sqlite3 *db, sqlite3_str *sql, struct call *call) {
    char *text = sqlite3_str_finish(sql);
    int code = text ? sqlite3_exec(db, text, NULL, NULL, NULL) : SQLITE_NOMEM;
    sqlite3_free(text);
    return code == SQLITE_OK || fail_in_sqlite(db, code, call);
}

bool bind_item(sqlite3_stmt *statement, int index, const struct item *item, struct call *call) {
    int code;
    if (item->type == ITEM_INTEGER)
        code = sqlite3_bind_int64(statement, index, item->integer);
    else if (item->type == ITEM_REAL)
        code = sqlite3_bind_double(statement, index, item->real);
    else if (item->type == ITEM_TEXT)
        code = sqlite3_bind_text64(statement, index, (const char *)item->bytes.data,
                                   item->bytes.size, SQLITE_STATIC, SQLITE_UTF8);
    else if (item->type == ITEM_BLOB)
        code = sqlite3_bind_blob64(statement, index, item->bytes.data, item->bytes.size,
                                   SQLITE_STATIC);
    else
        code = sqlite3_bind_null(statement, index);
    return code == SQLITE_OK || fail_in_sqlite(sqlite3_db_handle(statement), code, call);
}

bool next_row(sqlite3_stmt *statement, struct call *call) {
    int code = sqlite3_step(statement);
    if (code == SQLITE_ROW)
        return true;
    if (code == SQLITE_DONE)
        return false;
    return fail_in_sqlite(sqlite3_db_handle(statement), code, call);
}

const char *read_text_column(sqlite3_stmt *statement, int column, struct call *call) {
    if (sqlite3_column_type(statement, column) == SQLITE_NULL)
        return "";
    const char *text = (const char *)sqlite3_column_text(statement, column);
    if (!text)
        fail_no_memory(call);
    return text;
}

const char *keep_text_column(struct pool *pool, sqlite3_stmt *row, int column, struct call *call) {
    const char *text = read_text_column(row, column, call);
    return text ? pool_copy_text(pool, bytes_of(text), call) : NULL;
}

bool run_statement(sqlite3_stmt *statement, struct call *call) {
    while (statement && next_row(statement, call))
        continue;
    return statement && sqlite3_reset(statement) == SQLITE_OK;
}

sqlite3_stmt *take_spare_statement(struct spare_statements *spares, const char *text) {
    for (size_t index = 0; text && index < SPARE_STATEMENTS; index++) {
        sqlite3_stmt *statement = spares->newest_first[index];
        if (statement && strcmp(sqlite3_sql(statement), text) == 0) {
            spares->newest_first[index] = NULL;
            return statement;
        }
    }
    return NULL;
}

sqlite3_stmt *take_or_prepare(struct spare_statements *spares, sqlite3 *db, sqlite3_str *sql,
                              struct call *call) {
    bool is_whole = sqlite3_str_errcode(sql) == SQLITE_OK;
    sqlite3_stmt *spare = is_whole ? take_spare_statement(spares, sqlite3_str_value(sql)) : NULL;
    if (!spare)
        return prepare_on_ordinary_tables(db, sql, call);
    sqlite3_free(sqlite3_str_finish(sql));
    return spare;
}

void keep_spare_statement(struct spare_statements *spares, sqlite3_stmt *statement) {
    if (!statement)
        return;
    sqlite3_reset(statement);
    size_t gap = 0;
    while (gap < SPARE_STATEMENTS - 1 && spares->newest_first[gap])
        gap++;
    sqlite3_finalize(spares->newest_first[gap]);
    for (; gap > 0; gap--)
        spares->newest_first[gap] = spares->newest_first[gap - 1];
    spares->newest_first[0] = statement;
}

void free_spare_statements(struct spare_statements *spares) {
    for (size_t index = 0; index < SPARE_STATEMENTS; index++) {
        sqlite3_finalize(spares->newest_first[index]);
        spares->newest_first[index] = NULL;
    }
}
