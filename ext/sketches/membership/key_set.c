#include "sketches/membership/key_set.h"

#include "base/sort.h"
#include "sketches/distinct/hll_estimate.h"

enum {
    FEWEST_KEYS = 16,     // room at first, since a GROUP BY may have many small sets
    BATCH_OF_KEYS = 1024, // the least room after that, so that a few keys are not sorted often
    RECENT_KEYS = 2048,   // places in the table of drop_recent_repeats()
    GAUGE_PRECISION = 10, // a kilobyte of registers, for an error of 3%
};

static const struct hll_settings gauge_settings = {.precision = GAUGE_PRECISION};

// A sort that would free less than a quarter of the room is not worth its time. A small set is
// quick to sort, and has no gauge.
static bool is_mostly_distinct(struct key_set *set) {
    if (!set->gauge)
        return false;
    for (size_t i = set->gauged; i < set->count; i++)
        hll_mark(&gauge_settings, set->gauge, set->keys[i].second);
    set->gauged = set->count;
    struct hll_view gauge = hll_view_of_registers(&gauge_settings, set->gauge, false);
    return (uint64_t)hll_estimate(&gauge) >= set->count / 4 * 3;
}

// Drops most repeats of frequent keys, for much less than a sort would cost.
static void drop_recent_repeats(struct key_set *set) {
    uint32_t recent[RECENT_KEYS] = {0}; // where keys were last put
    struct digest *keys = set->keys;
    size_t kept = 1;
    for (size_t i = 1; i < set->count; i++) {
        uint32_t *place = &recent[keys[i].first % RECENT_KEYS];
        if (!digest_equal(keys[*place], keys[i])) {
            *place = (uint32_t)kept;
            keys[kept++] = keys[i];
        }
    }
    set->count = kept;
}

static bool resize_key_set(struct key_set *set, uint64_t capacity, struct call *call) {
    struct digest *keys = reallocate(call, set->keys, capacity * sizeof *keys);
    if (!keys)
        return false;
    set->keys = keys;
    set->capacity = (size_t)capacity;
    return true;
}

bool key_set_trim(struct key_set *set, struct call *call) {
    return resize_key_set(set, set->count, call);
}

bool key_set_make_room(struct key_set *set, struct call *call) {
    uint64_t capacity = (uint64_t)set->count + set->count / 2;
    if (!is_mostly_distinct(set)) {
        if (set->count >= BATCH_OF_KEYS)
            drop_recent_repeats(set);
        key_set_settle(set);
        set->gauged = set->gauge ? set->count : 0;
        capacity = larger(2 * (uint64_t)set->count, set->capacity ? BATCH_OF_KEYS : FEWEST_KEYS);
    }
    if (!set->gauge && set->count >= BATCH_OF_KEYS) {
        set->gauge = allocate_zeroed(call, hll_register_count(&gauge_settings));
        if (!set->gauge)
            return false;
    }
    return capacity <= set->capacity || resize_key_set(set, capacity, call);
}

void key_set_settle(struct key_set *set) {
    set->count = sort_distinct_pairs(set->keys, set->count);
    set->gauged = 0;
}

void key_set_free(struct key_set *set, struct call *call) {
    deallocate(call, set->keys);
    deallocate(call, set->gauge);
    *set = (struct key_set){0};
}
