// A counting Bloom filter as cells: its counters.
#include "sketches/membership/counting_bloom/counting_bloom_format.h"
#include "sketches/membership/filter_elements.h"

static bool open_counting_layout(struct cell_source *source, void *size, struct call *call) {
    struct filter_settings settings;
    unsigned form;
    if (!filter_open(source_header(source), COUNTING_HEADER_SIZE, &settings, &form, call))
        return false;
    return bloom_check_layer_size(&settings, 0, bloom_layer_at(source->head + FILTER_HEADER_SIZE),
                                  size, call);
}

static unsigned counting_cells_of(const void *layout, struct digest key, bool is_removal,
                                  uint64_t cells[MOST_CELLS]) {
    (void)is_removal;
    const struct bloom_size *size = layout;
    return bloom_list_probes(key, 8 * size->bytes, size->probes, cells);
}

// The removal of a key that probes a cell twice is ignored if that counter is 1.
static bool has_repeated_cell(const uint64_t *cells, unsigned count) {
    bool is_repeated = false;
    for (unsigned later = 1; later < count; later++) {
        for (unsigned earlier = 0; earlier < later; earlier++)
            is_repeated |= cells[earlier] == cells[later];
    }
    return is_repeated;
}

static bool read_counter(struct cell_source *source, const struct bloom_size *size, uint64_t cell,
                         uint64_t *counter, struct call *call) {
    uint64_t stretch = cell / STRETCH_CELLS, in_stretch = cell % STRETCH_CELLS;
    uint8_t bits[STRETCH_CELLS / 8];
    *counter = 0;
    if (!source->read(source, COUNTING_HEADER_SIZE + stretch * sizeof bits,
                      (size_t)(in_stretch / 8 + 1), bits, call))
        return false;
    if (!(bits[in_stretch / 8] >> cell % 8 & 1))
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

static bool look_up_counting_cells(struct cell_source *source, const void *layout,
                                   struct digest key, struct cell_answer *answer,
                                   struct call *call) {
    uint64_t cells[MOST_CELLS] = {0}, counters[MOST_CELLS];
    int64_t sums[MOST_CELLS];
    unsigned count = counting_cells_of(layout, key, false, cells);
    *answer = (struct cell_answer){!has_repeated_cell(cells, count), INT64_MAX};

    // One counter that was 0 settles it for nearly every key that is absent.
    bool has_tried_one = false;
    for (unsigned i = 0; i < count; i++) {
        if (!read_counter(source, layout, cells[i], &counters[i], call))
            return false;
        if (counters[i] || has_tried_one)
            continue;
        has_tried_one = true;
        if (!source->sum_changes(source, &cells[i], 1, sums, call))
            return false;
        if (sums[0] == 0) {
            *answer = (struct cell_answer){.is_certain = true, .estimate = 0};
            return true;
        }
    }
    if (!source->sum_changes(source, cells, count, sums, call))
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
    uint64_t cells[MOST_CELLS];
    if (!is_removal)
        return true;
    unsigned count = bloom_list_probes(key, filter->cell_count, filter->probes, cells);
    return !has_repeated_cell(cells, count);
}

static uint64_t counting_room(const void *state) {
    const struct counting_bloom *filter = state;
    return (uint64_t)(INT64_MAX - filter->sum) / filter->probes;
}

const struct cell_model counting_bloom_cells = {
    .layout_size = sizeof(struct bloom_size),
    .open = open_counting_layout,
    .cells_of = counting_cells_of,
    .look_up = look_up_counting_cells,
    .is_linear = is_counting_change_linear,
    .room = counting_room,
};
