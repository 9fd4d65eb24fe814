#include "sketches/quantile/quantile_estimate.h"

#include "base/invariants.h"
#include "sketches/quantile/spike.h"

#include <float.h>
#include <math.h>

// A binary search, as ceil(share * total) would take 0.07 of 100 to be 8: that product of doubles
// is a little over 7.
int64_t rank_of_share(int64_t total, double share) {
    int64_t low = 1, high = total;
    while (low < high && share < 1) {
        int64_t middle = low + (high - low) / 2;
        if ((double)middle / (double)total >= share)
            high = middle;
        else
            low = middle + 1;
    }
    return high;
}

// Where the values of one bucket are taken to lie.
struct bucket_model {
    struct span span;
    uint64_t count;
    bool is_whole;
    bool has_spike;
    struct spike spike;
};

static struct bucket_model model_of_bucket(const struct quantile_view *view, size_t index) {
    struct bucket_model model = {.span = quantile_span(view, index),
                                 .count = view->buckets[index].count,
                                 .is_whole = !view->outline.has_fractions};
    model.has_spike = find_spike(view, index, &model.spike);
    return model;
}

// Of `count` values that are spread evenly, the one of this rank, from 1.
static double spread_value(struct span span, bool is_whole, uint64_t rank, uint64_t count) {
    assert(rank >= 1 && rank <= count);
    if (span.low == span.high)
        return span.low;
    double place = ((double)rank - 0.5) / (double)count;
    double width = span.high - span.low;
    return fmin(span.low + (is_whole ? floor((width + 1) * place) : width * place), span.high);
}

// It never falls as the rank rises.
static double value_in_bucket(const struct bucket_model *model, uint64_t rank) {
    if (!model->has_spike)
        return spread_value(model->span, model->is_whole, rank, model->count);
    const struct spike *spike = &model->spike;
    double gap = model->is_whole ? 1 : 0;
    if (rank <= spike->count_below) {
        struct span below = {model->span.low, spike->value - gap};
        return spread_value(below, model->is_whole, rank, spike->count_below);
    }
    uint64_t last_of_spike = model->count - spike->count_above;
    if (rank <= last_of_spike)
        return spike->value;
    struct span above = {spike->value + gap, model->span.high};
    return spread_value(above, model->is_whole, rank - last_of_spike, spike->count_above);
}

// Searching the values themselves keeps ranks and estimates from ever contradicting each other.
static uint64_t count_in_bucket_up_to(const struct bucket_model *model, double number) {
    uint64_t low = 0, high = model->count;
    while (low < high) {
        uint64_t middle = high - (high - low) / 2;
        if (value_in_bucket(model, middle) <= number)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

double quantile_at_rank(const struct quantile_view *view, uint64_t rank) {
    assert(rank >= 1 && rank <= (uint64_t)view->outline.total);
    const struct quantile_outline *outline = &view->outline;
    if (rank == 1 || rank == (uint64_t)outline->total)
        return rank == 1 ? outline->least : outline->most;
    size_t index = 0;
    for (; rank > view->buckets[index].count; index++)
        rank -= view->buckets[index].count;
    struct bucket_model model = model_of_bucket(view, index);
    return value_in_bucket(&model, rank);
}

double quantile_estimate(const struct quantile_view *view, double share) {
    return quantile_at_rank(view, (uint64_t)rank_of_share(view->outline.total, share));
}

// The three counts differ only in what they make of the one bucket that the number cuts.
enum cut_bucket { CUT_COUNTS_NONE, CUT_COUNTS_ESTIMATE, CUT_COUNTS_ALL };

static int64_t count_values_up_to(const struct quantile_view *view, double number,
                                  enum cut_bucket cut) {
    const struct quantile_outline *outline = &view->outline;
    if (!view->count || number < outline->least)
        return 0;
    if (number >= outline->most)
        return outline->total;
    uint64_t key = bucket_of_number(number, outline->shift), count = 0;
    size_t index = 0;
    for (; view->buckets[index].key < key; index++)
        count += view->buckets[index].count;
    struct bucket_model model = model_of_bucket(view, index);
    bool is_reached = number >= model.span.low;
    if (number >= model.span.high || (is_reached && cut == CUT_COUNTS_ALL))
        count += model.count;
    else if (is_reached && cut == CUT_COUNTS_ESTIMATE)
        count += count_in_bucket_up_to(&model, number);

    // The least value is certainly among them, and the greatest is not.
    return (int64_t)larger(smaller(count, (uint64_t)outline->total - 1), 1);
}

int64_t quantile_count_up_to(const struct quantile_view *view, double number) {
    return count_values_up_to(view, number, CUT_COUNTS_ESTIMATE);
}

// From 2^53 on, an INTEGER is rounded on its way in. These are the magnitudes of a span's ends.
static bool may_hold_rounded_integer(double near, double far) {
    return far >= 0x1p53 && near <= 0x1p63;
}

// An INTEGER that was rounded to this number may have been above it.
int64_t quantile_fewest_up_to(const struct quantile_view *view, double number) {
    if (may_hold_rounded_integer(fabs(number), fabs(number)))
        number = nextafter(number, -HUGE_VAL);
    return count_values_up_to(view, number, CUT_COUNTS_NONE);
}

int64_t quantile_most_up_to(const struct quantile_view *view, double number) {
    return count_values_up_to(view, number, CUT_COUNTS_ALL);
}

double quantile_relative_error(const struct quantile_view *view) {
    double error = 0;
    for (size_t index = 0; index < view->count; index++) {
        struct span span = quantile_span(view, index);
        double near = fmin(fabs(span.low), fabs(span.high)),
               far = fmax(fabs(span.low), fabs(span.high));
        double spread = near < far ? (far - near) / near : 0;
        error = fmax(error, spread + (may_hold_rounded_integer(near, far) ? DBL_EPSILON : 0));
    }
    return error;
}
