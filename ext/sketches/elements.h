// A lookup in a large sketch that reads a few of its bytes, and never the whole.
//
// Some sketches are an array of elements, and a key adds its weight to a few of them: bits in a
// Bloom filter, counters in a Count-Min sketch, the number of copies of a fingerprint in a cuckoo
// filter. Such a change is linear: it adds the same to the same elements, whatever came before.
// After any number of linear changes, an element is therefore what was stored plus the sum of its
// changes, and a lookup needs only those two numbers for each element of its key.
//
// Not every change is linear. A filter that is full grows a layer, or refuses the key.
#ifndef SKETCH_ELEMENTS_H
#define SKETCH_ELEMENTS_H

#include "base/header.h"
#include "base/sort.h"

// An element's number is stored, so no result of a model's `elements_of` may ever change.
enum { ELEMENT_BITS = 62, MOST_ELEMENTS = 128 };

enum { SOURCE_HEAD_SIZE = 32 }; // enough for every kind's header

// A stored sketch that is not in memory, and the linear changes that were made to it since.
struct element_source {
    uint64_t size;
    uint8_t head[SOURCE_HEAD_SIZE]; // for which header_is() holds

    // Fails if the sketch has no such bytes.
    bool (*read)(struct element_source *source, uint64_t offset, size_t size, uint8_t *into,
                 struct call *call);

    // For each of up to MOST_ELEMENTS elements. A removal counts as -1. This takes much longer than
    // a read, so ask for many elements at once.
    bool (*sum_changes)(struct element_source *source, const uint64_t *elements, unsigned count,
                        int64_t *sums, struct call *call);

    // For a kind with no removals: whether none of those sums is 0. This is quicker.
    bool (*raises_all)(struct element_source *source, const uint64_t *elements, unsigned count,
                       bool *raises_all, struct call *call);
};

// For a function that checks a header against the size, and reads nothing else.
static inline struct bytes source_header(const struct element_source *source) {
    return (struct bytes){source->head, (size_t)source->size};
}

// Entries of up to 32 bytes, in ascending order of their names. Each ends with a count of 64 bits.
struct stored_list {
    uint64_t at;
    uint64_t length;
    size_t entry_size;
    key_getter *name_of;
};

// Leaves `count` as it is if the list does not have the name.
bool read_listed_count(struct element_source *source, struct stored_list list, struct map_key name,
                       uint64_t *count, struct call *call);

struct element_answer {
    bool is_certain; // if not, only the whole sketch can tell
    int64_t estimate;
};

struct element_model {
    // A layout is what a kind keeps of the stored headers, which are untrusted.
    size_t layout_size;
    bool (*open)(struct element_source *source, void *layout, struct call *call);

    // Gives how many elements a linear change adds its weight to. They need not differ.
    unsigned (*elements_of)(const void *layout, struct digest key, bool is_removal,
                            uint64_t elements[MOST_ELEMENTS]);

    // Gives exactly what the whole sketch would, with the changes applied.
    bool (*look_up)(struct element_source *source, const void *layout, struct digest key,
                    struct element_answer *answer, struct call *call);

    // These two are of a sketch in memory. The first is asked before a change, and for a removal
    // only if a lookup finds the key. The second gives how many more changes of weight 1 are sure
    // to succeed and to be linear, if each removal is of a key that `look_up` is certain of.
    bool (*is_linear)(const void *state, struct digest key, bool is_removal);
    uint64_t (*room)(const void *state);

    // To add a key that a lookup finds changes nothing, and so must not count as a change.
    bool ignores_repeats;
};

// A stored count and a sum of changes are both untrusted, so this wraps where it would overflow.
static inline int64_t changed_count(uint64_t stored, int64_t sum) {
    return (int64_t)(stored + (uint64_t)sum);
}

#endif
