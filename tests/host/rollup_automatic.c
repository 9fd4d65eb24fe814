// With refresh=N a read refreshes first, but only if nobody can tell, save by the empty log.
#include "heap.h"

#include <stdlib.h>
#include <string.h>

#define FILE_NAME "automatic.db"
#define READ "SELECT group_concat(k || ':' || s) FROM r"
#define RIGHT "a:11,b:42,c:3"
#define PENDING "SELECT count(*) FROM r_pending"

// Three rows are pending, which the last statement inserted.
static sqlite3 *open_with_pending_rows(const char *journal_mode) {
    remove_database(FILE_NAME);
    sqlite3 *db = open_file(FILE_NAME);
    run(db, format_sql("PRAGMA synchronous = OFF; PRAGMA journal_mode = %s", journal_mode).text);
    run(db, "CREATE TABLE t(id INTEGER PRIMARY KEY, k, x);"
            "INSERT INTO t(k, x) VALUES ('a', 1), ('b', 2), ('c', 3);"
            "CREATE VIRTUAL TABLE r USING sketch_rollup(refresh=2, SELECT k, sum(x) AS s FROM t "
            "GROUP BY k);"
            "INSERT INTO t(k, x) VALUES ('a', 10), ('b', 20), ('b', 20)");
    return db;
}

static void check_read(sqlite3 *db, const char *query, const char *wanted, const char *pending) {
    int changes = sqlite3_changes(db);
    int64_t rowid = sqlite3_last_insert_rowid(db);
    CHECK_ANSWER(db, query, wanted);
    CHECK_EQUAL(sqlite3_changes(db), changes);
    CHECK_EQUAL(sqlite3_last_insert_rowid(db), rowid);
    CHECK_ANSWER(db, PENDING, pending);
}

static void test_read(const char *journal_mode, const char *before, const char *query,
                      const char *wanted, const char *pending) {
    sqlite3 *db = open_with_pending_rows(journal_mode);
    check_case("%s; %s; %s", journal_mode, before, query);
    sqlite3_db_config(db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    run(db, before);
    check_read(db, query, wanted, pending);
    close_database(db);
}

static int count_waits(void *waits, int unused) {
    (void)unused;
    ++*(int *)waits;
    return false;
}

static void test_other_connections(void) {
    sqlite3 *db = open_with_pending_rows("wal"), *other = open_file(FILE_NAME);
    int waits = 0;
    sqlite3_busy_handler(db, count_waits, &waits);
    check_case("another connection is writing");
    run(other, "BEGIN IMMEDIATE");
    check_read(db, READ, RIGHT, "3");
    check_case("another connection is reading");
    run(other, "COMMIT; BEGIN; SELECT * FROM t");
    check_read(db, READ, RIGHT, "0");
    CHECK_ANSWER(other, READ, RIGHT);
    CHECK_EQUAL(waits, 0);
    close_database(other);
    close_database(db);

    close_database(open_with_pending_rows("wal"));
    check_case("read-only");
    db = open_file("file:" FILE_NAME "?mode=ro");
    check_read(db, READ, RIGHT, "3");
    CHECK_ANSWER(
        db, "SELECT pending || ifnull(problem, '') || sketch_refresh() FROM sketch_rollups", "30");
    close_database(db);
}

// The lock is free again while the statement goes on.
static void test_open_cursor(const char *before, const char *open_query, const char *pending) {
    sqlite3 *db = open_with_pending_rows("wal"), *other = open_file(FILE_NAME);
    check_case("%s; %s is open", before, open_query);
    run(db, before);
    run(db, "BEGIN");
    long rows = strtol(attempt(db, format_sql("SELECT count(*) FROM (%s)", open_query).text).text,
                       NULL, 10);
    sqlite3_stmt *open = prepare(db, open_query);
    CHECK_EQUAL(sqlite3_step(open), SQLITE_ROW);
    run(db, "COMMIT");
    check_read(db, READ, RIGHT, pending);
    run(other, "BEGIN IMMEDIATE; COMMIT");
    while (sqlite3_step(open) == SQLITE_ROW)
        rows--;
    CHECK_EQUAL(sqlite3_finalize(open), SQLITE_OK);
    CHECK_EQUAL(rows, 1);
    close_database(other);
    close_database(db);
}

static int deny_action(void *denied, int action, const char *table, const char *b, const char *c,
                       const char *d) {
    (void)b, (void)c, (void)d;
    bool is_inner = action != SQLITE_INSERT || strcmp(table, "r") != 0;
    return action == *(int *)denied && is_inner ? SQLITE_DENY : SQLITE_OK;
}

static int refuse_commit(void *unused) {
    (void)unused;
    return true;
}

#define JOINED_READ                                                                                \
    "SELECT group_concat(k || ':' || (SELECT s FROM r WHERE r.k = t.k)) FROM t WHERE id < 4"

static void test_failed_refresh(const char *before, int denied, const char *pending) {
    sqlite3 *db = open_with_pending_rows("wal");
    check_case("%s, and action %d is denied", before, denied);
    run(db, before);
    run(db, "SELECT * FROM sketch_rollups");
    if (denied < 0)
        sqlite3_commit_hook(db, refuse_commit, NULL);
    else
        sqlite3_set_authorizer(db, deny_action, &denied);
    check_read(db, JOINED_READ, RIGHT, pending);
    check_read(db, READ, RIGHT, pending);
    close_database(db);
}

static void test_full_disk(void) {
    sqlite3 *db = open_with_pending_rows("wal");
    check_case("a full disk");
    run(db, "WITH up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up LIMIT 999)"
            " INSERT INTO t(k, x) SELECT n, 1 FROM up; PRAGMA max_page_count = 1");
    check_read(db, JOINED_READ, RIGHT, "1002");
    close_database(db);
}

// Only the read's own allocations may make it fail.
static void test_shortage(void) {
    bool was_short = true;
    for (int64_t at = 1; was_short; at += 23) {
        sqlite3 *db = open_with_pending_rows("wal");
        check_case("allocation %d fails", (int)at);
        heap_fail_at(at, SHORT_ONCE);
        struct outcome got = attempt(db, READ);
        was_short = heap_recover();
        CHECK(got.code == SQLITE_NOMEM || strcmp(got.text, RIGHT) == 0, "%s", got.text);
        CHECK_ANSWER(db, READ, RIGHT);
        close_database(db);
    }
}

#define MIGRATION "CREATE UNIQUE INDEX i ON t(id, k)"
#define PROBLEMS "SELECT count(problem) FROM sketch_rollups"

int main(void) {
    heap_install();
    sqlite3_config(SQLITE_CONFIG_URI, true);
    sqlite3 *keeps_library_loaded = open_database();
    test_read("wal", "", READ, RIGHT, "0");
    test_read("wal", "DELETE FROM t WHERE 0", JOINED_READ, RIGHT, "0");
    test_read("wal", "", "SELECT group_concat(a.s + b.s) FROM r AS a JOIN r AS b USING (k)",
              "22,84,6", "0");
    test_read("wal", "", "SELECT changes() || s || changes() FROM r", "3113", "0");
    test_read("wal", MIGRATION, JOINED_READ, RIGHT, "0");
    test_read("wal", MIGRATION "; " JOINED_READ, PROBLEMS, "0", "0");
    test_read("wal", MIGRATION, PROBLEMS, "1", "3");
    test_read("wal", READ "; INSERT INTO t(k, x) VALUES ('a', 0), ('a', 0)", READ, RIGHT, "2");
    test_read("wal", "BEGIN", READ, RIGHT, "3");
    test_read("wal", "PRAGMA query_only = ON", READ, RIGHT, "3");
    test_read("wal", "CREATE TABLE copy AS SELECT * FROM r", "SELECT sum(s) FROM copy", "56", "3");
    test_read("delete", "", READ, RIGHT, "3");
    test_read("delete", "", "SELECT problem LIKE '%journal_mode = WAL%' FROM sketch_rollups", "1",
              "3");
    test_other_connections();
    test_open_cursor("", "SELECT * FROM t", "0");
    test_open_cursor(MIGRATION, "SELECT x, (SELECT count(*) FROM t AS u WHERE u.x < t.x) FROM t",
                     "0");
    test_open_cursor("", "SELECT * FROM r", "3");
    test_open_cursor("", "SELECT * FROM r_pending", "3");
    test_failed_refresh("", SQLITE_DELETE, "3");
    test_failed_refresh("", SQLITE_RECURSIVE, "3");
    test_failed_refresh("", -1, "3");
    test_failed_refresh(MIGRATION, -1, "3");
    test_failed_refresh(MIGRATION, SQLITE_CREATE_TRIGGER, "0");
    test_full_disk();
    test_shortage();
    close_database(keeps_library_loaded);
    return check_finish();
}
