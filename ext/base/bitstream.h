// Streams of bits, filled from the lowest bit of each byte up, and codes for numbers in them.
#ifndef SKETCH_BITSTREAM_H
#define SKETCH_BITSTREAM_H

#include "base/bits.h"
#include "base/buffer.h"
#include "base/invariants.h"

// The most that one read or write can carry: 64 bits, less an offset of up to 7.
enum { WIDEST_FIELD = 57 };

// Appends to `out`. A failure sticks to the call, and bits_finish() reports it.
struct bit_writer {
    struct buffer *out;
    struct call *call;
    uint64_t pending; // the bits of a byte that is not yet whole
    unsigned pending_count;
};

// Makes room for a word past the end of the output.
bool bits_make_room(struct bit_writer *writer);

// Stores a whole word each time, and keeps the bytes of it that are complete. To wait for a word
// to fill would take a branch that cannot be predicted.
static inline void bits_write(struct bit_writer *writer, uint64_t value, unsigned count) {
    assert(count <= WIDEST_FIELD && writer->pending_count < 8);
    struct buffer *out = writer->out;
    if (RARELY(out->capacity - out->size < sizeof writer->pending) && !bits_make_room(writer))
        return;
    uint64_t word = writer->pending | (value & low_bits(count)) << writer->pending_count;
    unsigned filled = writer->pending_count + count, size = filled / 8;
    uint8_t *end = out->data + out->size;
    out->size += size;
    writer->pending = word >> 4 * size >> 4 * size; // one shift could be by 64
    writer->pending_count = filled % 8;
    store64(end, word);
}

bool bits_finish(struct bit_writer *writer);

// Past the end it reads zeros, and bits_at_end() is then false.
struct bit_reader {
    struct bytes input;
    uint64_t position;
};

// The next WIDEST_FIELD bits or more, without moving on.
static inline uint64_t bits_peek(const struct bit_reader *reader) {
    if (reader->position / 8 >= reader->input.size)
        return 0;
    size_t at = (size_t)(reader->position / 8), left = reader->input.size - at;
    const uint8_t *next = reader->input.data + at;
    return (left >= 8 ? load64(next) : load_partial(next, left)) >> reader->position % 8;
}

static inline uint64_t bits_read(struct bit_reader *reader, unsigned count) {
    assert(count <= WIDEST_FIELD);
    uint64_t value = bits_peek(reader) & low_bits(count);
    reader->position += count;
    return value;
}

// These take up to 64 bits.
void bits_write_wide(struct bit_writer *writer, uint64_t value, unsigned count);
uint64_t bits_read_wide(struct bit_reader *reader, unsigned count);

// Whether all that is left is the zeros that complete the last byte.
static inline bool bits_at_end(const struct bit_reader *reader) {
    return (reader->position + 7) / 8 == reader->input.size && bits_peek(reader) == 0;
}

// A run of ones, and the zero that ends it.
static inline uint64_t bits_read_unary(struct bit_reader *reader) {
    uint64_t start = reader->position;
    unsigned ones;
    do {
        ones = trailing_zeros(~bits_peek(reader) | (uint64_t)1 << WIDEST_FIELD);
        reader->position += ones;
    } while (RARELY(ones == WIDEST_FIELD));
    return reader->position++ - start;
}

// ORs in a field of up to WIDEST_FIELD bits, and touches no byte beyond its highest one.
static inline void set_bits_at(uint8_t *data, uint64_t position, uint64_t field) {
    data += position / 8;
    for (field <<= position % 8; field; field >>= 8)
        *data++ |= (uint8_t)field;
}

uint64_t count_ones_in(const uint8_t *data, size_t size);

// The gamma code (Elias, "Universal Codeword Sets and Representations of the Integers", 1975), for
// a number from 1 to 2^63 - 1 that has n bits below its highest: n zeros, a one, and those bits. So
// 1 takes one bit, 2 and 3 take three, and 4 to 7 five. Reading gives 0 if there is no such code.
void gamma_write(struct bit_writer *writer, uint64_t number);
uint64_t gamma_read(struct bit_reader *reader);
void gamma_skip(struct bit_reader *reader, uint64_t count);

// A strictly ascending run of `count` numbers, none above `largest`, as the gaps between them.
// Each gap is in a Golomb-Rice code: its high part is that many zeros and a one, and its
// `low_count` low bits follow as they are.
struct rice_run {
    uint64_t largest;
    uint64_t next; // the least that the next number can be
    unsigned low_count;
    bool exhausted;
};

struct rice_run rice_start(uint64_t count, uint64_t largest);
void rice_write(struct rice_run *run, struct bit_writer *writer, uint64_t number);
bool rice_read(struct rice_run *run, struct bit_reader *reader, uint64_t *number);

// The same code, for a whole run that has its bytes to itself. These are several times as fast. The
// reader is false unless the input is just such a run.
bool rice_write_words32(struct buffer *out, const uint32_t *words, size_t count, uint32_t largest,
                        struct call *call);
bool rice_read_words32(struct bytes input, uint32_t *words, size_t count, uint32_t largest);

#endif
