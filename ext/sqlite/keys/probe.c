#include "sqlite/keys/probe.h"

#include "base/hash.h"
#include "sqlite/keys/condition.h"

#include <math.h>

const char *plan_without_conditions(const char *plan) {
    while (*plan && plan[1] != ASCENDING && plan[1] != DESCENDING)
        plan += 2;
    return plan;
}

// A REAL that meets a TEXT key becomes a text, and loses digits on the way.
bool read_key_probe(const struct keys *keys, const char *plan, sqlite3_value **argv,
                    struct key_probe *probe, struct call *call) {
    struct key_condition condition;
    probe->fixed_keys = 0;
    for (int index = 0; read_key_condition(keys, plan, argv, index, &condition); index++) {
        if (condition.comparison->bound != BOTH_BOUNDS || condition.is_list ||
            !has_built_in_collation(condition.rules) ||
            (condition.rules->affinity == AFFINITY_TEXT &&
             sqlite3_value_type(condition.value) == SQLITE_FLOAT))
            continue;
        if (!read_item(condition.value, &probe->values[condition.key], call))
            return false;
        probe->fixed_keys |= 1U << condition.key;
    }
    return true;
}

// SQLite may read a text's last digit otherwise than we do. So a number is rounded, at a point
// that nobody would write.
static uint64_t loose_hash_of_number(double number) {
    const double steps_in_one = 1024, odd_fraction = 0.2718281828459045;
    return double_to_bits(floor(number * steps_in_one + odd_fraction));
}

// A text may be compared only as far as a NUL.
static uint64_t loose_hash_of_value(struct item value) {
    struct item number;
    const uint8_t *nul =
        value.type == ITEM_TEXT ? memchr(value.bytes.data, 0, value.bytes.size) : NULL;
    if (nul)
        value.bytes.size = (size_t)(nul - value.bytes.data);
    if (value.type == ITEM_NULL)
        return 0;
    if (item_as_number(&value, &number))
        return loose_hash_of_number(item_as_real(&number));
    struct bytes text = fold_for_rtrim(value.bytes);
    uint64_t hash = text.size;
    for (size_t at = 0; at < text.size; at++)
        hash = (hash ^ lower_case(text.data[at])) * GOLDEN_RATIO;
    return hash;
}

uint64_t loose_hash_of_keys(const struct item *values, unsigned fixed_keys) {
    uint64_t hash = 0;
    for (int key = 0; key < MAX_KEYS; key++) {
        if (fixed_keys >> key & 1)
            hash = scramble(hash + loose_hash_of_value(values[key]));
    }
    return hash;
}
