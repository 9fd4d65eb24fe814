// Finds the keys that have the most different values: the pages with the most visitors, or the
// hosts that call the most ports. They are known as heavy distinct hitters, or superspreaders.
//
// It is Space-Saving (frequency/top_k.h) with a small HyperLogLog in place of each counter, as in
// Lee and Masson, "Sampling Space-Saving Set Sketches" (2024). A key that is dropped loses its
// values. The `floor` is the most that any such key may have had. If it comes back, it takes the
// floor as its *error*: the most values that it may have had in rows that its set has not seen.
//
//   the rows so far         kept                          floor
//   a1 a2 a3 b1 b2 c1       a {1 2 3}  b {1 2}  c {1}     0
//   room for only two       a {1 2 3}  b {1 2}            1
//   then c7                 a {1 2 3}  b {1 2}  c {7}     1     c has 1 value, or up to 2
//
// At all times, within the error of the HyperLogLogs,
//
//     values seen <= true count <= values seen + error     for a key that is kept,
//     true count <= floor                                  for any other.
//
// A merge adds up the floors, and a key that one side lacks gets that side's floor as more error.
//
// The floor rises each time that keys are dropped, even if they only repeat old values, as the
// pages under a crawler do. So keys are dropped as late as can be. Most have few values, and take
// little room. In memory the sketch therefore holds as many keys as fit the room that `limit` large
// ones would need twice over, which may be a few hundred times as many. Only `limit` are stored.
#ifndef SKETCH_TOP_DISTINCT_H
#define SKETCH_TOP_DISTINCT_H

#include "sketches/distinct/value_set.h"

// The highest `limit`, which keeps the registers of the stored keys within a gigabyte.
static inline uint32_t most_top_keys(unsigned precision) {
    return (uint32_t)smaller(1000000, (uint64_t)1 << (30 - precision));
}

struct top_key {
    struct value_set values;
    int64_t rows;

    // The floor less the key's error. So a merge, which raises the floor, need not visit the keys
    // that the other side lacks.
    int64_t credit;

    struct item key;
    uint8_t key_bytes[];
};

struct top_distinct_settings {
    uint32_t k;     // how many keys are reported
    uint32_t limit; // and how many are stored
    unsigned precision;
    uint32_t seed;
};

// A zeroed sketch is ready once it has its settings, or has had another merged into it.
struct top_distinct {
    struct top_distinct_settings settings;
    int64_t total; // of rows
    int64_t floor;

    struct buffer keys; // each a pointer to a top_key, in the order in which they came
    struct map by_key;
    uint64_t memory;              // that they take, in bytes
    uint64_t memory_of_survivors; // when keys were last dropped
};

static inline size_t count_top_keys(const struct top_distinct *top) {
    return top->keys.size / sizeof(struct top_key *);
}

static inline struct top_key *top_key_at(const struct top_distinct *top, size_t index) {
    return ((struct top_key **)(void *)top->keys.data)[index];
}

// What a settled key's set says, which cannot be more than its rows.
struct value_count count_key_values(unsigned precision, const uint8_t *registers,
                                    uint32_t token_count, int64_t rows);

bool top_distinct_add(struct top_distinct *top, const struct item *key, const struct item *value,
                      struct call *call);

// A key of another sketch, with either its registers or its tokens.
struct merged_key {
    struct item key;
    int64_t rows;
    int64_t credit;
    const struct hll_view *registers;
    const uint32_t *tokens;
    uint32_t token_count;
};

// A merge takes the other sketch's keys one at a time. Of `other` these read only the settings, the
// total and the floor. The result has the smaller of each setting.
bool top_distinct_start_merge(struct top_distinct *top, const struct top_distinct *other,
                              struct call *call);
bool top_distinct_merge_key(struct top_distinct *top, const struct top_distinct *other,
                            const struct merged_key *theirs, struct call *call);
bool top_distinct_finish_merge(struct top_distinct *top, struct call *call);

// Settles every key, and chooses up to `wanted` to keep. Gives a flag for each key, in memory that
// the caller frees, and the floor that the sketch would have without the others.
bool *top_distinct_choose(struct top_distinct *top, size_t wanted, int64_t *floor,
                          struct call *call);

void top_distinct_free(struct top_distinct *top, struct call *call);

#endif
