// A quotient filter as elements: the count of each fingerprint.
//
// An add goes to the newest layer. A removal takes its count from the newest layer that has one,
// which only the whole filter knows, so it is noted in every layer.
#include "sketches/membership/filter_elements.h"
#include "sketches/membership/quotient/quotient_layer.h"

// An element is a fingerprint with a 1 above it, which tells the layers apart.
enum { WIDEST_ELEMENT_FINGERPRINT = ELEMENT_BITS - 1 };

struct quotient_layout {
    struct filter_settings settings;
    unsigned layer_count;
};

static bool open_quotient_layout(struct element_source *source, void *opened, struct call *call) {
    struct quotient_layout *layout = opened;
    if (!filter_open(source_header(source), FILTER_HEADER_SIZE, &layout->settings,
                     &layout->layer_count, call))
        return false;
    return quotient_fingerprint_bits(&layout->settings, layout->layer_count - 1) <= 64 ||
           fail_damaged(call, "it has too many layers");
}

static uint64_t element_of_fingerprint(const struct quotient_layout *layout, unsigned level,
                                       struct digest key) {
    unsigned bits = quotient_fingerprint_bits(&layout->settings, level);
    bits = (unsigned)smaller(bits, WIDEST_ELEMENT_FINGERPRINT); // with more, no change is linear
    return (uint64_t)1 << bits | quotient_fingerprint(key, bits);
}

static unsigned quotient_elements_of(const void *opened, struct digest key, bool is_removal,
                                     uint64_t elements[MOST_ELEMENTS]) {
    const struct quotient_layout *layout = opened;
    unsigned newest = layout->layer_count - 1, count = 0;
    for (unsigned level = is_removal ? 0 : newest; level <= newest; level++)
        elements[count++] = element_of_fingerprint(layout, level, key);
    return count;
}

// Reads the fingerprint's group of the layer that starts at `layer_at`.
static bool read_repeats(struct element_source *source, uint64_t layer_at,
                         const struct quotient_layer *layer, uint64_t fingerprint,
                         uint64_t *repeats, struct call *call) {
    uint64_t index = group_index(layer, fingerprint), entry_bits = 1 + layer->remainder_bits;
    uint8_t totals[8];
    if (!source->read(source, layer_at + LAYER_COUNTS_SIZE + 4 * index - 4, sizeof totals, totals,
                      call))
        return false;
    uint64_t before = index ? load32(totals) : 0, after = load32(totals + 4);
    if (before > after || after > layer->entries)
        return fail_runs(call);

    uint64_t entries = after - before, start = index * GROUP_QUOTIENTS + before * entry_bits;
    size_t size = (size_t)((start % 8 + GROUP_QUOTIENTS + entries * entry_bits + 7) / 8);
    uint8_t *bits = allocate(call, size);
    if (bits && source->read(source, layer_at + layer->bits_at + start / 8, size, bits, call)) {
        struct quotient_group group = {
            entries, {{bits, size}, start % 8}, start % 8 + GROUP_QUOTIENTS + entries};
        if (!repeats_in_group(layer, group, fingerprint, repeats))
            (void)fail_runs(call);
    }
    deallocate(call, bits);
    return call->status == STATUS_OK;
}

// The key's count in the stored layer at `*at`. Moves that on to the next layer.
static bool read_layer_count(struct element_source *source, uint64_t *at, unsigned bits,
                             struct digest key, uint64_t *count, struct call *call) {
    uint64_t layer_at = *at, fingerprint = quotient_fingerprint(key, bits);
    uint8_t counts[LAYER_COUNTS_SIZE];
    if (!source->read(source, layer_at, sizeof counts, counts, call))
        return false;
    struct quotient_layer layer = {
        .fingerprint_bits = bits, .entries = load32(counts), .listed = load32(counts + 4)};
    measure_layer(&layer);
    *at += layer.size;
    *count = 0;
    if (!check_size_at_least(source_header(source), *at, call))
        return false;
    if (!read_repeats(source, layer_at, &layer, fingerprint, count, call))
        return false;

    // A large count is in the list, and its fingerprint is in the group once.
    struct stored_list list = {layer_at + layer.list_at, layer.listed, LISTED_SIZE, listed_name};
    if (*count != 1)
        return true;
    return read_listed_count(source, list, map_key_of_word(fingerprint), count, call);
}

static bool look_up_quotient_elements(struct element_source *source, const void *opened,
                                      struct digest key, struct element_answer *answer,
                                      struct call *call) {
    const struct quotient_layout *layout = opened;
    uint64_t elements[MOST_ELEMENTS] = {0}, total = 0, at = FILTER_HEADER_SIZE;
    unsigned count = 0;
    for (unsigned level = 0; level < layout->layer_count; level++) {
        unsigned bits = quotient_fingerprint_bits(&layout->settings, level);
        uint64_t stored;
        if (!read_layer_count(source, &at, bits, key, &stored, call))
            return false;
        total += stored;
        if (stored || level + 1 == layout->layer_count)
            elements[count++] = element_of_fingerprint(layout, level, key);
    }
    int64_t sums[MOST_ELEMENTS];
    if (!source->sum_changes(source, elements, count, sums, call))
        return false;

    // A removal that is noted in an older layer may have been served by a newer one. If none is,
    // the newest served all that are noted there: the older layers had no count to give.
    *answer = (struct element_answer){.is_certain = true, .estimate = (int64_t)total};
    for (unsigned i = 0; i < count; i++) {
        bool is_in_newest = i + 1 == count;
        answer->is_certain &= is_in_newest || sums[i] == 0;
        answer->estimate = changed_count((uint64_t)answer->estimate, sums[i]);
    }
    return true;
}

static uint64_t room_for_adds(const struct quotient *filter) {
    unsigned newest = filter->layer_count - 1;
    return smaller(layer_capacity(&filter->settings, newest) - filter->distinct[newest],
                   (uint64_t)(INT64_MAX - filter->total));
}

// The newest layer goes with its last fingerprint, unless it is the only one.
static uint64_t room_for_removals(const struct quotient *filter) {
    return filter->layer_count == 1 ? UINT64_MAX : filter->distinct[filter->layer_count - 1] - 1;
}

static bool do_fingerprints_fit_elements(const struct quotient *filter) {
    return quotient_fingerprint_bits(&filter->settings, filter->layer_count - 1) <=
           WIDEST_ELEMENT_FINGERPRINT;
}

static bool is_quotient_change_linear(const void *state, struct digest key, bool is_removal) {
    (void)key;
    return do_fingerprints_fit_elements(state) &&
           (is_removal ? room_for_removals(state) : room_for_adds(state)) > 0;
}

static uint64_t quotient_room(const void *state) {
    if (!do_fingerprints_fit_elements(state))
        return 0;
    return smaller(room_for_adds(state), room_for_removals(state));
}

const struct element_model quotient_elements = {
    .layout_size = sizeof(struct quotient_layout),
    .open = open_quotient_layout,
    .elements_of = quotient_elements_of,
    .look_up = look_up_quotient_elements,
    .is_linear = is_quotient_change_linear,
    .room = quotient_room,
};
