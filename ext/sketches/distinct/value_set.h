// The different values of one key of a top_distinct sketch: a HyperLogLog that is small while it
// has few values.
//
// It starts as a list of *tokens*, and becomes the registers of hll.h once it has more than a
// quarter as many tokens as there are registers. A token is all that the registers need of a hash
// (Ertl, "ExaLogLog", 2025; the sparse form of HyperLogLog++ is much the same). With precision p,
// the low p bits of a hash pick a register, and the lowest 1 above those gives the rank. So:
//
//     if any of the bits from p to 25 is set     the token is the hash's low 26 bits
//     otherwise, which is rare                   2^26 + (rank - (27 - p)) * 2^p + the register
//
// Two of n values share a token with a chance of about n^2 / 2^27, so a count of tokens is all but
// exact. Tokens are only appended. The list is sorted, and loses its repeats, when it is *settled*.
#ifndef SKETCH_VALUE_SET_H
#define SKETCH_VALUE_SET_H

#include "sketches/distinct/hll_estimate.h"

enum { TOKEN_HASH_BITS = 26, FIRST_TOKENS = 4 };

// A zeroed one is empty. Each function takes the precision, which the sets of a sketch share.
struct value_set {
    uint32_t count; // of tokens
    uint32_t capacity;
    bool is_settled;
    bool has_registers;
    union {
        uint32_t first_tokens[FIRST_TOKENS]; // while there is no `capacity`
        uint32_t *tokens;
        uint8_t *registers;
    };
};

static inline uint32_t most_tokens(unsigned precision) {
    return ((uint32_t)1 << precision) / sizeof(uint32_t);
}

static inline uint32_t largest_token(unsigned precision) {
    return ((uint32_t)1 << TOKEN_HASH_BITS) + ((65U - TOKEN_HASH_BITS) << precision) - 1;
}

static inline uint32_t token_of_hash(unsigned precision, uint64_t hash) {
    uint32_t low = (uint32_t)(hash & low_bits(TOKEN_HASH_BITS));
    if (USUALLY(low >> precision))
        return low;
    uint64_t high = hash >> TOKEN_HASH_BITS | (uint64_t)1 << (64 - TOKEN_HASH_BITS);
    return ((uint32_t)1 << TOKEN_HASH_BITS) + (trailing_zeros(high) << precision) + low;
}

static inline uint32_t *tokens_of(struct value_set *set) {
    return set->capacity ? set->tokens : set->first_tokens;
}

// In bytes, beside the structure itself.
static inline uint64_t value_set_memory(const struct value_set *set, unsigned precision) {
    return set->has_registers ? (uint64_t)1 << precision : sizeof(uint32_t) * set->capacity;
}

// Adds the hash if that takes no memory, as it nearly always does not. Rows of one visit come
// together, so a repeat of the last token is dropped at once.
static ALWAYS_INLINE bool value_set_add_in_place(struct value_set *set, unsigned precision,
                                                 uint64_t hash) {
    if (set->has_registers) {
        hll_mark(&(struct hll_settings){.precision = precision}, set->registers, hash);
        return true;
    }
    if (RARELY(set->count == larger(set->capacity, FIRST_TOKENS)))
        return false;
    uint32_t *tokens = tokens_of(set), token = token_of_hash(precision, hash);
    bool is_repeat = set->count && tokens[set->count - 1] == token;
    tokens[set->count] = token;
    set->count += !is_repeat;
    set->is_settled = false;
    return true;
}

bool value_set_add(struct value_set *set, unsigned precision, uint64_t hash, struct call *call);

// Each adds another set's values. That has the same precision or a higher one.
bool value_set_add_tokens(struct value_set *set, unsigned precision, const uint32_t *tokens,
                          uint32_t count, unsigned their_precision, struct call *call);
bool value_set_add_registers(struct value_set *set, unsigned precision,
                             const struct hll_view *registers, struct call *call);

bool value_set_lower_precision(struct value_set *set, unsigned from, unsigned to,
                               struct call *call);

// Its contents then depend only on its values, and not on how they came.
bool value_set_settle(struct value_set *set, unsigned precision, struct call *call);

// Gives up the tokens, however few.
bool value_set_use_registers(struct value_set *set, unsigned precision, struct call *call);

struct value_count {
    int64_t estimate;
    int64_t lower;
    int64_t upper;
};

// Of a settled set, which has this many tokens if it has no registers.
struct value_count count_values(unsigned precision, const uint8_t *registers, uint32_t token_count);

void value_set_free(struct value_set *set, struct call *call);

#endif
