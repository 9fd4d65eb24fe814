// The stored form of a top_distinct sketch, and what it says. Every BLOB here is untrusted.
#ifndef SKETCH_TOP_DISTINCT_FORMAT_H
#define SKETCH_TOP_DISTINCT_FORMAT_H

#include "sketches/distinct/top_distinct.h"

// It stores the best `limit` keys, and the sketch in memory keeps them all.
bool top_distinct_write(struct top_distinct *top, struct buffer *out, struct call *call);

// Checks all of the BLOB.
bool top_distinct_merge_stored(struct top_distinct *top, struct bytes blob, struct call *call);

// A key of a stored sketch. It borrows from the BLOB.
struct stored_key {
    struct item key;
    int64_t rows;
    int64_t error;
    uint32_t token_count; // 0 if it has registers
    struct bytes values;  // those, or the coded tokens
};

// Gives the keys in ascending order, and checks all but their tokens.
struct stored_key_reader {
    struct top_distinct header; // with no keys
    struct bytes rest;
    uint32_t count; // of the keys so far
    int64_t rows_left;
    struct stored_key key;
};

bool open_stored_keys(struct stored_key_reader *reader, struct bytes blob, struct call *call);

// False at the end too.
bool next_stored_key(struct stored_key_reader *reader, struct call *call);

// Its `upper` includes the key's error.
struct value_count count_stored_values(const struct stored_key *stored, unsigned precision);

// The key's values, as a stored HyperLogLog.
bool write_key_as_hll(const struct stored_key *stored, const struct top_distinct_settings *settings,
                      struct buffer *out, struct call *call);

#endif
