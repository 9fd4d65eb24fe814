#include "sqlite/verbs.h"

bool result_sketch(struct request *request, const struct holder *holder, void *state, bool last) {
    struct buffer blob = {0};
    return result_sketch_blob(request, holder->write(state, last, &blob, &request->call), &blob);
}

typedef bool verb_body(struct request *request, const struct kind *kind, void *state);

// Gives a verb a fresh state, and frees that whatever happens.
static bool with_state(struct request *request, verb_body *body) {
    const struct kind *kind = request_function(request)->kind;
    void *state = holder_allocate(kind->holder, &request->call);
    bool ok = state && body(request, kind, state);
    holder_free(kind->holder, state, &request->call);
    return ok;
}

static bool start_from(struct request *request, int first, const struct kind *kind, void *state) {
    struct settings settings;
    if (!argument_settings(request, first, &settings))
        return false;
    request_take_rules(request, settings.rules);
    return kind->holder->start(state, &settings, &request->call);
}

static bool make_new(struct request *request, const struct kind *kind, void *state) {
    return start_from(request, 0, kind, state) && result_sketch(request, kind->holder, state, true);
}

// No sketch stores `invalid`, so a kind that has it takes it as the last argument of _add: the
// fourth, or a third that cannot be a weight. That argument is then taken off the request.
static bool take_unstored_rules(struct request *request, const struct kind *kind,
                                value_rules *rules) {
    static const struct setting none[] = {{0}};
    int last = request->argc - 1;
    struct item item;
    *rules = 0;
    if (!kind->takes_only_numbers || last < 2)
        return true;
    if (!argument_item(request, last, &item))
        return false;
    bool has_pair = item.type == ITEM_TEXT && memchr(item.bytes.data, '=', item.bytes.size);
    if (last == 2 && !has_pair)
        return true;
    struct settings settings;
    if (!parse_sketch_settings(request, last, none, RULES_OF_NUMBERS, &settings))
        return false;
    *rules = settings.rules;
    request->argc--;
    return true;
}

static bool change_sketch(struct request *request, const struct kind *kind, void *state,
                          bool is_removal) {
    const struct holder *holder = kind->holder;
    struct bytes blob;
    value_rules unstored;
    bool applied;
    if (!take_unstored_rules(request, kind, &unstored) ||
        !argument_sketch(request, 0, kind->id, &blob) ||
        !(blob.data ? holder->merge(state, blob, &request->call)
                    : start_from(request, request->argc, kind, state)))
        return false;
    request->rules |= unstored;
    struct change change = {holder, state, is_removal, .is_weighted = request->argc > 2};
    if (!apply_arguments(request, 1, change, &applied))
        return false;
    if (!applied) {
        sqlite3_result_value(request->context, request->argv[0]);
        return true;
    }
    if (is_removal && !blob.data)
        return true;
    return result_sketch(request, holder, state, true);
}

static bool add_value(struct request *request, const struct kind *kind, void *state) {
    return change_sketch(request, kind, state, false);
}

static bool remove_value(struct request *request, const struct kind *kind, void *state) {
    return change_sketch(request, kind, state, true);
}

static bool merge_arguments(struct request *request, const struct kind *kind, void *state) {
    if (request->argc == 0)
        return fail(&request->call, "needs a column of sketches, or two sketches or more");
    bool merged = false;
    for (int index = 0; index < request->argc; index++) {
        struct bytes blob;
        if (!argument_sketch(request, index, kind->id, &blob))
            return false;
        if (blob.data && !kind->holder->merge(state, blob, &request->call))
            return false;
        merged |= blob.data != NULL;
    }
    return !merged || result_sketch(request, kind->holder, state, true);
}

bool verb_new(struct request *request) {
    return with_state(request, make_new);
}

bool verb_add(struct request *request) {
    return with_state(request, add_value);
}

bool verb_remove(struct request *request) {
    return with_state(request, remove_value);
}

bool verb_merge(struct request *request) {
    return with_state(request, merge_arguments);
}
