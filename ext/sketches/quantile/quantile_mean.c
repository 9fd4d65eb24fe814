#include "sketches/quantile/quantile_mean.h"

#include "base/invariants.h"
#include "base/sum.h"
#include "sketches/quantile/quantile_estimate.h"
#include "sketches/quantile/spike.h"

#include <math.h>

// A total is below 2^63, so a sum can overflow only with values beyond this. Those are scaled down.
#define LARGEST_UNSCALED 0x1p950
#define SCALE_FOR_LARGE 0x1p-70

// A walk over the values in order, which adds up those of the ranks from `first` to `last`.
struct rank_sum {
    uint64_t first;
    uint64_t last;
    uint64_t passed;
    bool is_whole;
    double scale;
    struct sum sum;
};

static void add_copies(struct rank_sum *walk, double value, uint64_t copies) {
    sum_add_real(&walk->sum, value * walk->scale * (double)copies);
}

// The mean of some evenly spread values is the value at their middle `place`, from 0 to 1. A whole
// number stands for the stretch from a half below it to a half above.
static double value_at_place(struct span span, bool is_whole, double place) {
    double margin = is_whole ? 0.5 : 0;
    double value = span.low + ((span.high - span.low + 2 * margin) * place - margin);
    return fmin(fmax(value, span.low), span.high);
}

// The next `count` values are spread evenly over the span.
static void pass_spread(struct rank_sum *walk, struct span span, uint64_t count) {
    uint64_t before = walk->passed;
    uint64_t first = larger(walk->first, before + 1);
    uint64_t last = smaller(walk->last, before + count);
    walk->passed += count;
    if (first > last)
        return;
    double place = ((double)(first - 1 - before) + (double)(last - before)) / 2 / (double)count;
    add_copies(walk, value_at_place(span, walk->is_whole, place), last - first + 1);
}

static void pass_bucket(struct rank_sum *walk, const struct quantile_view *view, size_t index) {
    struct span span = quantile_span(view, index);
    uint64_t count = view->buckets[index].count;
    struct spike spike;
    if (!find_spike(view, index, &spike)) {
        pass_spread(walk, span, count);
        return;
    }
    double gap = walk->is_whole ? 1 : 0;
    pass_spread(walk, (struct span){span.low, spike.value - gap}, spike.count_below);
    pass_spread(walk, (struct span){spike.value, spike.value},
                count - spike.count_below - spike.count_above);
    pass_spread(walk, (struct span){spike.value + gap, span.high}, spike.count_above);
}

double quantile_mean(const struct quantile_view *view, double low, double high) {
    assert(view->count && low <= high);
    int64_t total = view->outline.total;
    uint64_t last = (uint64_t)rank_of_share(total, high);
    uint64_t first = smaller((uint64_t)rank_of_share(total, nextafter(low, HUGE_VAL)), last);
    double least = quantile_at_rank(view, first);
    double most = quantile_at_rank(view, last);
    if (least == most)
        return least;
    if (__builtin_isinf(least) || __builtin_isinf(most))
        return least + most;

    // The two ends are added apart, as they are exact if nothing is trimmed. One of them may be an
    // outlier that outweighs all the rest.
    struct rank_sum walk = {.first = first + 1,
                            .last = last - 1,
                            .is_whole = !view->outline.has_fractions,
                            .scale = fmax(-least, most) > LARGEST_UNSCALED ? SCALE_FOR_LARGE : 1};
    add_copies(&walk, least, 1);
    add_copies(&walk, most, 1);
    for (size_t index = 0; walk.passed < walk.last; index++)
        pass_bucket(&walk, view, index);
    double mean = sum_as_real(&walk.sum) / (double)(last - first + 1) / walk.scale;
    return fmin(fmax(mean, least), most);
}
