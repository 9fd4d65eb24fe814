// The reader as SQL functions.
//
//   csv_is_utf8(path)  whether a file is UTF-8, with no NUL
//   csv_import(path)   makes the table `sheet` from such a file, with the settings that are in the
//                      environment. It gives NULL, or the reason why the file is refused
#include "../extension.h"
#include "lines.h"
#include "sheet.h"

#include <stdlib.h>

struct importer {
    sqlite3 *db;
    sqlite3_stmt *insert;
};

static bool fail_as_sqlite(const struct importer *importer, struct call *call) {
    return fail(call, "the rows cannot be stored: %s", sqlite3_errmsg(importer->db));
}

// Only the names go into SQL, and they are quoted. The values are bound.
static bool create_table(void *handle, const char *const *names, int count, struct call *call) {
    struct importer *importer = handle;
    sqlite3_str *create = sqlite3_str_new(NULL), *insert = sqlite3_str_new(NULL);
    sqlite3_str_appendall(create, "CREATE TABLE sheet(");
    sqlite3_str_appendall(insert, "INSERT INTO sheet VALUES (");
    for (int index = 0; index < count; index++) {
        const char *after = index + 1 < count ? ", " : ")";
        sqlite3_str_appendf(create, "\"%w\"%s", names[index], after);
        sqlite3_str_appendf(insert, "?%s", after);
    }
    char *create_sql = sqlite3_str_finish(create), *insert_sql = sqlite3_str_finish(insert);
    if (!create_sql || !insert_sql)
        (void)fail_no_memory(call);
    else if (sqlite3_exec(importer->db, create_sql, NULL, NULL, NULL) != SQLITE_OK ||
             sqlite3_prepare_v2(importer->db, insert_sql, -1, &importer->insert, NULL) != SQLITE_OK)
        fail_as_sqlite(importer, call);
    sqlite3_free(create_sql);
    sqlite3_free(insert_sql);
    return call->status == STATUS_OK;
}

static int bind_value(sqlite3_stmt *insert, int number, const struct item *value) {
    switch (value->type) {
    case ITEM_INTEGER:
        return sqlite3_bind_int64(insert, number, value->integer);
    case ITEM_REAL:
        return sqlite3_bind_double(insert, number, value->real);
    case ITEM_TEXT:
        return sqlite3_bind_text(insert, number, (const char *)value->bytes.data,
                                 (int)value->bytes.size, SQLITE_STATIC);
    default:
        return sqlite3_bind_null(insert, number);
    }
}

static bool insert_row(void *handle, const struct item *values, int count, struct call *call) {
    struct importer *importer = handle;
    for (int index = 0; index < count; index++) {
        if (bind_value(importer->insert, index + 1, &values[index]) != SQLITE_OK)
            return fail_as_sqlite(importer, call);
    }
    sqlite3_step(importer->insert);
    return sqlite3_reset(importer->insert) == SQLITE_OK || fail_as_sqlite(importer, call);
}

static FILE *open_file(sqlite3_context *context, sqlite3_value *path) {
    const char *name = (const char *)sqlite3_value_text(path);
    FILE *file = name ? fopen(name, "rb") : NULL;
    if (!file)
        sqlite3_result_error(context, "cannot open the file", -1);
    return file;
}

static void sql_csv_is_utf8(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc;
    FILE *file = open_file(context, argv[0]);
    if (!file)
        return;
    sqlite3_result_int(context, is_utf8_text(file));
    fclose(file);
}

static void sql_csv_import(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc;
    FILE *file = open_file(context, argv[0]);
    if (!file)
        return;
    struct importer importer = {.db = sqlite3_context_db_handle(context)};
    struct destination destination = {&importer, create_table, insert_row};
    struct csv_settings settings;
    struct call call;
    call_start(&call, &demo_host, NULL);
    if (!read_csv_settings(getenv, &settings, &call) ||
        !read_sheet(file, &settings, &destination, &call))
        sqlite3_result_text(context, call.message, -1, SQLITE_TRANSIENT);
    sqlite3_finalize(importer.insert);
    fclose(file);
}

const struct demo_function csv_functions[] = {
    {"csv_is_utf8", 1, .scalar = sql_csv_is_utf8},
    {"csv_import", 1, .scalar = sql_csv_import},
    {0},
};
