// A run: what some events did to a sketch, as the sum of the changes to each element, in the
// elements' order. It is cut into pieces, so that one element's sum is found by reading one piece.
//
//   for each element: | twice its distance from the last, plus 1 if a sum follows | that sum |
//
// Both are varints, and a sum of 1 is left out. A piece is in blocks, so that a search can skip
// most of it. A block's first distance is from 0, and zeros fill its end.
#ifndef SKETCH_LIVE_RUN_H
#define SKETCH_LIVE_RUN_H

#include "base/buffer.h"
#include "sketches/elements.h"

enum { RUN_BLOCK_SIZE = 504 }; // 8 to a piece

// A zeroed one is empty. Changes are added to it, then it is sorted, and then cut into pieces.
struct run_builder {
    struct buffer ones;   // the elements of changes by 1, if they fit 32 bits: a quick case to sort
    struct buffer others; // the elements and weights of the rest
    size_t ones_written;
    size_t others_written;
};

bool run_add(struct run_builder *run, const uint64_t *elements, unsigned count, int64_t weight,
             struct call *call);
bool run_sort(struct run_builder *run, struct call *call);

// Fills up to `capacity` bytes, a number of blocks, with the next piece, and gives its size: 0 at
// the end.
size_t run_next_piece(struct run_builder *run, uint8_t *piece, size_t capacity,
                      uint64_t *first_element);

void run_free(struct run_builder *run, struct call *call);

// Adds to the sums of a few elements, out of changes to any.
struct element_watch {
    const uint64_t *elements;
    unsigned count;
    int64_t *sums;
    bool is_watched[1024]; // by an element's low bits, to turn most changes away at once
};

void watch_start(struct element_watch *watch, const uint64_t *elements, unsigned count,
                 int64_t *sums);

static inline void watch_change(struct element_watch *watch, uint64_t element, int64_t weight) {
    if (USUALLY(!watch->is_watched[element % sizeof watch->is_watched]))
        return;
    for (unsigned i = 0; i < watch->count; i++) {
        if (watch->elements[i] == element)
            watch->sums[i] = changed_count((uint64_t)watch->sums[i], weight);
    }
}

// Takes the changes of an untrusted piece, from the element `first` to `last`. False if they do not
// decode.
bool watch_piece(struct element_watch *watch, struct bytes piece, uint64_t first, uint64_t last);

#endif
