#include "database.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const kinds[KIND_COUNT] = {"hll", "cms", "cs", "topk",     "cf", "bf",
                                       "qf",  "cbf", "mf", "quantile", "rf", "topk_distinct"};

bool is_among(const char *word, const char *words) {
    return strstr(format_sql(" %s ", words).text, format_sql(" %s ", word).text) != NULL;
}

bool can_forget(const char *kind) {
    return is_among(kind, "hll cms cs qf cbf");
}

bool can_unmerge(const char *kind) {
    return is_among(kind, "hll cms cs cbf quantile");
}

static void insist(bool ok, const char *task, const char *reason) {
    if (!ok) {
        printf("unexpected failure: %s\n  in: %s\n", reason, task);
        exit(EXIT_FAILURE);
    }
}

sqlite3 *open_file_without_library(const char *path) {
    sqlite3 *db;
    insist(sqlite3_open(path, &db) == SQLITE_OK, path, "it cannot be opened");
    sqlite3_enable_load_extension(db, true);
    return db;
}

sqlite3 *open_without_library(void) {
    return open_file_without_library(":memory:");
}

sqlite3 *open_file(const char *path) {
    sqlite3 *db = open_file_without_library(path);
    char *error = NULL;
    int code = sqlite3_load_extension(db, LIBRARY_PATH, NULL, &error);
    insist(code == SQLITE_OK, "loading the library", error);
    return db;
}

void remove_database(const char *path) {
    static const char *const suffixes[] = {"", "-journal", "-wal", "-shm"};
    for (size_t i = 0; i < LENGTH_OF(suffixes); i++)
        remove(format_sql("%s%s", path, suffixes[i]).text);
}

sqlite3 *open_database_in(const char *encoding) {
    sqlite3 *db = open_file(":memory:");
    run(db, format_sql("PRAGMA encoding = '%s'", encoding).text);
    run(db, "PRAGMA temp_store = MEMORY;"
            "CREATE TABLE numbers(n INTEGER PRIMARY KEY);"
            "WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up WHERE n < 1000)"
            "  INSERT INTO numbers SELECT n FROM up;"
            "CREATE VIEW millions AS SELECT ((a.n - 1) * 1000 + b.n - 1) * 1000 + c.n AS n"
            "  FROM numbers a CROSS JOIN numbers b CROSS JOIN numbers c");
    return db;
}

sqlite3 *open_database(void) {
    return open_database_in("UTF-8");
}

void close_database(sqlite3 *db) {
    insist(sqlite3_close(db) == SQLITE_OK, "closing a database", "a statement is still open");
}

void run(sqlite3 *db, const char *script) {
    int code = sqlite3_exec(db, script, NULL, NULL, NULL);
    insist(code == SQLITE_OK, script, sqlite3_errmsg(db));
}

sqlite3_stmt *prepare(sqlite3 *db, const char *query) {
    sqlite3_stmt *statement;
    int code = sqlite3_prepare_v2(db, query, -1, &statement, NULL);
    insist(code == SQLITE_OK, query, sqlite3_errmsg(db));
    return statement;
}

struct sql format_sql(const char *format, ...) {
    struct sql sql;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(sql.text, sizeof sql.text, format, arguments);
    va_end(arguments);
    insist((size_t)length < sizeof sql.text, format, "the statement is too long");
    return sql;
}

struct sql for_kind(const char *pattern, const char *kind) {
    struct sql sql = {""};
    const char *rest = pattern;
    for (const char *at = pattern; (at = strpbrk(at, "K@")); at++) {
        if (isalpha(at[1]) || (at > pattern && isalpha(at[-1])))
            continue;
        sql = format_sql("%s%.*s%s", sql.text, (int)(at - rest), rest,
                         *at == 'K'                   ? kind
                         : is_among(kind, "quantile") ? "n"
                                                      : "x");
        rest = at + 1;
    }
    return format_sql("%s%s", sql.text, rest);
}

// FNV-1a, which is unrelated to the hashes under test.
static void digest_bytes(uint64_t *digest, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++)
        *digest = (*digest ^ ((const uint8_t *)data)[i]) * 0x100000001B3;
}

// Numbers are not read as text, for which SQLite would allocate. False if memory ran out.
static bool take_value(sqlite3_stmt *statement, int column, bool is_first,
                       struct outcome *outcome) {
    int type = sqlite3_column_type(statement, column);
    size_t room = is_first ? sizeof outcome->text : 0;
    digest_bytes(&outcome->digest, &type, sizeof type);
    if (type == SQLITE_INTEGER) {
        long long integer = sqlite3_column_int64(statement, column);
        digest_bytes(&outcome->digest, &integer, sizeof integer);
        snprintf(outcome->text, room, "%lld", integer);
    } else if (type == SQLITE_FLOAT) {
        double real = sqlite3_column_double(statement, column);
        digest_bytes(&outcome->digest, &real, sizeof real);
        sqlite3_snprintf((int)room, outcome->text, "%!.15g", real);
    } else if (type == SQLITE_TEXT) {
        const unsigned char *text = sqlite3_column_text(statement, column);
        if (!text)
            return false;
        digest_bytes(&outcome->digest, text, (size_t)sqlite3_column_bytes(statement, column));
        snprintf(outcome->text, room, "%s", text);
    } else {
        const void *blob = sqlite3_column_blob(statement, column);
        digest_bytes(&outcome->digest, blob, (size_t)sqlite3_column_bytes(statement, column));
        snprintf(outcome->text, room, "%s", type == SQLITE_NULL ? "NULL" : "a BLOB");
    }
    return true;
}

static struct outcome failure_of(sqlite3 *db, int code) {
    struct outcome outcome = {.code = code};
    snprintf(outcome.text, sizeof outcome.text, "%s", sqlite3_errmsg(db));
    return outcome;
}

struct outcome outcome_of(sqlite3_stmt *statement) {
    struct outcome outcome = {.text = "no rows"};
    bool has_memory = true;
    for (int64_t row = 0; has_memory && sqlite3_step(statement) == SQLITE_ROW; row++) {
        for (int column = 0; has_memory && column < sqlite3_column_count(statement); column++)
            has_memory = take_value(statement, column, row + column == 0, &outcome);
    }
    int code = sqlite3_reset(statement);
    if (code == SQLITE_OK && has_memory)
        return outcome;
    return failure_of(sqlite3_db_handle(statement), has_memory ? code : SQLITE_NOMEM);
}

struct outcome attempt(sqlite3 *db, const char *query) {
    sqlite3_stmt *statement;
    int code = sqlite3_prepare_v2(db, query, -1, &statement, NULL);
    struct outcome outcome = code == SQLITE_OK ? outcome_of(statement) : failure_of(db, code);
    sqlite3_finalize(statement);
    return outcome;
}

bool check_answer_at(const char *file, int line, sqlite3 *db, const char *query,
                     const char *wanted) {
    struct outcome outcome = attempt(db, query);
    return check_at(file, line, outcome.code == SQLITE_OK && strcmp(outcome.text, wanted) == 0,
                    "%s\n  wanted: %s\n     got: %s", query, wanted, outcome.text);
}

bool check_error_at(const char *file, int line, sqlite3 *db, const char *query, int code,
                    const char *fragment) {
    struct outcome outcome = attempt(db, query);
    return check_at(file, line, outcome.code == code && strstr(outcome.text, fragment),
                    "%s\n  wanted: code %d, ... %s ...\n     got: code %d, %s", query, code,
                    fragment, outcome.code, outcome.text);
}
