// A ribbon filter: a fixed set, in close to the least space. It is the bumped ribbon retrieval, or
// BuRR, of Dillinger, Huebschle-Schneider, Sanders and Walzer, "Fast Succinct Retrieval and
// Approximate Membership Using Ribbon" (SEA 2022).
//
// The filter is a row of slots of r bits each, and a key is an equation. Its hash gives a start,
// coefficients that pick some of the up to 64 slots from there on, and a fingerprint of r bits,
// which the XOR of those slots must equal. The filter is a solution to all its keys' equations. Any
// other key's equation holds only by chance, at the rate 2^-r. Sorted by start, the coefficients
// lie in a ribbon along the diagonal, which makes Gaussian elimination quick. With a width of 4:
//
//   slot    0 1 2 3 4 5 6
//   x       1 0 1 1          slot 0 ^ slot 2 ^ slot 3 = the fingerprint of x
//   y         1 1 0 1
//   z             1 0 0 1
//
// There are fewer starts than keys, so that no slot is wasted, and so not every equation can hold.
// Each bucket of starts has a threshold, and the keys that start below it are bumped: they get
// another digest, and a start in the next layer. All the layers lie in one band of slots.
//
// Eight slots are a group, which has a byte for each bit of a fingerprint. The groups before the
// split have one byte less, which gives rates between the powers of two.
//
//   | filter header: capacity = keys | groups (32) | split (32) | size of the tail (32) |
//   | the first layer's thresholds | the groups |
//   | tail: for each further layer, its starts (varint) and thresholds; 0, and digests left over |
#ifndef SKETCH_RIBBON_H
#define SKETCH_RIBBON_H

#include "base/invariants.h"
#include "sketches/membership/filter.h"

enum {
    RIBBON_GROUPS_AT = FILTER_HEADER_SIZE,
    RIBBON_SPLIT_AT = 24,
    RIBBON_TAIL_SIZE_AT = 28,
    RIBBON_HEADER_SIZE = 32,
    MOST_RIBBON_LAYERS = 12, // each bumps about 1 key in 16, so eight nearly do for 2^32 keys
    BUCKET_STARTS = 128,     // so that the thresholds take 1/64 of a bit for each key
    GROUP_SLOTS = 8,
    WINDOW_GROUPS = 8, // so that an equation's coefficients are one word
    WIDEST_GROUP = 32, // in bytes; the least rate takes 30

    // The band's first groups are zeros, and not stored. The keys that start in them fill the
    // slots after them, which would otherwise have too few keys before them to be filled.
    UNSTORED_GROUPS = 3,
};

// A layer is overloaded: it has one start fewer for each 16 keys, so that its slots all get an
// equation. About that share of its keys is bumped.
enum { KEYS_PER_MISSING_START = 16 };

// A threshold is stored in two bits, so it is one of four. The builder takes the least that bumps
// the key whose equation failed, and the last bumps the whole bucket, so one always serves.
// A bucket need seldom lose many keys, so the middle two are low. A million keys at 8 bits each
// take 0.27% more than those bits; with 10 and 30 it is 0.33%, with 32 and 64 0.52%, and with
// evenly spaced thresholds 1.4%. They are part of the stored format.
enum { NO_THRESHOLD = 0, LOW_THRESHOLD = 18, HIGH_THRESHOLD = 40, FULL_THRESHOLD = BUCKET_STARTS };

struct ribbon_layer {
    uint64_t starts;
    const uint8_t *thresholds; // two bits for each bucket
};

// A stored filter, read in place. Groups are numbered from the first that is stored.
struct ribbon_view {
    struct filter_settings settings;
    unsigned narrow_size; // of a group before the split
    uint64_t group_count;
    uint64_t split;
    struct ribbon_layer first_layer;
    struct bytes groups;
    struct bytes tail;
};

static inline uint64_t ribbon_first_starts(uint64_t keys) {
    return keys <= BUCKET_STARTS ? keys : keys - keys / KEYS_PER_MISSING_START;
}

static inline uint64_t thresholds_size(uint64_t starts) {
    return (starts + 4 * (uint64_t)BUCKET_STARTS - 1) / (4 * (uint64_t)BUCKET_STARTS);
}

static inline unsigned threshold_of_code(unsigned code) {
    const uint32_t a_byte_each =
        NO_THRESHOLD | LOW_THRESHOLD << 8 | HIGH_THRESHOLD << 16 | (uint32_t)FULL_THRESHOLD << 24;
    assert(code < 4);
    return a_byte_each >> 8 * code & 0xFF;
}

static inline unsigned ribbon_threshold(struct ribbon_layer layer, uint64_t bucket) {
    return threshold_of_code(layer.thresholds[bucket / 4] >> bucket % 4 * 2 & 3);
}

static inline bool ribbon_bumps(struct ribbon_layer layer, uint64_t start) {
    return start % BUCKET_STARTS < ribbon_threshold(layer, start / BUCKET_STARTS);
}

// A permutation, so that keys that differ still do.
static inline struct digest ribbon_rehash(struct digest key) {
    key.first ^= scramble(key.second + GOLDEN_RATIO);
    key.second ^= scramble(key.first + GOLDEN_RATIO);
    return key;
}

// The slots of the key's equation, from its start at bit 0 to the end of its window.
static inline uint64_t ribbon_coefficients(struct digest key, uint64_t slot) {
    return (key.second + GOLDEN_RATIO) >> slot % GROUP_SLOTS | 1;
}

static inline uint32_t ribbon_fingerprint(struct digest key) {
    return (uint32_t)key.first;
}

static inline uint64_t ribbon_group_at(const struct ribbon_view *view, uint64_t group) {
    return group * view->narrow_size + larger(group, view->split) - view->split;
}

static ALWAYS_INLINE bool ribbon_open(struct bytes blob, struct ribbon_view *view,
                                      struct call *call) {
    unsigned form;
    if (!filter_open(blob, RIBBON_HEADER_SIZE, &view->settings, &form, call))
        return false;
    view->narrow_size = fpr_halvings(&view->settings) - 1;
    view->group_count = load32(blob.data + RIBBON_GROUPS_AT);
    view->split = load32(blob.data + RIBBON_SPLIT_AT);
    if (RARELY(view->settings.grow) || RARELY(view->split > view->group_count))
        return fail_damaged(call, "its header holds an impossible value");
    view->first_layer = (struct ribbon_layer){ribbon_first_starts(view->settings.capacity),
                                              blob.data + RIBBON_HEADER_SIZE};
    uint64_t groups_at = RIBBON_HEADER_SIZE + thresholds_size(view->first_layer.starts);
    uint64_t tail_at = groups_at + ribbon_group_at(view, view->group_count);
    if (!check_size(blob, tail_at + load32(blob.data + RIBBON_TAIL_SIZE_AT), call))
        return false;
    view->groups = (struct bytes){blob.data + groups_at, (size_t)(tail_at - groups_at)};
    view->tail = (struct bytes){blob.data + tail_at, (size_t)(blob.size - tail_at)};
    return true;
}

// Checks `bits` bits of the key's equation, eight at a time, in a window whose groups lie `stride`
// bytes apart. It reads up to 7 bytes past them.
static ALWAYS_INLINE bool window_satisfies(const uint8_t *window, size_t stride, unsigned bits,
                                           struct digest key, uint64_t slot) {
    uint64_t coefficients = ribbon_coefficients(key, slot) << slot % GROUP_SLOTS;
    uint64_t wrong = ribbon_fingerprint(key);
    for (unsigned done = 0; done < bits; done += 8) {
        uint64_t sums = 0;
        UNROLL(8)
        for (size_t group = 0; group < WINDOW_GROUPS; group++)
            sums ^= load64(window + group * stride + done) &
                    (coefficients >> 8 * group & 0xFF) * EACH_BYTE;
        sums ^= sums >> 4;
        sums ^= sums >> 2;
        sums ^= sums >> 1;
        wrong ^= (sums & EACH_BYTE) * 0x0102040810204080 >> 56 << done; // the parities, gathered
    }
    return !(wrong & low_bits(bits));
}

// For a window at an end of the band, or across the split.
bool ribbon_satisfies_anywhere(const struct ribbon_view *view, struct digest key, uint64_t slot);

static ALWAYS_INLINE bool ribbon_satisfies(const struct ribbon_view *view, struct digest key,
                                           uint64_t slot) {
    uint64_t group = slot / GROUP_SLOTS - UNSTORED_GROUPS;
    unsigned size = view->narrow_size + (group >= view->split);
    uint64_t at = ribbon_group_at(view, group);
    if (RARELY(slot / GROUP_SLOTS < UNSTORED_GROUPS) ||
        RARELY(view->split - group - 1 < WINDOW_GROUPS) ||
        RARELY(at + (uint64_t)WINDOW_GROUPS * size + 8 > view->groups.size))
        return ribbon_satisfies_anywhere(view, key, slot);
    return window_satisfies(view->groups.data + at, size, size, key, slot);
}

bool ribbon_look_up_bumped(const struct ribbon_view *view, struct digest key, int64_t *found,
                           struct call *call);

static ALWAYS_INLINE bool ribbon_look_up(struct bytes blob, struct digest key, int64_t *found,
                                         struct call *call) {
    struct ribbon_view view;
    if (!ribbon_open(blob, &view, call))
        return false;
    uint64_t start = scale_word(key.first, view.first_layer.starts);
    if (RARELY(ribbon_bumps(view.first_layer, start)))
        return ribbon_look_up_bumped(&view, key, found, call);
    *found = ribbon_satisfies(&view, key, start);
    return true;
}

struct ribbon_layers {
    unsigned count;
    struct ribbon_layer layers[MOST_RIBBON_LAYERS];
    struct bytes left_over;
};

// Needs only the view's first layer and tail, and checks all of them.
bool ribbon_read_layers(const struct ribbon_view *view, struct ribbon_layers *layers,
                        struct call *call);

// The share of all digests that start before the split, out of RIBBON_WHOLE, and rounded up.
#define RIBBON_WHOLE ((uint64_t)1 << 62)
uint64_t ribbon_narrow_share(const struct ribbon_layers *layers, uint64_t split);

double ribbon_expected_fpr(const struct ribbon_view *view, const struct ribbon_layers *layers);

#endif
