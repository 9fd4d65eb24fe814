// A row of a query from queries.h, taken out of SQLite and packed in memory: its keys, and its
// inputs.
//
// An *input* is what a row has for one measure. It is never stored, so it is packed for speed:
//
//   type (1 byte)   word (8 bytes): a number, or a size   that many bytes   weight (8 bytes)
//
// A NULL, which adds nothing, has only the type, and so has what count() counts. Only a weighted
// measure has a weight.
#ifndef SKETCH_ROLLUP_INPUTS_H
#define SKETCH_ROLLUP_INPUTS_H

#include "base/packed.h"
#include "tables/rollup/rows/queries.h"

// In place of an item's type. The bytes say why the measure refuses the row's value.
enum { REFUSED_INPUT = 0x7F };

struct input {
    struct item value;
    int64_t weight;
    bool is_refusal;
};

// Each empties its buffer first. The keys are packed as items are in base/packed.h.
bool pack_row_keys(const struct rollup *rollup, sqlite3_stmt *row, struct buffer *keys,
                   struct call *call);
bool pack_row_inputs(const struct rollup *rollup, uint64_t columns, sqlite3_stmt *row,
                     struct buffer *inputs, struct call *call);

// If a value made the call fail, this moves its message to `reason`, and lets it go on.
bool take_back_refusal(char *reason, struct call *call);

// False if they are not as many items as there are keys.
bool unpack_keys(const struct rollup *rollup, struct bytes packed, struct item *keys);

// As the statement's first parameters. It borrows the bytes.
bool bind_packed_keys(const struct rollup *rollup, sqlite3_stmt *statement, struct bytes packed,
                      struct call *call);

static ALWAYS_INLINE uint64_t take_input_word(const uint8_t **next) {
    *next += sizeof(uint64_t);
    return load64(*next - sizeof(uint64_t));
}

// Moves past the input. It is our own, so nothing needs checking.
static ALWAYS_INLINE void take_input(const struct measure *measure, const uint8_t **next,
                                     struct input *input) {
    uint8_t type = *(*next)++;
    input->is_refusal = type == REFUSED_INPUT;
    input->value.type = input->is_refusal ? ITEM_TEXT : (enum item_type)type;
    input->weight = 1;
    if (type == ITEM_NULL || measure->type == MEASURE_COUNT)
        return;
    uint64_t word = take_input_word(next);
    if (item_has_bytes(&input->value)) {
        input->value.bytes = (struct bytes){*next, (size_t)word};
        *next += word;
    } else {
        input->value.integer = (int64_t)word; // or the bits of a REAL
    }
    if (measure->weight.size && !input->is_refusal)
        input->weight = (int64_t)take_input_word(next);
}

#endif
