// Streams of bits, filled from the lowest bit of each byte up, and Rice codes in them.
#ifndef SKETCH_BITSTREAM_H
#define SKETCH_BITSTREAM_H

#include "base/bits.h"
#include "base/buffer.h"

// The most that one read or write can carry: 64 bits, less an offset of up to 7.
enum { WIDEST_FIELD = 57 };

// Appends to `out`. A failure sticks to the call, and bits_finish() reports it.
struct bit_writer {
    struct buffer *out;
    struct call *call;
    uint64_t pending;
    unsigned pending_count;
};

void bits_write(struct bit_writer *writer, uint64_t value, unsigned count);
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
    uint64_t value = bits_peek(reader) & low_bits(count);
    reader->position += count;
    return value;
}

// Whether all that is left is the zeros that complete the last byte.
static inline bool bits_at_end(const struct bit_reader *reader) {
    return (reader->position + 7) / 8 == reader->input.size && bits_peek(reader) == 0;
}

// A strictly ascending run of `count` numbers, none above `largest`, as the gaps between them.
// A gap's high part is that many zeros and a one; its `low_count` low bits follow as they are.
struct rice_run {
    uint64_t largest;
    uint64_t next; // the least that the next number can be
    unsigned low_count;
    bool exhausted;
};

struct rice_run rice_start(uint64_t count, uint64_t largest);
void rice_write(struct rice_run *run, struct bit_writer *writer, uint64_t number);
bool rice_read(struct rice_run *run, struct bit_reader *reader, uint64_t *number);

#endif
