#include "base/bitstream.h"

#include "base/invariants.h"

bool bits_make_room(struct bit_writer *writer) {
    if (writer->call->status != STATUS_OK ||
        !buffer_extend(writer->out, sizeof writer->pending, writer->call))
        return false;
    writer->out->size -= sizeof writer->pending;
    return true;
}

bool bits_finish(struct bit_writer *writer) {
    bits_write(writer, 0, (8 - writer->pending_count) % 8);
    return writer->call->status == STATUS_OK;
}

void bits_write_wide(struct bit_writer *writer, uint64_t value, unsigned count) {
    bits_write(writer, value, count / 2);
    bits_write(writer, value >> count / 2, count - count / 2);
}

uint64_t bits_read_wide(struct bit_reader *reader, unsigned count) {
    uint64_t low = bits_read(reader, count / 2);
    return low | bits_read(reader, count - count / 2) << count / 2;
}

uint64_t count_ones_in(const uint8_t *data, size_t size) {
    uint64_t count = 0;
    size_t at = 0;
    for (; at + 8 <= size; at += 8)
        count += count_ones(load64(data + at));
    return count + count_ones(load_partial(data + at, size - at));
}

void gamma_write(struct bit_writer *writer, uint64_t number) {
    assert(number >= 1 && number <= INT64_MAX);
    unsigned below = bit_width(number >> 1);
    if (USUALLY(2 * below < WIDEST_FIELD)) {
        bits_write(writer, (number << 1 | 1) << below, 2 * below + 1);
        return;
    }
    bits_write_wide(writer, 0, below);
    bits_write_wide(writer, number << 1 | 1, below + 1);
}

uint64_t gamma_read(struct bit_reader *reader) {
    uint64_t next = bits_peek(reader);
    unsigned below = trailing_zeros(next | (uint64_t)1 << 63);
    if (USUALLY(2 * below < WIDEST_FIELD)) {
        reader->position += 2 * below + 1;
        return (uint64_t)1 << below | (next >> (below + 1) & low_bits(below));
    }
    for (below = 0; !bits_read(reader, 1);) {
        if (++below == 63)
            return 0;
    }
    return (uint64_t)1 << below | bits_read_wide(reader, below);
}

// Each turn passes the codes that one peek shows whole, or else one code that is longer.
void gamma_skip(struct bit_reader *reader, uint64_t count) {
    while (count) {
        uint64_t next = bits_peek(reader);
        unsigned passed = 0;
        for (; count; count--) {
            unsigned end = passed + 2 * trailing_zeros(next >> passed | (uint64_t)1 << 63) + 1;
            if (end > WIDEST_FIELD)
                break;
            passed = end;
        }
        reader->position += passed;
        if (!passed)
            count = gamma_read(reader) ? count - 1 : 0;
    }
}

// The low part is as wide as the mean gap, so the high parts add up to less than 2 * count.
struct rice_run rice_start(uint64_t count, uint64_t largest) {
    return (struct rice_run){.largest = largest,
                             .low_count = bit_width(largest / larger(count, 1) / 2)};
}

void rice_write(struct rice_run *run, struct bit_writer *writer, uint64_t number) {
    assert(number >= run->next && number <= run->largest);
    uint64_t gap = number - run->next;
    for (uint64_t high = gap >> run->low_count; high; high--)
        bits_write(writer, 0, 1);
    bits_write(writer, 1, 1);
    bits_write_wide(writer, gap, run->low_count);
    run->next = number + 1;
}

bool rice_read(struct rice_run *run, struct bit_reader *reader, uint64_t *number) {
    uint64_t room = run->largest - run->next, high = 0;
    while (!bits_read(reader, 1)) {
        high++;
        if (high > room >> run->low_count || reader->position / 8 > reader->input.size)
            return false;
    }
    uint64_t gap = high << run->low_count | bits_read_wide(reader, run->low_count);
    if (run->exhausted || gap > room)
        return false;
    *number = run->next + gap;
    run->next = *number + 1;
    run->exhausted = gap == room;
    return true;
}

// All the zeros together are no more than largest / 2^low_count, so the room is known beforehand.
bool rice_write_words32(struct buffer *out, const uint32_t *words, size_t count, uint32_t largest,
                        struct call *call) {
    unsigned low_count = rice_start(count, largest).low_count;
    uint64_t most_bits = (uint64_t)count * (1 + low_count) + ((uint64_t)largest >> low_count);
    size_t room = (size_t)(most_bits / 8) + 2 * sizeof(uint64_t);
    uint8_t *data = buffer_extend(out, room, call);
    if (!data)
        return false;
    memset(data, 0, room);
    uint64_t position = 0, next = 0, pending = 0; // the last holds the byte that is not yet whole
    for (size_t i = 0; i < count; i++) {
        uint64_t gap = words[i] - next, start = position + (gap >> low_count);
        uint64_t code = (gap & low_bits(low_count)) << 1 | 1;
        pending = (start / 8 == position / 8 ? pending : 0) | code << start % 8;
        store64(data + start / 8, pending);
        position = start + 1 + low_count;
        pending >>= 8 * (position / 8 - start / 8);
        next = (uint64_t)words[i] + 1;
    }
    out->size -= room - (size_t)((position + 7) / 8);
    return true;
}

bool rice_read_words32(struct bytes input, uint32_t *words, size_t count, uint32_t largest) {
    enum { MOST_ZEROS_AT_ONCE = WIDEST_FIELD - 33 }; // so that the low bits are in the same word
    unsigned low_count = rice_start(count, largest).low_count;
    struct bit_reader reader = {input, 0};
    uint64_t next = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = bits_peek(&reader);
        while (RARELY(!(bits & low_bits(MOST_ZEROS_AT_ONCE)))) {
            reader.position += MOST_ZEROS_AT_ONCE;
            next += (uint64_t)MOST_ZEROS_AT_ONCE << low_count;
            if (next > largest || reader.position / 8 >= input.size)
                return false;
            bits = bits_peek(&reader);
        }
        unsigned zeros = trailing_zeros(bits);
        next += (uint64_t)zeros << low_count | (bits >> (zeros + 1) & low_bits(low_count));
        reader.position += zeros + 1 + low_count;
        words[i] = (uint32_t)next++;
    }
    return next <= (uint64_t)largest + 1 && bits_at_end(&reader);
}
