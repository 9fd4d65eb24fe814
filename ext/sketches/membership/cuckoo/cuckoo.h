// A cuckoo filter (Fan, Andersen, Kaminsky and Mitzenmacher, "Cuckoo Filter: Practically Better
// Than Bloom", CoNEXT 2014): membership, with removal.
//
// It is a hash table that keeps, in place of each key, a fingerprint: a few bits of the key's hash.
// The table has buckets of four slots, and a fingerprint lies in one of two buckets. The key's hash
// gives the first. The alternate follows from that bucket and the fingerprint alone, and by the
// same rule each leads back to the other. So a fingerprint can be moved without its key, which the
// paper calls partial-key cuckoo hashing.
//
//   To look up a key, search its two buckets for its fingerprint.
//   To remove it, clear one slot that holds that.
//   To add it, take a free slot in either. If both are full, relocate a fingerprint to its own
//   alternate, as a cuckoo pushes an egg out of a nest. That may push out another, and so on.
//
// Here a key with the fingerprint a7 has the full buckets 2 and 7. The alternate of 3c is bucket 4:
//
//   bucket 2   | 91 3c 05 e2 |         | 91 a7 05 e2 |
//   bucket 4   | 6b f0 .. .. |   ->    | 6b f0 3c .. |
//   bucket 7   | 18 d4 77 2a |         | 18 d4 77 2a |
//
// An absent key is a false positive if one of the 8 fingerprints in its buckets equals its own.
// With f bits each, the rate is at most about 8 / 2^f.
//
// We call a fingerprint with its two buckets a spot. Keys that share a spot cannot be told apart,
// so each add stores a copy, and to remove one such key leaves the other. But to remove a key that
// was never added may take another key's copy.
//
// The paper's filter refuses a key when relocation fails. Ours counts that copy in an overflow
// list, which lookups search too, so no key is lost or refused for want of a slot. A layer is full
// when it has its capacity in distinct spots, which is what its rate depends on; more copies never
// fill it. If the newest layer is full, an older one that has room, or has the same spot, takes the
// key. Only otherwise does the filter grow a layer, as filter.h tells.
//
//   spot.h            a key's fingerprint and buckets, in each layer
//   cuckoo_table.h    one layer's slots; cuckoo_table.c has the search for a relocation
//   morton_table.h    another layout of a layer, which makes this a Morton filter
//   cuckoo.c          the layers and the overflow list: add, remove and merge
//   cuckoo_format.h   the stored form, and lookups in it
//   cuckoo_elements.c    lookups for a live table that has not read all of the filter
#ifndef SKETCH_CUCKOO_H
#define SKETCH_CUCKOO_H

#include "base/map.h"
#include "sketches/membership/cuckoo/spot.h"

struct cuckoo_layer {
    struct cuckoo_shape shape;
    uint8_t *table;
    uint64_t spots;  // distinct ones, in the table or the list
    uint64_t filled; // slots
    uint64_t listed; // entries in the overflow list
};

// A filter that can change. A zeroed one is started, or read from a BLOB.
struct cuckoo {
    const struct table_model *model;
    struct filter_settings settings;
    unsigned layer_count;
    struct map overflow; // from spot_name() to copies
    struct cuckoo_layer layers[MAX_LAYERS];
};

enum { CUCKOO_HEADER_SIZE = 24, CUCKOO_TRAILER_SIZE = 8, OVERFLOW_ENTRY_SIZE = 20 };

static inline uint64_t stored_layer_size(const struct table_model *model,
                                         struct cuckoo_shape shape) {
    return model->size(shape) + CUCKOO_TRAILER_SIZE;
}

// Growth stops where a fingerprint no longer fits one load.
static inline unsigned most_cuckoo_layers(struct cuckoo_shape shape) {
    return (unsigned)smaller(MAX_LAYERS, WIDEST_FIELD + 1 - shape.base_bits);
}

uint64_t cuckoo_stored_size(const struct cuckoo *filter);

// Adds an empty layer, to a filter that has its model and settings.
bool cuckoo_add_layer(struct cuckoo *filter, struct call *call);

// Starts a filter with one copy of each key. They are distinct and ascending.
bool cuckoo_build(struct cuckoo *filter, const struct table_model *model,
                  const struct filter_settings *settings, const struct digest *keys, size_t count,
                  struct call *call);

bool cuckoo_contains(const struct cuckoo *filter, struct digest key);
bool cuckoo_add(struct cuckoo *filter, struct digest key, struct call *call);
void cuckoo_remove(struct cuckoo *filter, struct digest key);
bool cuckoo_merge(struct cuckoo *filter, const struct cuckoo *other, struct call *call);

// The level and spot that a key of the overflow list names. False if it names none.
bool cuckoo_find_spot(const struct cuckoo *filter, struct map_key name, unsigned *level,
                      struct spot *spot);

// Checks every slot, and each layer's counts, and gives the present false-positive rate.
bool cuckoo_verify(const struct cuckoo *filter, double *fpr, struct call *call);

int64_t cuckoo_copies(const struct cuckoo *filter);

void cuckoo_free(struct cuckoo *filter, struct call *call);

#endif
