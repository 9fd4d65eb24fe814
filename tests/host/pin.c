// sketch_pin copies its BLOB once, and the copy lasts for as long as any value uses it.
#include "heap.h"

#include <string.h>

// SQLite makes one as it reads the row, and one of a subquery's result. The last is the pin's.
enum { COPIES_FROM_A_TABLE = 2, COPIES_FROM_A_SUBQUERY = 3 };

static void test_copies_once(sqlite3 *db, const char *from, const char *filter) {
    // Lookups in a join that returns rows are those for which SQLite itself copies the most.
    struct sql query =
        format_sql("SELECT e.n FROM %s WHERE %s AND cf_contains(p.sketch, e.n)", from, filter);
    int copies = strstr(from, "SELECT") ? COPIES_FROM_A_SUBQUERY : COPIES_FROM_A_TABLE;
    CHECK_WITHIN(heap_use_of(db, query.text).large_allocations, 1, copies);
    CHECK_ANSWER(db, format_sql("SELECT count(*) FROM (%s)", query.text).text, "500");
}

static void test_every_order(sqlite3 *db) {
    static const char *const tables[] = {"filters f", "sketch_pin(f.filter) p", "events e"};
    for (size_t first = 0; first < 3; first++) {
        for (size_t step = 1; step < 3; step++) {
            struct sql from = format_sql("%s, %s, %s", tables[first], tables[(first + step) % 3],
                                         tables[(first + 2 * step) % 3]);
            test_copies_once(db, from.text, "f.name = 'large'");
            test_copies_once(db, from.text, "f.name LIKE 'lar%'");
        }
    }
    test_copies_once(db, "events e, sketch_pin((SELECT filter FROM filters)) p", "true");
    test_copies_once(db, "sketch_pin((SELECT filter FROM filters)) p, events e", "true");
}

// A subquery's cursor is closed or opened again while its result is still in a register.
static void test_value_outlives_its_cursor(sqlite3 *db) {
    run(db, "CREATE TABLE small AS SELECT n, cf_add(cf_new(1e-9), n) AS filter FROM numbers"
            " WHERE n <= 20");
    int64_t before = sqlite3_memory_used();
    CHECK_ANSWER(db,
                 "SELECT sum(pinned = filter AND cf_contains(pinned, n)) FROM (SELECT n, filter,"
                 " (SELECT sketch FROM sketch_pin(filter)) AS pinned FROM small)",
                 "20");
    CHECK_ANSWER(db,
                 "SELECT cf_contains(sketch, 3) FROM (SELECT min(abs(n - 3)), sketch FROM small,"
                 " sketch_pin(filter))",
                 "1");

    // SQLite closes the cursors when the statement halts, and releases this register later.
    sqlite3_stmt *statement = prepare(db, "SELECT sketch, filter FROM small, sketch_pin(filter)");
    CHECK_EQUAL(sqlite3_step(statement), SQLITE_ROW);
    size_t size = (size_t)sqlite3_column_bytes(statement, 1);
    CHECK(memcmp(sqlite3_column_blob(statement, 0), sqlite3_column_blob(statement, 1), size) == 0,
          "the pinned BLOB differs from the stored one");
    sqlite3_finalize(statement);
    CHECK_EQUAL(sqlite3_memory_used(), before);
}

int main(void) {
    heap_install();
    sqlite3 *db = open_database();
    run(db, "CREATE TABLE filters(name PRIMARY KEY, filter);"
            "INSERT INTO filters SELECT 'large', cf_build(2 * n, 1e-6, 400000) FROM numbers;"
            "CREATE TABLE events AS SELECT n FROM numbers");
    test_every_order(db);
    run(db, "ANALYZE");
    test_every_order(db);
    test_value_outlives_its_cursor(db);
    close_database(db);
    return check_finish();
}
