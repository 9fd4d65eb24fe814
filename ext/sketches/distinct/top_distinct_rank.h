// The leading keys of a stored top_distinct sketch.
#ifndef SKETCH_TOP_DISTINCT_RANK_H
#define SKETCH_TOP_DISTINCT_RANK_H

#include "sketches/distinct/top_distinct_format.h"

struct ranked_key {
    struct stored_key stored;
    struct value_count count;
};

// It borrows from the BLOB. The highest estimate comes first, then the lowest error, and then the
// lowest key. The caller frees `keys`, even after a failure.
struct key_ranking {
    struct top_distinct_settings settings;
    struct buffer keys; // each a ranked_key
};

bool rank_stored_keys(struct bytes blob, struct key_ranking *ranking, struct call *call);

static inline size_t count_ranked_keys(const struct key_ranking *ranking) {
    return ranking->keys.size / sizeof(struct ranked_key);
}

static inline const struct ranked_key *ranked_key_at(const struct key_ranking *ranking,
                                                     size_t rank) {
    return (const struct ranked_key *)(const void *)ranking->keys.data + rank;
}

// Whether two stored sketches can be of the same rows.
bool top_distincts_can_be_alike(struct bytes a, struct bytes b, bool *are_alike, struct call *call);

#endif
