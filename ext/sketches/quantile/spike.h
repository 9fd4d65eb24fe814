// A spike is one value that many rows share, such as a timeout. A sketch does not store where in
// a bucket its values lie, but a spike shows as a bucket far fuller than those beside it, and
// people choose round numbers. So the bucket is taken to hold its neighbours' density on either
// side of its roundest number, and all the rest at that number.
//
//   bucket   [984, 992)   [992, 1000)   [1000, 1008)   [1008, 1016)   [1016, 1024)
//   count        53           54           20,053           53             54
//
// If the values have fractions, 20,000 are here taken to be 1000, and 53 to be spread above it. It
// is only a guess, but one within the bucket, so the sketch's promise of relative error holds all
// the same.
#ifndef SKETCH_SPIKE_H
#define SKETCH_SPIKE_H

#include "sketches/quantile/span.h"

struct spike {
    double value;
    uint64_t count_below; // of the bucket's other values
    uint64_t count_above;
};

// False if the bucket is best taken as evenly filled.
bool find_spike(const struct quantile_view *view, size_t index, struct spike *spike);

#endif
