// Finds a fingerprint in one stored layer of a quotient filter. quotient_format.h has its form.
#ifndef SKETCH_QUOTIENT_LAYER_H
#define SKETCH_QUOTIENT_LAYER_H

#include "base/bitstream.h"
#include "sketches/membership/quotient/quotient.h"

enum {
    GROUP_QUOTIENTS = 1 << FEWEST_QUOTIENT_BITS,
    MOST_REPEATS = 8, // which take about the space of an entry in the list
    LAYER_COUNTS_SIZE = 8,
    LISTED_SIZE = 16,
    SCANNED_BITS = 56, // whole bytes that one read of bits can take
};

#define fail_runs(call) fail_damaged(call, "its runs do not agree with its totals")

// A stored layer. Its sizes all follow from the first three fields.
struct quotient_layer {
    unsigned fingerprint_bits;
    uint64_t entries;
    uint64_t listed;
    unsigned remainder_bits;
    uint64_t groups;
    uint64_t bits_at; // in bytes from the layer's start, as are the next two
    uint64_t list_at;
    uint64_t size;
    const uint8_t *data;
};

// A quotient costs 1.25 bits, and doubling their number saves a bit an entry. So there are from 0.8
// to 1.6 quotients for each entry.
static ALWAYS_INLINE void measure_layer(struct quotient_layer *layer) {
    unsigned quotient_bits = bit_width(larger((4 * layer->entries + 4) / 5, GROUP_QUOTIENTS) - 1);
    quotient_bits = (unsigned)smaller(quotient_bits, layer->fingerprint_bits);
    layer->remainder_bits = layer->fingerprint_bits - quotient_bits;
    layer->groups = (uint64_t)1 << (quotient_bits - FEWEST_QUOTIENT_BITS);
    layer->bits_at = LAYER_COUNTS_SIZE + 4 * layer->groups;
    layer->list_at =
        layer->bits_at +
        (layer->groups * GROUP_QUOTIENTS + layer->entries * (1 + layer->remainder_bits) + 7) / 8;
    layer->size = layer->list_at + layer->listed * LISTED_SIZE;
}

struct quotient_group {
    uint64_t entries;
    struct bit_reader runs;
    uint64_t remainders_at; // where the runs end
};

static ALWAYS_INLINE uint64_t remainder_of(const struct quotient_layer *layer,
                                           const struct quotient_group *group, uint64_t entry) {
    struct bit_reader reader = {group->runs.input,
                                group->remainders_at + entry * layer->remainder_bits};
    return bits_read(&reader, layer->remainder_bits);
}

// Past the end there are only zeros, so this ends whatever the bytes are.
static ALWAYS_INLINE void skip_runs(struct bit_reader *runs, unsigned count) {
    uint64_t ends = ~bits_peek(runs) << 1 | 1; // as if one ended just before
    for (unsigned here; (here = count_ones(ends &= low_bits(SCANNED_BITS))) <= count;) {
        count -= here;
        runs->position += SCANNED_BITS - 1;
        ends = ~bits_peek(runs);
        runs->position++;
    }
    runs->position += select_one(ends, count);
}

// How many of the entries from `first` on, of a run of `length`, have this remainder.
static ALWAYS_INLINE uint64_t repeats_in_run(const struct quotient_layer *layer,
                                             const struct quotient_group *group, uint64_t first,
                                             uint64_t length, uint64_t remainder) {
    enum { AT_ONCE = 3 }; // few runs are longer, and a branch on the length would be a guess
    while (RARELY(length > 2 * MOST_REPEATS + 2)) {
        uint64_t half = length / 2;
        bool is_below = remainder_of(layer, group, first + half) < remainder;
        first += is_below ? half : 0;
        length = is_below ? length - half : half + MOST_REPEATS;
    }
    uint64_t repeats = 0;
    UNROLL(3)
    for (unsigned i = 0; i < AT_ONCE; i++)
        repeats += (i < length) & (remainder_of(layer, group, first + i) == remainder);
    for (uint64_t i = AT_ONCE; RARELY(i < length); i++)
        repeats += remainder_of(layer, group, first + i) == remainder;
    return repeats;
}

static ALWAYS_INLINE uint64_t group_index(const struct quotient_layer *layer,
                                          uint64_t fingerprint) {
    return (fingerprint >> layer->remainder_bits) / GROUP_QUOTIENTS;
}

static ALWAYS_INLINE bool repeats_in_group(const struct quotient_layer *layer,
                                           struct quotient_group group, uint64_t fingerprint,
                                           uint64_t *repeats) {
    uint64_t quotient = fingerprint >> layer->remainder_bits;
    uint64_t start = group.runs.position + quotient % GROUP_QUOTIENTS;
    skip_runs(&group.runs, quotient % GROUP_QUOTIENTS);
    uint64_t first = group.runs.position - start, length = bits_read_unary(&group.runs);
    *repeats =
        repeats_in_run(layer, &group, first, length, fingerprint & low_bits(layer->remainder_bits));
    return USUALLY(first + length <= group.entries);
}

static inline struct map_key listed_name(const uint8_t *list, size_t index) {
    return map_key_of_word(load64(list + index * LISTED_SIZE));
}

#endif
