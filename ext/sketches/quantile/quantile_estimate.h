// What a quantile sketch says. The q quantile of n values is the one of rank ceil(q * n), counting
// from 1. The buckets' counts show for certain which bucket has that rank, but not where in the
// bucket the value lies. So a bucket's values are taken to be spread evenly over it: of c values,
// the r-th lies (r - 1/2) / c of the way. Four values in [16, 20) are taken as 16.5, 17.5, 18.5 and
// 19.5, or as 16, 17, 18 and 19 if no value of the sketch has a fraction.
//
// The least and the greatest value are kept exactly, and narrow the two outer buckets. A bucket
// that stands far above its neighbours is treated otherwise (see spike.h).
#ifndef SKETCH_QUANTILE_ESTIMATE_H
#define SKETCH_QUANTILE_ESTIMATE_H

#include "base/item.h"
#include "sketches/quantile/span.h"

// The least rank, from 1 to the total, whose share of the total reaches this one, as a double.
int64_t rank_of_share(int64_t total, double share);

// The value that has this rank.
double quantile_at_rank(const struct quantile_view *view, uint64_t rank);

// The least value that this share of the values do not exceed. The sketch must have some.
double quantile_estimate(const struct quantile_view *view, double share);

// How many values are at most this: an estimate, and two bounds that are certain. The estimate
// reaches a share of the total at exactly the number that quantile_estimate gives for that share.
int64_t quantile_count_up_to(const struct quantile_view *view, double number);
int64_t quantile_fewest_up_to(const struct quantile_view *view, double number);
int64_t quantile_most_up_to(const struct quantile_view *view, double number);

// No estimate is further from the truth than this share of the truth.
double quantile_relative_error(const struct quantile_view *view);

// An INTEGER if it is whole, and so small that no other integer would have been rounded to it.
static inline struct item item_of_number(double number) {
    if (number > -0x1p53 && number < 0x1p53 && !has_fraction(number))
        return (struct item){ITEM_INTEGER, .integer = (int64_t)number};
    return (struct item){ITEM_REAL, .real = number};
}

#endif
