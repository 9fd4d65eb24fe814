#include "functions/frequency/top_sql.h"

// By default there are at least this many counters for each of the k that are reported. No error of
// topk is then above total / (16 * k).
enum { COUNTERS_PER_RESULT = 16 };

bool choose_top_size(const struct settings *settings, uint32_t most_by_default, uint32_t *k,
                     uint32_t *limit, struct call *call) {
    *k = (uint32_t)settings->values[TOP_K_SETTING];
    uint64_t usual = larger(DEFAULT_TOP_K_COUNTERS, (uint64_t)COUNTERS_PER_RESULT * *k);
    *limit = settings->given[TOP_COUNTERS_SETTING]
                 ? (uint32_t)settings->values[TOP_COUNTERS_SETTING]
                 : (uint32_t)larger(smaller(usual, most_by_default), *k);
    return *limit >= *k ||
           fail(call, "counters must be at least k, which is %" PRIu32 ", not %" PRIu32, *k,
                *limit);
}

bool count_top_rows(struct request *request, uint32_t k, size_t kept, int64_t *row_count) {
    static const struct setting list[] = {{"n", SETTING_WHOLE, .most = 1e15, .positional = true},
                                          {0}};
    struct settings settings;
    if (!parse_settings(request, 1, list, &settings))
        return false;
    *row_count = (int64_t)smaller(kept, settings.given[0] ? (uint64_t)settings.values[0] : k);
    return true;
}
