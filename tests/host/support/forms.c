#include "forms.h"

#include <stdlib.h>

#define UP_TO(count, aggregate)                                                                    \
    "(SELECT " aggregate " FROM (SELECT n FROM millions LIMIT " #count "))"

// A value of each type, and the extremes of each.
#define MIXED(aggregate)                                                                           \
    "(SELECT " aggregate " FROM (SELECT column1 AS x, column2 AS weight FROM (VALUES (7, 300),"    \
    " (-9223372036854775808, 2), (0.5, 2), (-9e999, 1), ('é\"', 9), ('', 1), (x'00FF', 1))))"

// DataSketches' preamble for 16 registers, with its three estimator sums left at zero.
#define DATASKETCHES_REGISTERS(table_bits, flags, minimum, mode, exceptions, body)                 \
    "x'0A010704" table_bits flags minimum mode "000000000000000000000000000000000000000000000000"  \
    "00000000" exceptions body "'"

const struct form forms[] = {
    {"hll", "empty", "hll_new(6)", 0},
    {"hll", "hashes", UP_TO(5, "hll_build(n, 6)"), 0},
    {"hll", "registers", UP_TO(300, "hll_build(n, 6)"), 1},
    {"hll", "packed_hashes", UP_TO(16, "hll_compact(hll_build(n, 7))"), 2},
    {"hll", "packed_registers", UP_TO(900, "hll_compact(hll_build(n, 7))"), 3},
    {"hll", "sparse_registers", UP_TO(20, "hll_compact(hll_build(n, 9), 'exact=off')"), 4},
    {"hll", "classic", UP_TO(99, "hll_import(hll_export(hll_build(n, 5), 'postgres'), 'postgres')"),
     0x81},
    {"hll", "packed_classic",
     UP_TO(900, "hll_compact(hll_import(hll_export(hll_build(n, 7), 'postgres'), 'postgres'))"),
     0x83},
    {"hll", "redis_hashes", UP_TO(1, "hll_build(n, 'hash=redis')"), 0},
    {"hll", "datasketches_hashes", UP_TO(3, "hll_build(n, 5, 'hash=datasketches')"), 0},
    {"hll", "datasketches_registers", UP_TO(99, "hll_build(n, 5, 'hash=datasketches')"), 1},

    {"cms", "bytes", UP_TO(20, "cms_build(n, 'width=5, depth=3')"), 1},
    {"cms", "pairs", UP_TO(20, "cms_build_weighted(n, 100, 'width=5, depth=3')"), 2},
    {"cms", "words", UP_TO(20, "cms_build_weighted(n, 1e6, 'width=3, depth=2')"), 4},
    {"cms", "long_words", UP_TO(3, "cms_build_weighted(n, 1e18, 'width=3, depth=2')"), 8},
    {"cms", "conservative", UP_TO(20, "cms_build(n, 'width=5, depth=3, conservative=on')"), 1},

    {"cms", "listed", UP_TO(2, "cms_compact(cms_build_weighted(n, 1e12, 'width=50, depth=2'))"),
     0x80},
    {"cms", "packed",
     UP_TO(90, "cms_compact(cms_build_weighted(n, iif(n = 1, 999, 1), 'width=30, depth=2'))"),
     0x83},

    {"cs", "packed",
     UP_TO(90, "cs_compact(cs_build_weighted(n, iif(n = 1, -999, 1), 'width=30, depth=2'))"), 0x83},
    {"cs", "bytes", UP_TO(20, "cs_build(n, 'width=5, depth=3')"), 1},
    {"cs", "pairs", UP_TO(20, "cs_build_weighted(n, -200, 'width=5, depth=3')"), 2},
    {"cs", "words", UP_TO(20, "cs_build_weighted(n, 1e6, 'width=3, depth=2')"), 4},
    {"cs", "long_words", UP_TO(3, "cs_build_weighted(n, -1e18, 'width=3, depth=2')"), 8},

    {"topk", "empty", "topk_new()", 0},
    {"topk", "exact", MIXED("topk_build_weighted(x, weight, 5)"), 0},
    {"topk", "folded", MIXED("topk_build(x, 'affinity=text, collate=nocase')"), 0},
    {"topk", "evicting", MIXED("topk_build_weighted(x, weight, 2, 'counters=4')"), 0},

    {"topk_distinct", "empty", "topk_distinct_new()", 0},
    {"topk_distinct", "tokens", MIXED("topk_distinct_build(x, weight, 5, 'precision=6')"), 0},
    {"topk_distinct", "registers", UP_TO(60, "topk_distinct_build(n % 5 / 4, n, 'precision=6')"),
     0},
    {"topk_distinct", "dropping",
     UP_TO(40, "topk_distinct_build(n / 9, n, 2, 'counters=3, precision=5')"), 0},

    {"cf", "empty", "cf_new(0.01, 8)", 1},
    {"cf", "full", UP_TO(30, "cf_build(n, 'grow=off')"), 1},
    {"cf", "narrow", UP_TO(30, "cf_build(n, 'fingerprint_bits=4')"), 1},
    {"cf", "wide", UP_TO(6, "cf_build(n, 1e-9, 8)"), 1},
    {"cf", "grown", UP_TO(20, "cf_build(n, 0.01, 4)"), 3},
    {"cf", "overflowing", UP_TO(9, "cf_merge(cf_add(cf_add(cf_new(0.1, 1), 'a'), 'b'))"), 2},

    {"bf", "empty", "bf_new(0.01, 8)", 1},
    {"bf", "full", UP_TO(30, "bf_build(n, 'grow=off')"), 1},
    {"bf", "grown", UP_TO(40, "bf_build(n, 0.01, 4)"), 3},

    {"rf", "one_key", "(SELECT rf_build(7))", 1},
    {"rf", "one_layer", UP_TO(60, "rf_build(n, 0.3)"), 1},
    {"rf", "wide", UP_TO(9, "rf_build(n, 1e-9)"), 1},
    {"rf", "bumped", UP_TO(900, "rf_build(n, 0.7)"), 1},

    {"qf", "empty", "qf_new(0.01, 8)", 1},
    {"qf", "counts", UP_TO(30, "qf_build(30 / n, 'grow=off')"), 1},
    {"qf", "two_groups", UP_TO(170, "qf_build(n, 0.9)"), 1},
    {"qf", "wide", UP_TO(3, "qf_build(n, 1e-9, 4e9)"), 1},
    {"qf", "grown", UP_TO(20, "qf_build(n, 0.01, 4)"), 3},

    {"cbf", "empty", "cbf_new(0.01, 8)", 1},
    {"cbf", "counts", UP_TO(600, "cbf_build(iif(n < 9, n, 0))"), 1},
    {"cbf", "two_stretches", UP_TO(30, "cbf_build(n, 0.1, 200)"), 1},

    {"mf", "empty", "mf_new(0.01, 8)", 1},
    {"mf", "full", UP_TO(105, "mf_build(n, 'grow=off')"), 1},
    {"mf", "wide", UP_TO(12, "mf_build(n, 1e-9, 14)"), 1},
    {"mf", "grown", UP_TO(9, "mf_build(n, 0.1, 4)"), 2},
    {"mf", "overflowing", UP_TO(9, "mf_merge(mf_add(mf_new(0.1, 1), 'a'))"), 1},

    {"quantile", "empty", "quantile_new()", 0},
    {"quantile", "whole", UP_TO(9, "quantile_build_weighted(n - 3, n * n)"), 0},
    {"quantile", "extremes",
     "(SELECT quantile_build_weighted(column1, 1e18) FROM (VALUES (-9e999), (-1e308), (0), "
     "(1e-320), (0.1), (9e999)))",
     0},
    {"quantile", "coarse_whole", UP_TO(300, "quantile_build(n, 16)"), 51},
    {"quantile", "coarse", UP_TO(300, "quantile_build(1 / (n - 9.5), 16)"), 52},

    {"postgres", "empty", "hll_export(hll_new(6), 'postgres')", 0},
    {"postgres", "explicit", UP_TO(4, "hll_export(hll_build(n, 6), 'postgres')"), 0},
    {"postgres", "sparse", UP_TO(12, "hll_export(hll_build(n, 6), 'postgres')"), 0},
    {"postgres", "full", UP_TO(300, "hll_export(hll_build(n, 6), 'postgres')"), 0},
    {"postgres", "text", UP_TO(2, "'\\x' || hex(hll_export(hll_build(n, 6), 'postgres'))"), 0},

    {"redis", "sparse", UP_TO(9, "hll_export(hll_build(n, 'hash=redis'), 'redis')"), 0},
    {"redis", "dense", UP_TO(9000, "hll_export(hll_build(n, 'hash=redis'), 'redis')"), 0},

    {"datasketches", "empty", "hll_export(hll_new(5, 'hash=datasketches'), 'datasketches')", 0},
    {"datasketches", "list",
     "x'0201070803080208"
     "05000004"
     "2100000C'",
     0},
    {"datasketches", "set",
     "x'0301070805080009"
     "02000000"
     "05000004"
     "2100000C'",
     0},
    {"datasketches", "hll_4",
     DATASKETCHES_REGISTERS("00", "08", "01", "02", "01000000",
                            "1F20103001020010"
                            "00000050"),
     0},
    {"datasketches", "updatable_hll_4",
     DATASKETCHES_REGISTERS("02", "00", "01", "02", "01000000",
                            "1F20103001020010"
                            "00000050000000000000000000000000"),
     0},
    {"datasketches", "hll_6",
     DATASKETCHES_REGISTERS("00", "08", "00", "06", "00000000", "81300C41100442000883200400"), 0},
    {"datasketches", "hll_8",
     UP_TO(99, "hll_export(hll_build(n, 5, 'hash=datasketches'), 'datasketches')"), 0},

    {"settings", "number", "' -1.25e+1 '", 0},
    {"settings", "format", "'DataSketches'", 0},
    {"settings", "hll", "'precision=6, hash=redis, seed=0'", 0},
    {"settings", "compact", "'exact=false'", 0},
    {"settings", "postgres", "'regwidth=6,expthresh=4,sparseon=no'", 0},
    {"settings", "bounds", "'epsilon=0.5, delta=1e-3'", 0},
    {"settings", "grid", "'width=9, depth=2, conservative=on'", 0},
    {"settings", "topk", "'k=2, counters=3'", 0},
    {"settings", "filter", "'fpr=.1, capacity=9, grow=off'", 0},
    {"settings", "rules", "'affinity=numeric, collate=rtrim'", 0},
    {"settings", "base64", "'iVNL AQ=='", 0},
    {"settings", "hex", "quote(x'8953')", 0},
    {"settings", "cuckoo", "'fingerprint_bits=32'", 0},
    {0},
};

uint8_t *copy_exactly(struct bytes bytes) {
    uint8_t *copy = malloc(bytes.size ? bytes.size : 1);
    if (!copy)
        abort();
    return bytes.size ? memcpy(copy, bytes.data, bytes.size) : copy;
}

void free_bytes(struct bytes bytes) {
    free((void *)bytes.data);
}

struct bytes form_bytes(sqlite3 *db, const struct form *form) {
    sqlite3_stmt *statement = prepare(db, format_sql("SELECT %s", form->expression).text);
    int code = sqlite3_step(statement);
    CHECK(code == SQLITE_ROW, "%s: %s", form->expression, sqlite3_errmsg(db));
    struct bytes bytes = {sqlite3_column_blob(statement, 0), 0};
    bytes.size = (size_t)sqlite3_column_bytes(statement, 0);
    bytes.data = copy_exactly(bytes);
    sqlite3_finalize(statement);
    return bytes;
}
