// Where the values of one bucket of a quantile sketch can lie.
#ifndef SKETCH_SPAN_H
#define SKETCH_SPAN_H

#include "sketches/quantile/quantile.h"

// The least and the most that a bucket's values can be.
struct span {
    double low;
    double high;
};

struct span quantile_span(const struct quantile_view *view, size_t index);

#endif
