// How much memory each job takes, by SQLite's own count.
#include "heap.h"

// SQLite would copy a result that it had to return.
static struct heap_use use_over(sqlite3 *db, const char *aggregate, int rows) {
    const char *query = "SELECT %s NOT NULL FROM (SELECT n FROM millions LIMIT %d)";
    return heap_use_of(db, format_sql(query, aggregate, rows).text);
}

// The sketch is bound, so that SQLite has no copy to make either.
static int64_t allocations_for_lookups(sqlite3 *db, sqlite3_value *sketch, const char *lookup,
                                       int count) {
    const char *query = "SELECT sum(%s(?1, n) + %s(?1, 'absent')) FROM numbers WHERE n <= %d";
    sqlite3_stmt *statement = prepare(db, format_sql(query, lookup, lookup, count).text);
    sqlite3_bind_value(statement, 1, sketch);
    heap_watch();
    CHECK_EQUAL(outcome_of(statement).code, SQLITE_OK);
    struct heap_use use = heap_use_since_watch();
    sqlite3_finalize(statement);
    CHECK_WITHIN(use.peak, 0, KILOBYTE);
    return use.allocations;
}

static void test_lookups_allocate_nothing(sqlite3 *db) {
    static const struct {
        const char *lookup;
        const char *build;
        int size;
    } cases[] = {
        {"cf_contains", "cf_build(n, 0.01, 800)", KILOBYTE},
        {"cf_contains", "cf_build(n, 0.01, 8e6)", 10 * MEGABYTE},
        {"cf_contains", "cf_build(n, 0.01, 100)", KILOBYTE}, // in three layers
        {"bf_contains", "bf_build(n, 0.01, 800)", KILOBYTE},
        {"bf_contains", "bf_build(n, 0.01, 9e6)", 10 * MEGABYTE},
        {"rf_contains", "rf_build(n, 0.0003)", KILOBYTE},
        {"qf_count", "qf_build(n, 0.001)", KILOBYTE},
        {"cbf_count", "cbf_build(n, 0.1, 1200)", KILOBYTE},
        {"mf_contains", "mf_build(n, 0.01, 800)", KILOBYTE},
        {"cms_estimate", "cms_build(n, 'width=200')", KILOBYTE},
        {"cms_estimate", "cms_build_weighted(n, 1e10, 'width=250000')", 10 * MEGABYTE},
        {"cs_estimate", "cs_build(n, 'width=200')", KILOBYTE},
    };
    for (size_t i = 0; i < LENGTH_OF(cases); i++) {
        check_case("%s", cases[i].build);
        sqlite3_stmt *build =
            prepare(db, format_sql("SELECT %s FROM numbers WHERE n <= 700", cases[i].build).text);
        CHECK_EQUAL(sqlite3_step(build), SQLITE_ROW);
        sqlite3_value *sketch = sqlite3_column_value(build, 0);
        CHECK_WITHIN(sqlite3_value_bytes(sketch), cases[i].size, 1.2 * cases[i].size);
        CHECK_EQUAL(allocations_for_lookups(db, sketch, cases[i].lookup, 1000),
                    allocations_for_lookups(db, sketch, cases[i].lookup, 1));
        sqlite3_finalize(build);
    }
}

// The inputs are several times the limit: 8 bytes a value, or 16 KB a sketch.
static void test_plain_hll_aggregates(sqlite3 *db) {
    enum { LIMIT = 16 * MEGABYTE, ROWS = 4000000 };
    CHECK_WITHIN(use_over(db, "hll_count(n)", ROWS).peak, 1, LIMIT);
    CHECK_WITHIN(use_over(db, "hll_build(n, 18)", ROWS).peak, 1, LIMIT);

    run(db, "CREATE TABLE dense AS SELECT hll_build(n) AS s FROM (SELECT n FROM millions"
            " LIMIT 50000)");
    CHECK_WITHIN(use_over(db, "hll_merge((SELECT s FROM dense))", 5000).peak, 1, LIMIT);
    CHECK_WITHIN(use_over(db, "hll_merge(hll_add(NULL, n))", 1000000).peak, 1, LIMIT);
}

// The sizes are a factor of 1.3 apart, so that some fall just after an array has grown.
static void test_filter_builds(sqlite3 *db, const char *kind) {
    enum { BYTES_PER_VALUE = 48 };
    struct sql distinct = for_kind("K_build(n)", kind);
    for (int values = 2000; values < 300000; values += values * 3 / 10) {
        struct sql repeated = format_sql("%s_build(n %% %d)", kind, values);
        CHECK_WITHIN(use_over(db, distinct.text, values).peak, 1, BYTES_PER_VALUE * values);
        CHECK_WITHIN(use_over(db, repeated.text, 3 * values).peak, 1, BYTES_PER_VALUE * values);
    }
    CHECK_WITHIN(use_over(db, for_kind("K_build(n % 100)", kind).text, 1000000).peak, 1,
                 50 * KILOBYTE);
}

// 9.6 bits a key at a rate of 0.01.
static void test_bloom_build_with_a_capacity(sqlite3 *db) {
    CHECK_WITHIN(use_over(db, "bf_build(n, 0.01, 1000000)", 1000000).peak, 1.19 * MEGABYTE,
                 1.23 * MEGABYTE);
}

// The weight makes counters take their full width from the first row.
static void test_fixed_memory(sqlite3 *db) {
    static const char *const aggregates[] = {
        "cms_build_weighted(n, 1e10)", "cms_build_weighted(n, 1e10, 'conservative=on')",
        "cs_build_weighted(n, 1e10)",  "topk(n)",
        "topk_build('value ' || n)",
    };
    for (size_t i = 0; i < LENGTH_OF(aggregates); i++) {
        int64_t for_few = use_over(db, aggregates[i], 10000).peak;
        CHECK_WITHIN(use_over(db, aggregates[i], 500000).peak, 1, 1.05 * (double)for_few);
    }
}

// The bound that the reference states: 4 * counters * 2^precision, for keys that are small or
// large.
static void test_topk_distinct_memory(sqlite3 *db) {
    static const char *const keys[] = {"n", "'page ' || n", "n % 200", "n / 1100", "n / 20"};
    for (size_t i = 0; i < LENGTH_OF(keys); i++) {
        struct sql call =
            format_sql("topk_distinct_build(%s, n, 'counters=64, precision=12')", keys[i]);
        CHECK_WITHIN(use_over(db, call.text, 500000).peak, 1, 4 * 64 * 4096);
    }
}

int main(void) {
    heap_install();
    sqlite3 *db = open_database();
    test_lookups_allocate_nothing(db);
    test_plain_hll_aggregates(db);
    test_filter_builds(db, "cf");
    test_filter_builds(db, "bf");
    test_filter_builds(db, "rf");
    test_filter_builds(db, "mf");
    test_bloom_build_with_a_capacity(db);
    test_fixed_memory(db);
    test_topk_distinct_memory(db);
    close_database(db);
    return check_finish();
}
