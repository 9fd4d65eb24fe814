#include "sqlite/keys/range_guard.h"

#include "sqlite/keys/condition.h"

#include <math.h>

// A TEXT key turns a number that it is compared with into a text, and a numeric key does the
// opposite where it can. There is no doubt then.
static bool is_doubtful(const struct key_condition *condition, const struct item *bound,
                        bool spells_a_number) {
    enum affinity affinity = condition->rules->affinity;
    if (condition->comparison->bound == LOWER_BOUND)
        return affinity != AFFINITY_TEXT && spells_a_number &&
               (bound->type != ITEM_TEXT || affinity == AFFINITY_NUMERIC);
    return bound->type == ITEM_TEXT && !(affinity == AFFINITY_NUMERIC && spells_a_number);
}

bool find_doubtful_bounds(const struct keys *keys, const char *plan, sqlite3_value **argv,
                          struct doubtful_bounds *bounds, struct call *call) {
    struct key_condition condition;
    bounds->count = 0;
    for (int index = 0; read_key_condition(keys, plan, argv, index, &condition); index++) {
        const struct comparison *comparison = condition.comparison;
        struct item bound, number;
        if (comparison->bound == BOTH_BOUNDS)
            continue;
        if (!read_item(condition.value, &bound, call))
            return false;
        bool spells_a_number = item_as_number(&bound, &number);
        if (!is_doubtful(&condition, &bound, spells_a_number))
            continue;
        bounds->list[bounds->count++] = (struct doubtful_bound){
            .key = condition.key,
            .is_text = comparison->bound == UPPER_BOUND,
            .is_strict = comparison->op == SQLITE_INDEX_CONSTRAINT_LT ||
                         comparison->op == SQLITE_INDEX_CONSTRAINT_GT,
            .number = spells_a_number ? item_as_real(&number) : (double)NAN,
        };
    }
    return true;
}

// Whether one is a text and the other a number, and the range would not hold if both were numbers.
static bool holds_only_by_type(const struct doubtful_bound *bound, const struct item *key) {
    struct item number;
    bool is_number = key->type == ITEM_INTEGER || key->type == ITEM_REAL;
    if (bound->is_text ? !is_number : key->type != ITEM_TEXT)
        return false;
    if (!item_as_number(key, &number))
        return true;
    double value = item_as_real(&number);
    bool is_inside = bound->is_text ? value < bound->number : value > bound->number;
    return !is_inside && (bound->is_strict || value != bound->number);
}

void range_guard_see_row(struct range_guard *guard, const struct doubtful_bounds *bounds,
                         const struct item *keys) {
    for (int index = 0; !guard->is_tripped && index < bounds->count; index++) {
        const struct item *key = &keys[bounds->list[index].key];
        guard->is_tripped = holds_only_by_type(&bounds->list[index], key);
        if (guard->is_tripped)
            guard->key = quote_item(key);
    }
}

bool range_guard_allows_delete(const struct range_guard *guard, struct call *call) {
    return !guard->is_tripped ||
           fail(call,
                "the key %s is in the range of this DELETE only because every number sorts before "
                "every text; give the bound the key's type, as with CAST(? AS INTEGER)",
                guard->key.text);
}
