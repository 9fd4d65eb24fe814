// A Bloom filter (Bloom, "Space/Time Trade-offs in Hash Coding with Allowable Errors", CACM, 1970).
//
// It is an array of m bits, all clear at first. A key's hash picks k of them, its probes, and to
// add the key is to set those. A key is taken to be in if all its bits are set. With k = 3:
//
//   bit      0 1 2 3 4 5 6 7 8 9
//   add x    . 1 . . 1 . . 1 . .    sets 1, 4 and 7
//   add y    . 1 1 . 1 . . 1 . 1    sets 2, 4 and 9
//
// A key that probes 1, 3 and 9 was never added, since bit 3 is clear. One that probes 1, 2 and 9
// is a false positive. With a share f of the bits set, that befalls a share f^k of absent keys, so
// a layer is full when f^k reaches its rate. No key can be removed: bit 4 stands for both x and y.
// Two filters merge by OR. bloom_size.c chooses m and k, and filter.h tells how layers are added.
//
//   | filter header | for each layer: size in bytes (32), probes (8), bits |
#ifndef SKETCH_BLOOM_H
#define SKETCH_BLOOM_H

#include "base/bitstream.h"
#include "sketches/membership/bloom/bloom_size.h"

enum { BLOOM_LAYER_HEADER_SIZE = 5 };

// A stored filter, read in place.
struct bloom_view {
    struct filter_settings settings;
    unsigned layer_count;
    const uint8_t *first_layer;
};

struct bloom_layer {
    uint64_t bit_count;
    unsigned probes;
    const uint8_t *bits; // the next layer follows them
};

// A filter that can change, held in its stored form. A zeroed one becomes a copy of the first
// filter merged into it.
struct bloom {
    struct filter_settings settings;
    unsigned layer_count;
    struct buffer blob;
    size_t newest_at; // the layer that takes new keys
    uint64_t room;    // how many more of its bits may be set
};

static inline struct bloom_layer bloom_layer_at(const uint8_t *start) {
    return (struct bloom_layer){8 * (uint64_t)load32(start), start[4],
                                start + BLOOM_LAYER_HEADER_SIZE};
}

static inline void bloom_write_layer_header(uint8_t *start, uint64_t size, unsigned probes) {
    store32(start, (uint32_t)size);
    start[4] = (uint8_t)probes;
}

static inline uint64_t bloom_set_bits(struct bloom_layer layer) {
    return count_ones_in(layer.bits, (size_t)(layer.bit_count / 8));
}

static inline const uint8_t *bloom_layer_end(struct bloom_layer layer) {
    return layer.bits + layer.bit_count / 8;
}

static inline struct bloom_view bloom_view_of(const struct bloom *bloom) {
    return (struct bloom_view){bloom->settings, bloom->layer_count,
                               bloom->blob.data + FILTER_HEADER_SIZE};
}

// Checks the sizes of the layers against the BLOB's, and reads none of their bits.
static ALWAYS_INLINE bool bloom_open(struct bytes blob, struct bloom_view *view,
                                     struct call *call) {
    if (!filter_open(blob, FILTER_HEADER_SIZE, &view->settings, &view->layer_count, call))
        return false;
    view->first_layer = blob.data + FILTER_HEADER_SIZE;
    uint64_t size = FILTER_HEADER_SIZE;
    for (unsigned level = 0; level < view->layer_count; level++) {
        if (!check_size_at_least(blob, size + BLOOM_LAYER_HEADER_SIZE, call))
            return false;
        struct bloom_layer layer = bloom_layer_at(blob.data + size);
        if (!layer.bit_count || !layer.probes)
            return fail_damaged(call, "a layer has no bits or no probes");
        size += BLOOM_LAYER_HEADER_SIZE + layer.bit_count / 8;
    }
    return check_size(blob, size, call);
}

// Steps a key on to its next probe. With h1 + i * h2, a small filter could not reach a low rate.
static inline uint64_t bloom_next_probe(struct digest *key, uint64_t bit_count) {
    uint64_t position = scale_word(key->first, bit_count);
    key->first = key->first * GOLDEN_RATIO + (key->second | 1);
    return position;
}

static inline unsigned bloom_list_probes(struct digest key, uint64_t bit_count, unsigned probes,
                                         uint64_t *positions) {
    for (unsigned probe = 0; probe < probes; probe++)
        positions[probe] = bloom_next_probe(&key, bit_count);
    return probes;
}

static inline unsigned bloom_probe(struct bloom_layer layer, struct digest *key) {
    uint64_t position = bloom_next_probe(key, layer.bit_count);
    return layer.bits[position / 8] >> position % 8 & 1;
}

// Stopping at the first clear bit would be a coin toss to the branch predictor, and would make each
// probe's cache miss wait for the last.
static ALWAYS_INLINE bool bloom_layer_contains(struct bloom_layer layer, struct digest key) {
    enum { PROBES_AT_ONCE = 8 }; // about 1 absent key in 256 passes them, so the branch is no guess
    unsigned found = 1, left = layer.probes;
    do {
        unsigned now = (unsigned)smaller(left, PROBES_AT_ONCE);
        for (left -= now; now; now--)
            found &= bloom_probe(layer, &key);
    } while (left && found);
    return found;
}

static ALWAYS_INLINE bool bloom_contains(const struct bloom_view *view, struct digest key) {
    const uint8_t *next = view->first_layer;
    bool found = false;
    for (unsigned left = view->layer_count; left; left--) {
        struct bloom_layer layer = bloom_layer_at(next);
        found |= bloom_layer_contains(layer, key);
        next = bloom_layer_end(layer);
    }
    return found;
}

static ALWAYS_INLINE bool bloom_look_up(struct bytes blob, struct digest key, int64_t *found,
                                        struct call *call) {
    struct bloom_view view;
    if (!bloom_open(blob, &view, call))
        return false;
    *found = bloom_contains(&view, key);
    return true;
}

struct bloom_summary {
    int64_t keys; // an estimate
    double fpr;   // at present
};

bool bloom_check_layer_size(const struct filter_settings *settings, unsigned level,
                            struct bloom_layer layer, struct bloom_size *size, struct call *call);

// Checks each layer's size against the settings, and its bits against its size.
bool bloom_summarise(const struct bloom_view *view, struct bloom_summary *summary,
                     struct call *call);

bool bloom_start(struct bloom *bloom, const struct filter_settings *settings, struct call *call);

// As bloom_contains(), but it reads all of the key's bits in the newest layer. Their cache misses
// then overlap, and an add that follows has none.
bool bloom_contains_before_add(const struct bloom *bloom, struct digest key);

bool bloom_add(struct bloom *bloom, struct digest key, struct call *call);
bool bloom_merge(struct bloom *bloom, const struct bloom_view *other, struct call *call);

#endif
