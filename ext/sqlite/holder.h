// How the shared machinery works on a sketch in memory, whatever its kind.
#ifndef SKETCH_HOLDER_H
#define SKETCH_HOLDER_H

#include "sketches/elements.h"
#include "sqlite/settings.h"

typedef bool add_function(void *state, const struct item *value, int64_t weight, struct call *call);
typedef bool add_keyed_function(void *state, const struct item *key, const struct item *value,
                                struct call *call);
typedef bool merge_function(void *state, struct bytes blob, struct call *call);

// One way to hold a sketch in memory. Its state is `size` bytes, zeroed at first. That is either
// started, or has a stored sketch merged into it. What a holder is never asked to do may be NULL.
struct holder {
    size_t size;
    bool (*start)(void *state, const struct settings *settings, struct call *call);
    add_function *add;
    add_keyed_function *add_keyed; // in place of that, for a kind that takes a key with each value
    merge_function *merge;

    // Each undoes an earlier call. A window frame's start can move only if the holder has them.
    add_function *remove;
    merge_function *unmerge;

    // After the `last` result the state is only freed, so it may give its memory away.
    bool (*write)(void *state, bool last, struct buffer *out, struct call *call);
    void (*release)(void *state, struct call *call);
};

static inline void *holder_allocate(const struct holder *holder, struct call *call) {
    return allocate_zeroed(call, holder->size);
}

// The state may be NULL.
static inline void holder_free(const struct holder *holder, void *state, struct call *call) {
    if (state)
        holder->release(state, call);
    deallocate(call, state);
}

// What a live table needs of a kind. It stores a sketch now and then, and in between logs the
// changes. So a stored sketch that is read and given those changes must act as the first one does.
struct live_model {
    const struct holder *holder; // with `remove` if values can be deleted

    // The log has this many bytes of a value's digest, 8 or 16, and the holder gets them as an
    // ITEM_DIGEST. With no `digest` the log has the value, as the kind's sketches do.
    unsigned digest_size;
    struct digest (*digest)(const struct settings *settings, const struct item *value);

    // The column `estimate`, of the whole and of one value. `look_up` may be NULL.
    bool (*tally)(void *state, int64_t *estimate, struct call *call);
    bool (*look_up)(void *state, const struct item *value, int64_t *estimate, struct call *call);
    bool is_filter; // an estimate of 0 means that the value is absent

    // The size of the largest count, if overflow is the only way for an add to fail. A value can
    // then be logged without reading the sketch. NULL for a kind that can be full.
    uint64_t (*largest_count)(const void *state);

    // For a kind that can look up a value without reading all of a sketch. It needs a `digest`.
    const struct element_model *elements;

    // For a kind whose state is its stored form, which a snapshot then need not copy. It needs a
    // `digest`. The caller may set the rules in the header.
    struct buffer *(*stored_form)(void *state);

    // For a kind whose merge takes the coarser of two sketches' settings: a number that then falls.
    uint64_t (*fineness)(const void *state);
};

#endif
