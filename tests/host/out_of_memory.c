// Fails the Nth allocation of a statement, for every N. It must end in SQLITE_NOMEM, or in the
// answer that it gives with memory to spare, and must leak nothing.
#include "heap.h"
#include "twin.h"

#include <string.h>

static const char *const for_every_kind[] = {
    "SELECT K_new()",
    "SELECT K_build(@) FROM items",
    "SELECT K_build(@, settings) FROM items, shapes WHERE kind = 'K'",
    "SELECT K_build(@) FROM items WHERE n <= 6 GROUP BY n % 2",
    "SELECT K_add(NULL, '1.5')",
    "SELECT K_add(s, '0.25'), K_add(s, NULL) FROM K_parts",
    "SELECT K_merge(s) FROM K_parts",
    "SELECT K_merge(a.s, b.s) FROM K_parts a, K_parts b WHERE b.rowid = a.rowid + 1",
    "SELECT K_build(@) OVER (ORDER BY n) FROM items WHERE n <= 4",
    "SELECT K_build(@) OVER (ROWS 1 PRECEDING EXCLUDE NO OTHERS) FROM items WHERE n <= 4",
    "SELECT K_merge(s) OVER (ORDER BY rowid) FROM K_parts",
    "SELECT K_merge(s) OVER (ROWS 1 PRECEDING EXCLUDE NO OTHERS) FROM K_parts",
    "SELECT sketch_info(s), sketch_check(s) FROM K_parts",
};

static const char moving_build[] = "SELECT K_build(@, settings) OVER (ROWS 3 PRECEDING)"
                                   " FROM items, shapes WHERE kind = 'K' AND n <= 12";
static const char moving_merge[] = "SELECT K_merge(s) OVER (ROWS 1 PRECEDING) FROM K_parts";

static const char *const for_one_kind[] = {
    "SELECT hll_count(x) FROM items",
    "SELECT hll_count(x, 4) OVER (ROWS 20 PRECEDING) FROM items",
    "SELECT hll_count(n) FROM (SELECT n FROM millions LIMIT 530000)",
    "SELECT sketch_hash(hll_merge(s) OVER (ORDER BY day RANGE 1 PRECEDING)) FROM large",
    ("SELECT hll_merge(s) OVER (ROWS 2 PRECEDING) FROM (SELECT s FROM hll_parts UNION ALL"
     " SELECT hll_add(hll_new(6), n) FROM numbers WHERE n <= 4)"),
    "SELECT hll_estimate(hll_compact(s)), hll_estimate(hll_compact(s, 'exact=off')) FROM hll_forms",
    "SELECT hll_reduce(s, 4), hll_merge(s, hll_new(5)), hll_intersection(s, s) FROM hll_forms",
    "SELECT v.* FROM hll_forms, hll_venn(s, hll_reduce(s, 4), hll_add(hll_new(), 1)) v",
    "SELECT cms_compact(s), cms_scale(s, 0.5), cms_subtract(s, s) FROM cms_parts",
    "SELECT topk_estimate(topk_new('collate=nocase'), printf('%.200c', 'X'))",
    "SELECT hll_import(hll_export(s, 'postgres'), 'postgres') FROM hll_forms",
    "SELECT hll_import('\\x' || hex(hll_export(s, 'postgres')), 'postgres') FROM hll_forms",
    "SELECT hll_import(hll_export(hll_build(x, 'hash=redis'), 'redis'), 'redis') FROM items",
    ("SELECT hll_import(hll_export(hll_build(x, 'hash=datasketches'), 'datasketches'),"
     " 'datasketches') FROM items"),
    ("SELECT cms_build_weighted(x, n), cs_build_weighted(x, -n), topk_build_weighted(x, n)"
     " FROM items"),
    "SELECT cms_remove(cms_add(s, 1), 1) FROM cms_parts",
    "SELECT topk(x, 3, 'counters=4'), topk(printf('%.*c', n, 'x'), 'counters=10') FROM items",
    "SELECT topk_distinct(n % 3, x, 'precision=6, collate=nocase') FROM items",
    "SELECT topk_distinct(n, x, 1, 'counters=1, precision=4') FROM items",
    ("SELECT i.*, hll FROM topk_distinct_items((SELECT topk_distinct_merge(s) FROM (SELECT"
     " topk_distinct_build(n % 7 / 5, x, 'precision=' || (8 - n / 31)) AS s FROM items GROUP BY n "
     "/ 31))) i"),
    "SELECT i.* FROM topk_parts, topk_items(s) i",
    "SELECT cf_build(n), bf_build(n) FROM (SELECT n FROM millions LIMIT 3000)",
    "SELECT cf_build(x, 0.01, 4), bf_build(x, 0.01, 4) FROM items",
    "SELECT cf_add(cf_add(cf_add(cf_add(cf_new(0.01, 1), 1), 2), 3), 4)",
    "SELECT cf_remove(cf_merge(s, s, s, s, s, s), 1) FROM cf_parts",
    ("SELECT cf_merge(cf_new(0.01, 4), cf_build(x, 0.01, 4)),"
     " bf_merge(bf_new(0.01, 4), bf_build(x, 0.01, 4)) FROM items"),
    "SELECT sketch_info(rf_build(n)) FROM (SELECT n FROM millions LIMIT 3000)",
    "SELECT rf_build(x) OVER (ORDER BY n) FROM items WHERE n <= 4",
    "SELECT qf_build(n % 2), cbf_build(n % 2), cbf_build(n % 2, 0.1, 1) FROM numbers",
    "SELECT qf_build(x, 0.01, 4), mf_build(x, 0.01, 4) FROM items",
    "SELECT mf_remove(mf_merge(s, s, s, s, s, s), 1) FROM mf_parts",
    "SELECT approx_quantile(n, 0.5, 16), quantile_build_weighted(n, n) FROM items",
    "SELECT approx_quantile(n, '[0.5, 1]') OVER (ORDER BY n / 3) FROM items WHERE n <= 5",
    "SELECT quantile_estimate(s, '[0.5, 1]'), quantile_mean(s) FROM quantile_parts",
    ("SELECT quantile_estimate(s, 0.5), quantile_rank(s, 9), h.* FROM quantile_parts, "
     "quantile_histogram(s) h"),
    "SELECT sketch_digest(x, 'key') FROM items WHERE n <= 3",
    "SELECT cf_contains(sketch, 1) FROM cf_parts, sketch_pin(s)",
    ("SELECT hll_count(printf('%.200c', 'X') || n, 'collate=nocase'), hll_count(n, "
     "'affinity=text'),"
     " topk(n || '.5', 'affinity=numeric') FROM items WHERE n <= 3"),
    "SELECT cf_contains(cf_new('collate=nocase'), hex(zeroblob(99))), sketch_from_text('89 53')",
    "SELECT hll_export(hll_add(hll_new('hash=datasketches'), 1), 'datasketches', 'compact=on')",
    "SELECT topk(x) OVER (), hll_build(x) OVER () FROM items WHERE n <= 4",
    "SELECT sketch_key(x, n, zeroblob(300)) FROM items WHERE n <= 3",
};

// Here SQLite allocates to hand over any text.
static const char *const in_utf16[] = {
    ("SELECT hll_count(x, '12'), topk(x), cms_build_weighted(x, '2', 'width=9') FROM items"
     " WHERE n <= 6"),
    ("SELECT cf_contains(cf_add(NULL, x), x), sketch_hash(x), sketch_check(x) FROM items"
     " WHERE n <= 3"),
};

// The parts of hll, topk and cf outgrow their first form, alone or when merged.
static sqlite3 *open_sample(const char *encoding) {
    sqlite3 *db = open_database_in(encoding);
    run(db, "CREATE TABLE items AS SELECT n, CASE n % 3 WHEN 0 THEN n WHEN 1 THEN 'item ' || n"
            "  ELSE CAST(n AS BLOB) END AS x FROM numbers WHERE n <= 60;"
            "CREATE TABLE shapes AS SELECT column1 AS kind, column2 AS settings FROM (VALUES"
            "  ('hll', 'precision=7'), ('cms', 'width=9'), ('cs', 'width=9'),"
            "  ('topk', 'counters=12'), ('cf', 'capacity=70'), ('bf', 'capacity=70'),"
            "  ('qf', 'capacity=70'), ('cbf', 'capacity=70'), ('mf', 'capacity=70'),"
            "  ('quantile', 'buckets=16'));"
            "CREATE TABLE hll_forms AS SELECT (SELECT hll_build(n, 9) FROM numbers"
            "  WHERE n <= column1) AS s FROM (VALUES (30), (70), (1000))");
    for (size_t i = 0; i < ADDABLE_KIND_COUNT; i++)
        run(db, for_kind("CREATE TABLE K_parts AS SELECT K_build(@, settings) AS s"
                         " FROM items, shapes WHERE kind = 'K' GROUP BY n % 4",
                         kinds[i])
                    .text);
    return db;
}

// A first frame of more than the 4 MB that are logged.
static void add_large_sketches(sqlite3 *db) {
    run(db, "CREATE TABLE large AS SELECT max(n - 4, 0) AS day,"
            " hll_import(x'1394FF00001080', 'postgres') AS s FROM numbers WHERE n <= 6");
}

static void fail_each_allocation(sqlite3 *db, const char *query, enum shortage shortage) {
    struct outcome wanted = attempt(db, query), got;
    if (!CHECK(wanted.code == SQLITE_OK, "%s\n  got: %s", query, wanted.text))
        return;
    sqlite3_stmt *statement = prepare(db, query);
    int64_t allocation = 0, refusals = 0;
    bool was_short, is_right;
    do {
        heap_fail_at(++allocation, shortage);
        got = outcome_of(statement);
        was_short = heap_recover();
        refusals += got.code == SQLITE_NOMEM;
        is_right = got.code == SQLITE_OK ? got.digest == wanted.digest
                                         : got.code == SQLITE_NOMEM && was_short;
    } while (was_short && is_right);
    sqlite3_finalize(statement);
    CHECK(is_right && refusals > 0, "%s\n  with allocation %d failing: code %d, %s", query,
          (int)allocation, got.code, got.text);
}

// A connection keeps what it has once allocated, so a leak shows only when that has closed.
static void starve(const char *query, const char *encoding) {
    int64_t before = sqlite3_memory_used();
    sqlite3 *db = open_sample(encoding);
    if (strstr(query, "FROM large"))
        add_large_sketches(db);
    fail_each_allocation(db, query, SHORT_ONCE);
    fail_each_allocation(db, query, SHORT_FROM_THEN_ON);
    close_database(db);
    CHECK(sqlite3_memory_used() == before, "%s\n  leaked %lld bytes", query,
          sqlite3_memory_used() - before);
}

// SQLite reports any failure to load as a plain error.
static void starve_loading_and_first_use(void) {
    int64_t before = sqlite3_memory_used(), allocation = 0;
    bool was_short, is_right;
    do {
        sqlite3 *db = open_without_library();
        heap_fail_at(++allocation, SHORT_ONCE);
        bool loaded = sqlite3_load_extension(db, LIBRARY_PATH, NULL, NULL) == SQLITE_OK;
        struct outcome got = {.code = SQLITE_NOMEM};
        if (loaded)
            got = attempt(db, "SELECT value FROM topk_items(topk_add(NULL, 'a'))");
        was_short = heap_recover();
        is_right = got.code == SQLITE_OK ? strcmp(got.text, "a") == 0 : was_short;
        close_database(db);
    } while (was_short && is_right);
    CHECK(is_right, "loading, with allocation %d failing", (int)allocation);
    CHECK_EQUAL(sqlite3_memory_used(), before);
}

static void starve_profiles(void) {
    sqlite3 *db;
    int64_t before = sqlite3_memory_used();
    open_damageable(&db);
    run(db, "CREATE TEMP VIEW times AS SELECT date(a + 2460000), time(a) FROM t");
    for (enum shortage shortage = SHORT_ONCE; shortage <= SHORT_FROM_THEN_ON; shortage++) {
        fail_each_allocation(db, "SELECT *, hll, topk FROM sketch_profile('main.t')", shortage);
        fail_each_allocation(db, "SELECT * FROM sketch_profile('twin', 'c')", shortage);
        fail_each_allocation(db, "SELECT median, shape FROM sketch_profile('times')", shortage);
    }
    close_database(db);
    CHECK_EQUAL(sqlite3_memory_used(), before);
}

static void test_hard_heap_limit(void) {
    static const char *const too_large[] = {
        "SELECT hll_count(n, 21) FROM (SELECT n FROM millions LIMIT 300000)",
        "SELECT cms_new(1e-5)",
        "SELECT cs_build(n, 0.003) FROM numbers",
        "SELECT topk_build(n, 100000) FROM (SELECT n FROM millions LIMIT 100000)",
        "SELECT cf_build(n) FROM (SELECT n FROM millions LIMIT 300000)",
        "SELECT bf_new('capacity=3e6')",
    };
    enum { HEAP_LIMIT = 2 * MEGABYTE };
    sqlite3 *db = open_database();
    for (size_t i = 0; i < LENGTH_OF(too_large); i++) {
        run(db, format_sql("PRAGMA hard_heap_limit = %d", HEAP_LIMIT).text);
        heap_watch();
        CHECK_ERROR(db, too_large[i], SQLITE_NOMEM, "out of memory");
        CHECK_WITHIN(sqlite3_memory_highwater(false), 1, HEAP_LIMIT);
        CHECK_ANSWER(db, "SELECT hll_count(n) FROM numbers", "1000");
        sqlite3_hard_heap_limit64(0);
        CHECK_EQUAL(attempt(db, too_large[i]).code, SQLITE_OK);
    }
    close_database(db);
}

// Thousands of pages hold a window of large sketches, and their allocation is SQLite's affair.
static void set_pages_aside(void) {
    enum { PAGE_SLOT = 4096 + 512, PAGES = 4000 };
    static uint64_t pages[PAGES][PAGE_SLOT / sizeof(uint64_t)];
    CHECK_EQUAL(sqlite3_config(SQLITE_CONFIG_PAGECACHE, pages, PAGE_SLOT, PAGES), SQLITE_OK);
}

int main(void) {
    heap_install();
    set_pages_aside();
    sqlite3 *keeps_library_loaded = open_database();
    for (size_t kind = 0; kind < ADDABLE_KIND_COUNT; kind++) {
        for (size_t i = 0; i < LENGTH_OF(for_every_kind); i++)
            starve(for_kind(for_every_kind[i], kinds[kind]).text, "UTF-8");
        if (can_forget(kinds[kind]))
            starve(for_kind(moving_build, kinds[kind]).text, "UTF-8");
        if (can_unmerge(kinds[kind]))
            starve(for_kind(moving_merge, kinds[kind]).text, "UTF-8");
    }
    for (size_t i = 0; i < LENGTH_OF(for_one_kind); i++)
        starve(for_one_kind[i], "UTF-8");
    for (size_t i = 0; i < LENGTH_OF(in_utf16); i++)
        starve(in_utf16[i], "UTF-16le");
    starve_profiles();
    starve_loading_and_first_use();
    test_hard_heap_limit();
    close_database(keeps_library_loaded);
    return check_finish();
}
