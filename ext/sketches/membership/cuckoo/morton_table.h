// One layer of a Morton filter (Breslow and Jayasena, "Morton Filters: Faster, Space-Efficient
// Cuckoo Filters via Biasing, Compression, and Decoupled Logical Sparsity", PVLDB, 2018). Read
// cuckoo.h first: only the layout of the table differs.
//
// Its buckets have room for three fingerprints, but hold about one, so most keys fit their first
// bucket. Empty slots are not stored: a block of buckets, the size of a cache line, shares its
// slots. A block has three parts, which the paper calls the overflow tracking array, the fullness
// counter array and the fingerprint storage array:
//
//   | 16 overflow bits | each bucket's fullness (2 bits) | the fingerprints, bucket by bucket |
//                        1  0  2  1  ...                   a7 | 3c 91 | 05 ...
//
// A bucket's fingerprints start at the sum of the counters before it: here bucket 2 has 3c and 91.
//
// A bucket's overflow bit is set when a fingerprint leaves it for its alternate. A lookup reads the
// alternate only if that bit is set, so it compares few fingerprints, and those can be short.
// Buckets share the bits, and none is ever cleared, as other keys may depend on it.
#ifndef SKETCH_MORTON_TABLE_H
#define SKETCH_MORTON_TABLE_H

#include "sketches/membership/cuckoo/spot.h"

enum {
    FIRST_BLOCK_SIZE = 64, // a cache line, at level 0
    OVERFLOW_BITS = 16,
    MORTON_BUCKET_SLOTS = 3, // the most that a counter of 2 bits holds
    FEWEST_BLOCK_BUCKETS = 8,
    MOST_BLOCK_BUCKETS = 64, // whose counters fill two words
    FEWEST_MORTON_BITS = 5,
    MORTON_SHAPE_SIZE = 8,
};

extern const struct table_model morton_model;

static inline unsigned morton_slots_at(struct cuckoo_shape shape) {
    return OVERFLOW_BITS + 2 * shape.block_buckets;
}

// A layer that was added by growth has more room, so that it overflows less than the first.
enum { SLOTS_PER_SPARE_SLOT = 7 };

static inline unsigned morton_block_slots(struct cuckoo_shape shape) {
    unsigned spare = (shape.base_block_slots + SLOTS_PER_SPARE_SLOT - 1) / SLOTS_PER_SPARE_SLOT;
    return shape.base_block_slots + (shape.level ? spare : 0);
}

static inline size_t morton_block_size(struct cuckoo_shape shape) {
    return shape.level
               ? (morton_slots_at(shape) + morton_block_slots(shape) * shape_bits(shape) + 7) / 8
               : FIRST_BLOCK_SIZE;
}

// | blocks (32) | bits of a fingerprint (8) | buckets in a block (8) | slots in a block (16) |
// Gives the number of blocks, or 0 if no table could have the shape.
static ALWAYS_INLINE uint64_t morton_load_shape(const uint8_t *stored, struct cuckoo_shape *shape) {
    uint64_t blocks = load32(stored);
    *shape = (struct cuckoo_shape){blocks * stored[5], stored[4], 0, stored[5],
                                   (unsigned)load_le(stored + 6, 2)};
    if (RARELY(shape->base_bits < FEWEST_MORTON_BITS || shape->base_bits > 32) ||
        RARELY(shape->block_buckets < FEWEST_BLOCK_BUCKETS ||
               shape->block_buckets > MOST_BLOCK_BUCKETS) ||
        RARELY(morton_slots_at(*shape) + shape->base_block_slots * shape->base_bits >
               8 * FIRST_BLOCK_SIZE))
        return 0;
    return blocks;
}

// A bucket within its block.
struct morton_place {
    size_t block_at;
    unsigned index;
};

static inline struct morton_place morton_place_in(struct cuckoo_shape shape, uint64_t block,
                                                  uint64_t bucket) {
    return (struct morton_place){(size_t)block * morton_block_size(shape),
                                 (unsigned)(bucket - block * shape.block_buckets)};
}

// A BLOB has fewer than 2^32 buckets, and the narrower division is much the faster.
static inline struct morton_place morton_place_of(struct cuckoo_shape shape, uint64_t bucket) {
    return morton_place_in(shape, (uint32_t)bucket / shape.block_buckets, bucket);
}

static inline unsigned morton_fullness(const uint8_t *block, unsigned index) {
    return block[OVERFLOW_BITS / 8 + index / 4] >> index % 4 * 2 & 3;
}

// The counts of the buckets before this one, which may be one past the last.
static ALWAYS_INLINE unsigned morton_slots_before(const uint8_t *block, unsigned index) {
    unsigned in_first = (unsigned)smaller(index, 32), in_second = index - in_first;
    uint64_t first = load64(block + OVERFLOW_BITS / 8),
             second = load64(block + OVERFLOW_BITS / 8 + 8);
    first &= ~(UINT64_MAX << in_first << in_first);
    second &= ~(UINT64_MAX << in_second << in_second);
    return (unsigned)((sum_pairs_by_byte(first) + sum_pairs_by_byte(second)) * EACH_BYTE >> 56);
}

// The slot in the low bits, and whatever follows it above.
static inline uint64_t morton_slots_from(struct cuckoo_shape shape, const uint8_t *block,
                                         unsigned slot) {
    unsigned at = morton_slots_at(shape) + slot * shape_bits(shape);
    return load64(block + at / 8) >> at % 8;
}

static inline bool morton_overflows(const uint8_t *block, unsigned index) {
    return load_le(block, OVERFLOW_BITS / 8) >> index % OVERFLOW_BITS & 1;
}

// It stays within the block, whatever the counts say.
static ALWAYS_INLINE bool morton_bucket_has(struct cuckoo_shape shape, const uint8_t *table,
                                            struct morton_place place, uint64_t fingerprint) {
    const uint8_t *block = table + place.block_at;
    unsigned bits = shape_bits(shape), count = morton_fullness(block, place.index);
    unsigned first = morton_slots_before(block, place.index);
    if (RARELY(first + count > morton_block_slots(shape)))
        return false;
    if (USUALLY(bits * MORTON_BUCKET_SLOTS <= WIDEST_FIELD)) {
        uint64_t ones = ((uint64_t)1 << bits | 1) << bits | 1; // 0 - 1 borrows from the top bit
        uint64_t differing = morton_slots_from(shape, block, first) ^ fingerprint * ones;
        return (differing - ones) & ~differing & ones << (bits - 1) & low_bits(count * bits);
    }
    bool found = false;
    for (unsigned slot = first; slot < first + count; slot++)
        found |= (morton_slots_from(shape, block, slot) & low_bits(bits)) == fingerprint;
    return found;
}

// `block` is that of the spot's first bucket.
static ALWAYS_INLINE bool morton_finds_from(struct cuckoo_shape shape, const uint8_t *table,
                                            uint64_t block, struct spot spot) {
    struct morton_place place = morton_place_in(shape, block, spot.bucket);
    bool goes_on = morton_overflows(table + place.block_at, place.index);
    bool found = morton_bucket_has(shape, table, place, spot.fingerprint);
    if (RARELY(goes_on))
        found |= morton_bucket_has(shape, table, morton_place_of(shape, spot.alternate),
                                   spot.fingerprint);
    return found;
}

#endif
