// What the filters share. A filter says whether a key is in a set. It never misses a key that was
// added, but takes a share of all other keys to be in too: its false-positive rate, or `fpr`.
//
// A filter keeps no keys, so when it is full it cannot be rebuilt larger. It grows by layers, as
// in Almeida, Baquero, Preguica and Hutchison, "Scalable Bloom Filters" (Information Processing
// Letters, 2007). Each layer is a filter of its own. New keys go into the newest, and a lookup asks
// them all, so their rates add up. To bound that sum, each has a tighter rate than the one before:
//
//   level                      0          1            2
//   keys                       capacity   2 capacity   4 capacity
//   rate, Bloom                fpr        fpr / 4      fpr / 8       in all, below 1.5 fpr
//   rate, cuckoo or quotient   fpr        fpr / 2      fpr / 4       in all, below 2 fpr
//
// A key reaches a filter as its digest, a hash of 128 bits. Every stored filter starts with:
//
//   | header: form = layers; shape = 1 if it may grow | capacity (32) | fpr (a 32-bit float) |
//
// A float is too coarse to record how this SQLite or that one rounded the literal 0.01.
#ifndef SKETCH_FILTER_H
#define SKETCH_FILTER_H

#include "base/hash.h"
#include "base/header.h"

#define DEFAULT_FPR 0.01
#define MIN_FPR 1e-9
#define MAX_CAPACITY 4000000000U // a round number that fits its 32 stored bits

enum { DEFAULT_CAPACITY = 1024 };
enum { MAX_LAYERS = 32 }; // enough doublings to take a capacity of 1 past the largest
enum { CAPACITY_AT = 12, FPR_AT = 16, FILTER_HEADER_SIZE = 20 };

struct filter_settings {
    uint32_t seed;
    uint32_t capacity;
    uint32_t fpr_bits; // of the float, so that sizing can use integers alone
    bool grow;
};

// The bits of 1e-9f and 1.0f. Positive floats order as their bits do.
#define MIN_FPR_BITS 0x3089705FU
#define UNIT_FPR_BITS 0x3F800000U

enum { FLOAT_FRACTION_BITS = 23, FLOAT_EXPONENT_BIAS = 127 };

uint32_t fpr_to_bits(double fpr);
float fpr_from_bits(uint32_t bits);

// ceil(log2(1 / fpr)): how often 1 must be halved to be at most fpr. Each halving costs a key a
// bit.
static inline unsigned fpr_halvings(const struct filter_settings *settings) {
    return FLOAT_EXPONENT_BIAS - (settings->fpr_bits >> FLOAT_FRACTION_BITS);
}

// fpr is this times 2^-(FLOAT_FRACTION_BITS + fpr_halvings).
static inline uint64_t fpr_mantissa(const struct filter_settings *settings) {
    return (settings->fpr_bits & low_bits(FLOAT_FRACTION_BITS)) | 1 << FLOAT_FRACTION_BITS;
}

enum placement { PLACED, NO_ROOM, PLACEMENT_FAILED };

static inline uint64_t layer_capacity(const struct filter_settings *settings, unsigned level) {
    return (uint64_t)settings->capacity << level;
}

// `header_size` is the kind's own, and at least FILTER_HEADER_SIZE.
static ALWAYS_INLINE bool filter_open(struct bytes blob, size_t header_size,
                                      struct filter_settings *settings, unsigned *layer_count,
                                      struct call *call) {
    if (!check_size_at_least(blob, header_size, call))
        return false;
    struct header header = header_read(blob);
    *settings = (struct filter_settings){header.seed, load32(blob.data + CAPACITY_AT),
                                         load32(blob.data + FPR_AT), header.shape != 0};
    *layer_count = header.form;
    if (RARELY(header.hash != HASH_MURMUR3) || RARELY(header.shape > 1) ||
        (RARELY(header.form != 1) &&
         (!settings->grow || !header.form || header.form > MAX_LAYERS)) ||
        RARELY(settings->capacity < 1 || settings->capacity > MAX_CAPACITY) ||
        RARELY(settings->fpr_bits < MIN_FPR_BITS || settings->fpr_bits >= UNIT_FPR_BITS))
        return fail_damaged(call, "its header holds an impossible value");
    return true;
}

uint8_t *filter_write_header(struct buffer *out, enum kind_id kind,
                             const struct filter_settings *settings, unsigned layer_count,
                             uint64_t size, struct call *call);

bool filter_check_compatible(const struct filter_settings *a, const struct filter_settings *b,
                             struct call *call);

// Fails, with the cure, unless a filter with this many layers may have one more.
bool filter_check_growth(const struct filter_settings *settings, unsigned layer_count,
                         unsigned most_layers, struct call *call);

bool filter_fail_merge(const struct filter_settings *settings, struct call *call);

#endif
