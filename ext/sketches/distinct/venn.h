// Set algebra: the size of every region of the Venn diagram of several HyperLogLogs. A region's
// number has bit i set if it lies in sketch i, so two sketches have the regions 1, 2 and 3.
// venn.c explains the method.
#ifndef SKETCH_VENN_H
#define SKETCH_VENN_H

#include "sketches/distinct/hll_estimate.h"

#include <math.h>

// Each further set doubles the regions, and the solver's work grows faster than their square.
enum { MOST_SETS = 5, MOST_REGIONS = 1 << MOST_SETS };

struct venn {
    int64_t estimates[MOST_REGIONS];
    struct hll_interval bounds[MOST_REGIONS]; // at 95%
};

// A zeroed view is an empty set. No estimate depends on the order of the sketches, or is above that
// of a sketch in which its region lies.
bool hll_venn(const struct hll_view *views, unsigned count, bool with_bounds, struct venn *venn,
              struct call *call);

// Of two sets: the values that they share, over all their values. NaN if both are empty.
static inline double venn_jaccard(const struct venn *venn) {
    double shared = (double)venn->estimates[3];
    double unshared = (double)venn->estimates[1] + (double)venn->estimates[2];
    return shared + unshared > 0 ? shared / (shared + unshared) : NAN;
}

#endif
