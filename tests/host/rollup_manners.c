// A rollup among a host's own functions, open statements and other connections, and under damage.
#include "database.h"

#include <string.h>

#define FILE_NAME "manners.db"
#define REFRESH "INSERT INTO r(r) VALUES ('refresh')"

static sqlite3 *open_with_rollup(const char *select) {
    remove_database(FILE_NAME);
    sqlite3 *db = open_file(FILE_NAME);
    run(db, "PRAGMA synchronous = OFF; PRAGMA journal_mode = wal;"
            "CREATE TABLE t(id INTEGER PRIMARY KEY, k, x);"
            "INSERT INTO t(k, x) VALUES ('a', 1), ('b', 2), ('c', 3)");
    run(db, format_sql("CREATE VIRTUAL TABLE r USING sketch_rollup(%s)", select).text);
    return db;
}

#define USUAL_SELECT "SELECT k, sum(x) AS s, hll_build(x) AS h FROM t GROUP BY k"

static sqlite3 *bystander;
static int bystanders_code;

static int write_during_refresh(void *refresher) {
    bool is_writing = sqlite3_txn_state(refresher, NULL) == SQLITE_TXN_WRITE;
    if (is_writing && bystanders_code != SQLITE_OK)
        bystanders_code = attempt(bystander, "INSERT INTO t(k, x) VALUES ('a', 100)").code;
    return 0;
}

// The writer has to wait, and a reader that began before it sees none of it.
static void test_writer_during_refresh(void) {
    sqlite3 *db = open_with_rollup(USUAL_SELECT);
    bystander = open_file(FILE_NAME);
    bystanders_code = -1;
    run(db, "INSERT INTO t(k, x) VALUES ('a', 10)");
    sqlite3_progress_handler(db, 10, write_during_refresh, db);
    run(db, REFRESH);
    sqlite3_progress_handler(db, 0, NULL, NULL);
    CHECK_EQUAL(bystanders_code, SQLITE_BUSY);

    run(db, "BEGIN; SELECT * FROM t");
    run(bystander, "INSERT INTO t(k, x) VALUES ('a', 100)");
    CHECK_ANSWER(db, "SELECT s FROM r WHERE k = 'a'", "11");
    CHECK_ERROR(db, REFRESH, SQLITE_BUSY, "locked");
    run(db, "COMMIT; " REFRESH);
    CHECK_ANSWER(db, "SELECT s FROM r WHERE k = 'a'", "111");
    close_database(bystander);
    close_database(db);
}

static void test_open_reader(void) {
    sqlite3 *db = open_with_rollup(USUAL_SELECT);
    run(db, "INSERT INTO t(k, x) VALUES ('c', 10)");
    sqlite3_stmt *reader = prepare(db, "SELECT s FROM r");
    CHECK_EQUAL(sqlite3_step(reader), SQLITE_ROW);
    run(db, REFRESH);
    CHECK_EQUAL(sqlite3_step(reader), SQLITE_ERROR);
    CHECK(strstr(sqlite3_errmsg(db), "fetch all the rows first"), "%s", sqlite3_errmsg(db));
    sqlite3_finalize(reader);

    run(db, "INSERT INTO t(k, x) SELECT k, s FROM r");
    CHECK_ANSWER(db, "SELECT group_concat(a.s + b.s) FROM r AS a JOIN r AS b USING (k)", "4,8,52");
    close_database(db);
}

static void test_refresh_beside_returning(void) {
    sqlite3 *db = open_with_rollup(USUAL_SELECT);
    run(db, "CREATE TABLE other(x); DELETE FROM t WHERE k = 'a'");
    sqlite3_stmt *open = prepare(db, "INSERT INTO other VALUES (1), (2) RETURNING x");
    CHECK_EQUAL(sqlite3_step(open), SQLITE_ROW);
    run(db, REFRESH);
    CHECK_ANSWER(db, "SELECT count(*) FROM r_pending", "0");
    sqlite3_finalize(open);
    close_database(db);
}

static sqlite3_vfs *usual_vfs;
static int nameless_files[2]; // opened through the default VFS, and through the connection's

static int open_and_count(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags,
                          int *given_flags) {
    nameless_files[strcmp(vfs->zName, "own") == 0] += name == NULL;
    return usual_vfs->xOpen(usual_vfs, name, file, flags, given_flags);
}

// A VFS may encrypt, so the rows that are put aside must go through it too.
static void test_spill_uses_own_vfs(void) {
    static sqlite3_vfs other, own;
    usual_vfs = sqlite3_vfs_find(NULL);
    other = own = *usual_vfs;
    other.zName = "other";
    own.zName = "own";
    other.xOpen = own.xOpen = open_and_count;
    remove_database(FILE_NAME);
    sqlite3_vfs_register(&own, true);
    sqlite3 *db = open_file(FILE_NAME);
    sqlite3_vfs_register(&other, true);
    run(db, "CREATE TABLE t AS WITH up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up LIMIT 40000)"
            " SELECT n * 7919 % 9001 AS k, printf('%099d', n) AS x FROM up;"
            "CREATE VIRTUAL TABLE r USING sketch_rollup(cache=1,"
            " SELECT k, max(x) AS m FROM t GROUP BY k)");
    CHECK(nameless_files[0] == 0 && nameless_files[1] > 0, "%d through the default, and %d",
          nameless_files[0], nameless_files[1]);
    close_database(db);
    sqlite3_vfs_register(usual_vfs, true);
}

// A statement that was prepared before another connection's migration still gives the right answer.
static void test_migration_elsewhere(const char *migration, const char *wanted) {
    sqlite3 *db = open_with_rollup(USUAL_SELECT), *unconnected = open_file(FILE_NAME);
    const char *query = "SELECT group_concat(s) FROM r";
    sqlite3_stmt *prepared = prepare(db, query);
    sqlite3 *other;
    check_case("%s", migration);
    outcome_of(prepared);
    run(unconnected, "SELECT * FROM t");
    CHECK_EQUAL(sqlite3_open(FILE_NAME, &other), SQLITE_OK);
    run(other, migration);
    struct outcome got = outcome_of(prepared);
    CHECK(strcmp(got.text, wanted) == 0, "%s", got.text);
    CHECK_ANSWER(unconnected, query, wanted);
    run(db, REFRESH);
    CHECK_ANSWER(unconnected, query, wanted);
    CHECK_ANSWER(db, query, wanted);
    sqlite3_finalize(prepared);
    close_database(other);
    close_database(unconnected);
    close_database(db);
}

static void same_value(sqlite3_context *context, int argc, sqlite3_value **argv) {
    (void)argc;
    sqlite3_result_value(context, argv[0]);
}

static int by_length(void *unused, int size, const void *a, int other_size, const void *b) {
    (void)unused, (void)a, (void)b;
    return size - other_size;
}

static void define_same(sqlite3 *db, int flags) {
    sqlite3_create_function(db, "same", 1, SQLITE_UTF8 | flags, NULL, same_value, NULL, NULL);
}

static void test_hosts_functions(void) {
    const char *create = "CREATE VIRTUAL TABLE own USING sketch_rollup(SELECT sum(same(x)) AS s,"
                         " max(k COLLATE length) AS m FROM t GROUP BY k COLLATE length)";
    const char *query = "SELECT group_concat(s || ':' || length(m)) FROM own";
    sqlite3 *db = open_with_rollup(USUAL_SELECT), *other = open_file(FILE_NAME);
    sqlite3_create_collation(db, "length", SQLITE_UTF8, NULL, by_length);
    define_same(db, 0);
    CHECK_ERROR(db, create, SQLITE_ERROR, "not registered as deterministic");
    define_same(db, SQLITE_DETERMINISTIC);
    run(db, create);
    run(other, "INSERT INTO t(k, x) VALUES ('d', 4), ('ee', 5); ALTER TABLE t RENAME TO u");
    CHECK_ANSWER(db, query, "10:1,5:2");

    run(db, "PRAGMA trusted_schema = OFF");
    CHECK_ERROR(db, query, SQLITE_ERROR, "unsafe use of same()");
    define_same(db, SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS);
    CHECK_ANSWER(db, query, "10:1,5:2");
    define_same(db, SQLITE_DETERMINISTIC | SQLITE_DIRECTONLY);
    CHECK_ERROR(db, query, SQLITE_ERROR, "unsafe use of same()");
    close_database(other);
    close_database(db);
}

// A damaged rollup can still be dropped.
static void test_damage(const char *damage, const char *complaint) {
    sqlite3 *db = open_with_rollup(USUAL_SELECT);
    check_case("%s", damage);
    run(db, "INSERT INTO t(k, x) VALUES ('c', 10)");
    CHECK_ANSWER(db, "PRAGMA integrity_check", "ok");
    run(db, damage);
    close_database(db);
    db = open_file(FILE_NAME);
    struct outcome read = attempt(db, "SELECT * FROM r");
    CHECK(read.code != SQLITE_OK && strstr(read.text, complaint), "%s", read.text);
    CHECK(attempt(db, "INSERT INTO r(r) VALUES ('check')").code != SQLITE_OK, "it passes 'check'");
    struct outcome checked = attempt(db, "PRAGMA integrity_check");
    if (sqlite3_libversion_number() >= 3044000)
        CHECK(strstr(checked.text, "main.r: ") && strstr(checked.text, complaint), "%s",
              checked.text);
    run(db, "DROP TABLE r");
    CHECK_ANSWER(db, "SELECT group_concat(name) FROM sqlite_master", "t");
    close_database(db);
}

int main(void) {
    test_writer_during_refresh();
    test_open_reader();
    test_refresh_beside_returning();
    test_spill_uses_own_vfs();
    test_migration_elsewhere("CREATE UNIQUE INDEX i ON t(x); REPLACE INTO t VALUES (9, 'a', 3)",
                             "4,2");
    test_migration_elsewhere("ALTER TABLE t RENAME x TO y; UPDATE t SET y = 2 * y", "2,4,6");
    test_migration_elsewhere("DROP TABLE t; CREATE TABLE t(k COLLATE NOCASE, x);"
                             "INSERT INTO t VALUES ('a', 1), ('A', 2)",
                             "3");
    test_hosts_functions();
    test_damage("UPDATE r_cells SET state = x'00'", "a cell does not match its stamp");
    test_damage("UPDATE r_cells SET state = 5", "a cell is not a BLOB");
    test_damage("DELETE FROM r_cells WHERE id = 2", "a cell is missing");
    test_damage("DELETE FROM r_cells WHERE id = 1; UPDATE r_cells SET id = 1 WHERE id = 2",
                "stamp");
    test_damage("UPDATE r_groups SET key1 = 'z' WHERE id = 1", "a group does not match its stamp");
    test_damage("UPDATE r_groups SET last_row = 0", "a group does not match its stamp");
    test_damage("UPDATE r_groups SET id = -id", "out of range");
    test_damage("DELETE FROM r_groups WHERE id = 2", "as many groups");
    test_damage("UPDATE r_pending SET \"rollup change\" = 7", "unknown kind of change");
    test_damage("DELETE FROM r_config", "damaged");
    test_damage("UPDATE r_config SET format = 3", "upgrade sqlite-sketch");
    test_damage("UPDATE r_config SET format = 2", "its horizon does not suit its format");
    test_damage("DROP TABLE r_cells", "no such table");
    return check_finish();
}
