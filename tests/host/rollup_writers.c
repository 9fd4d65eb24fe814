// A writer that worked before a rollup was made works after it, and the rollup stays right.
#include "database.h"

#include <string.h>

#define FILE_NAME "writers.db"
#define COUNTS_BY_K "SELECT k, count(*) AS n FROM t GROUP BY k"

static void give_constant(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc, (void)argv;
    sqlite3_result_text(context, "made", -1, SQLITE_STATIC);
}

// The owner has a function of its own, and allows strings in double quotes.
static sqlite3 *open_owner(const char *schema, const char *select) {
    remove_database(FILE_NAME);
    sqlite3 *db = open_file(FILE_NAME);
    sqlite3_create_function(db, "uuid", 0, SQLITE_UTF8, NULL, give_constant, NULL, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_DQS_DDL, 1, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_DQS_DML, 1, NULL);
    check_case("%s", schema);
    run(db, "PRAGMA synchronous = OFF");
    run(db, schema);
    run(db, format_sql("CREATE VIRTUAL TABLE r USING sketch_rollup(%s)", select).text);
    return db;
}

// It has no extension, no uuid(), no such strings, and the depth that SQLite advises for safety.
static sqlite3 *open_wary_writer(void) {
    sqlite3 *db = open_file_without_library(FILE_NAME);
    sqlite3_db_config(db, SQLITE_DBCONFIG_DQS_DML, 0, NULL);
    sqlite3_limit(db, SQLITE_LIMIT_EXPR_DEPTH, 10);
    attempt(db, "PRAGMA synchronous = OFF");
    return db;
}

static void check_writes(sqlite3 *db, const char *writes) {
    int code = sqlite3_exec(db, writes, NULL, NULL, NULL);
    CHECK(code == SQLITE_OK, "%s\n  got: %s", writes, sqlite3_errmsg(db));
}

static void check_same_as_select(sqlite3 *owner, const char *select) {
    CHECK(attempt(owner, "SELECT * FROM r").digest == attempt(owner, select).digest,
          "the rollup differs from its SELECT");
}

static void test_writer(const char *schema, const char *select, const char *writes) {
    sqlite3 *owner = open_owner(schema, select), *writer = open_wary_writer();
    check_writes(writer, writes);
    check_same_as_select(owner, select);
    check_writes(owner, "INSERT INTO r(r) VALUES ('refresh'), ('check')");
    check_same_as_select(owner, select);
    close_database(writer);
    close_database(owner);
}

// The guards name the columns of each unique index, in a way that outlives a column but not its
// renaming. So after both, a refresh must come before the DROP COLUMN.
static void test_column_of_dropped_index(const char *steps) {
    sqlite3 *owner = open_owner("CREATE TABLE t(id INTEGER PRIMARY KEY, k, email);"
                                "CREATE UNIQUE INDEX i ON t(email); INSERT INTO t VALUES (1, 2, 3)",
                                COUNTS_BY_K);
    check_writes(owner, steps);
    check_writes(owner, "INSERT INTO t VALUES (4, 2)");
    check_same_as_select(owner, COUNTS_BY_K);
    close_database(owner);
}

static void test_guards_seek(const char *schema) {
    sqlite3 *owner = open_owner(schema, COUNTS_BY_K);
    run(owner, "WITH up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up LIMIT 500)"
               " INSERT INTO t SELECT 'a' || n, n, 1 FROM up");
    sqlite3_stmt *insert = prepare(owner, "REPLACE INTO t VALUES ('new', 7, 2)");
    CHECK_EQUAL(outcome_of(insert).code, SQLITE_OK);
    CHECK_WITHIN(sqlite3_stmt_status(insert, SQLITE_STMTSTATUS_VM_STEP, false), 1, 400);
    sqlite3_finalize(insert);
    check_same_as_select(owner, COUNTS_BY_K);
    close_database(owner);
}

int main(void) {
    test_writer("CREATE TABLE t(id TEXT PRIMARY KEY NOT NULL DEFAULT (uuid()), k)", COUNTS_BY_K,
                "INSERT INTO t VALUES ('a', 1); UPDATE t SET id = 'b', k = 2");
    test_writer("CREATE TABLE t(id INTEGER PRIMARY KEY, k, email, status);"
                "CREATE UNIQUE INDEX i ON t(email) WHERE status = \"active\"",
                COUNTS_BY_K,
                "INSERT INTO t VALUES (1, 1, 'a', 'active');"
                "REPLACE INTO t VALUES (2, 2, 'a', 'active')");
    test_writer("CREATE TABLE t(id INTEGER PRIMARY KEY, j);"
                "INSERT INTO t VALUES (1, 'bad'), (2, 'worse'), (3, '{\"k\": 1}');"
                "ALTER TABLE t ADD COLUMN k AS (json_extract(j, '$.k'))",
                "SELECT k, count(*) AS n FROM t WHERE json_valid(j) GROUP BY k",
                "DELETE FROM t WHERE id = 1; UPDATE t SET j = '{\"k\": 2}' WHERE id = 2");
    test_writer("CREATE TABLE t(k, a, b, c, d, e, f, g, h, i, PRIMARY KEY (a, b, c, d, e, f));"
                "CREATE UNIQUE INDEX u ON t(d, e, f, g, h, i)",
                "SELECT k, sum(a + b + c + d + e + f + g + h + i) AS s FROM t GROUP BY k",
                "INSERT INTO t VALUES (1, 1, 1, 1, 1, 1, 1, 1, 1, 1); UPDATE t SET k = 2, i = 5;"
                "REPLACE INTO t VALUES (3, 2, 1, 1, 1, 1, 1, 1, 1, 5)");
    test_column_of_dropped_index("DROP INDEX i; ALTER TABLE t DROP COLUMN email");
    test_column_of_dropped_index("DROP INDEX i; ALTER TABLE t RENAME email TO mail;"
                                 "INSERT INTO r(r) VALUES ('refresh'); ALTER TABLE t DROP mail");
    test_guards_seek("CREATE TABLE t(a, b, k, PRIMARY KEY (a COLLATE NOCASE)) WITHOUT ROWID;"
                     "CREATE UNIQUE INDEX i ON t(b)");
    test_guards_seek("CREATE TABLE t(a COLLATE NOCASE, b, k, PRIMARY KEY (a COLLATE BINARY, k));"
                     "CREATE UNIQUE INDEX i ON t(b + 1, k)");
    return check_finish();
}
