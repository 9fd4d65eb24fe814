#include "promises.h"

#include <stddef.h>

#define EVERY_KIND "hll cms cs topk cf bf qf cbf mf quantile" // that has the common verbs
#define CHANGING_FILTERS "cf bf qf cbf mf"

#define SOUND(sketch) "sketch_check(" sketch ") = 'ok'"
#define AS_TEXT "CAST(?1 AS TEXT)"
#define THREE_ROWS "(SELECT ?1 AS s UNION ALL SELECT ?2 UNION ALL SELECT ?1)"

#define OVERFLOW "integer overflow"
#define FULL OVERFLOW "|the filter is full"
#define UNMERGEABLE OVERFLOW "|too many keys|differ in|, not a"
#define WRONG_HASH "build it with 'hash="

const struct promise promises[] = {
    {EVERY_KIND, "K_add(?1, NULL) = ?1", NULL},
    {EVERY_KIND, SOUND("K_add(?1, '0.25')"), FULL},
    {EVERY_KIND, SOUND("K_merge(?1, NULL)"), NULL},
    {EVERY_KIND, SOUND("K_merge(?1, ?1)"), OVERFLOW "|too many keys"},
    {EVERY_KIND, SOUND("K_merge(?2, ?1)"), UNMERGEABLE},
    {EVERY_KIND, "SELECT " SOUND("K_merge(s)") " FROM " THREE_ROWS, UNMERGEABLE},
    {"hll cms cs cbf quantile",
     "SELECT min(" SOUND("m") ") FROM (SELECT K_merge(s) OVER (ROWS 1 PRECEDING) AS m"
                              " FROM " THREE_ROWS ")",
     UNMERGEABLE},
    {"sketch", "json_valid(sketch_info(?1))", NULL},
    {"sketch", "sketch_from_text(hex(?1)) = ?1", NULL},
    {"sketch", "SELECT sketch = ?1 FROM sketch_pin(?1)", NULL},
    {"settings", "SELECT count(*) FROM sketch_profile(" AS_TEXT ")", NULL},

    {"hll", "hll_estimate(?1) BETWEEN hll_lower_bound(?1) AND hll_upper_bound(?1, 0.5)", NULL},
    {"hll", "hll_intersection(?1, ?1) = hll_estimate(?1)", NULL},
    {"hll", "hll_intersection(?2, ?1) BETWEEN 0 AND hll_estimate(?1)", UNMERGEABLE},
    {"hll", "hll_intersection(?2, ?1) = hll_intersection(?1, ?2)", UNMERGEABLE},
    {"hll", "hll_difference(?1, ?1) = 0 AND hll_difference(?1, NULL) = hll_estimate(?1)", NULL},
    {"hll", "ifnull(hll_jaccard(?1, ?2) BETWEEN 0 AND 1, 1)", UNMERGEABLE},
    {"hll",
     "SELECT min(estimate BETWEEN lower AND upper AND lower >= 0) FROM hll_venn(?1, ?2, "
     "hll_reduce(?1, 4))",
     UNMERGEABLE},
    {"hll", "hll_merge(?1, ?2) = hll_merge(?2, ?1)", UNMERGEABLE},
    {"hll", SOUND("hll_reduce(?1, 4)"), NULL},
    {"hll", "hll_merge(hll_compact(?1), NULL) = hll_merge(?1, NULL)", NULL},
    {"hll", SOUND("hll_compact(?1, 'exact=off')"), NULL},
    {"hll", SOUND("hll_import(hll_export(?1, 'postgres', 'regwidth=6'), 'postgres')"),
     WRONG_HASH "|hashes differently|holds at most 17"},
    {"hll", SOUND("hll_import(hll_export(?1, 'redis'), 'redis')"), WRONG_HASH "|holds only 14"},
    {"hll", SOUND("hll_import(hll_export(?1, 'datasketches'), 'datasketches')"), WRONG_HASH},
    {"hll", SOUND("hll_import(hll_export(?1, 'datasketches', 'compact=on'), 'datasketches')"),
     WRONG_HASH},

    {"cms cs topk quantile", SOUND("K_add(?1, 7, 4611686018427387904)"), OVERFLOW},
    {"cms cs", "K_error_bound(?1) >= 0", NULL},
    {"cms cs", "K_inner_product(?1, ?1) >= 0", "conservative"},
    {"cms cs", "K_inner_product(?2, ?1) NOT NULL", UNMERGEABLE "|conservative"},
    {"cms cs", "K_merge(K_compact(?1), NULL) = K_merge(?1, NULL)", NULL},
    {"cms cs", "K_estimate(K_compact(?1), 1) = K_estimate(?1, 1)", NULL},
    {"cms cs", "K_subtract(K_merge(?1, ?2), ?2) = K_merge(?1, NULL)", UNMERGEABLE "|conservative"},
    {"cms cs", SOUND("K_subtract(?1, ?2)"), UNMERGEABLE "|conservative|below 0"},
    {"cms cs", SOUND("K_scale(?1, 0.3)") " AND " SOUND("K_scale(?1, 1 - 1e-16)"), NULL},
    {"cms", "cms_estimate(?1, 7) + 3 = cms_estimate(cms_add(?1, 7, 3), 7)", OVERFLOW},
    {"cms", SOUND("cms_remove(?1, 2)"), "conservative|below 0"},
    {"cs", "cs_estimate(?1, 7) NOT NULL", NULL},
    {"cs", "cs_add(cs_add(?1, 7, -3), 7, 3) = cs_merge(?1, NULL)", OVERFLOW},

    {"topk",
     "SELECT total(value IS NULL OR error NOT BETWEEN 0 AND count - 1) = 0"
     " FROM topk_items(?1)",
     NULL},

    {"topk", "topk_estimate(topk_add(?1, 7, 3), 7) >= topk_estimate(?1, 7) + 3", OVERFLOW},

    {"topk_distinct", SOUND("K_add(?1, 7, '0.25')") " AND K_add(?1, 7, NULL) = ?1", OVERFLOW},
    {"topk_distinct", SOUND("K_merge(?1, NULL)"), NULL},
    {"topk_distinct", "SELECT " SOUND("K_merge(s)") " FROM " THREE_ROWS, UNMERGEABLE},
    {"topk_distinct", SOUND("K_merge(?1, K_merge(K_new(1, 'precision=4, counters=2'), ?1))"),
     UNMERGEABLE},
    {"topk_distinct",
     "SELECT total(NOT (estimate BETWEEN lower AND upper AND estimate <= row_count AND"
     " estimate = K_estimate(?1, key) AND " SOUND("hll") ")) = 0 FROM K_items(?1, 4)",
     NULL},

    {"rf", "SELECT min(rf_contains(?1, n) IN (0, 1)) FROM numbers WHERE n <= 40", NULL},
    {"qf cbf", "SELECT min((K_count(?1, n) > 0) = K_contains(?1, n)) FROM numbers WHERE n <= 8",
     NULL},
    {"qf cbf", "K_count(K_add(?1, 2), 2) > K_count(?1, 2)", FULL},
    {"cbf", "cbf_remove(cbf_add(?1, 2), 2) = ?1", OVERFLOW},
    {CHANGING_FILTERS, "K_contains(?1, 7) IN (0, 1)", NULL},
    {CHANGING_FILTERS, "K_contains(K_add(?1, 'new'), 'new')", FULL},
    {CHANGING_FILTERS,
     "SELECT min(K_contains(K_merge(?1, ?2), n) >= (K_contains(?1, n) | K_contains(?2, n)))"
     " FROM numbers WHERE n <= 8",
     UNMERGEABLE},
    {"cf qf cbf mf", SOUND("K_remove(K_remove(?1, 2), 'a')"), NULL},
    {"cf qf cbf mf",
     "SELECT min(K_contains(K_remove(K_add(?1, 2), 2), n) >= K_contains(?1, n))"
     " FROM numbers WHERE n <= 8",
     FULL},
    {"bf", "bf_estimate(?1) >= 0", NULL},

    {"quantile",
     "ifnull(quantile_estimate(?1, 0.3) BETWEEN quantile_estimate(?1, 0) AND quantile_estimate(?1, "
     "0.9), 1)",
     NULL},
    {"quantile", "ifnull(quantile_rank(?1, 2) BETWEEN quantile_rank(?1, -1.5) AND 1, 1)", NULL},
    {"quantile",
     "ifnull(quantile_rank(?1, 2) BETWEEN quantile_rank_lower_bound(?1, 2) AND "
     "quantile_rank_upper_bound(?1, 2), 1)",
     NULL},
    {"quantile",
     "ifnull(quantile_mean(?1, 0.1, 1) BETWEEN quantile_estimate(?1, 0.1) AND "
     "quantile_estimate(?1, 1), 1)",
     NULL},
    {"quantile", "quantile_merge(?1, ?2) = quantile_merge(?2, ?1)", UNMERGEABLE},
    {"quantile",
     "SELECT ifnull(sum(count), 0) = json_extract(sketch_info(?1), '$.total') AND total(count < 0 "
     "OR low > high) = 0 FROM quantile_histogram(?1)",
     NULL},

    {"postgres redis datasketches", SOUND("hll_import(?1, 'K')"), NULL},
    {"postgres", SOUND("hll_import(" AS_TEXT ", 'postgres')"), NULL},

    {"settings", SOUND("hll_new(" AS_TEXT ")"), NULL},
    {"settings", SOUND("cms_new(" AS_TEXT ")"), NULL},
    {"settings", SOUND("cs_new(" AS_TEXT ")"), NULL},
    {"settings", SOUND("topk_new(" AS_TEXT ")"), NULL},
    {"settings", SOUND("topk_distinct_build(?1, ?1, " AS_TEXT ")"), NULL},
    {"settings", "json_valid(topk_distinct(" AS_TEXT ", ?1))", NULL},
    {"settings", SOUND("cf_new(" AS_TEXT ")"), NULL},
    {"settings", SOUND("bf_new(" AS_TEXT ")"), NULL},
    {"settings", SOUND("qf_new(" AS_TEXT ")"), NULL},
    {"settings", SOUND("cbf_new(" AS_TEXT ")"), NULL},
    {"settings", SOUND("mf_new(" AS_TEXT ")"), NULL},
    {"settings", "rf_contains(rf_build(?1, " AS_TEXT "), ?1)", NULL},
    {"settings", "qf_count(qf_build(?1, " AS_TEXT "), ?1)", NULL},
    {"settings", "cbf_contains(cbf_build(?1, " AS_TEXT "), ?1)", NULL},
    {"settings", "mf_contains(mf_build(?1, " AS_TEXT "), ?1)", NULL},
    {"settings", "length(sketch_digest(?1, ?1)) = 16", NULL},
    {"settings", "hll_count(?1, " AS_TEXT ") = 1", NULL},
    {"settings", "approx_count_distinct(?1, " AS_TEXT ") = 1", NULL},
    {"settings", "hll_estimate(hll_build(?1, 6, " AS_TEXT ")) = 1", NULL},
    {"settings", "cms_estimate(cms_build(?1, 0.5, " AS_TEXT "), ?1) = 1", NULL},
    {"settings", "cs_estimate(cs_build(?1, " AS_TEXT "), ?1) = 1", NULL},
    {"settings", SOUND("topk_build(?1, " AS_TEXT ")"), NULL},
    {"settings", "cf_contains(cf_build(?1, " AS_TEXT "), ?1)", NULL},
    {"settings", "bf_contains(bf_build(?1, " AS_TEXT "), ?1)", NULL},
    {"settings", SOUND("cms_build_weighted(1, " AS_TEXT ", 'width=2')"), NULL},
    {"settings", SOUND("cs_build_weighted(1, " AS_TEXT ", 'width=2')"), NULL},
    {"settings", SOUND("topk_build_weighted(1, " AS_TEXT ")"), NULL},
    {"settings", SOUND("cms_scale(cms_new(0.5), " AS_TEXT ")"), NULL},
    {"settings", SOUND("quantile_new(" AS_TEXT ")"), NULL},
    {"settings", SOUND("quantile_build_weighted(1, " AS_TEXT ")"), NULL},
    {"settings", "ifnull(sketch_check(quantile_build(" AS_TEXT ")), 'ok') = 'ok'", NULL},
    {"settings", "trim(approx_quantile(7, " AS_TEXT "), '[7,]') = ''", NULL},
    {"settings", "hll_upper_bound(hll_new(), " AS_TEXT ") = 0", NULL},
    {"settings", SOUND("hll_reduce(hll_new(), " AS_TEXT ")"), NULL},
    {"settings", SOUND("hll_compact(hll_new(4), " AS_TEXT ")"), NULL},
    {"settings", "hll_export(hll_new(4), " AS_TEXT ") NOT NULL", NULL},
    {"settings",
     SOUND("hll_import(hll_export(hll_add(hll_new(4), 1), 'postgres', " AS_TEXT "), 'postgres')"),
     NULL},
    {"settings", "sketch_hash(sketch_key(?1), " AS_TEXT ") NOT NULL", NULL},
    {"settings", "sketch_bucket(?1, " AS_TEXT ") >= 0", NULL},
    {"settings", "typeof(sketch_from_text(" AS_TEXT ")) IN ('blob', 'null')", NULL},
    {"settings", "json_valid(topk(" AS_TEXT "))", NULL},
    {0},
};
