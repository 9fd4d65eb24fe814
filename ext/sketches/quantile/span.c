#include "sketches/quantile/span.h"

#include "base/invariants.h"

#include <math.h>

struct span quantile_span(const struct quantile_view *view, size_t index) {
    assert(index < view->count);
    const struct quantile_outline *outline = &view->outline;
    uint64_t near = view->buckets[index].key, far = far_end_of_bucket(near, outline->shift);
    struct span span = {fmax(number_of_key(smaller(near, far)), outline->least),
                        fmin(number_of_key(larger(near, far)), outline->most)};
    return outline->has_fractions ? span : (struct span){ceil(span.low), floor(span.high)};
}
