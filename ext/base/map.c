#include "base/map.h"

#include "base/invariants.h"
#include "base/sort.h"

enum { SMALLEST_MAP = 16 }; // small, since a GROUP BY may keep a map for each of many groups

// The loops over all entries copy each one, and keep the copy only if it is in use. A branch on
// that would be a guess, and the wrong guesses would take most of the time.
const struct map_entry *map_gather(struct map *map) {
    struct map_entry *entries = map->entries;
    for (size_t at = 0, kept = 0, count = map->count; kept < count; at++) {
        bool is_used = entries[at].value != 0;
        entries[kept] = entries[at];
        kept += is_used;
    }
    return entries;
}

bool map_reserve(struct map *map, size_t count, struct call *call) {
    if (count <= map->capacity / 2)
        return true;
    struct map grown = {.capacity = SMALLEST_MAP, .count = map->count};
    while (grown.capacity / 2 < count)
        grown.capacity *= 2;
    grown.entries = allocate_zeroed(call, (uint64_t)grown.capacity * sizeof *grown.entries);
    if (!grown.entries)
        return false;
    grown.salt = table_salt(grown.entries);
    const struct map_entry *entries = map_gather(map);
    for (size_t i = 0; i < map->count; i++)
        *map_probe_either(&grown, entries[i].key) = entries[i];
    deallocate(call, map->entries);
    *map = grown;
    return true;
}

bool map_set(struct map *map, struct map_key key, uint64_t value, struct call *call) {
    assert(value);
    if (!map_make_room(map, call))
        return false;
    struct map_entry *entry = map_probe(map, key);
    map->count += !entry->value;
    *entry = (struct map_entry){key, value};
    return true;
}

uint64_t map_subtract(struct map *map, struct map_key key, uint64_t amount) {
    struct map_entry *entry = map_probe(map, key);
    assert(entry->value);
    if (entry->value > amount)
        return entry->value -= amount;

    // Each later entry of the run moves back into the gap, unless that is before its home.
    size_t mask = map->capacity - 1, gap = (size_t)(entry - map->entries);
    for (size_t at = (gap + 1) & mask; map->entries[at].value; at = (at + 1) & mask) {
        if (((at - map_home(map, map->entries[at].key)) & mask) >= ((at - gap) & mask)) {
            map->entries[gap] = map->entries[at];
            gap = at;
        }
    }
    map->entries[gap].value = 0;
    map->count--;
    return 0;
}

struct map_key *map_sorted_keys(const struct map *map, struct call *call) {
    struct map_key *keys = allocate(call, (uint64_t)map->count * sizeof *keys);
    if (!keys)
        return NULL;
    const struct map_entry *entry = map->entries;
    for (size_t kept = 0, count = map->count; kept < count; entry++) {
        keys[kept] = entry->key;
        kept += entry->value != 0;
    }
    sort_pairs(keys, map->count);
    return keys;
}

void map_free(struct map *map, struct call *call) {
    deallocate(call, map->entries);
    *map = (struct map){0};
}

void map_clear(struct map *map) {
    if (map->count)
        memset(map->entries, 0, map->capacity * sizeof *map->entries);
    map->count = 0;
}
