#include "sketches/membership/cuckoo/morton_table.h"

#include "base/invariants.h"

// The share of the slots that is filled at a layer's capacity. It can be above a cuckoo table's
// 95%, because a free slot serves every bucket of its block.
enum { LOAD_PERCENT = 98 };

// With more, too many buckets would overflow.
enum { MOST_KEYS_PER_100_BUCKETS = 110 };

// In a full table, the share of lookups that meet a set overflow bit is under 32 / 160, or under
// a block's slots / 160 if that is more.
enum { OVERFLOW_SHARE_FLOOR = 32, OVERFLOW_SHARE_SCALE = 160 };

// An insertion gives up after this many relocations, and the overflow list takes the last victim.
enum { MOST_KICKS = 500 };

// Each new overflow bit raises the rate, so victims come from buckets that have theirs set already.
// Once in this many kicks any bucket may give one, so that an insertion is not confined to those.
enum { KICKS_PER_FREE_CHOICE = 16 };

enum { CHUNK_BITS = 56 }; // whole bytes that one read of bits can take

// Whether a full table keeps the rate. A lookup meets the fingerprints of a bucket, and as many
// again if its overflow bit is set.
static bool keeps_rate(const struct filter_settings *settings, struct cuckoo_shape shape) {
    uint64_t slots = shape.base_block_slots;
    uint64_t met =
        LOAD_PERCENT * slots * (OVERFLOW_SHARE_SCALE + larger(slots, OVERFLOW_SHARE_FLOOR));
    uint64_t fingerprints = low_bits(shape.base_bits) * fpr_mantissa(settings);
    uint64_t allowed = fingerprints >> (FLOAT_FRACTION_BITS + fpr_halvings(settings) - 16);
    return met << 16 <= allowed * 100 * OVERFLOW_SHARE_SCALE * shape.block_buckets;
}

// The shape with the most slots in a block, and then the longest fingerprints, that keeps the rate.
// Stored filters are checked against this, so no result may ever change.
static struct cuckoo_shape morton_shape_of(const struct filter_settings *settings) {
    struct cuckoo_shape best = {0}, shape = {0};
    unsigned fewest = (unsigned)larger(fpr_halvings(settings) - 1, FEWEST_MORTON_BITS);
    for (shape.base_bits = fewest; shape.base_bits <= fewest + 2; shape.base_bits++) {
        for (shape.block_buckets = FEWEST_BLOCK_BUCKETS; shape.block_buckets <= MOST_BLOCK_BUCKETS;
             shape.block_buckets++) {
            shape.base_block_slots =
                (unsigned)smaller((8 * FIRST_BLOCK_SIZE - morton_slots_at(shape)) / shape.base_bits,
                                  MOST_KEYS_PER_100_BUCKETS * shape.block_buckets / LOAD_PERCENT);
            if (shape.base_block_slots >= best.base_block_slots && keeps_rate(settings, shape))
                best = shape;
        }
    }
    uint64_t per_100_blocks = larger((uint64_t)LOAD_PERCENT * best.base_block_slots, 1);
    best.base_buckets = (100 * (uint64_t)settings->capacity + per_100_blocks - 1) / per_100_blocks *
                        best.block_buckets;
    return best;
}

static uint64_t morton_size(struct cuckoo_shape shape) {
    return shape_buckets(shape) / shape.block_buckets * morton_block_size(shape);
}

static void morton_store_shape(struct cuckoo_shape shape, uint8_t *stored) {
    store32(stored, (uint32_t)(shape.base_buckets / shape.block_buckets));
    stored[4] = (uint8_t)shape.base_bits;
    stored[5] = (uint8_t)shape.block_buckets;
    store_le(stored + 6, 2, shape.base_block_slots);
}

static unsigned slots_in_use(struct cuckoo_shape shape, const uint8_t *block) {
    return morton_slots_before(block, shape.block_buckets);
}

// No block counts more fingerprints than it has slots, and all that follows them is zeros.
static bool morton_is_safe(struct cuckoo_shape shape, const uint8_t *table) {
    size_t size = morton_block_size(shape);
    for (const uint8_t *block = table, *end = table + morton_size(shape); block < end;
         block += size) {
        unsigned used = slots_in_use(shape, block);
        struct bit_reader rest = {{block, size}, morton_slots_at(shape) + used * shape_bits(shape)};
        if (used > morton_block_slots(shape))
            return false;
        while (rest.position < 8 * size) {
            if (bits_read(&rest, CHUNK_BITS))
                return false;
        }
    }
    return true;
}

static uint64_t morton_slot(struct cuckoo_shape shape, const uint8_t *block, unsigned slot) {
    return morton_slots_from(shape, block, slot) & low_bits(shape_bits(shape));
}

static struct table_block morton_block_of(struct cuckoo_shape shape, uint64_t bucket) {
    struct morton_place place = morton_place_of(shape, bucket);
    return (struct table_block){place.block_at, morton_block_size(shape), place.index};
}

static unsigned morton_read_bucket(struct cuckoo_shape shape, const uint8_t *table, uint64_t bucket,
                                   uint64_t fingerprints[BUCKET_SLOTS]) {
    struct morton_place place = morton_place_of(shape, bucket);
    const uint8_t *block = table + place.block_at;
    unsigned first = morton_slots_before(block, place.index),
             count = morton_fullness(block, place.index);
    for (unsigned i = 0; i < count; i++)
        fingerprints[i] = morton_slot(shape, block, first + i);
    return count;
}

static bool morton_holds(struct cuckoo_shape shape, const uint8_t *table, struct spot spot) {
    return morton_bucket_has(shape, table, morton_place_of(shape, spot.bucket), spot.fingerprint) ||
           morton_bucket_has(shape, table, morton_place_of(shape, spot.alternate),
                             spot.fingerprint);
}

static bool morton_finds(struct cuckoo_shape shape, const uint8_t *table, struct spot spot) {
    return morton_finds_from(shape, table, (uint32_t)spot.bucket / shape.block_buckets, spot);
}

static bool morton_has_overflow_bit(struct cuckoo_shape shape, const uint8_t *table,
                                    uint64_t bucket) {
    struct morton_place place = morton_place_of(shape, bucket);
    return morton_overflows(table + place.block_at, place.index);
}

static void morton_set_overflow_bit(struct cuckoo_shape shape, uint8_t *table, uint64_t bucket) {
    struct morton_place place = morton_place_of(shape, bucket);
    set_bits_at(table + place.block_at, place.index % OVERFLOW_BITS, 1);
}

// Replaces a field, and gives what it held.
static uint64_t swap_field(uint8_t *block, unsigned at, unsigned bits, uint64_t field) {
    uint64_t word = load64(block + at / 8), old = word >> at % 8 & low_bits(bits);
    store64(block + at / 8, word ^ (old ^ field) << at % 8);
    return old;
}

// Moves the block's bits from `start` to `end` by one fingerprint, up or down. `carried` fills the
// gap at one end, and the fingerprint at the other is dropped.
static void shift_slots(struct cuckoo_shape shape, uint8_t *block, unsigned first, unsigned end,
                        bool up, uint64_t carried) {
    unsigned bits = shape_bits(shape), at_once = WIDEST_FIELD / bits;
    while (first < end) {
        unsigned count = (unsigned)smaller(at_once, end - first), kept = (count - 1) * bits;
        unsigned slot = up ? first : end - count;
        uint64_t old = morton_slots_from(shape, block, slot) & low_bits(kept + bits);
        swap_field(block, morton_slots_at(shape) + slot * bits, kept + bits,
                   up ? (old & low_bits(kept)) << bits | carried : old >> bits | carried << kept);
        carried = up ? old >> kept : old & low_bits(bits);
        first += up ? count : 0;
        end -= up ? 0 : count;
    }
}

static bool has_room(struct cuckoo_shape shape, const uint8_t *table, uint64_t bucket) {
    struct morton_place place = morton_place_of(shape, bucket);
    const uint8_t *block = table + place.block_at;
    return morton_fullness(block, place.index) < MORTON_BUCKET_SLOTS &&
           slots_in_use(shape, block) < morton_block_slots(shape);
}

static void put_in_bucket(struct cuckoo_shape shape, uint8_t *table, struct spot spot) {
    assert(has_room(shape, table, spot.bucket));
    struct morton_place place = morton_place_of(shape, spot.bucket);
    uint8_t *block = table + place.block_at;
    unsigned count = morton_fullness(block, place.index);
    shift_slots(shape, block, morton_slots_before(block, place.index) + count,
                slots_in_use(shape, block) + 1, true, spot.fingerprint);
    swap_field(block, OVERFLOW_BITS + 2 * place.index, 2, count + 1);
}

static bool take_from_bucket(struct cuckoo_shape shape, uint8_t *table, struct spot spot) {
    struct morton_place place = morton_place_of(shape, spot.bucket);
    uint8_t *block = table + place.block_at;
    unsigned first = morton_slots_before(block, place.index),
             count = morton_fullness(block, place.index);
    for (unsigned slot = first; slot < first + count; slot++) {
        if (morton_slot(shape, block, slot) == spot.fingerprint) {
            shift_slots(shape, block, slot, slots_in_use(shape, block), false, 0);
            swap_field(block, OVERFLOW_BITS + 2 * place.index, 2, count - 1);
            return true;
        }
    }
    return false;
}

static bool morton_remove(struct cuckoo_shape shape, uint8_t *table, struct spot spot) {
    if (take_from_bucket(shape, table, spot))
        return true;
    if (!morton_has_overflow_bit(shape, table, spot.bucket))
        return false;
    return take_from_bucket(shape, table, spot_reversed(spot));
}

// Chooses who is kicked out so that a spot can have its first bucket: the spot itself, or a
// fingerprint of its bucket or, unless that is full, of its block. That is one whose other bucket
// has room, or else any. Only those whose overflow bit is set are asked, unless `asks_all`.
static bool choose_victim(struct cuckoo_shape shape, const uint8_t *table, struct spot spot,
                          bool asks_all, uint64_t chance, struct spot *victim) {
    struct morton_place place = morton_place_of(shape, spot.bucket);
    const uint8_t *block = table + place.block_at;
    uint64_t asked = asks_all ? UINT64_MAX : load_le(block, OVERFLOW_BITS / 8) * 0x0001000100010001;
    asked &= morton_fullness(block, place.index) == MORTON_BUCKET_SLOTS
                 ? (uint64_t)1 << place.index
                 : UINT64_MAX >> (MOST_BLOCK_BUCKETS - shape.block_buckets);
    unsigned count = asked >> place.index & 1;
    *victim = spot;
    if (count && has_room(shape, table, spot.alternate))
        return true;
    for (; asked; asked &= asked - 1) {
        uint64_t bucket = spot.bucket - place.index + trailing_zeros(asked), held[BUCKET_SLOTS];
        for (unsigned i = morton_read_bucket(shape, table, bucket, held); i-- > 0;) {
            struct spot candidate = spot_at(shape, bucket, held[i]);
            if (has_room(shape, table, candidate.alternate)) {
                *victim = candidate;
                return true;
            }
            // Reservoir sampling: the nth candidate replaces the choice with a chance of 1 in n.
            count++;
            chance *= GOLDEN_RATIO;
            if (scale_word(chance, count) == 0)
                *victim = candidate;
        }
    }
    return count > 0;
}

// The bucket that a fingerprint leaves gets its overflow bit set, so lookups still find it.
static bool morton_insert(struct cuckoo_shape shape, uint8_t *table, struct spot *spot,
                          bool may_relocate) {
    for (unsigned kick = 0; !has_room(shape, table, spot->bucket); kick++) {
        if (kick == (may_relocate ? MOST_KICKS : 0))
            return false;
        uint64_t chance = scramble(spot->bucket << 32 ^ spot->fingerprint << 10 ^ kick) | 1;
        struct spot victim;
        bool is_chosen = false;
        if (kick % KICKS_PER_FREE_CHOICE != KICKS_PER_FREE_CHOICE - 1)
            is_chosen = choose_victim(shape, table, *spot, false, chance, &victim);
        if (!is_chosen)
            choose_victim(shape, table, *spot, true, chance, &victim);
        morton_set_overflow_bit(shape, table, victim.bucket);
        if (victim.bucket != spot->bucket || victim.fingerprint != spot->fingerprint) {
            take_from_bucket(shape, table, victim);
            put_in_bucket(shape, table, *spot);
        }
        *spot = spot_reversed(victim);
    }
    put_in_bucket(shape, table, *spot);
    return true;
}

const struct table_model morton_model = {
    .kind = KIND_MF,
    .shape_of = morton_shape_of,
    .size = morton_size,
    .stored_shape_size = MORTON_SHAPE_SIZE,
    .store_shape = morton_store_shape,
    .is_safe = morton_is_safe,
    .block_of = morton_block_of,
    .read_bucket = morton_read_bucket,
    .holds = morton_holds,
    .finds = morton_finds,
    .insert = morton_insert,
    .remove = morton_remove,
    .has_overflow_bit = morton_has_overflow_bit,
    .set_overflow_bit = morton_set_overflow_bit,
};
