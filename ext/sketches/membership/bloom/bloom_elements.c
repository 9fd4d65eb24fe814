// A Bloom filter as elements: the bits of its newest layer, which is the only one that changes.
#include "sketches/membership/bloom/bloom.h"
#include "sketches/membership/filter_elements.h"

struct bloom_layout {
    unsigned layer_count;
    uint64_t bits_at[MAX_LAYERS];
    struct bloom_size sizes[MAX_LAYERS];
};

static bool open_bloom_layout(struct element_source *source, void *opened, struct call *call) {
    struct bloom_layout *layout = opened;
    struct filter_settings settings;
    struct bytes header = source_header(source);
    if (!filter_open(header, FILTER_HEADER_SIZE, &settings, &layout->layer_count, call))
        return false;
    uint64_t at = FILTER_HEADER_SIZE;
    for (unsigned level = 0; level < layout->layer_count; level++) {
        uint8_t start[BLOOM_LAYER_HEADER_SIZE];
        struct bloom_size *size = &layout->sizes[level];
        if (!source->read(source, at, sizeof start, start, call))
            return false;
        if (!bloom_check_layer_size(&settings, level, bloom_layer_at(start), size, call))
            return false;
        layout->bits_at[level] = at + sizeof start;
        at += sizeof start + size->bytes;
    }
    return check_size(header, at, call);
}

static unsigned bloom_elements_of(const void *opened, struct digest key, bool is_removal,
                                  uint64_t elements[MOST_ELEMENTS]) {
    (void)is_removal;
    const struct bloom_layout *layout = opened;
    struct bloom_size newest = layout->sizes[layout->layer_count - 1];
    return bloom_list_probes(key, 8 * newest.bytes, newest.probes, elements);
}

// Lists the key's bits that are clear in the stored layer, and stops at `most`.
static bool find_clear_bits(struct element_source *source, const struct bloom_layout *layout,
                            unsigned level, struct digest key, unsigned most, uint64_t *clear,
                            unsigned *count, struct call *call) {
    struct bloom_size size = layout->sizes[level];
    *count = 0;
    for (unsigned probe = 0; probe < size.probes && *count < most; probe++) {
        uint64_t position = bloom_next_probe(&key, 8 * size.bytes);
        uint8_t byte;
        if (!source->read(source, layout->bits_at[level] + position / 8, 1, &byte, call))
            return false;
        if (!(byte >> position % 8 & 1))
            clear[(*count)++] = position;
    }
    return true;
}

static bool look_up_bloom_elements(struct element_source *source, const void *opened,
                                   struct digest key, struct element_answer *answer,
                                   struct call *call) {
    const struct bloom_layout *layout = opened;
    uint64_t clear[MOST_ELEMENTS] = {0};
    unsigned count = 0;
    *answer = (struct element_answer){.is_certain = true, .estimate = 1};
    for (unsigned level = 0; level < layout->layer_count; level++) {
        unsigned most =
            level + 1 < layout->layer_count ? 1 : MOST_ELEMENTS; // one settles an older layer
        if (!find_clear_bits(source, layout, level, key, most, clear, &count, call))
            return false;
        if (count == 0)
            return true;
    }
    bool were_all_set;
    if (!source->raises_all(source, clear, count, &were_all_set, call))
        return false;
    answer->estimate = were_all_set;
    return true;
}

static unsigned newest_probes(const struct bloom *bloom) {
    return bloom_layer_at(bloom->blob.data + bloom->newest_at).probes;
}

static bool is_bloom_change_linear(const void *state, struct digest key, bool is_removal) {
    (void)key, (void)is_removal;
    const struct bloom *bloom = state;
    return bloom->room >= newest_probes(bloom);
}

static uint64_t bloom_room(const void *state) {
    const struct bloom *bloom = state;
    return bloom->room / newest_probes(bloom);
}

const struct element_model bloom_elements = {
    .layout_size = sizeof(struct bloom_layout),
    .open = open_bloom_layout,
    .elements_of = bloom_elements_of,
    .look_up = look_up_bloom_elements,
    .is_linear = is_bloom_change_linear,
    .room = bloom_room,
    .ignores_repeats = true, // a key of an older layer sets no bit in the newest
};
