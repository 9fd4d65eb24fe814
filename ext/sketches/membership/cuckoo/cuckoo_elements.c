// A cuckoo or Morton filter as elements. Fingerprints move between buckets, but never leave their
// spot, so what changes linearly is the number of copies of each spot.
//
// An add goes to the newest layer. A removal takes its copy from the newest layer that has one,
// which only the whole filter knows, so it is noted in every layer. Each spot has four elements:
// for adds and for removals, by keys that start at either of its buckets.
#include "sketches/membership/cuckoo/cuckoo_format.h"
#include "sketches/membership/filter_elements.h"

enum { REMOVAL_ELEMENT = 1, REVERSED_ELEMENT = 2, SPOT_ELEMENT_BITS = 2, SPOT_ELEMENTS = 4 };

// Beyond what a Morton block's counts can reach, however damaged: 192 slots of 57 bits.
enum { BLOCK_REACH = 1536 };

struct cuckoo_layout {
    const struct table_model *model;
    struct cuckoo_shape newest;
    struct cuckoo_view view;
};

static bool open_cuckoo_layout(struct element_source *source, void *opened, struct call *call) {
    struct cuckoo_layout *layout = opened;
    struct bytes header = source_header(source);
    struct filter_settings settings;
    unsigned layer_count;
    layout->model = model_of_blob(header);
    if (!filter_open(header, CUCKOO_HEADER_SIZE, &settings, &layer_count, call))
        return false;
    struct cuckoo_shape first = layout->model->shape_of(&settings);
    layout->newest = shape_at_level(first, layer_count - 1);
    return cuckoo_open(header, layout->model, first, &layout->view, call);
}

static uint64_t element_of_spot(const struct cuckoo_layout *layout, struct cuckoo_shape shape,
                                struct spot spot) {
    struct map_key name = spot_name(shape, spot);
    uint64_t number = name.first << shape_bits(layout->newest) | name.second;
    return number << SPOT_ELEMENT_BITS | (spot.bucket > spot.alternate ? REVERSED_ELEMENT : 0);
}

static unsigned cuckoo_elements_of(const void *opened, struct digest key, bool is_removal,
                                   uint64_t elements[MOST_ELEMENTS]) {
    const struct cuckoo_layout *layout = opened;
    unsigned newest = layout->newest.level, count = 0;
    for (unsigned level = is_removal ? 0 : newest; level <= newest; level++) {
        struct cuckoo_shape shape = shape_at_level(layout->newest, level);
        uint64_t element = element_of_spot(layout, shape, spot_of_key(shape, key));
        elements[count++] = element | (is_removal ? REMOVAL_ELEMENT : 0);
    }
    return count;
}

// What one stored layer has of a key's spot.
struct stored_spot {
    uint64_t copies;
    bool is_found; // a Morton filter may have copies where this key's lookup does not go
    bool is_in_newest;
};

// Adds the copies in a bucket to `copies`, and says whether a lookup goes on from there.
static bool read_copies(struct element_source *source, const struct table_model *model,
                        struct cuckoo_shape shape, uint64_t table_at, struct spot spot,
                        uint64_t *copies, bool *goes_on, struct call *call) {
    struct table_block block = model->block_of(shape, spot.bucket);
    uint8_t bytes[BLOCK_REACH] = {0};
    uint64_t held[BUCKET_SLOTS];
    if (!source->read(source, table_at + block.at, block.size, bytes, call))
        return false;
    for (unsigned i = model->read_bucket(shape, bytes, block.bucket, held); i-- > 0;)
        *copies += held[i] == spot.fingerprint;
    *goes_on = !model->has_overflow_bit || model->has_overflow_bit(shape, bytes, block.bucket);
    return true;
}

static bool read_spot(struct element_source *source, const struct cuckoo_layout *layout,
                      struct cuckoo_shape shape, uint64_t table_at, struct spot spot,
                      struct stored_spot *stored, struct call *call) {
    const struct table_model *model = layout->model;
    uint64_t near = 0, far = 0;
    bool goes_on, unused;
    struct stored_list overflow = {layout->view.overflow_at, layout->view.overflow_count,
                                   OVERFLOW_ENTRY_SIZE, overflow_name};
    if (!read_listed_count(source, overflow, spot_name(shape, spot), &near, call))
        return false;
    if (!read_copies(source, model, shape, table_at, spot, &near, &goes_on, call))
        return false;
    if (spot.alternate != spot.bucket &&
        !read_copies(source, model, shape, table_at, spot_reversed(spot), &far, &unused, call))
        return false;
    *stored = (struct stored_spot){near + far, near || (far && goes_on),
                                   shape.level == layout->newest.level};
    return true;
}

enum verdict { IS_ABSENT, IS_IN_DOUBT, IS_PRESENT }; // a filter's is the highest of its layers'

// The sums are those of the spot's four elements, numbered as if the key's own were not reversed.
static enum verdict judge_layer(const struct table_model *model, struct stored_spot stored,
                                const int64_t *sums) {
    int64_t copies = (int64_t)stored.copies;
    for (unsigned element = 0; element < SPOT_ELEMENTS; element++)
        copies = changed_count((uint64_t)copies, sums[element]);

    // A removal may have been served by a newer layer. One that the newest could not serve was
    // served by an older layer, where the key then shares its spot, and is in doubt.
    if (copies <= 0)
        return stored.is_in_newest ? IS_ABSENT : IS_IN_DOUBT;

    // Whether a Morton filter finds a copy that started at the other bucket depends on its moves.
    bool has_reversed = sums[REVERSED_ELEMENT] || sums[REVERSED_ELEMENT | REMOVAL_ELEMENT];
    bool may_be_hidden = has_reversed || (stored.copies && !stored.is_found);
    return model->has_overflow_bit && may_be_hidden ? IS_IN_DOUBT : IS_PRESENT;
}

static bool look_up_cuckoo_elements(struct element_source *source, const void *opened,
                                    struct digest key, struct element_answer *answer,
                                    struct call *call) {
    const struct cuckoo_layout *layout = opened;
    struct stored_spot spots[MAX_LAYERS];
    uint64_t elements[MOST_ELEMENTS], table_at = layout->view.tables_at;
    unsigned count = 0; // of the layers that may have the key
    for (unsigned level = 0; level <= layout->newest.level; level++) {
        struct cuckoo_shape shape = shape_at_level(layout->newest, level);
        struct spot spot = spot_of_key(shape, key);
        if (!read_spot(source, layout, shape, table_at, spot, &spots[count], call))
            return false;
        for (unsigned element = 0; element < SPOT_ELEMENTS; element++)
            elements[SPOT_ELEMENTS * count + element] =
                element_of_spot(layout, shape, spot) ^ element;
        count += spots[count].copies || spots[count].is_in_newest;
        table_at += stored_layer_size(layout->model, shape);
    }

    int64_t sums[MOST_ELEMENTS];
    if (!source->sum_changes(source, elements, SPOT_ELEMENTS * count, sums, call))
        return false;
    enum verdict verdict = IS_ABSENT;
    for (size_t i = 0; i < count; i++) {
        enum verdict of_layer = judge_layer(layout->model, spots[i], sums + SPOT_ELEMENTS * i);
        verdict = of_layer > verdict ? of_layer : verdict;
    }
    *answer = (struct element_answer){verdict != IS_IN_DOUBT, verdict == IS_PRESENT};
    return true;
}

static const struct cuckoo_layer *newest_cuckoo_layer(const struct cuckoo *filter) {
    return &filter->layers[filter->layer_count - 1];
}

// All the layers together have fewer than twice the newest one's buckets.
static bool do_spots_fit_elements(const struct cuckoo *filter) {
    struct cuckoo_shape shape = newest_cuckoo_layer(filter)->shape;
    return bit_width(2 * shape_buckets(shape)) + shape_bits(shape) + SPOT_ELEMENT_BITS <=
           ELEMENT_BITS;
}

static uint64_t free_spots(const struct cuckoo *filter) {
    return layer_capacity(&filter->settings, filter->layer_count - 1) -
           newest_cuckoo_layer(filter)->spots;
}

static bool is_cuckoo_change_linear(const void *state, struct digest key, bool is_removal) {
    (void)key;
    return do_spots_fit_elements(state) && (is_removal || free_spots(state) > 0);
}

static uint64_t cuckoo_room(const void *state) {
    if (!do_spots_fit_elements(state))
        return 0;
    return smaller(free_spots(state), (uint64_t)(INT64_MAX - cuckoo_copies(state)));
}

const struct element_model cuckoo_elements = {
    .layout_size = sizeof(struct cuckoo_layout),
    .open = open_cuckoo_layout,
    .elements_of = cuckoo_elements_of,
    .look_up = look_up_cuckoo_elements,
    .is_linear = is_cuckoo_change_linear,
    .room = cuckoo_room,
};
