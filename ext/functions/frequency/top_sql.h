// What topk and topk_distinct share: how many are reported, and how many are kept.
#ifndef SKETCH_TOP_SQL_H
#define SKETCH_TOP_SQL_H

#include "sketches/frequency/top_k.h"
#include "sqlite/settings.h"

enum { TOP_K_SETTING, TOP_COUNTERS_SETTING, TOP_SETTING_COUNT };

// The start of a list of settings.
#define TOP_SETTINGS                                                                               \
    {"k", SETTING_WHOLE, DEFAULT_TOP_K, 1, MAX_TOP_K, .positional = true}, {                       \
        "counters", SETTING_WHOLE, .least = 1, .most = MAX_TOP_K_COUNTERS                          \
    }

// Unless it is given, `limit` is no more than `most_by_default`, or k if that is more.
bool choose_top_size(const struct settings *settings, uint32_t most_by_default, uint32_t *k,
                     uint32_t *limit, struct call *call);

// The rows of an _items table: k, or as many as argument 2 asks for, of those that are `kept`.
bool count_top_rows(struct request *request, uint32_t k, size_t kept, int64_t *row_count);

#endif
