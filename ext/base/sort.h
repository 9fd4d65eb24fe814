// Sorts digests in place, in linear time whatever they hold.
#ifndef SKETCH_SORT_H
#define SKETCH_SORT_H

#include "base/hash.h"

void sort_digests(struct digest *digests, size_t count);

// Also drops repeats, and returns how many digests are left.
size_t sort_distinct_digests(struct digest *digests, size_t count);

#endif
