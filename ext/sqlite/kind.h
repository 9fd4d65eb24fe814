// What the shared machinery needs to know about a kind of sketch, and sketches as arguments.
//
// A new kind of sketch touches these files:
//
//   base/header.h                 the next number in `enum kind_id`
//   sketches/FAMILY/NAME.c, .h    the algorithm and its stored form, with no word of SQLite
//   functions/FAMILY/NAME_sql.c   its settings, a holder (holder.h), its table of functions
//                                 (function.h) and its `struct kind`
//   functions/functions.h         the declaration of that `struct kind`
//   functions/catalog.c           its place in the list of kinds
//
// From the holder, verbs.c and aggregate.c make NAME_new, _add, _build and _merge, each of which
// needs only a row in the table of functions. From the list,
// sketch.c registers the functions, and sketch_info, sketch_check and sketch_pin learn of the kind.
// With a `live` model it also gets a live table, and with `rolls_up` a place in rollups. A
// table-valued function of its own goes in `all_tables` in sketch.c. docs/architecture.md names a
// short example, and the tests and pages that a kind needs.
#ifndef SKETCH_KIND_H
#define SKETCH_KIND_H

#include "sqlite/function.h"
#include "sqlite/holder.h"
#include "sqlite/value.h"

enum weights { NO_WEIGHTS, POSITIVE_WEIGHTS, SIGNED_WEIGHTS };

struct kind {
    enum kind_id id;
    const char *prefix;
    const char *title;
    const char *query;               // the function that most often reads one
    const struct kind_list *catalog; // so that an error can name the kind that was given instead
    const struct setting *settings;
    bool takes_only_numbers; // and so has `invalid` in place of `affinity` and `collate`
    enum weights weights;
    const struct holder *holder;   // for the scalar verbs
    const struct live_model *live; // NULL if values cannot be added
    const struct function *functions;

    // Whether its aggregates can be a rollup's. Merging must then be as good as adding.
    bool rolls_up;

    // Whether two stored sketches that differ can be of the same values. NULL if they never can.
    bool (*can_be_alike)(struct bytes a, struct bytes b, bool *are_alike, struct call *call);

    // Checks all of a stored sketch, and adds its settings and state to an open object.
    bool (*describe)(struct bytes blob, struct json *json);
};

// Every kind that there is. The list belongs to the layer above, which hands it down in each kind.
struct kind_list {
    const struct kind *const *kinds;
    size_t count;
};

static inline enum rule_settings rule_settings_of(const struct kind *kind) {
    return kind->takes_only_numbers ? RULES_OF_NUMBERS : RULES_OF_VALUES;
}

// Reads the function's settings from the arguments from `first` on.
static inline bool argument_settings(struct request *request, int first,
                                     struct settings *settings) {
    const struct function *function = request_function(request);
    return parse_sketch_settings(request, first,
                                 function->settings ? function->settings : function->kind->settings,
                                 rule_settings_of(function->kind), settings);
}

// Checks that a value starts like a sketch of this kind. The message calls
// the value `subject`, and suggests what to use in place of `function`.
bool check_sketch(const struct item *item, const struct kind *kind, const char *subject,
                  const char *function, struct call *call);

// The same for a sketch of any kind in the catalog. Returns that kind, or NULL after a failure.
const struct kind *check_any_sketch(const struct item *item, const struct kind_list *catalog,
                                    const char *subject, struct call *call);

// The general case of argument_sketch(): a NULL, a sketch with other rules, or an error.
bool argument_unusual_sketch(struct request *request, int index, struct bytes *blob);

static ALWAYS_INLINE bool value_is_sketch(sqlite3_value *value, enum kind_id kind,
                                          struct bytes *blob) {
    if (RARELY(sqlite3_value_type(value) != SQLITE_BLOB))
        return false;
    blob->size = (size_t)sqlite3_value_bytes(value);
    blob->data = sqlite3_value_blob(value);
    return USUALLY(blob->data) && header_is(*blob, kind);
}

// A NULL sketch gives a BLOB whose `data` is NULL. The request takes the rules of its first sketch,
// and any other must have the same.
static ALWAYS_INLINE bool argument_sketch(struct request *request, int index, enum kind_id kind,
                                          struct bytes *blob) {
    if (value_is_sketch(request->argv[index], kind, blob) &&
        USUALLY(header_rules(*blob) == request->rules)) {
        request->has_rules = true;
        return true;
    }
    struct bytes other; // so that the usual case can keep the BLOB in registers
    bool ok = argument_unusual_sketch(request, index, &other);
    *blob = other;
    return ok;
}

// As read_value(). For a kind that takes only numbers, text becomes one, and '' becomes NULL.
// So does any other value that is no number, under `invalid=skip`.
bool read_kind_value(sqlite3_value *from, const struct kind *kind, value_rules rules,
                     struct value *value, struct call *call);

// The same for a value that is looked up, which is never skipped.
bool read_sought_value(sqlite3_value *from, const struct kind *kind, value_rules rules,
                       struct value *value, struct call *call);

// The weight must not be NULL.
bool read_weight(sqlite3_value *from, const struct kind *kind, int64_t *weight, struct call *call);

struct change {
    const struct holder *holder;
    void *state;
    bool is_removal;
    bool is_weighted;
};

// Applies the arguments from `index` on: a value, with its key before it or its weight after it. A
// NULL among them changes nothing, and `applied` says so.
bool apply_arguments(struct request *request, int index, struct change change, bool *applied);

#endif
