#include "sketches/key_set.h"

#include "base/sort.h"
#include "sketches/hll_estimate.h"

enum { FEWEST_KEYS = 16, BATCH_OF_KEYS = 1024, RECENT_KEYS = 1024, GAUGE_PRECISION = 10 };

static const struct hll_settings gauge_settings = {.precision = GAUGE_PRECISION};

// Two ways to sort less. Neither has any effect on the result.
struct key_hints {
    uint32_t recent[RECENT_KEYS];        // where keys were last put, to catch frequent ones
    uint8_t gauge[1 << GAUGE_PRECISION]; // a HyperLogLog, to tell whether repeats are worth a sort
};

static bool is_mostly_distinct(const struct key_set *set) {
    if (!set->hints)
        return false;
    struct hll_view gauge = hll_view_of_registers(&gauge_settings, set->hints->gauge, false);
    return (uint64_t)hll_estimate(&gauge) >= set->count / 4 * 3;
}

static bool start_hints(struct key_set *set, struct call *call) {
    set->hints = allocate_zeroed(call, sizeof *set->hints);
    for (size_t i = 0; set->hints && i < set->count; i++)
        hll_mark(&gauge_settings, set->hints->gauge, set->keys[i].second);
    return set->hints != NULL;
}

static NEVER_INLINE bool make_room(struct key_set *set, struct call *call) {
    if (!set->hints && set->count >= FEWEST_KEYS && !start_hints(set, call))
        return false;
    uint64_t capacity = (uint64_t)set->count + set->count / 2;
    if (!is_mostly_distinct(set)) {
        key_set_settle(set);
        capacity = larger(2 * (uint64_t)set->count, set->hints ? BATCH_OF_KEYS : FEWEST_KEYS);
    }
    if (capacity <= set->capacity)
        return true;
    struct digest *keys = reallocate(call, set->keys, capacity * sizeof *keys);
    if (!keys)
        return false;
    set->keys = keys;
    set->capacity = (size_t)capacity;
    return true;
}

bool key_set_add(struct key_set *set, struct digest key, struct call *call) {
    if (set->count == set->capacity && !make_room(set, call))
        return false;
    if (set->hints) {
        uint32_t *recent = &set->hints->recent[key.first % RECENT_KEYS];
        if (*recent < set->count && digest_equal(set->keys[*recent], key))
            return true;
        *recent = (uint32_t)set->count;
        hll_mark(&gauge_settings, set->hints->gauge, key.second);
    }
    set->keys[set->count++] = key;
    return true;
}

void key_set_settle(struct key_set *set) {
    set->count = sort_distinct_digests(set->keys, set->count);
}

void key_set_free(struct key_set *set, struct call *call) {
    deallocate(call, set->keys);
    deallocate(call, set->hints);
    *set = (struct key_set){0};
}
