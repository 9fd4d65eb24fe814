// Whatever stops a statement on a rollup, it leaks nothing and loses nothing: any allocation may
// fail, any step may be interrupted, and the disk may be full.
#include "heap.h"

#include <string.h>

#define SELECT_OF_T                                                                                \
    "SELECT k, count(*) AS n, sum(x) AS s, min(k || x) AS m, hll_count(x) AS h,"                   \
    " quantile_build(x) AS q FROM t WHERE abs(x) GROUP BY k"

#define FREEZE "INSERT INTO r(r, k) VALUES ('freeze', 'c')"

// What is pending adds to one group, makes another stale, and starts a third.
static sqlite3 *open_with_pending_rows(const char *settings) {
    sqlite3 *db = open_database();
    run(db, "DROP VIEW millions; CREATE TABLE t(id INTEGER PRIMARY KEY, k TEXT COLLATE NOCASE, x);"
            "CREATE UNIQUE INDEX by_x ON t(x + 1); INSERT INTO t VALUES (1, 'a', 1), (2, 'b', 2)");
    run(db, format_sql("CREATE VIRTUAL TABLE r USING sketch_rollup(%s, " SELECT_OF_T ")", settings)
                .text);
    run(db, "INSERT INTO t VALUES (3, 'A', 3), (4, 'c', 4); REPLACE INTO t VALUES (5, 'b', 2)");
    return db;
}

static uint64_t digest_of_storage(sqlite3 *db) {
    return attempt(db, "SELECT * FROM r_config, r_groups").digest ^
           attempt(db, "SELECT * FROM r_cells").digest ^
           attempt(db, "SELECT * FROM r_pending").digest ^
           attempt(db, "SELECT name, sql FROM sqlite_master ORDER BY name").digest;
}

static const struct {
    const char *settings;
    const char *before;
    const char *statement;
} trials[] = {
    {"follow=all", "", "SELECT * FROM r WHERE k > '' ORDER BY k DESC"},
    {"follow=all", "", "INSERT INTO r(r) VALUES ('refresh')"},
    {"follow=all", "", "INSERT INTO r(r) VALUES ('check')"},
    {"follow=all", "DROP INDEX by_x", "INSERT INTO r(r) VALUES ('refresh')"},
    {"follow=all", "", "CREATE VIRTUAL TABLE other USING sketch_rollup(" SELECT_OF_T ")"},
    {"follow=inserts", "", "DELETE FROM r WHERE k = 'a'"},
    {"follow=inserts", "DROP TRIGGER r_rollup_insert", "INSERT INTO r(r) VALUES ('resume')"},
    {"follow=none", "", "INSERT INTO r(r) VALUES ('refresh')"},
    {"follow=all", "", FREEZE},
    {"follow=all", FREEZE, "INSERT INTO r(r, k) VALUES ('thaw', 'b')"},
    {"follow=inserts", FREEZE "; DROP TRIGGER r_rollup_insert",
     "INSERT INTO r(r) VALUES ('rebuild')"},
    {"follow=all", FREEZE, "DELETE FROM r WHERE k < 'c'"},
    {"follow=all", FREEZE, "INSERT INTO r(k, n, q) VALUES ('a', 2, quantile_add(NULL, 5))"},
    {"follow=all", FREEZE, "INSERT INTO r(k, n, m) VALUES ('0', 1, 'x'), ('B', 1, 'a')"},
    {"follow=all", FREEZE,
     "CREATE VIRTUAL TABLE other USING sketch_rollup(history=r, " SELECT_OF_T ")"},
    {"follow=all", FREEZE, "SELECT * FROM sketch_rollups"},
    {"follow=all", "DROP INDEX by_x", "SELECT r.* FROM t CROSS JOIN r ON r.k = t.k"},
};

enum fault { NO_MEMORY, INTERRUPTION };

static int64_t steps_left;

static int count_down(void *unused) {
    (void)unused;
    return --steps_left == 0;
}

static void arm(sqlite3 *db, enum fault fault, int64_t at) {
    steps_left = at;
    if (fault == NO_MEMORY)
        heap_fail_at(at, SHORT_ONCE);
    else
        sqlite3_progress_handler(db, 1, count_down, NULL);
}

// Whether the fault was reached.
static bool disarm(sqlite3 *db, enum fault fault) {
    sqlite3_progress_handler(db, 0, NULL, NULL);
    return fault == NO_MEMORY ? heap_recover() : steps_left <= 0;
}

// Each attempt is in a transaction, where SQLite does the least to undo a statement. Most of the
// thousands of places for a fault are SQLite's own, so each is tried only if `stride` is 1.
static void try_faults(size_t trial, enum fault fault, uint64_t stride) {
    const char *statement = trials[trial].statement;
    sqlite3 *db = open_with_pending_rows(trials[trial].settings);
    run(db, trials[trial].before);
    uint64_t before = digest_of_storage(db), random = trial;
    run(db, "BEGIN");
    struct outcome sound = attempt(db, statement);
    uint64_t after = digest_of_storage(db);
    run(db, "ROLLBACK");
    CHECK_EQUAL(sound.code, SQLITE_OK);

    bool was_reached = true;
    for (int64_t at = 1; was_reached; at += 1 + (int64_t)random_below(&random, stride)) {
        check_case("%s: %s, fault %d at %d", trials[trial].settings, statement, fault, (int)at);
        run(db, "BEGIN");
        arm(db, fault, at);
        struct outcome got = attempt(db, statement);
        was_reached = disarm(db, fault);
        uint64_t stored = digest_of_storage(db);
        bool is_whole = got.code == SQLITE_OK && got.digest == sound.digest && stored == after;
        // SQLite may meet an interrupt after a statement's last step.
        bool is_undone = stored == before || (fault == INTERRUPTION && stored == after);
        bool is_told = got.code == (fault == NO_MEMORY ? SQLITE_NOMEM : SQLITE_INTERRUPT);
        if (!CHECK(is_whole || (is_undone && is_told), "%d, %s", got.code, got.text))
            break;
        attempt(db, "ROLLBACK");
    }
    close_database(db);
}

// These rows do not fit the cache, and go through a temporary file.
static void starve_spill(void) {
    enum { TRIALS = 6 };
    const char *create = "CREATE VIRTUAL TABLE r USING sketch_rollup(cache=1,"
                         " SELECT k, max(x) AS m FROM t GROUP BY k)";
    sqlite3 *db = open_database();
    run(db, "CREATE TABLE t AS SELECT n * 7919 % 4001 AS k, printf('%099d', n) AS x FROM millions"
            " LIMIT 10000");
    int64_t allocations = heap_use_of(db, create).allocations;
    run(db, "DROP TABLE r");
    for (int64_t trial = 1; trial <= TRIALS; trial++) {
        check_case("spilling, trial %d", (int)trial);
        heap_fail_at(allocations * trial * trial / (TRIALS * TRIALS + 1), SHORT_FROM_THEN_ON);
        struct outcome got = attempt(db, create);
        CHECK(heap_recover() && got.code == SQLITE_NOMEM, "%d, %s", got.code, got.text);
        CHECK_ANSWER(db, "SELECT count(*) FROM sqlite_master WHERE name GLOB 'r*'", "0");
    }
    close_database(db);
}

static void test_full_disk(const char *start, const char *command) {
    sqlite3 *db = open_with_pending_rows("follow=all");
    check_case("a full disk, after '%s', for %s", start, command);
    run(db, "INSERT INTO r(r, k) VALUES ('freeze', '0'); INSERT INTO t SELECT NULL, n % 200, n + "
            "10 FROM numbers");
    uint64_t before = digest_of_storage(db);
    run(db, format_sql("PRAGMA max_page_count = 1; %s", start).text);
    CHECK_ERROR(db, command, SQLITE_FULL, "full");
    attempt(db, "COMMIT");
    CHECK(digest_of_storage(db) == before, "a command that failed has changed something");
    run(db, "PRAGMA max_page_count = 10000; INSERT INTO r(r) VALUES ('refresh')");
    CHECK_ANSWER(db, "SELECT count(*) FROM (SELECT * FROM r INTERSECT " SELECT_OF_T ")", "203");
    close_database(db);
}

static const char *const growing_commands[] = {
    "INSERT INTO r(r) VALUES ('refresh')",
    "INSERT INTO r(r) VALUES ('rebuild')",
    FREEZE,
    "INSERT INTO r(r, k) VALUES ('thaw', '')",
    "INSERT INTO r(k, n) SELECT '#' || n, n FROM numbers",
    ("CREATE VIRTUAL TABLE other USING sketch_rollup(history=r, " SELECT_OF_T ")"),
};

// Neither holds more than one group at a time.
static void test_memory_of_history(void) {
    sqlite3 *db = open_file("history.db");
    run(db,
        "PRAGMA synchronous = OFF; PRAGMA cache_size = 50; CREATE TABLE t(k INTEGER, x);"
        "CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT k, hll_build(x) AS h FROM t GROUP BY k);"
        "INSERT INTO r(r, k) VALUES ('force freeze', 9999)");
    const char *const statements[] = {
        "WITH up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up LIMIT 3000)"
        " INSERT INTO r SELECT n, (SELECT hll_build(n) FROM up) FROM up LIMIT 1000",
        "CREATE VIRTUAL TABLE s USING sketch_rollup(history=r, SELECT k, hll_build(x) AS h FROM t "
        "GROUP BY k)",
    };
    for (size_t i = 0; i < LENGTH_OF(statements); i++)
        CHECK_WITHIN(heap_use_of(db, statements[i]).peak, 1, 2 * MEGABYTE);
    CHECK_ANSWER(db, "SELECT sum(length(h)) FROM s", "16400000");
    close_database(db);
}

// For every place of a fault, give any argument.
int main(int argc, char **argv) {
    (void)argv;
    heap_install();
    sqlite3 *keeps_library_loaded = open_database();
    int64_t in_use = sqlite3_memory_used();
    for (size_t trial = 0; trial < LENGTH_OF(trials); trial++) {
        try_faults(trial, NO_MEMORY, argc > 1 ? 1 : 20);
        try_faults(trial, INTERRUPTION, argc > 1 ? 1 : 40);
        CHECK_EQUAL(sqlite3_memory_used(), in_use);
    }
    starve_spill();
    CHECK_EQUAL(sqlite3_memory_used(), in_use);
    for (size_t i = 0; i < 2 * LENGTH_OF(growing_commands); i++)
        test_full_disk(i % 2 ? "BEGIN" : "", growing_commands[i / 2]);
    test_memory_of_history();
    close_database(keeps_library_loaded);
    return check_finish();
}
