// The dates of a column, or its times of day: a quantile sketch of them, and a tally of how they
// are spelled, so that an answer can be spelled as most of them are. Neither depends on their
// order.
//
// The sketch counts in Julian days. Those are all far from zero, so its buckets, which are a share
// of their values, are equally wide over any few centuries. Plain dates are whole numbers to it.
#ifndef SKETCH_TIMELINE_H
#define SKETCH_TIMELINE_H

#include "base/iso_time.h"
#include "sketches/quantile/quantile.h"

// A zeroed one needs only its sketch's limit.
struct timeline {
    struct quantile days;
    bool has_dates;
    int64_t details[DETAIL_COUNT];

    // Of the values that have a time.
    int64_t separators[2]; // a space, a T
    int64_t zones[ZONE_STYLE_COUNT];
    bool has_offset;
    int offset; // the one that they all have, or 0 if they differ
};

bool timeline_add(struct timeline *timeline, const struct iso_time *time, struct call *call);

struct phrase timeline_spell(const struct timeline *timeline, double day);

#endif
