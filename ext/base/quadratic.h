// The highest point of a quadratic in a few variables, each of which has a least value.
#ifndef SKETCH_QUADRATIC_H
#define SKETCH_QUADRATIC_H

#include <stdint.h>

enum { MOST_VARIABLES = 32 }; // a set of them is the bits of one word

// gradient . x - x . curvature . x / 2, for x >= least. The curvature is the Hessian, negated.
struct quadratic {
    unsigned count;
    const double *gradient;
    const double (*curvature)[MOST_VARIABLES];
    const double *least; // not above 0
};

// Sets the variables that have a bit in `moving`, which must start as 0, and returns what that
// gains. If the quadratic has no highest point, its diagonal is damped until it has.
double maximise_quadratic(const struct quadratic *quadratic, uint32_t moving, double *x);

#endif
