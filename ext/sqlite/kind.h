// What the shared verbs need to know about a kind of sketch.
#ifndef SKETCH_KIND_H
#define SKETCH_KIND_H

#include "sqlite/function.h"
#include "sqlite/settings.h"

typedef bool add_function(void *state, const struct item *value, int64_t weight, struct call *call);
typedef bool merge_function(void *state, struct bytes blob, struct call *call);

// One way to hold a sketch in memory. Its state is `size` bytes, zeroed at first. That is either
// started, or has a stored sketch merged into it. What a holder is never asked to do may be NULL.
struct holder {
    size_t size;
    bool (*start)(void *state, const struct settings *settings, struct call *call);
    add_function *add;
    merge_function *merge;

    // Each undoes an earlier call. A window frame's start can move only if the holder has them.
    add_function *remove;
    merge_function *unmerge;

    // After the `last` result the state is only freed, so it may give its memory away.
    bool (*write)(void *state, bool last, struct buffer *out, struct call *call);
    void (*release)(void *state, struct call *call);
};

struct kind {
    enum kind_id id;
    const char *prefix;
    const char *title;
    const char *query; // the function that most often reads one
    const struct setting *settings;
    bool has_signed_weights;
    const struct holder *holder; // for the scalar verbs
    const struct function *functions;

    // Checks all of a stored sketch, and adds its settings and state to an open object.
    bool (*describe)(struct bytes blob, struct json *json);
};

extern const struct kind hll_kind;
extern const struct kind cms_kind;
extern const struct kind cs_kind;
extern const struct kind topk_kind;
extern const struct kind cf_kind;
extern const struct kind bf_kind;

// The sketch_ functions, which belong to no kind.
const struct function *any_sketch_functions(void);

const struct kind *kind_of(unsigned id);

// Checks that a value starts like a sketch, of this kind unless that is NULL. The message calls
// the value `subject`, and suggests what to use in place of `function`.
bool check_sketch(const struct item *item, const struct kind *kind, const char *subject,
                  const char *function, struct call *call);

// For an argument that is not the sketch that was wanted: true if it is NULL.
bool allow_null_sketch(struct request *request, int index);

// A NULL sketch gives a BLOB whose `data` is NULL.
static ALWAYS_INLINE bool argument_sketch(struct request *request, int index, enum kind_id kind,
                                          struct bytes *blob) {
    sqlite3_value *value = request->argv[index];
    if (USUALLY(sqlite3_value_type(value) == SQLITE_BLOB)) {
        blob->size = (size_t)sqlite3_value_bytes(value);
        blob->data = sqlite3_value_blob(value);
        if (USUALLY(blob->data && header_is(*blob, kind)))
            return true;
    }
    *blob = (struct bytes){NULL, 0};
    return allow_null_sketch(request, index);
}

// The value at `index`, and its weight after it if `weighted`. A NULL weight makes the value NULL.
bool argument_weighted_value(struct request *request, int index, bool weighted, struct item *value,
                             int64_t *weight);

#endif
