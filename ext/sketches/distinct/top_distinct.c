#include "sketches/distinct/top_distinct.h"

#include "base/sort.h"

// What a key takes beside its structure: its share of the hash table, and the allocator's own.
enum { KEY_OVERHEAD = 4 * sizeof(struct map_entry) + 24 };

// At a low precision a large key is hardly larger than a small one, and would leave them no room.
enum { LEAST_ROOM_FOR_LARGE_KEY = 4096 };

// A short text is its own map key, which spares it the hash. Other keys may meet in one map key.
static ALWAYS_INLINE struct map_key map_key_of_top_key(const struct item *key) {
    int64_t integer;
    if (item_as_integer(key, &integer))
        return map_key_of_word((uint64_t)integer);
    if (key->type != ITEM_TEXT || key->bytes.size >= sizeof(struct map_key))
        return map_key_of_digest(hash_item(key, 0));
    struct bytes text = key->bytes;
    uint64_t size_mark = (uint64_t)(text.size + 1) << 56;
    if (text.size <= sizeof(uint64_t))
        return (struct map_key){load_partial(text.data, text.size), size_mark};
    return (struct map_key){load64(text.data),
                            load_partial(text.data + 8, text.size - 8) | size_mark};
}

static ALWAYS_INLINE bool is_same_top_key(const struct item *a, const struct item *b) {
    if (a->type == ITEM_TEXT && b->type == ITEM_TEXT)
        return bytes_equal(a->bytes, b->bytes);
    if (a->type == ITEM_INTEGER && b->type == ITEM_INTEGER)
        return a->integer == b->integer;
    return item_compare(a, b) == 0;
}

// NULL if the key is not kept. `place` is then the map key that is free for it.
static ALWAYS_INLINE struct top_key *find_top_key(const struct top_distinct *top,
                                                  const struct item *key, struct map_key *place) {
    for (*place = map_key_of_top_key(key);; place->second++) {
        struct top_key *found = map_get_pointer(&top->by_key, *place);
        if (!found || USUALLY(is_same_top_key(&found->key, key)))
            return found;
    }
}

static uint64_t memory_of_top_key(const struct top_distinct *top, const struct top_key *kept) {
    return KEY_OVERHEAD + sizeof *kept + (item_has_bytes(&kept->key) ? kept->key.bytes.size : 0) +
           value_set_memory(&kept->values, top->settings.precision);
}

static struct top_key *add_top_key(struct top_distinct *top, const struct item *key,
                                   struct map_key place, struct call *call) {
    uint64_t size = item_has_bytes(key) ? key->bytes.size : 0;
    struct top_key *added = allocate(call, sizeof *added + size);
    if (!added)
        return NULL;
    *added = (struct top_key){.key = *key};
    if (item_has_bytes(key))
        added->key.bytes.data = memcpy(added->key_bytes, key->bytes.data, (size_t)size);
    if (!buffer_append(&top->keys, &added, sizeof(struct top_key *), call)) {
        deallocate(call, added);
        return NULL;
    }
    top->memory += memory_of_top_key(top, added);
    return map_set(&top->by_key, place, (uintptr_t)added, call) ? added : NULL;
}

// Of 1 and 1.0 the INTEGER stays, and of two zeros the positive, in whatever order they come.
static ALWAYS_INLINE struct top_key *enter_top_key(struct top_distinct *top, const struct item *key,
                                                   struct call *call) {
    struct map_key place;
    struct top_key *kept = find_top_key(top, key, &place);
    if (!kept)
        return add_top_key(top, key, place, call);
    if (RARELY(kept->key.type == ITEM_REAL) &&
        (key->type == ITEM_INTEGER || double_to_bits(key->real) == 0))
        kept->key = *key;
    return kept;
}

static void free_top_key(struct top_key *kept, struct call *call) {
    value_set_free(&kept->values, call);
    deallocate(call, kept);
}

void top_distinct_free(struct top_distinct *top, struct call *call) {
    for (size_t index = 0; index < count_top_keys(top); index++)
        free_top_key(top_key_at(top, index), call);
    buffer_free(&top->keys, call);
    map_free(&top->by_key, call);
    *top = (struct top_distinct){0};
}

struct value_count count_key_values(unsigned precision, const uint8_t *registers,
                                    uint32_t token_count, int64_t rows) {
    struct value_count count = count_values(precision, registers, token_count);
    return (struct value_count){(int64_t)smaller((uint64_t)count.estimate, (uint64_t)rows),
                                (int64_t)smaller((uint64_t)count.lower, (uint64_t)rows),
                                (int64_t)smaller((uint64_t)count.upper, (uint64_t)rows)};
}

static bool settle_top_keys(struct top_distinct *top, struct call *call) {
    top->memory = 0;
    for (size_t index = 0; index < count_top_keys(top); index++) {
        struct top_key *kept = top_key_at(top, index);
        if (!value_set_settle(&kept->values, top->settings.precision, call))
            return false;
        top->memory += memory_of_top_key(top, kept);
    }
    return true;
}

// A pair that sorts the greatest score first, and among equals the key that came first.
struct scored_key {
    uint64_t inverted_score;
    uint64_t index;
};

// Half of the keys are chosen by the values that they are known to have, so that a leader is never
// dropped for a newcomer with a large error. The rest are chosen by the most that they may have, as
// in Space-Saving. That keeps the floor low, and gives a newcomer time to show what it has.
static void choose_best_keys(const struct top_distinct *top, size_t wanted,
                             struct scored_key *scored, bool *is_chosen, int64_t *floor) {
    size_t count = count_top_keys(top), by_known_values = (wanted + 1) / 2;
    for (size_t index = 0; index < count; index++) {
        const struct top_key *kept = top_key_at(top, index);
        const uint8_t *registers = kept->values.has_registers ? kept->values.registers : NULL;
        int64_t seen =
            count_key_values(top->settings.precision, registers, kept->values.count, kept->rows)
                .upper;
        scored[index] = (struct scored_key){~larger((uint64_t)seen, 1), index};
    }
    sort_pairs(scored, count);
    for (size_t rank = by_known_values; rank < count; rank++) {
        const struct top_key *kept = top_key_at(top, (size_t)scored[rank].index);
        scored[rank].inverted_score -= (uint64_t)(top->floor - kept->credit);
    }
    sort_pairs(scored + by_known_values, count - by_known_values);
    for (size_t rank = 0; rank < wanted; rank++)
        is_chosen[scored[rank].index] = true;
    *floor = (int64_t)larger((uint64_t)top->floor, ~scored[wanted].inverted_score);
}

bool *top_distinct_choose(struct top_distinct *top, size_t wanted, int64_t *floor,
                          struct call *call) {
    size_t count = count_top_keys(top);
    bool *is_chosen = settle_top_keys(top, call) ? allocate(call, count + 1) : NULL;
    if (!is_chosen)
        return NULL;
    *floor = top->floor;
    memset(is_chosen, count <= wanted, count);
    if (count <= wanted)
        return is_chosen;
    struct scored_key *scored = allocate(call, sizeof *scored * (uint64_t)count);
    if (!scored) {
        deallocate(call, is_chosen);
        return NULL;
    }
    choose_best_keys(top, wanted, scored, is_chosen, floor);
    deallocate(call, scored);
    return is_chosen;
}

// The survivors' errors stay as they were, so their credits rise with the floor.
static bool drop_weakest_keys(struct top_distinct *top, size_t wanted, struct call *call) {
    int64_t floor;
    bool *is_chosen = top_distinct_choose(top, wanted, &floor, call);
    if (!is_chosen)
        return false;
    struct top_key **keys = (void *)top->keys.data;
    size_t survivors = 0;
    map_clear(&top->by_key);
    for (size_t index = 0; index < count_top_keys(top); index++) {
        struct top_key *kept = keys[index];
        if (!is_chosen[index]) {
            top->memory -= memory_of_top_key(top, kept);
            free_top_key(kept, call);
            continue;
        }
        struct map_key place;
        find_top_key(top, &kept->key, &place);
        map_set(&top->by_key, place, (uintptr_t)kept, call);
        kept->credit += floor - top->floor;
        keys[survivors++] = kept;
    }
    top->keys.size = survivors * sizeof(struct top_key *);
    top->floor = floor;
    deallocate(call, is_chosen);
    return call->status == STATUS_OK;
}

// Settling the keys may be enough. If `limit` keys alone fill the budget, as very long ones can, a
// quarter of it is still left for new ones.
static bool keep_keys_within_budget(struct top_distinct *top, struct call *call) {
    const struct top_distinct_settings *settings = &top->settings;
    uint64_t large_key = larger((uint64_t)1 << settings->precision, LEAST_ROOM_FOR_LARGE_KEY);
    uint64_t budget = 2 * large_key * settings->limit, quarter = budget / 4;
    if (USUALLY(top->memory <= larger(budget, top->memory_of_survivors + quarter)))
        return true;
    if (!settle_top_keys(top, call))
        return false;
    while (top->memory > budget - quarter && count_top_keys(top) > settings->limit) {
        size_t wanted = (size_t)larger(count_top_keys(top) / 2, settings->limit);
        if (!drop_weakest_keys(top, wanted, call))
            return false;
    }
    top->memory_of_survivors = top->memory;
    return true;
}

bool top_distinct_add(struct top_distinct *top, const struct item *key, const struct item *value,
                      struct call *call) {
    unsigned precision = top->settings.precision;
    uint64_t hash = hash_item(value, top->settings.seed).first;
    if (RARELY(!add_count(&top->total, 1)))
        return fail_overflow(call);
    struct top_key *kept = enter_top_key(top, key, call);
    if (!kept)
        return false;
    bool is_new = kept->rows++ == 0;
    if (USUALLY(value_set_add_in_place(&kept->values, precision, hash)))
        return !is_new || keep_keys_within_budget(top, call);
    top->memory -= value_set_memory(&kept->values, precision);
    bool ok = value_set_add(&kept->values, precision, hash, call);
    top->memory += value_set_memory(&kept->values, precision);
    return ok && keep_keys_within_budget(top, call);
}

static bool lower_top_precision(struct top_distinct *top, unsigned precision, struct call *call) {
    for (size_t index = 0; index < count_top_keys(top); index++) {
        if (!value_set_lower_precision(&top_key_at(top, index)->values, top->settings.precision,
                                       precision, call))
            return false;
    }
    top->settings.precision = precision;
    return settle_top_keys(top, call);
}

bool top_distinct_start_merge(struct top_distinct *top, const struct top_distinct *other,
                              struct call *call) {
    struct top_distinct_settings *ours = &top->settings;
    const struct top_distinct_settings *theirs = &other->settings;
    if (!ours->precision)
        *ours = *theirs;
    if (!check_same("seed", ours->seed, theirs->seed, call))
        return false;
    if (!add_count(&top->total, other->total))
        return fail_overflow(call);
    top->floor += other->floor; // which is never above the total
    ours->k = (uint32_t)smaller(ours->k, theirs->k);
    ours->limit = (uint32_t)smaller(ours->limit, theirs->limit);
    return theirs->precision >= ours->precision ||
           lower_top_precision(top, theirs->precision, call);
}

bool top_distinct_merge_key(struct top_distinct *top, const struct top_distinct *other,
                            const struct merged_key *theirs, struct call *call) {
    unsigned precision = top->settings.precision;
    struct top_key *kept = enter_top_key(top, &theirs->key, call);
    if (!kept)
        return false;
    kept->rows += theirs->rows;
    kept->credit += theirs->credit;
    top->memory -= value_set_memory(&kept->values, precision);
    bool ok = theirs->registers
                  ? value_set_add_registers(&kept->values, precision, theirs->registers, call)
                  : value_set_add_tokens(&kept->values, precision, theirs->tokens,
                                         theirs->token_count, other->settings.precision, call);
    top->memory += value_set_memory(&kept->values, precision);
    return ok;
}

bool top_distinct_finish_merge(struct top_distinct *top, struct call *call) {
    return keep_keys_within_budget(top, call);
}
