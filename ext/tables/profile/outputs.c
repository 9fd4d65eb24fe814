#include "tables/profile/outputs.h"

#include "sketches/distinct/hll_estimate.h"
#include "sketches/distinct/hll_format.h"
#include "sketches/frequency/top_k_format.h"
#include "sketches/quantile/quantile_estimate.h"
#include "sketches/quantile/quantile_format.h"
#include "tables/profile/captions.h"

#include <math.h>

static bool is_output_used(unsigned used, unsigned output) {
    return used >> output & 1;
}

unsigned needs_of_outputs(unsigned used) {
    enum { NEEDS_ORDER = NEEDS_NUMBERS | NEEDS_TIMES };
    static const unsigned needs[OUTPUT_COUNT] = {
        [OUTPUT_TYPES] = NEEDS_TYPES,      [OUTPUT_VALUES] = NEEDS_TYPES,
        [OUTPUT_NULLS] = NEEDS_TYPES,      [OUTPUT_MIN] = NEEDS_EXTREMES,
        [OUTPUT_MAX] = NEEDS_EXTREMES,     [OUTPUT_DISTINCT] = NEEDS_DISTINCT,
        [OUTPUT_HLL] = NEEDS_DISTINCT,     [OUTPUT_TOP] = NEEDS_LEADERS,
        [OUTPUT_TOPK] = NEEDS_LEADERS,     [OUTPUT_MEDIAN] = NEEDS_ORDER,
        [OUTPUT_P95] = NEEDS_ORDER,        [OUTPUT_SHAPE] = NEEDS_ORDER,
        [OUTPUT_QUANTILE] = NEEDS_NUMBERS, [OUTPUT_METHOD] = NEEDS_A_PASS,
        [OUTPUT_BLANKS] = NEEDS_BLANKS,    [OUTPUT_MEAN] = NEEDS_MEAN,
    };
    unsigned all = 0;
    for (unsigned output = 0; output < OUTPUT_COUNT; output++)
        all |= is_output_used(used, output) ? needs[output] : 0;
    return all;
}

static void set_integer(struct kept_item *output, int64_t integer) {
    output->item = (struct item){ITEM_INTEGER, .integer = integer};
}

// The output is what has been written to its bytes, or NULL if nothing has.
static void take_written(struct kept_item *output, enum item_type type) {
    if (output->bytes.size)
        output->item = (struct item){type, .bytes = buffer_bytes(&output->bytes)};
}

static bool output_distinct(struct kept_item *outputs, unsigned used, struct summary *summary,
                            struct call *call) {
    struct hll_batcher *batcher = &summary->distinct;
    struct hll_view view = {0};
    hll_batcher_settle(batcher, call);
    bool ok = hll_view_of(&batcher->sketch, &view, call);
    if (ok && is_output_used(used, OUTPUT_HLL) && view.count)
        ok = hll_write_view(&view, &outputs[OUTPUT_HLL].bytes, call);
    if (ok) {
        uint64_t distinct = smaller((uint64_t)hll_estimate(&view), (uint64_t)summary->hashed_count);
        set_integer(&outputs[OUTPUT_DISTINCT], (int64_t)distinct);
    }
    hll_view_free(&view, call);
    return ok;
}

static bool output_leaders(struct kept_item *outputs, unsigned used, const struct top_k *top,
                           struct call *call) {
    if (!top->total)
        return true;
    if (!caption_leaders(top, &outputs[OUTPUT_TOP].bytes, call))
        return false;
    if (!is_output_used(used, OUTPUT_TOPK))
        return true;
    return top_k_write(top, &outputs[OUTPUT_TOPK].bytes, call);
}

// Among codes like 'C17', a few such as '3E1' spell numbers by accident.
static bool output_numbers(struct kept_item *outputs, const struct summary *summary,
                           struct call *call) {
    const struct quantile *sketch = &summary->numbers;
    if (sketch->outline.total <= summary->non_number_count)
        return true;
    struct quantile_view view;
    bool ok = quantile_view_of(sketch, &view, call) &&
              caption_shape(&view, &outputs[OUTPUT_SHAPE].bytes, call) &&
              quantile_write(&view, &outputs[OUTPUT_QUANTILE].bytes, call);
    if (ok) {
        outputs[OUTPUT_MEDIAN].item = item_of_number(quantile_estimate(&view, 0.5));
        outputs[OUTPUT_P95].item = item_of_number(quantile_estimate(&view, 0.95));
    }
    quantile_view_free(&view, call);
    return ok;
}

static bool output_time(struct kept_item *output, const struct timeline *timeline, double day,
                        struct call *call) {
    struct phrase time = timeline_spell(timeline, day);
    return keep_item(output, &(struct item){ITEM_TEXT, .bytes = bytes_of(time.text)}, call);
}

// Like numbers, they must be more than half of the values.
static bool output_timeline(struct kept_item *outputs, const struct summary *summary,
                            const struct timeline *timeline, struct call *call) {
    int64_t count = timeline->days.outline.total;
    if (count <= summary->numbers.outline.total + summary->non_number_count - count)
        return true;
    struct quantile_view view;
    bool ok = quantile_view_of(&timeline->days, &view, call) &&
              caption_shape(&view, &outputs[OUTPUT_SHAPE].bytes, call) &&
              output_time(&outputs[OUTPUT_MEDIAN], timeline, quantile_estimate(&view, 0.5), call) &&
              output_time(&outputs[OUTPUT_P95], timeline, quantile_estimate(&view, 0.95), call);
    quantile_view_free(&view, call);
    return ok;
}

// The mean of both infinities is NULL, as in avg().
static void output_mean(struct kept_item *output, const struct summary *summary) {
    double mean =
        summary->sum.count > summary->unsummed_count ? exact_sum_mean(&summary->sum) : NAN;
    if (!__builtin_isnan(mean))
        output->item = (struct item){ITEM_REAL, .real = mean};
}

// `method` is empty if no row had to be read.
static bool output_labels(struct kept_item *outputs, const char *name, struct bytes method,
                          struct call *call) {
    if (!keep_item(&outputs[OUTPUT_NAME], &(struct item){ITEM_TEXT, .bytes = bytes_of(name)}, call))
        return false;
    if (!method.size)
        return true;
    return keep_item(&outputs[OUTPUT_METHOD], &(struct item){ITEM_TEXT, .bytes = method}, call);
}

bool make_outputs(struct profile_row *row, unsigned used, const char *name, struct summary *summary,
                  struct bytes method, struct call *call) {
    struct kept_item *outputs = row->outputs;
    const int64_t *types = summary->types;
    set_integer(&outputs[OUTPUT_VALUES],
                types[ITEM_INTEGER] + types[ITEM_REAL] + types[ITEM_TEXT] + types[ITEM_BLOB]);
    set_integer(&outputs[OUTPUT_NULLS], types[ITEM_NULL]);
    set_integer(&outputs[OUTPUT_BLANKS], summary->blank_count);
    output_mean(&outputs[OUTPUT_MEAN], summary);
    bool ok = output_labels(outputs, name, method, call) &&
              keep_item(&outputs[OUTPUT_MIN], &summary->least.item, call) &&
              keep_item(&outputs[OUTPUT_MAX], &summary->most.item, call) &&
              caption_types(types, outputs[OUTPUT_VALUES].item.integer,
                            &outputs[OUTPUT_TYPES].bytes, call) &&
              output_distinct(outputs, used, summary, call) &&
              output_leaders(outputs, used, &summary->leaders, call) &&
              output_numbers(outputs, summary, call) &&
              output_timeline(outputs, summary, &summary->dates, call) &&
              output_timeline(outputs, summary, &summary->times, call);
    take_written(&outputs[OUTPUT_TYPES], ITEM_TEXT);
    take_written(&outputs[OUTPUT_TOP], ITEM_TEXT);
    take_written(&outputs[OUTPUT_SHAPE], ITEM_TEXT);
    for (unsigned sketch = OUTPUT_HLL; sketch <= OUTPUT_QUANTILE; sketch++)
        take_written(&outputs[sketch], ITEM_BLOB);
    summary_free(summary, call);
    return ok;
}
