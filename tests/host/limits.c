// What is too large is refused at once, with the limit in the message.
#define _XOPEN_SOURCE 700 // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

#include "heap.h"

#include <sys/resource.h>

enum { ADDRESS_SPACE = 500 * MEGABYTE, MEMORY_FOR_A_REFUSAL = 20 * KILOBYTE };

struct refusal {
    const char *call;
    int code;
    const char *fragment;
};

static const struct refusal beyond_any_connection[] = {
    {"hll_new(64)", SQLITE_ERROR, "from 4 to 21"},
    {"cms_new(1e-12)", SQLITE_ERROR, "at least 1e-07"},
    {"cms_new(1e-7)", SQLITE_ERROR, "the limit is 100000000"},
    {"cms_new(0.01, 1e-300)", SQLITE_ERROR, "at least 1e-15"},
    {"cms_new('width=1e15')", SQLITE_ERROR, "to 100000000"},
    {"cms_new('depth=1e9')", SQLITE_ERROR, "to 64"},
    {"cms_build(n, 'width=1e8, depth=64') FROM many", SQLITE_ERROR, "the limit is 100000000"},
    {"cs_new(1e-7)", SQLITE_ERROR, "the limit is 100000000"},
    {"cs_build(n, 1e-4) FROM many", SQLITE_ERROR, "the limit is 100000000"},
    {"topk_new(1e9)", SQLITE_ERROR, "to 100000"},
    {"topk(n, 'counters=1e12') FROM many", SQLITE_ERROR, "to 10000000"},
    {"topk_distinct(n, n, 'counters=1e6') FROM many", SQLITE_ERROR, "at most 65536"},
    {"cf_new('capacity=1e15')", SQLITE_ERROR, "to 4000000000"},
    {"cf_new(1e-300)", SQLITE_ERROR, "at least 1e-09"},
    {"cf_new('capacity=4e9')", SQLITE_TOOBIG, "limit is 1000000000"},
    {"cf_build(n, 'capacity=4e9') FROM many", SQLITE_TOOBIG, "limit is 1000000000"},
    {"bf_new('capacity=1e999')", SQLITE_ERROR, "to 4000000000"},
    {"bf_new(1e-9, 4e9)", SQLITE_TOOBIG, "limit is 1000000000"},
    {"bf_build(n, 'capacity=4e9') FROM many", SQLITE_TOOBIG, "limit is 1000000000"},
};

static void check_refused_at_once(sqlite3 *db, struct refusal refusal) {
    struct sql query = format_sql("SELECT %s", refusal.call);
    check_case("%s", refusal.call);
    heap_watch();
    CHECK_ERROR(db, query.text, refusal.code, refusal.fragment);
    CHECK_WITHIN(heap_use_since_watch().peak, 1, MEMORY_FOR_A_REFUSAL);
}

// AddressSanitizer reserves terabytes of address space, and macOS does not enforce the limit.
static void test_small_address_space(sqlite3 *db) {
#if defined(__linux__) && !defined(UNDER_SANITIZER)
    CHECK_EQUAL(setrlimit(RLIMIT_AS, &(struct rlimit){ADDRESS_SPACE, ADDRESS_SPACE}), 0);
    CHECK_ERROR(db, "SELECT cms_new('width=1e8, depth=1')", SQLITE_NOMEM, "out of memory");
    CHECK_ERROR(db, "SELECT bf_new('capacity=8e8')", SQLITE_NOMEM, "out of memory");
#endif
    for (size_t i = 0; i < LENGTH_OF(beyond_any_connection); i++)
        check_refused_at_once(db, beyond_any_connection[i]);

    check_case("the largest top-k takes only what its values need");
    CHECK_ANSWER(db, "SELECT json_array_length(topk(n, 100000, 'counters=1e7')) FROM numbers",
                 "1000");
}

static void set_length_limit(sqlite3 *db, int limit) {
    sqlite3_limit(db, SQLITE_LIMIT_LENGTH, limit);
}

static void test_sizes_known_at_the_start(sqlite3 *db) {
    static const char *const calls[] = {
        "cms_new(1e-5)",          "cms_build(n, 1e-5) FROM many",
        "cs_new(0.001)",          "cs_build_weighted(n, 2, 0.001) FROM many",
        "cf_new('capacity=1e6')", "cf_build(n, 'capacity=1e6') FROM many",
        "bf_new('capacity=1e6')", "bf_build(n, 'capacity=1e6') FROM many",
    };
    set_length_limit(db, 100000);
    for (size_t i = 0; i < LENGTH_OF(calls); i++)
        check_refused_at_once(db, (struct refusal){calls[i], SQLITE_TOOBIG, "limit is 100000"});
}

// A result that fits to the byte is given, and one byte less of a limit refuses it.
static void test_sizes_at_the_limit(sqlite3 *db) {
    static const char *const calls[] = {
        "hll_build(n, 12)",
        "hll_build(n, 14)",
        "hll_export(hll_build(n, 'hash=datasketches'), 'datasketches')",
        "cms_build_weighted(n, 1e6, 'width=200')",
        "cs_build_weighted(n, 1e12, 'width=200')",
        "topk_build(n)",
        "cf_build(n)",
        "cf_build(n, 0.01, 100)",
        "cf_merge(cf_build(n), cf_build(n))",
        "bf_build(n)",
        "bf_build(n, 0.01, 100)",
        "rf_build(n)",
        "qf_build(n, 0.01, 100)",
        "cbf_build(n)",
        "mf_build(n)",
        "sketch_key(zeroblob(600), zeroblob(600))",
    };
    for (size_t i = 0; i < LENGTH_OF(calls); i++) {
        struct sql query = format_sql("SELECT length(%s) FROM numbers", calls[i]);
        set_length_limit(db, INT32_MAX);
        sqlite3_stmt *statement = prepare(db, query.text);
        int size = sqlite3_step(statement) == SQLITE_ROW ? sqlite3_column_int(statement, 0) : 0;
        sqlite3_finalize(statement);

        check_case("%d bytes", size);
        set_length_limit(db, size);
        CHECK_ANSWER(db, query.text, format_sql("%d", size).text);
        set_length_limit(db, size - 1);
        CHECK_ERROR(db, query.text, SQLITE_TOOBIG, format_sql("limit is %d", size - 1).text);
    }
}

int main(void) {
    heap_install();
    sqlite3 *db = open_database();
    run(db, "CREATE VIEW many AS SELECT n FROM millions LIMIT 100000");
    set_length_limit(db, 1000000000);
    test_small_address_space(db);
    test_sizes_known_at_the_start(db);
    test_sizes_at_the_limit(db);
    close_database(db);
    return check_finish();
}
