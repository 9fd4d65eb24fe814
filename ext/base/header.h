// The 12 bytes that every stored sketch starts with. docs/format.md has the rest.
//
//    0      1   2     3         4      5              6      7       8
//   +------+---+---+---------+------+--------------+------+-------+-----------+
//   | 0x89 | S | K | version | kind | rules | hash | form | shape | seed (32) |
//   +------+---+---+---------+------+--------------+------+-------+-----------+
//
// The rules, in the high four bits of their byte, are the SQL layer's to read and write.
// Each kind gives `form` and `shape` its own meaning. A kind's reader is only ever handed a BLOB
// for which header_is() holds, and trusts nothing else about it.
#ifndef SKETCH_HEADER_H
#define SKETCH_HEADER_H

#include "base/bits.h"
#include "base/buffer.h"
#include "base/rules.h"

enum { FORMAT_VERSION = 1, HEADER_SIZE = 12 };

// These numbers are stored.
enum kind_id {
    KIND_HLL = 1,
    KIND_CMS,
    KIND_CS,
    KIND_TOPK,
    KIND_CF,
    KIND_BF,
    KIND_QUANTILE,
    KIND_RF = 10, // no kind has 8 or 9, and a BLOB with either is refused
    KIND_QF,
    KIND_CBF,
    KIND_MF,
    KIND_TOPK_DISTINCT,
};

enum hash_id { HASH_MURMUR3, HASH_REDIS, HASH_DATASKETCHES, HASH_LAST = HASH_DATASKETCHES };

struct header {
    uint8_t kind;
    uint8_t hash;
    uint8_t form;
    uint8_t shape;
    uint32_t seed;
};

#define HEADER_SIGNATURE (0x89U | 'S' << 8 | 'K' << 16 | FORMAT_VERSION << 24)

static inline bool header_is(struct bytes blob, enum kind_id kind) {
    return USUALLY(blob.size >= HEADER_SIZE) && USUALLY(load32(blob.data) == HEADER_SIGNATURE) &&
           USUALLY(blob.data[4] == kind);
}

static inline struct header header_read(struct bytes blob) {
    const uint8_t *data = blob.data;
    return (struct header){data[4], data[5] & 15, data[6], data[7], load32(data + 8)};
}

static inline value_rules header_rules(struct bytes blob) {
    return blob.data[5] >> 4;
}

// With no rules, the usual hash and the seed 0.
static inline bool header_is_usual(struct bytes blob) {
    return !(blob.data[5] | load32(blob.data + 8));
}

static inline void header_set_rules(uint8_t *data, value_rules rules) {
    data[5] = (uint8_t)((rules & STORED_RULES) << 4 | (data[5] & 15));
}

static inline void header_set_form(uint8_t *data, uint8_t form) {
    data[6] = form;
}

// Whether the BLOB starts like a sketch, of any version.
bool header_has_magic(struct bytes blob);

// Succeeds if header_is() holds for the number in its kind byte. The message starts with `subject`.
bool header_check(struct bytes blob, const char *subject, struct call *call);

// Starts a BLOB of `size` bytes in an empty buffer: the header, then zeros.
uint8_t *header_write(struct buffer *out, struct header header, uint64_t size, struct call *call);

void record_wrong_size(struct call *call, size_t size, uint64_t expected);

static inline bool check_size_at_least(struct bytes blob, uint64_t expected, struct call *call) {
    return USUALLY(blob.size >= expected) || (record_wrong_size(call, blob.size, expected), false);
}

static inline bool check_size(struct bytes blob, uint64_t expected, struct call *call) {
    return USUALLY(blob.size == expected) || (record_wrong_size(call, blob.size, expected), false);
}

// Fails, with both values in the message, if two sketches differ in a setting.
bool check_same(const char *setting, uint64_t a, uint64_t b, struct call *call);
bool check_same_word(const char *setting, const char *a, const char *b, struct call *call);
bool check_same_switch(const char *setting, bool a, bool b, struct call *call);

extern const char *const hash_names[HASH_LAST + 2]; // ends with NULL

static inline const char *hash_name(enum hash_id hash) {
    return hash_names[hash];
}

#endif
