// Values for tests of the algorithms.
#ifndef SKETCH_ITEMS_H
#define SKETCH_ITEMS_H

#include "check.h"

#include "base/hash.h"

#include <math.h>

static inline struct item integer_item(uint64_t number) {
    return (struct item){ITEM_INTEGER, .integer = (int64_t)number};
}

static inline struct digest integer_key(uint64_t number, uint32_t seed) {
    struct item item = integer_item(number);
    return hash_item(&item, seed);
}

// A number below `range`, of which the nth has a share of about 1/n.
static inline size_t random_zipf(uint64_t *state, size_t range) {
    return (size_t)pow((double)range + 1, random_fraction(state)) - 1;
}

// The most successes that `trials` at this probability give, but for one time in a million or so.
// It is Bernstein's inequality, which holds for small means too.
static inline double most_successes(double trials, double probability) {
    const double surprise = 14, mean = trials * probability;
    return mean + surprise / 3 + sqrt(surprise * surprise / 9 + 2 * surprise * mean);
}

#endif
