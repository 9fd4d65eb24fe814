#include "sketches/membership/counting_bloom/counting_bloom_format.h"

#include "base/bitstream.h"

#include <math.h>

static bool open_stretch(const struct counting_view *view, uint64_t stretch,
                         struct bit_reader *codes) {
    const uint8_t *total = bloom_layer_end(view->layer) + 4 * stretch;
    size_t start = stretch ? load32(total - 4) : 0, end = load32(total);
    if (start > end || end > view->codes.size)
        return false;
    *codes = (struct bit_reader){{view->codes.data + start, end - start}, 0};
    return true;
}

uint64_t counter_in_stretch(const uint8_t *bits, struct bytes codes, uint64_t element) {
    struct bit_reader reader = {codes, 0};
    size_t whole = (size_t)(element / 8);
    gamma_skip(&reader,
               count_ones_in(bits, whole) + count_ones(bits[whole] & low_bits(element % 8)));
    return gamma_read(&reader);
}

static uint64_t stored_counter(const struct counting_view *view, uint64_t element) {
    struct bit_reader codes;
    if (!open_stretch(view, element / STRETCH_ELEMENTS, &codes))
        return 0;
    const uint8_t *bits = view->layer.bits + element / STRETCH_ELEMENTS * (STRETCH_ELEMENTS / 8);
    return counter_in_stretch(bits, codes.input, element % STRETCH_ELEMENTS);
}

bool counting_look_up_count(struct bytes blob, struct digest key, int64_t *count,
                            struct call *call) {
    struct counting_view view;
    if (!counting_open(blob, &view, call))
        return false;
    uint64_t least = bloom_layer_contains(view.layer, key) ? INT64_MAX : 0;
    for (unsigned probe = 0; least > 1 && probe < view.layer.probes; probe++) {
        least = smaller(least, stored_counter(&view, bloom_next_probe(&key, view.layer.bit_count)));
        if (!least)
            return fail_counters(call);
    }
    *count = (int64_t)least;
    return true;
}

// What a pass over the stored counters does with each that is not 0.
typedef bool counter_visitor(struct counting_bloom *filter, uint64_t element, int64_t counter,
                             struct call *call);

static bool visit_counters(const struct counting_view *view, counter_visitor *visit,
                           struct counting_bloom *filter, int64_t *sum, struct call *call) {
    uint64_t element_count = view->layer.bit_count;
    for (uint64_t first = 0; first < element_count; first += STRETCH_ELEMENTS) {
        struct bit_reader codes;
        if (!open_stretch(view, first / STRETCH_ELEMENTS, &codes))
            return fail_counters(call);
        for (uint64_t at = first; at < smaller(first + STRETCH_ELEMENTS, element_count); at += 64) {
            size_t size = (size_t)smaller(element_count - at, 64) / 8;
            for (uint64_t set = load_partial(view->layer.bits + at / 8, size); set;
                 set &= set - 1) {
                int64_t counter = (int64_t)gamma_read(&codes);
                if (!counter || !add_count(sum, counter))
                    return fail_counters(call);
                if (visit && !visit(filter, at + trailing_zeros(set), counter, call))
                    return false;
            }
        }
        if (!bits_at_end(&codes))
            return fail_counters(call);
    }
    return *sum % view->layer.probes == 0 || fail_counters(call);
}

bool counting_summarise(const struct counting_view *view, struct bloom_summary *summary,
                        struct call *call) {
    struct bloom_size size;
    int64_t sum = 0;
    if (!bloom_check_layer_size(&view->settings, 0, view->layer, &size, call) ||
        !visit_counters(view, NULL, NULL, &sum, call))
        return false;
    double fill = (double)bloom_set_bits(view->layer) / (double)view->layer.bit_count;
    *summary = (struct bloom_summary){sum / view->layer.probes, pow(fill, view->layer.probes)};
    return true;
}

static bool combine_counters(struct counting_bloom *filter, struct bytes blob,
                             counter_visitor *combine, struct call *call) {
    struct counting_view view;
    struct bloom_size size;
    int64_t sum = 0;
    if (!counting_open(blob, &view, call))
        return false;
    if (!bloom_check_layer_size(&view.settings, 0, view.layer, &size, call))
        return false;
    if (!filter->element_count && !counting_bloom_start(filter, &view.settings, call))
        return false;
    if (!filter_check_compatible(&filter->settings, &view.settings, call))
        return false;
    return visit_counters(&view, combine, filter, &sum, call);
}

bool counting_merge(struct counting_bloom *filter, struct bytes blob, struct call *call) {
    return combine_counters(filter, blob, raise_counter, call);
}

static bool take_back_counter(struct counting_bloom *filter, uint64_t element, int64_t counter,
                              struct call *call) {
    if (counter_at(filter, element) < (uint64_t)counter)
        return fail_never_in_frame(call, "a sketch");
    lower_counter(filter, element, counter);
    return true;
}

bool counting_unmerge(struct counting_bloom *filter, struct bytes blob, struct call *call) {
    return combine_counters(filter, blob, take_back_counter, call);
}

// Sets the bits of the stretch that starts at `first`, and appends its codes.
static bool write_stretch(const struct counting_bloom *filter, uint64_t first, uint8_t *bits,
                          struct bit_writer *codes) {
    for (uint64_t at = first; at < smaller(first + STRETCH_ELEMENTS, filter->element_count);
         at += 8) {
        if (!load64(filter->elements + at))
            continue;
        unsigned set = 0;
        for (unsigned i = 0; i < 8; i++)
            set |= (unsigned)(filter->elements[at + i] != 0) << i;
        bits[at / 8] = (uint8_t)set;
        for (; set; set &= set - 1)
            gamma_write(codes, counter_at(filter, at + trailing_zeros(set)));
    }
    return bits_finish(codes);
}

bool counting_write(const struct counting_bloom *filter, struct buffer *out, struct call *call) {
    uint64_t stretches = stretch_count(filter->element_count);
    uint64_t totals_at = COUNTING_HEADER_SIZE + filter->element_count / 8;
    uint8_t *data =
        filter_write_header(out, KIND_CBF, &filter->settings, 1, totals_at + 4 * stretches, call);
    if (!data)
        return false;
    bloom_write_layer_header(data + FILTER_HEADER_SIZE, filter->element_count / 8, filter->probes);
    struct buffer codes = {0};
    bool ok = true;
    for (uint64_t stretch = 0; ok && stretch < stretches; stretch++) {
        ok = write_stretch(filter, stretch * STRETCH_ELEMENTS, data + COUNTING_HEADER_SIZE,
                           &(struct bit_writer){.out = &codes, .call = call});
        store32(data + totals_at + 4 * stretch, (uint32_t)codes.size);
    }
    uint8_t *added = ok ? buffer_extend_blob(out, codes.size, call) : NULL;
    if (added && codes.size)
        memcpy(added, codes.data, codes.size);
    buffer_free(&codes, call);
    return added != NULL;
}
