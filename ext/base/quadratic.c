// An active-set method. Each variable is either free, or held at its least value. The search takes
// the Newton step over the free variables, which leads to their highest point. If a variable
// reaches its least value on the way, the search stops there and holds it. At the highest point,
// it frees each held variable whose gradient is positive, and ends when there is none.
#include "base/quadratic.h"

#include "base/bits.h"

#include <math.h>

// Damping raises the diagonal, as in the Levenberg-Marquardt method. The first try has next to
// none. If that finds no highest point, each further try has more.
enum { DAMPING_TRIES = 8, DAMPING_GROWTH = 10 };
#define FIRST_DAMPING 1e-9
#define SECOND_DAMPING 0.01
#define LEAST_DIAGONAL 1e-60 // keeps a pivot positive where there is no gradient or curvature

// A variable is seldom held and freed more than once, but rounding could make that go on for ever.
// Every round climbs, so a search that is cut short still has a gain.
enum { ROUNDS_PER_VARIABLE = 3 };

struct search {
    const struct quadratic *quadratic;
    double diagonal[MOST_VARIABLES]; // in place of the curvature's
    uint32_t moving;
    uint32_t free;
    double *x;
};

static double slope_at(const struct search *search, unsigned at) {
    const struct quadratic *quadratic = search->quadratic;
    double slope = quadratic->gradient[at];
    for (unsigned other = 0; other < quadratic->count; other++)
        slope -= (other == at ? search->diagonal[at] : quadratic->curvature[at][other]) *
                 search->x[other];
    return slope;
}

// The step to the top over the listed variables, by a Cholesky factorisation. False if there is no
// top.
static bool find_newton_step(const struct search *search, const unsigned *list, unsigned count,
                             double *step) {
    double lower[MOST_VARIABLES][MOST_VARIABLES]; // with the diagonal inverted
    for (unsigned row = 0; row < count; row++) {
        double pivot = search->diagonal[list[row]], slope = slope_at(search, list[row]);
        for (unsigned column = 0; column < row; column++) {
            double sum = search->quadratic->curvature[list[row]][list[column]];
            for (unsigned inner = 0; inner < column; inner++)
                sum -= lower[row][inner] * lower[column][inner];
            sum = lower[row][column] = sum * lower[column][column];
            pivot -= sum * sum;
            slope -= sum * step[column];
        }
        if (!(pivot > 0))
            return false;
        lower[row][row] = 1 / sqrt(pivot);
        step[row] = slope * lower[row][row];
    }
    for (unsigned row = count; row--;) {
        step[row] *= lower[row][row];
        for (unsigned column = 0; column < row; column++)
            step[column] -= lower[row][column] * step[row];
    }
    return true;
}

// Goes as far as the least values allow. True if that is all the way.
static bool follow_step(struct search *search, const unsigned *list, unsigned count,
                        const double *step) {
    double share = 1;
    uint32_t blocking = 0;
    for (unsigned i = 0; i < count; i++) {
        double room = fmin(search->quadratic->least[list[i]] - search->x[list[i]], 0);
        if (share * step[i] < room) {
            share = room / step[i];
            blocking = (uint32_t)1 << list[i];
        }
    }
    for (unsigned i = 0; i < count; i++)
        search->x[list[i]] += share * step[i];
    search->free &= ~blocking;
    return !blocking;
}

static bool free_rising(struct search *search) {
    uint32_t before = search->free;
    for (uint32_t held = search->moving & ~before; held; held &= held - 1) {
        if (slope_at(search, trailing_zeros(held)) > 0)
            search->free |= (uint32_t)1 << trailing_zeros(held);
    }
    return search->free != before;
}

static bool search_for_top(struct search *search) {
    free_rising(search);
    for (unsigned round = 0; round < ROUNDS_PER_VARIABLE * search->quadratic->count; round++) {
        unsigned list[MOST_VARIABLES], count = 0;
        double step[MOST_VARIABLES];
        for (uint32_t left = search->free; left; left &= left - 1)
            list[count++] = trailing_zeros(left);
        if (!find_newton_step(search, list, count, step))
            return false;
        if (follow_step(search, list, count, step) && !free_rising(search))
            break;
    }
    return true;
}

static double gain_of(const struct search *search, const double *slopes_before) {
    double gain = 0;
    for (uint32_t left = search->moving; left; left &= left - 1) {
        unsigned at = trailing_zeros(left);
        gain += (slopes_before[at] + slope_at(search, at)) / 2 * search->x[at];
    }
    return gain;
}

double maximise_quadratic(const struct quadratic *quadratic, uint32_t moving, double *x) {
    struct search search = {quadratic, .moving = moving, .x = x};
    double slopes[MOST_VARIABLES], damping = FIRST_DAMPING;
    for (unsigned at = 0; at < quadratic->count; at++)
        slopes[at] = slope_at(&search, at);
    for (unsigned tries = 0; tries < DAMPING_TRIES; tries++) {
        search.free = 0;
        for (uint32_t left = moving; left; left &= left - 1) {
            unsigned at = trailing_zeros(left);
            double curvature = fabs(quadratic->curvature[at][at]), slope = fabs(slopes[at]);
            double reach = 1 / slope - quadratic->least[at]; // a step of the natural size
            search.diagonal[at] =
                curvature + damping * (curvature + slope / reach) + LEAST_DIAGONAL;
            search.free |= (uint32_t)(quadratic->least[at] < 0) << at;
        }
        bool found = search_for_top(&search);
        double gain = gain_of(&search, slopes);
        if (found && __builtin_isfinite(gain))
            return gain;
        for (uint32_t left = moving; left; left &= left - 1)
            x[trailing_zeros(left)] = 0;
        damping = fmax(DAMPING_GROWTH * damping, SECOND_DAMPING);
    }
    return 0;
}
