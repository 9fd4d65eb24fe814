#include "base/bitstream.h"

static void flush_whole_bytes(struct bit_writer *writer) {
    uint8_t bytes[8];
    unsigned size = writer->pending_count / 8;
    store64(bytes, writer->pending);
    buffer_append(writer->out, bytes, size, writer->call);
    writer->pending = size == 8 ? 0 : writer->pending >> 8 * size;
    writer->pending_count %= 8;
}

void bits_write(struct bit_writer *writer, uint64_t value, unsigned count) {
    if (writer->pending_count + count >= 64)
        flush_whole_bytes(writer);
    writer->pending |= (value & low_bits(count)) << writer->pending_count;
    writer->pending_count += count;
    if (writer->pending_count == 64)
        flush_whole_bytes(writer);
}

bool bits_finish(struct bit_writer *writer) {
    writer->pending_count = (writer->pending_count + 7) / 8 * 8;
    flush_whole_bytes(writer);
    return writer->call->status == STATUS_OK;
}

// The low part is as wide as the mean gap, so the high parts add up to less than 2 * count.
struct rice_run rice_start(uint64_t count, uint64_t largest) {
    return (struct rice_run){.largest = largest,
                             .low_count = bit_width(largest / larger(count, 1) / 2)};
}

void rice_write(struct rice_run *run, struct bit_writer *writer, uint64_t number) {
    uint64_t gap = number - run->next;
    for (uint64_t high = gap >> run->low_count; high; high--)
        bits_write(writer, 0, 1);
    bits_write(writer, 1, 1);
    unsigned half = run->low_count / 2; // the whole can be wider than a field
    bits_write(writer, gap, half);
    bits_write(writer, gap >> half, run->low_count - half);
    run->next = number + 1;
}

bool rice_read(struct rice_run *run, struct bit_reader *reader, uint64_t *number) {
    uint64_t room = run->largest - run->next, high = 0;
    while (!bits_read(reader, 1)) {
        if (++high > room >> run->low_count || reader->position / 8 > reader->input.size)
            return false;
    }
    unsigned half = run->low_count / 2;
    uint64_t gap = high << run->low_count | bits_read(reader, half);
    gap |= bits_read(reader, run->low_count - half) << half;
    if (run->exhausted || gap > room)
        return false;
    *number = run->next + gap;
    run->next = *number + 1;
    run->exhausted = gap == room;
    return true;
}
