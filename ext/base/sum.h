// A sum of integers and reals that can be stored, and added to later. Its integers are exact in
// any order. Its reals keep what rounding drops, by Neumaier's form of Kahan's compensated
// summation (Neumaier, "Rundungsfehleranalyse einiger Verfahren zur Summation endlicher Summen",
// 1974). So 1e16 + 1 - 1e16 is 1: the 1 that the first addition loses waits in `compensation`.
#ifndef SKETCH_SUM_H
#define SKETCH_SUM_H

#include "base/packed.h"

// A zeroed sum is that of no numbers.
struct sum {
    int64_t count;
    int64_t integers; // their sum is this + wraps * 2^64
    int64_t wraps;
    bool has_reals;
    double reals;
    double compensation;
    double magnitude; // the sum of the reals without their signs. It is not stored
};

enum { LONGEST_PACKED_SUM = 3 * LONGEST_VARINT + 2 * (int)sizeof(double) };

// The number is an INTEGER or a REAL.
bool sum_add(struct sum *sum, const struct item *number, struct call *call);
bool sum_merge(struct sum *sum, const struct sum *other, struct call *call);

// Adds a term that `count` does not count.
void sum_add_real(struct sum *sum, double real);

// NaN if both infinities were added.
double sum_as_real(const struct sum *sum);

// Whether two sums can be of the same numbers, in other orders. One must know its magnitude.
bool sums_agree(const struct sum *a, const struct sum *b);

void pack_sum(struct packer *packer, const struct sum *sum);

// False unless the input is exactly one sum.
bool unpack_sum(struct bytes input, struct sum *sum);

#endif
