// The compact form of a grid's counters. Each has a field of a few bits, or of none. One that does
// not fit has all ones there, and is in a list. So a sparse grid is only a list, and the few large
// counters of a skewed one cost the others nothing. A signed counter is stored as zigzag() gives
// it.
//
//   | each counter's field | the list, ascending: index, counter |
#ifndef SKETCH_GRID_PACKING_H
#define SKETCH_GRID_PACKING_H

#include "base/bitstream.h"

enum { LISTED_COUNT_BITS = 26 }; // what a stored word has left, after 6 for the counters' width

struct packed_grid {
    uint64_t count; // of counters
    bool is_signed;
    unsigned field_bits;
    unsigned listed_bits; // of a counter in the list: 1 to 64
    uint64_t listed;
    struct bytes bits;
};

// In bytes.
uint64_t packed_grid_size(const struct packed_grid *grid);

// Fills in the sizes that take the least space, given the count and the signedness.
void packed_grid_plan(struct packed_grid *grid, const int64_t *counters);

// Into zeros.
void packed_grid_write(const struct packed_grid *grid, const int64_t *counters, uint8_t *data);

// These stay within the bits, whatever they hold. The first takes logarithmic time.
int64_t packed_grid_counter(const struct packed_grid *grid, uint64_t index);
void packed_grid_read(const struct packed_grid *grid, uint64_t first, size_t count, int64_t *to);
bool packed_grid_is_sound(const struct packed_grid *grid);

#endif
