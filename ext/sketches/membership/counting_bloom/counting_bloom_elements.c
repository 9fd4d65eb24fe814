// A counting Bloom filter as elements: its counters.
#include "sketches/membership/counting_bloom/counting_bloom_format.h"
#include "sketches/membership/filter_elements.h"

static bool open_counting_layout(struct element_source *source, void *size, struct call *call) {
    struct filter_settings settings;
    unsigned form;
    if (!filter_open(source_header(source), COUNTING_HEADER_SIZE, &settings, &form, call))
        return false;
    return bloom_check_layer_size(&settings, 0, bloom_layer_at(source->head + FILTER_HEADER_SIZE),
                                  size, call);
}

static unsigned counting_elements_of(const void *layout, struct digest key, bool is_removal,
                                     uint64_t elements[MOST_ELEMENTS]) {
    (void)is_removal;
    const struct bloom_size *size = layout;
    return bloom_list_probes(key, 8 * size->bytes, size->probes, elements);
}

// The removal of a key that probes an element twice is ignored if that counter is 1.
static bool has_repeated_element(const uint64_t *elements, unsigned count) {
    bool is_repeated = false;
    for (unsigned later = 1; later < count; later++) {
        for (unsigned earlier = 0; earlier < later; earlier++)
            is_repeated |= elements[earlier] == elements[later];
    }
    return is_repeated;
}

static bool read_counter(struct element_source *source, const struct bloom_size *size,
                         uint64_t element, uint64_t *counter, struct call *call) {
    uint64_t stretch = element / STRETCH_ELEMENTS, in_stretch = element % STRETCH_ELEMENTS;
    uint8_t bits[STRETCH_ELEMENTS / 8];
    *counter = 0;
    if (!source->read(source, COUNTING_HEADER_SIZE + stretch * sizeof bits,
                      (size_t)(in_stretch / 8 + 1), bits, call))
        return false;
    if (!(bits[in_stretch / 8] >> element % 8 & 1))
        return true;

    uint64_t totals_at = COUNTING_HEADER_SIZE + size->bytes;
    uint8_t totals[8];
    if (!source->read(source, totals_at + 4 * stretch - 4, sizeof totals, totals, call))
        return false;
    uint32_t start = stretch ? load32(totals) : 0, length = load32(totals + 4) - start;
    if (length > LONGEST_STRETCH)
        return fail_counters(call);

    uint64_t codes_at = totals_at + 4 * stretch_count(8 * size->bytes);
    uint8_t *codes = allocate(call, length + 1);
    if (codes && source->read(source, codes_at + start, length, codes, call))
        *counter = counter_in_stretch(bits, (struct bytes){codes, length}, in_stretch);
    deallocate(call, codes);
    return *counter || fail_counters(call);
}

static bool look_up_counting_elements(struct element_source *source, const void *layout,
                                      struct digest key, struct element_answer *answer,
                                      struct call *call) {
    uint64_t elements[MOST_ELEMENTS] = {0}, counters[MOST_ELEMENTS];
    int64_t sums[MOST_ELEMENTS];
    unsigned count = counting_elements_of(layout, key, false, elements);
    *answer = (struct element_answer){!has_repeated_element(elements, count), INT64_MAX};

    // One counter that was 0 settles it for nearly every key that is absent.
    bool has_tried_one = false;
    for (unsigned i = 0; i < count; i++) {
        if (!read_counter(source, layout, elements[i], &counters[i], call))
            return false;
        if (counters[i] || has_tried_one)
            continue;
        has_tried_one = true;
        if (!source->sum_changes(source, &elements[i], 1, sums, call))
            return false;
        if (sums[0] == 0) {
            *answer = (struct element_answer){.is_certain = true, .estimate = 0};
            return true;
        }
    }
    if (!source->sum_changes(source, elements, count, sums, call))
        return false;
    for (unsigned i = 0; i < count; i++) {
        int64_t counter = changed_count(counters[i], sums[i]);
        if (counter < 0)
            return fail_counters(call);
        answer->estimate = counter < answer->estimate ? counter : answer->estimate;
    }
    return true;
}

static bool is_counting_change_linear(const void *state, struct digest key, bool is_removal) {
    const struct counting_bloom *filter = state;
    uint64_t elements[MOST_ELEMENTS];
    if (!is_removal)
        return true;
    unsigned count = bloom_list_probes(key, filter->element_count, filter->probes, elements);
    return !has_repeated_element(elements, count);
}

static uint64_t counting_room(const void *state) {
    const struct counting_bloom *filter = state;
    return (uint64_t)(INT64_MAX - filter->sum) / filter->probes;
}

const struct element_model counting_bloom_elements = {
    .layout_size = sizeof(struct bloom_size),
    .open = open_counting_layout,
    .elements_of = counting_elements_of,
    .look_up = look_up_counting_elements,
    .is_linear = is_counting_change_linear,
    .room = counting_room,
};
