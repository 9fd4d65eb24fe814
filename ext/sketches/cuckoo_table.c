#include "sketches/cuckoo_table.h"

// How many buckets a search for a free slot may visit. At a load of 95% it needs about ten.
enum { SEARCH_LIMIT = 2048 };

static void slot_set(uint8_t *table, unsigned bits, uint64_t slot, uint64_t fingerprint) {
    uint8_t *word = table + slot * bits / 8;
    unsigned shift = slot * bits % 8;
    store64(word, (load64(word) & ~(low_bits(bits) << shift)) | fingerprint << shift);
}

// Replaces one `old` fingerprint of the bucket, if it has any.
static ALWAYS_INLINE bool bucket_replace(uint8_t *table, unsigned bits, uint64_t bucket,
                                         uint64_t old, uint64_t fingerprint) {
    for (uint64_t slot = bucket * BUCKET_SLOTS; slot < (bucket + 1) * BUCKET_SLOTS; slot++) {
        if (slot_get(table, bits, slot) == old) {
            slot_set(table, bits, slot, fingerprint);
            return true;
        }
    }
    return false;
}

bool table_insert(struct cuckoo_shape shape, uint8_t *table, struct spot spot) {
    return bucket_replace(table, shape_bits(shape), spot.bucket, 0, spot.fingerprint) ||
           bucket_replace(table, shape_bits(shape), spot.other, 0, spot.fingerprint);
}

bool table_remove(struct cuckoo_shape shape, uint8_t *table, struct spot spot) {
    return bucket_replace(table, shape_bits(shape), spot.bucket, spot.fingerprint, 0) ||
           bucket_replace(table, shape_bits(shape), spot.other, spot.fingerprint, 0);
}

unsigned table_copies(struct cuckoo_shape shape, const uint8_t *table, struct spot spot) {
    unsigned bits = shape_bits(shape), copies = 0;
    for (unsigned i = 0; i < BUCKET_SLOTS; i++) {
        copies += slot_get(table, bits, spot.bucket * BUCKET_SLOTS + i) == spot.fingerprint;
        copies += slot_get(table, bits, spot.other * BUCKET_SLOTS + i) == spot.fingerprint;
    }
    return spot.bucket == spot.other ? copies / 2 : copies;
}

// A breadth-first search through full buckets. Its tree needs no links: after the two roots, step
// 2 + 4 s + i is where the fingerprint in slot i of step s could go. The first path that it finds
// is a shortest one, and so visits no bucket twice.
bool table_insert_by_moving(struct cuckoo_shape shape, uint8_t *table, struct spot spot) {
    uint32_t steps[SEARCH_LIMIT];
    steps[0] = (uint32_t)spot.bucket;
    steps[1] = (uint32_t)spot.other;
    unsigned bits = shape_bits(shape);

    for (size_t step = 2; step < SEARCH_LIMIT; step++) {
        uint64_t from = steps[(step - 2) / BUCKET_SLOTS];
        uint64_t moving = slot_get(table, bits, from * BUCKET_SLOTS + (step - 2) % BUCKET_SLOTS);
        steps[step] = (uint32_t)spot_at(shape, from, moving).other;
        if (!bucket_matches(table, bits, steps[step], 0))
            continue;

        for (; step >= 2; step = (step - 2) / BUCKET_SLOTS) {
            from = steps[(step - 2) / BUCKET_SLOTS];
            uint64_t slot = from * BUCKET_SLOTS + (step - 2) % BUCKET_SLOTS;
            bucket_replace(table, bits, steps[step], 0, slot_get(table, bits, slot));
            slot_set(table, bits, slot, 0);
        }
        return bucket_replace(table, bits, steps[step], 0, spot.fingerprint);
    }
    return false;
}
