// A row of a query from queries.h, taken out of SQLite and packed in memory: its keys, and its
// inputs.
//
// An *input* is what a row has for one measure. It is never stored, so it is packed for speed:
//
//   type (1 byte)   word (8 bytes): a number, or a size   that many bytes
//
// A NULL, which adds nothing, has only the type, and so has what count() counts. After any other
// value comes its companion, a weight or a key, if the measure has one. That is packed alike.
#ifndef SKETCH_ROLLUP_INPUTS_H
#define SKETCH_ROLLUP_INPUTS_H

#include "base/packed.h"
#include "tables/rollup/rows/queries.h"

// In place of an item's type. The bytes say why the measure refuses the row's value.
enum { REFUSED_INPUT = 0x7F };

struct input {
    struct item value;
    struct item companion;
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

// Each moves past what it takes. That is our own, so nothing needs checking.
static ALWAYS_INLINE void take_input_item(const uint8_t **next, enum item_type type,
                                          struct item *item) {
    uint64_t word = load64(*next);
    *next += sizeof word;
    item->type = type;
    if (item_has_bytes(item)) {
        item->bytes = (struct bytes){*next, (size_t)word};
        *next += word;
    } else {
        item->integer = (int64_t)word; // or the bits of a REAL
    }
}

static ALWAYS_INLINE void take_input(const struct measure *measure, const uint8_t **next,
                                     struct input *input) {
    uint8_t type = *(*next)++;
    input->is_refusal = type == REFUSED_INPUT;
    input->value.type = input->is_refusal ? ITEM_TEXT : (enum item_type)type;
    if (type == ITEM_NULL || measure->type == MEASURE_COUNT)
        return;
    take_input_item(next, input->value.type, &input->value);
    if (measure->companion.size && !input->is_refusal) {
        type = *(*next)++;
        take_input_item(next, (enum item_type)type, &input->companion);
    }
}

#endif
