// The stored form of a counting Bloom filter, and lookups in it. It starts as a Bloom filter does,
// with a bit for each counter that is not 0. Those counters follow in Elias's gamma code, in
// stretches of 1,024 elements that each start at a byte.
//
//   | filter header | a Bloom layer | the codes' bytes up to the end of each stretch (32 each) |
//   | codes |
#ifndef SKETCH_COUNTING_BLOOM_FORMAT_H
#define SKETCH_COUNTING_BLOOM_FORMAT_H

#include "sketches/membership/bloom/bloom.h"
#include "sketches/membership/counting_bloom/counting_bloom.h"

enum {
    STRETCH_ELEMENTS = 1024,
    COUNTING_HEADER_SIZE = FILTER_HEADER_SIZE + BLOOM_LAYER_HEADER_SIZE
};

enum { LONGEST_STRETCH = 16 * STRETCH_ELEMENTS }; // in bytes: no code has more than 125 bits

#define fail_counters(call) fail_damaged(call, "its counters are impossible")

// A stored filter, read in place.
struct counting_view {
    struct filter_settings settings;
    struct bloom_layer layer;
    struct bytes codes;
};

static inline uint64_t stretch_count(uint64_t element_count) {
    return (element_count + STRETCH_ELEMENTS - 1) / STRETCH_ELEMENTS;
}

static ALWAYS_INLINE bool counting_open(struct bytes blob, struct counting_view *view,
                                        struct call *call) {
    unsigned form;
    if (!filter_open(blob, COUNTING_HEADER_SIZE, &view->settings, &form, call))
        return false;
    view->layer = bloom_layer_at(blob.data + FILTER_HEADER_SIZE);
    if (RARELY(view->settings.grow) || RARELY(!view->layer.bit_count) ||
        RARELY(!view->layer.probes))
        return fail_damaged(call, "its header holds an impossible value");
    uint64_t codes_at =
        COUNTING_HEADER_SIZE + view->layer.bit_count / 8 + 4 * stretch_count(view->layer.bit_count);
    if (!check_size_at_least(blob, codes_at, call))
        return false;
    view->codes = (struct bytes){blob.data + codes_at, load32(blob.data + codes_at - 4)};
    return check_size(blob, codes_at + view->codes.size, call);
}

static ALWAYS_INLINE bool counting_look_up(struct bytes blob, struct digest key, int64_t *found,
                                           struct call *call) {
    struct counting_view view;
    if (!counting_open(blob, &view, call))
        return false;
    *found = bloom_layer_contains(view.layer, key);
    return true;
}

// From one stretch's bits and codes. The element's bit must be set. Gives 0 if the codes are
// damaged.
uint64_t counter_in_stretch(const uint8_t *bits, struct bytes codes, uint64_t element);

bool counting_look_up_count(struct bytes blob, struct digest key, int64_t *count,
                            struct call *call);

// These check all of the stored filter. A zeroed filter becomes a copy of one merged into it.
bool counting_summarise(const struct counting_view *view, struct bloom_summary *summary,
                        struct call *call);
bool counting_merge(struct counting_bloom *filter, struct bytes blob, struct call *call);
bool counting_unmerge(struct counting_bloom *filter, struct bytes blob, struct call *call);

bool counting_write(const struct counting_bloom *filter, struct buffer *out, struct call *call);

#endif
