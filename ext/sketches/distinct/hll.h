// HyperLogLog: counts distinct values (Flajolet, Fusy, Gandouet and Meunier, "HyperLogLog: the
// analysis of a near-optimal cardinality estimation algorithm", 2007).
//
// The low p bits of a value's hash pick one of m = 2^p registers, where p is the precision. The
// position of the lowest 1 in the rest is the value's rank. With p = 4:
//
//     ... 1 0 1 1 0 0 | 0 1 1 0       register 6, rank 3
//
// Half of all values have rank 1, a quarter rank 2, and so on. So a register whose highest rank is
// k has probably met about 2^k distinct values, and a repeated value changes nothing. One register
// is a rough guess, but m of them give an error of 0.78 / sqrt(m). Two sketches merge register by
// register, into the sketch of their union. registers.h has what a register keeps, and
// hll_estimate.c how the count is found.
//
// A sketch is the set of its hashes while that takes no more room than its registers would, and
// is exact until then. Its contents depend only on the set of values, never on how they arrived.
#ifndef SKETCH_HLL_H
#define SKETCH_HLL_H

#include "base/header.h"
#include "base/invariants.h"
#include "base/map.h"
#include "sketches/distinct/registers.h"

// The default is that of Redis, and the range is that of DataSketches, so theirs can be imported.
enum { HLL_MIN_PRECISION = 4, HLL_MAX_PRECISION = 21, HLL_DEFAULT_PRECISION = 14 };

// With hash=datasketches the low half of a hash is that library's coupon: a rank, above 26 bits
// of index. The high half only tells values apart.
enum { COUPON_INDEX_BITS = 26 };

struct hll_settings {
    unsigned precision;
    enum hash_id hash;
    uint32_t seed;
};

// A sketch that can change. A zeroed one takes the settings of the first sketch merged into it.
struct hll {
    struct hll_settings settings;
    struct map hashes;  // while exact
    uint8_t *registers; // after that
    bool classic;       // the registers have no history: they came from another system
};

// A sketch to read, known to be sound. It borrows from a BLOB or a `struct hll` where it can.
struct hll_view {
    struct hll_settings settings;
    bool exact;
    bool classic;
    size_t count;        // of hashes, or of registers
    const uint8_t *data; // ascending little-endian hashes, or registers
    void *owned;

    // Only on the way from a sparse BLOB to hll_merge(): `data` has just the registers listed here.
    const uint32_t *indexes;
};

static inline size_t hll_register_count(const struct hll_settings *settings) {
    return (size_t)1 << settings->precision;
}

static inline size_t hll_exact_limit(const struct hll_settings *settings) {
    return hll_register_count(settings) / sizeof(uint64_t);
}

// Rank k has probability 2^-k. The top rank stands for all from there on.
static inline unsigned hll_top_rank(const struct hll_settings *settings) {
    return settings->hash == HASH_DATASKETCHES ? HIGHEST_RANK : 65 - settings->precision;
}

static inline size_t hll_index(const struct hll_settings *settings, uint64_t hash) {
    return (size_t)(hash & low_bits(settings->precision));
}

static inline unsigned hll_rank(const struct hll_settings *settings, uint64_t hash) {
    if (settings->hash == HASH_DATASKETCHES)
        return (uint32_t)hash >> COUPON_INDEX_BITS;
    return 1 +
           trailing_zeros(hash >> settings->precision | (uint64_t)1 << (64 - settings->precision));
}

static inline void hll_mark(const struct hll_settings *settings, uint8_t *registers,
                            uint64_t hash) {
    register_add(&registers[hll_index(settings, hash)], hll_rank(settings, hash));
}

static inline struct map_key hll_key(uint64_t hash) {
    return (struct map_key){hash, 0};
}

static inline uint64_t hll_view_hash(const struct hll_view *view, size_t position) {
    assert(view->exact && position < view->count);
    return load64(view->data + position * sizeof(uint64_t));
}

uint64_t hll_hash(const struct hll_settings *settings, const struct item *item);

bool hll_add(struct hll *hll, uint64_t hash, struct call *call);

// The result has the lower of the two precisions, and is classic if either sketch is.
bool hll_merge(struct hll *hll, const struct hll_view *other, struct call *call);
bool hll_check_compatible(const struct hll_settings *a, const struct hll_settings *b,
                          struct call *call);

// Gives up exactness, if the sketch still has it.
bool hll_use_registers(struct hll *hll, struct call *call);

// Fills a zeroed sketch with the registers of another, which may be exact.
bool hll_copy_as_registers(struct hll *hll, const struct hll_view *other, struct call *call);

void hll_free(struct hll *hll, struct call *call);

// The view holds until the sketch next changes.
bool hll_view_of(const struct hll *hll, struct hll_view *view, struct call *call);
bool hll_view_of_hashes(const struct hll_settings *settings, const struct map *hashes,
                        struct hll_view *view, struct call *call);

// Puts ascending hashes into their stored byte order, and borrows them.
struct hll_view hll_view_of_words(const struct hll_settings *settings, uint64_t *hashes,
                                  size_t count);
struct hll_view hll_view_of_registers(const struct hll_settings *settings, const uint8_t *registers,
                                      bool classic);
void hll_view_free(struct hll_view *view, struct call *call);

#endif
