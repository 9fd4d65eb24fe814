#include "sketches/distinct/value_set.h"

#include "base/sort.h"

#include <math.h>

// The keys that are reported are those with the highest estimates, and so more often than others
// those whose estimates are too high. Bounds of the usual two standard deviations would fail for
// the first of a thousand like keys. These hold for that one too.
#define BOUND_DEVIATIONS 4.0

// A hash that has this token.
static uint64_t hash_of_token(unsigned precision, uint32_t token) {
    if (USUALLY(token >> TOKEN_HASH_BITS == 0))
        return token;
    unsigned zeros = (token - ((uint32_t)1 << TOKEN_HASH_BITS)) >> precision;
    uint64_t lowest_one = (uint64_t)1 << zeros << TOKEN_HASH_BITS; // none for the top rank
    return lowest_one | (token & low_bits(precision));
}

static void mark_tokens(unsigned precision, uint8_t *registers, const uint32_t *tokens,
                        uint32_t count, unsigned their_precision) {
    struct hll_settings settings = {.precision = precision};
    for (uint32_t i = 0; i < count; i++)
        hll_mark(&settings, registers, hash_of_token(their_precision, tokens[i]));
}

void value_set_free(struct value_set *set, struct call *call) {
    if (set->has_registers || set->capacity)
        deallocate(call, set->tokens);
    *set = (struct value_set){0};
}

bool value_set_use_registers(struct value_set *set, unsigned precision, struct call *call) {
    if (set->has_registers)
        return true;
    uint8_t *registers = allocate_zeroed(call, (uint64_t)1 << precision);
    if (!registers)
        return false;
    mark_tokens(precision, registers, tokens_of(set), set->count, precision);
    value_set_free(set, call);
    *set = (struct value_set){.is_settled = true, .has_registers = true, .registers = registers};
    return true;
}

static bool resize_tokens(struct value_set *set, uint32_t capacity, struct call *call) {
    assert(capacity >= set->count && !set->has_registers);
    uint64_t size = sizeof(uint32_t) * capacity;
    uint32_t *tokens = set->capacity ? reallocate(call, set->tokens, size) : allocate(call, size);
    if (!tokens)
        return false;
    if (!set->capacity)
        memcpy(tokens, set->first_tokens, sizeof(uint32_t) * set->count);
    set->tokens = tokens;
    set->capacity = capacity;
    return true;
}

bool value_set_settle(struct value_set *set, unsigned precision, struct call *call) {
    enum { SLACK_WORTH_FREEING = 4 };
    if (set->is_settled)
        return true;
    size_t count = set->count;
    if (!sort_distinct_words32(tokens_of(set), &count, call))
        return false;
    set->count = (uint32_t)count;
    if (set->count > most_tokens(precision))
        return value_set_use_registers(set, precision, call);
    set->is_settled = true;
    if (count && set->capacity > SLACK_WORTH_FREEING * count)
        return resize_tokens(set, (uint32_t)larger(2 * count, FIRST_TOKENS), call);
    return true;
}

// For up to most_tokens() more. A list may be twice as long as that before it must be settled, so
// that sorting takes a fixed time for each token. The set may turn to registers.
static bool make_room_for_tokens(struct value_set *set, unsigned precision, uint32_t added,
                                 struct call *call) {
    uint32_t longest = 2 * most_tokens(precision);
    if (!set->has_registers && set->count + added > longest &&
        !value_set_settle(set, precision, call))
        return false;
    uint32_t capacity = (uint32_t)larger(set->capacity, FIRST_TOKENS);
    if (set->has_registers || set->count + added <= capacity)
        return true;
    uint64_t wanted = larger(2 * (uint64_t)capacity, set->count + added);
    return resize_tokens(set, (uint32_t)smaller(wanted, longest), call);
}

bool value_set_add(struct value_set *set, unsigned precision, uint64_t hash, struct call *call) {
    return make_room_for_tokens(set, precision, 1, call) &&
           value_set_add_in_place(set, precision, hash);
}

bool value_set_add_tokens(struct value_set *set, unsigned precision, const uint32_t *tokens,
                          uint32_t count, unsigned their_precision, struct call *call) {
    if (their_precision != precision) {
        for (uint32_t i = 0; call->status == STATUS_OK && i < count; i++)
            value_set_add(set, precision, hash_of_token(their_precision, tokens[i]), call);
        return call->status == STATUS_OK;
    }
    if (!make_room_for_tokens(set, precision, count, call))
        return false;
    if (set->has_registers) {
        mark_tokens(precision, set->registers, tokens, count, precision);
        return true;
    }
    memcpy(tokens_of(set) + set->count, tokens, sizeof *tokens * count);
    set->count += count;
    set->is_settled = false;
    return true;
}

bool value_set_add_registers(struct value_set *set, unsigned precision,
                             const struct hll_view *registers, struct call *call) {
    if (!value_set_use_registers(set, precision, call))
        return false;
    struct hll ours = {registers->settings, .registers = set->registers};
    ours.settings.precision = precision;
    return hll_merge(&ours, registers, call);
}

bool value_set_lower_precision(struct value_set *set, unsigned from, unsigned to,
                               struct call *call) {
    struct value_set lowered = {0};
    struct hll_view view =
        hll_view_of_registers(&(struct hll_settings){.precision = from}, set->registers, false);
    bool ok = set->has_registers
                  ? value_set_add_registers(&lowered, to, &view, call)
                  : value_set_add_tokens(&lowered, to, tokens_of(set), set->count, from, call);
    value_set_free(set, call);
    *set = lowered;
    return ok;
}

// The values that are hidden behind another's token follow a Poisson law.
static struct value_count count_behind_tokens(uint32_t token_count) {
    const double negligible = 0.005, deviations = 2.5;
    double share = (double)token_count / (1 << TOKEN_HASH_BITS);
    double hidden = token_count * (share / 2 + share * share / 3);
    int64_t count = token_count;
    if (hidden < negligible)
        return (struct value_count){count, count, count};
    double spread = deviations * sqrt(hidden);
    return (struct value_count){count + (int64_t)round(hidden),
                                count + (int64_t)floor(fmax(hidden - spread, 0)),
                                count + (int64_t)ceil(hidden + spread)};
}

struct value_count count_values(unsigned precision, const uint8_t *registers,
                                uint32_t token_count) {
    if (!registers)
        return count_behind_tokens(token_count);
    struct hll_view view =
        hll_view_of_registers(&(struct hll_settings){.precision = precision}, registers, false);
    int64_t estimate = hll_estimate(&view);
    double factor = exp(BOUND_DEVIATIONS * hll_standard_error(&view));
    return (struct value_count){estimate, saturate(floor((double)estimate / factor)),
                                saturate(ceil((double)estimate * factor))};
}
