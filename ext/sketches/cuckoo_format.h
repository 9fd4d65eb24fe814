// The stored form of a cuckoo filter, and lookups in it.
//
//   | filter header | overflow entries (32) | for each layer: table, spots (32), filled (32) |
//   | overflow list, ascending: bucket (32), fingerprint (64), copies (64) |
#ifndef SKETCH_CUCKOO_FORMAT_H
#define SKETCH_CUCKOO_FORMAT_H

#include "sketches/cuckoo.h"

// A stored filter, read in place.
struct cuckoo_view {
    struct filter_settings settings;
    unsigned layer_count;
    const uint8_t *tables;
    const uint8_t *overflow;
    size_t overflow_count;
};

// Checks the header against the size, and reads nothing else.
static ALWAYS_INLINE bool cuckoo_open(struct bytes blob, struct cuckoo_view *view,
                                      struct call *call) {
    if (!filter_open(blob, CUCKOO_HEADER_SIZE, &view->settings, &view->layer_count, call))
        return false;
    uint64_t tables_end =
        CUCKOO_HEADER_SIZE + CUCKOO_TRAILER_SIZE + shape_bytes(cuckoo_shape_of(&view->settings, 0));
    for (unsigned level = 1; level < view->layer_count && tables_end <= blob.size; level++) {
        if (level == most_cuckoo_layers(&view->settings))
            return fail_damaged(call, "it has too many layers");
        tables_end += shape_bytes(cuckoo_shape_of(&view->settings, level)) + CUCKOO_TRAILER_SIZE;
    }
    view->overflow_count = load32(blob.data + FILTER_HEADER_SIZE);
    if (!check_size(blob, tables_end + (uint64_t)view->overflow_count * OVERFLOW_ENTRY_SIZE, call))
        return false;
    view->tables = blob.data + CUCKOO_HEADER_SIZE;
    view->overflow = blob.data + tables_end;
    return true;
}

bool cuckoo_search(const struct cuckoo_view *view, struct digest key);

// Most filters have one layer and no overflow.
static ALWAYS_INLINE bool cuckoo_contains(const struct cuckoo_view *view, struct digest key) {
    if (view->layer_count > 1 || view->overflow_count)
        return cuckoo_search(view, key);
    struct cuckoo_shape shape = cuckoo_shape_of(&view->settings, 0);
    return table_contains(shape, view->tables, spot_of_key(shape, key));
}

// Fills a zeroed filter. Checks all but the slots, which is cuckoo_verify()'s job.
bool cuckoo_read(struct bytes blob, struct cuckoo *filter, struct call *call);

bool cuckoo_write(const struct cuckoo *filter, struct buffer *out, struct call *call);

#endif
