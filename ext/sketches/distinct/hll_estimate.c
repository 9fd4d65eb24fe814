// The estimate is the count under which the registers that we have were likeliest. This one
// maximum-likelihood estimator serves every count, with no tables of corrections. It is Ertl's: for
// classic registers from "New cardinality estimation algorithms for HyperLogLog sketches" (2017),
// and with history from the UltraLogLog paper that registers.h names.
//
// Let x be the load, the number of values per register, and p(k) = 2^-k the probability of rank k.
// Under the Poisson model, a register has not seen rank k with probability exp(-x p(k)), whatever
// else it has seen. Let `a` be the sum of p over all that is known to be unseen, and b(k) the
// number of registers known to have seen k. For example, a register that has seen ranks 5 and 3,
// and not 4, adds 1 to b(5) and b(3). To `a` it adds 1/16 for rank 4, and 1/32 for all the ranks
// above 5. The log-likelihood is
//
//     -a x + sum of b(k) log(1 - exp(-x p(k))),
//
// and its derivative is 0 where
//
//     sum of b(k) h(x p(k)) = a x,     with h(t) = t / (exp(t) - 1).
#include "sketches/distinct/hll_estimate.h"

#include "base/invariants.h"

#include <math.h>

// With m registers the estimate is too high by the factor 1 + bias / m, and its relative error
// is at most error / sqrt(m). The biases are Ertl's first-order terms. The errors are a little
// above the limits for a large m, 0.76 and 1.04, since few registers do worse. `make accuracy`
// measures both.
static const struct estimator {
    double bias;
    double error;
} with_history = {0.48, 0.78}, without_history = {1.01, 1.06};

// Newton's method about squares its error at each step, so after a relative step this small the
// load is right to about 14 digits. The limit only makes sure that the loop ends.
#define LAST_RISE 1e-7
enum { MOST_NEWTON_STEPS = 100 };

struct evidence {
    double unseen;                 // a
    double seen[HIGHEST_RANK + 1]; // b, by the exponent e of p = 2^-e
    unsigned lowest;               // the range of exponents that were seen
    unsigned highest;
};

static double half_to_the(unsigned exponent) {
    return double_from_bits((uint64_t)(1023 - exponent) << 52);
}

static void note_seen(struct evidence *evidence, unsigned exponent, double count) {
    evidence->seen[exponent] += count;
    evidence->lowest = (unsigned)smaller(evidence->lowest, exponent);
    evidence->highest = (unsigned)larger(evidence->highest, exponent);
}

static void gather_evidence(struct evidence *evidence, const uint32_t *histogram, unsigned top_rank,
                            bool classic) {
    for (unsigned value = 0; value < REGISTER_VALUES; value++) {
        if (!histogram[value])
            continue;
        double count = histogram[value];
        unsigned rank = register_rank((uint8_t)value);
        assert(rank <= top_rank);
        if (rank < top_rank)
            evidence->unseen += count * half_to_the(rank); // every rank above
        if (rank > 0) // the top rank is as likely as the one below it
            note_seen(evidence, rank < top_rank ? rank : rank - 1, count);
        for (unsigned below = 1; !classic && below <= HISTORY_BITS && below < rank; below++) {
            if (value >> (HISTORY_BITS - below) & 1)
                note_seen(evidence, rank - below, count);
            else
                evidence->unseen += count * half_to_the(rank - below);
        }
    }
}

// Newton's method. The left side is convex and falls, so from a start below the root, which
// h(t) >= 1 - t/2 gives, every step stays below it.
static double likeliest_load(const struct evidence *evidence) {
    assert(evidence->lowest >= 1 && evidence->unseen > 0);
    double seen = 0, seen_probability = 0;
    for (unsigned e = evidence->lowest; e <= evidence->highest; e++) {
        seen += evidence->seen[e];
        seen_probability += evidence->seen[e] * half_to_the(e);
    }
    double load = seen / (evidence->unseen + seen_probability / 2);

    for (unsigned step = 0; step < MOST_NEWTON_STEPS; step++) {
        double sum = 0, derivative = 0; // of the left side, times x
        double t = load * half_to_the(evidence->highest), grown = expm1(t);
        for (unsigned e = evidence->highest; e >= evidence->lowest; e--) {
            double h = t / grown;
            sum += evidence->seen[e] * h;
            derivative += evidence->seen[e] * h * (1 - t - h);
            grown *= grown + 2; // exp(2t) - 1
            t *= 2;
        }
        double rise = (sum - evidence->unseen * load) / (evidence->unseen * load - derivative);
        load *= 1 + rise;
        if (rise < LAST_RISE)
            break;
    }
    return load;
}

int64_t hll_estimate_histogram(const struct hll_settings *settings, bool classic,
                               const uint32_t *histogram) {
    struct evidence evidence = {.lowest = HIGHEST_RANK};
    gather_evidence(&evidence, histogram, hll_top_rank(settings), classic);
    if (!evidence.highest)
        return 0;
    if (evidence.unseen == 0)
        return INT64_MAX;
    double m = (double)hll_register_count(settings);
    double bias = classic ? without_history.bias : with_history.bias;
    return saturate(round(m * likeliest_load(&evidence) / (1 + bias / m)));
}

// Neighbours often hold the same value. Counted apart, one need not wait for the other's store.
enum { HISTOGRAM_PARTS = 4 };

void hll_count_values(const struct hll_view *view, uint32_t *histogram) {
    assert(!view->exact && view->count == hll_register_count(&view->settings));
    uint32_t parts[HISTOGRAM_PARTS][REGISTER_VALUES] = {{0}};
    for (size_t at = 0; at < view->count; at += HISTOGRAM_PARTS) {
        UNROLL(4)
        for (size_t part = 0; part < HISTOGRAM_PARTS; part++)
            parts[part][view->data[at + part]]++;
    }
    for (size_t value = 0; value < REGISTER_VALUES; value++)
        histogram[value] = parts[0][value] + parts[1][value] + parts[2][value] + parts[3][value];
}

int64_t hll_estimate(const struct hll_view *view) {
    if (view->exact)
        return (int64_t)view->count;
    uint32_t histogram[REGISTER_VALUES];
    hll_count_values(view, histogram);
    return hll_estimate_histogram(&view->settings, view->classic, histogram);
}

double hll_standard_error(const struct hll_view *view) {
    if (view->exact)
        return 0;
    return (view->classic ? without_history.error : with_history.error) / sqrt((double)view->count);
}

// How many standard deviations on each side of its mean hold this share of a normal variable.
// Bisection finds it to 11 decimals. No share below 1 that a double can hold needs as many as 10.
static double normal_deviations(double confidence) {
    enum { MOST_DEVIATIONS = 10, BISECTIONS = 40 };
    double low = 0, high = MOST_DEVIATIONS;
    for (unsigned step = 0; step < BISECTIONS; step++) {
        double middle = (low + high) / 2;
        if (erfc(middle / sqrt(2)) > 1 - confidence)
            low = middle;
        else
            high = middle;
    }
    return high;
}

// The logarithm of the estimate is much nearer to normal than the estimate itself.
struct hll_interval hll_bounds(const struct hll_view *view, double confidence) {
    int64_t estimate = hll_estimate(view);
    if (view->exact || estimate == 0)
        return (struct hll_interval){estimate, estimate};
    double factor = exp(normal_deviations(confidence) * hll_standard_error(view));
    return (struct hll_interval){saturate(fmax(1, floor((double)estimate / factor))),
                                 saturate(ceil((double)estimate * factor))};
}
