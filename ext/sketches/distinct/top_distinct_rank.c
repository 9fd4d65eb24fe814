#include "sketches/distinct/top_distinct_rank.h"

#include <stdlib.h>

static int compare_ranked_keys(const void *first, const void *second) {
    const struct ranked_key *a = first, *b = second;
    if (a->count.estimate != b->count.estimate)
        return a->count.estimate > b->count.estimate ? -1 : 1;
    if (a->stored.error != b->stored.error)
        return a->stored.error < b->stored.error ? -1 : 1;
    return item_compare(&a->stored.key, &b->stored.key);
}

bool rank_stored_keys(struct bytes blob, struct key_ranking *ranking, struct call *call) {
    struct stored_key_reader reader;
    *ranking = (struct key_ranking){0};
    if (!open_stored_keys(&reader, blob, call))
        return false;
    ranking->settings = reader.header.settings;
    while (call->status == STATUS_OK && next_stored_key(&reader, call)) {
        struct ranked_key ranked = {reader.key,
                                    count_stored_values(&reader.key, ranking->settings.precision)};
        buffer_append(&ranking->keys, &ranked, sizeof ranked, call);
    }
    if (call->status == STATUS_OK && ranking->keys.size)
        qsort(ranking->keys.data, count_ranked_keys(ranking), sizeof(struct ranked_key),
              compare_ranked_keys);
    return call->status == STATUS_OK;
}

// What one sketch knows of a key must be possible in the other, which has that key or is NULL.
static bool is_key_possible_in(const struct stored_key_reader *ours,
                               const struct stored_key *theirs, int64_t their_floor) {
    const struct stored_key *key = &ours->key;
    unsigned precision = ours->header.settings.precision;
    int64_t least = count_stored_values(key, precision).lower;
    if (!theirs)
        return least <= their_floor;
    if (!key->error && !theirs->error)
        return key->rows == theirs->rows && bytes_equal(key->values, theirs->values);
    return least <= count_stored_values(theirs, precision).upper &&
           (theirs->error || key->rows <= theirs->rows);
}

static bool is_sketch_possible_in(struct bytes blob, struct bytes other, bool *is_possible,
                                  struct call *call) {
    struct stored_key_reader ours, theirs;
    if (!open_stored_keys(&ours, blob, call) || !open_stored_keys(&theirs, other, call))
        return false;
    *is_possible = ours.header.total == theirs.header.total &&
                   ours.header.settings.precision == theirs.header.settings.precision;
    bool has_theirs = next_stored_key(&theirs, call);
    while (*is_possible && next_stored_key(&ours, call)) {
        while (has_theirs && item_compare(&theirs.key.key, &ours.key.key) < 0)
            has_theirs = next_stored_key(&theirs, call);
        bool is_shared = has_theirs && item_compare(&theirs.key.key, &ours.key.key) == 0;
        *is_possible =
            is_key_possible_in(&ours, is_shared ? &theirs.key : NULL, theirs.header.floor);
    }
    return call->status == STATUS_OK;
}

bool top_distincts_can_be_alike(struct bytes a, struct bytes b, bool *are_alike,
                                struct call *call) {
    return is_sketch_possible_in(a, b, are_alike, call) &&
           (!*are_alike || is_sketch_possible_in(b, a, are_alike, call));
}
