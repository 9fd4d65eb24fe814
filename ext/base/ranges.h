// A few ranges that cover a set of integers. When there would be too many, the two that are
// nearest are joined, so they may cover more than was added but never less.
#ifndef SKETCH_RANGES_H
#define SKETCH_RANGES_H

#include <stddef.h>
#include <stdint.h>

enum { MOST_RANGES = 128 }; // a list takes 2 KB, and is short enough to search in order

struct range {
    int64_t first;
    int64_t last;
};

static inline struct range range_over(struct range a, struct range b) {
    return (struct range){a.first < b.first ? a.first : b.first, a.last > b.last ? a.last : b.last};
}

// They ascend, and none overlaps another. A zeroed list is an empty one.
struct ranges {
    size_t count;
    struct range list[MOST_RANGES + 1];
};

void ranges_add(struct ranges *ranges, struct range added);

#endif
