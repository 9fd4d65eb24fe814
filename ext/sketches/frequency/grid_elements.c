// An element is a counter. In Count Sketch each counter has two: an even one for the values that
// add to it, and an odd one for those that subtract.
#include "sketches/frequency/grid_elements.h"

#include "sketches/frequency/count_sketch.h"

struct grid_layout {
    struct grid_view view; // of the header alone
    unsigned signs;        // the elements of a counter
    struct row_hash rows[MAX_DEPTH];
};

static bool open_grid_layout(struct element_source *source, void *opened, struct call *call) {
    struct grid_layout *layout = opened;
    const struct grid_shape *shape = &layout->view.shape;
    if (!grid_open(source_header(source), &layout->view, call))
        return false;
    layout->signs = shape->kind == KIND_CS ? 2 : 1;
    for (unsigned row = 0; row < shape->depth; row++)
        layout->rows[row] = row_hash_of(shape->seed, row);
    return layout->view.counter_size || fail_damaged(call, "it should not be compact");
}

static unsigned grid_elements_of(const void *opened, struct digest key, bool is_removal,
                                 uint64_t elements[MOST_ELEMENTS]) {
    (void)is_removal;
    const struct grid_layout *layout = opened;
    uint64_t row_elements = layout->signs * layout->view.shape.width;
    unsigned depth = layout->view.shape.depth;
    for (unsigned row = 0; row < depth; row++)
        elements[row] = row * row_elements + row_pick(&layout->rows[row], key.first, row_elements);
    return depth;
}

// Gives the stored counter with the element's sign, as a two's complement.
static bool read_element(struct element_source *source, const struct grid_layout *layout,
                         uint64_t element, uint64_t *counter, struct call *call) {
    unsigned size = layout->view.counter_size;
    uint8_t bytes[sizeof *counter] = {0};
    if (!source->read(source, GRID_HEADER_SIZE + element / layout->signs * size, size, bytes, call))
        return false;
    uint64_t sign_bit = (uint64_t)(layout->signs == 2) << (8 * size - 1);
    *counter = (load64(bytes) ^ sign_bit) - sign_bit;
    if (element % layout->signs)
        *counter = 0 - *counter;
    return true;
}

static bool look_up_grid_elements(struct element_source *source, const void *opened,
                                  struct digest key, struct element_answer *answer,
                                  struct call *call) {
    const struct grid_layout *layout = opened;
    bool is_signed = layout->signs == 2;
    uint64_t elements[MOST_ELEMENTS] = {0};
    int64_t sums[MOST_ELEMENTS], sorted[MAX_DEPTH] = {0};
    unsigned depth = grid_elements_of(layout, key, false, elements);
    for (unsigned row = 0; is_signed && row < depth; row++)
        elements[depth + row] = elements[row] ^ 1;
    if (!source->sum_changes(source, elements, layout->signs * depth, sums, call))
        return false;
    for (unsigned row = 0; row < depth; row++) {
        uint64_t stored, opposed = is_signed ? (uint64_t)sums[depth + row] : 0;
        if (!read_element(source, layout, elements[row], &stored, call))
            return false;
        int64_t counter = changed_count(stored - opposed, sums[row]);
        if (counter < (is_signed ? -INT64_MAX : 0))
            return fail_damaged(call, "a counter is out of range");
        insert_sorted(sorted, row, counter);
    }
    *answer =
        (struct element_answer){true, is_signed ? median_of_sorted(sorted, depth) : sorted[0]};
    return true;
}

// What a conservative add does to one counter depends on the others.
static bool is_grid_change_linear(const void *state, struct digest key, bool is_removal) {
    (void)key, (void)is_removal;
    return !((const struct grid *)state)->shape.conservative;
}

static uint64_t grid_room(const void *state) {
    return ((const struct grid *)state)->shape.conservative ? 0 : UINT64_MAX;
}

const struct element_model grid_elements = {
    .layout_size = sizeof(struct grid_layout),
    .open = open_grid_layout,
    .elements_of = grid_elements_of,
    .look_up = look_up_grid_elements,
    .is_linear = is_grid_change_linear,
    .room = grid_room,
};
