#include "sqlite/aggregate.h"

// The settings of a group's first row, parsed and as they came. Later rows nearly always repeat
// the same arguments, and then need no parsing.
struct first_settings {
    struct item arguments[MAX_SETTING_ARGUMENTS];
    size_t parsed_size;
    uint8_t bytes[]; // of the parsed settings, and then of the arguments that are text
};

static bool keep_settings(struct request *request, int first, const struct settings *parsed,
                          struct group *group) {
    struct item arguments[MAX_SETTING_ARGUMENTS] = {0};
    size_t count = (size_t)(request->argc - first), size = settings_size(parsed);
    for (size_t i = 0; i < count; i++) {
        if (!argument_item(request, first + (int)i, &arguments[i]))
            return false;
        size += item_has_bytes(&arguments[i]) ? arguments[i].bytes.size : 0;
    }
    struct first_settings *kept = allocate(&request->call, sizeof *kept + size);
    if (!kept)
        return false;
    kept->parsed_size = settings_size(parsed);
    memcpy(kept->bytes, parsed, kept->parsed_size);
    uint8_t *next = kept->bytes + kept->parsed_size;
    for (struct item *item = arguments; item < arguments + count; item++) {
        if (item_has_bytes(item)) {
            item->bytes.data = memcpy(next, item->bytes.data, item->bytes.size);
            next += item->bytes.size;
        }
    }
    memcpy(kept->arguments, arguments, sizeof arguments);
    group->first_settings = kept;
    return true;
}

bool repeats_settings(const struct group *group, int first, int argc, sqlite3_value **argv) {
    for (int index = first; index < argc; index++) {
        if (!value_is_identical(argv[index], &group->first_settings->arguments[index - first]))
            return false;
    }
    return true;
}

// Other arguments may still mean the same, as 12 and '12' do.
static bool check_same_settings(struct request *request, int first,
                                const struct first_settings *kept) {
    for (int index = first; index < request->argc; index++) {
        const struct item *before = &kept->arguments[index - first];
        struct item now;
        struct settings parsed, parsed_before;
        if (value_is_identical(request->argv[index], before))
            continue;
        if (!argument_item(request, index, &now) || !argument_settings(request, first, &parsed))
            return false;
        memcpy(&parsed_before, kept->bytes, kept->parsed_size);
        if (!settings_equal(&parsed, &parsed_before))
            return fail(&request->call,
                        "settings must be the same in every row of a group, and argument %d "
                        "changed from %s to %s",
                        index + 1, quote_item(before).text, quote_item(&now).text);
    }
    return true;
}

static struct group *find_group(struct request *request, const struct aggregate *aggregate) {
    struct group *group = sqlite3_aggregate_context(
        request->context, (int)(sizeof(struct group) + aggregate->holder->size));
    if (!group)
        fail_no_memory(&request->call);
    return group;
}

// Starts the group at its first row, and checks the settings of each later one. NULL on failure.
static struct group *group_enter(struct request *request, const struct function *function,
                                 int first_setting) {
    struct group *group = find_group(request, function->aggregate);
    if (!group)
        return NULL;
    if (group->started)
        return check_same_settings(request, first_setting, group->first_settings) ? group : NULL;

    struct settings settings;
    if (!argument_settings(request, first_setting, &settings))
        return NULL;
    bool has_settings = request->argc > first_setting;
    if (has_settings && !keep_settings(request, first_setting, &settings, group))
        return NULL;
    group->rules = settings.rules;
    group->started = function->aggregate->holder->start(group->state, &settings, &request->call);
    return group->started ? group : NULL;
}

void group_raise(sqlite3_context *context, const struct call *call) {
    struct group *group = sqlite3_aggregate_context(context, 0);
    if (group)
        group->failed = true;
    raise_failure(context, call);
}

static bool fail_moving_start(struct call *call) {
    return fail(call, "this sketch cannot forget a row, so the start of its window frame cannot "
                      "move; add EXCLUDE NO OTHERS to the frame, which rebuilds it for each row");
}

static bool move_value(struct request *request, const struct function *function, bool enters) {
    const struct aggregate *aggregate = function->aggregate;
    if (!enters && !aggregate->holder->remove)
        return fail_moving_start(&request->call);
    struct group *group = group_enter(request, function, count_input_arguments(aggregate->input));
    bool applied;
    if (!group)
        return false;
    request_take_rules(request, group->rules);
    struct change change = {aggregate->holder, group->state, .is_removal = !enters,
                            .is_weighted = aggregate->input == INPUT_WEIGHTED_VALUES};
    if (!apply_arguments(request, 0, change, &applied))
        return false;
    *(enters ? &group->entered : &group->left) += applied;
    return true;
}

static bool move_sketch(struct request *request, const struct function *function, bool enters) {
    const struct holder *holder = function->aggregate->holder;
    merge_function *change = enters ? holder->merge : holder->unmerge;
    if (!change)
        return fail_moving_start(&request->call);
    struct group *group = find_group(request, function->aggregate);
    struct bytes blob;
    if (!group)
        return false;
    if (group->entered)
        request_take_rules(request, group->rules);
    if (!argument_sketch(request, 0, function->kind->id, &blob))
        return false;
    if (!blob.data)
        return true;
    if (!enters && group->left == group->entered)
        return fail_never_in_frame(&request->call, "a sketch");
    group->rules = request->rules;
    ++*(enters ? &group->entered : &group->left);
    return change(group->state, blob, &request->call);
}

static void move_row(sqlite3_context *context, int argc, sqlite3_value **argv, bool enters) {
    struct request request;
    request_start(&request, context, argc, argv);
    const struct function *function = request_function(&request);
    if (!(function->aggregate->input == INPUT_SKETCHES ? move_sketch(&request, function, enters)
                                                       : move_value(&request, function, enters)))
        group_raise(context, &request.call);
}

void aggregate_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
    move_row(context, argc, argv, true);
}

void aggregate_inverse(sqlite3_context *context, int argc, sqlite3_value **argv) {
    move_row(context, argc, argv, false);
}

// SQLite asks for a window's result at every row, whether or not the frame has changed. A result
// that is asked for twice is kept, and only copied from then on.
struct last_answer {
    uint64_t moves; // of rows into and out of the frame
    bool is_kept;
    struct answer answer;
};

static bool find_answer(const struct aggregate *aggregate, struct group *group, bool last,
                        struct answer *answer, struct call *call) {
    void *state = group && group->entered > group->left && !group->failed ? group->state : NULL;
    if (aggregate->answer)
        return aggregate->answer(state, last, answer, call);
    answer->number.type = state ? ITEM_BLOB : ITEM_NULL;
    return !state || aggregate->holder->write(state, last, &answer->bytes, call);
}

static bool copy_answer(const struct answer *from, struct answer *to, struct call *call) {
    to->number = from->number;
    return !from->bytes.data || buffer_append(&to->bytes, from->bytes.data, from->bytes.size, call);
}

static bool find_window_answer(const struct aggregate *aggregate, struct group *group,
                               struct answer *answer, struct call *call) {
    uint64_t moves = group->entered + group->left;
    struct last_answer *last = group->last_answer;
    if (last && last->moves == moves) {
        if (!last->is_kept)
            last->is_kept = find_answer(aggregate, group, false, &last->answer, call);
        return last->is_kept && copy_answer(&last->answer, answer, call);
    }
    if (!last) {
        last = allocate_zeroed(call, sizeof *last);
        if (!last)
            return false;
        group->last_answer = last;
    }
    if (last->is_kept)
        buffer_free(&last->answer.bytes, call);
    *last = (struct last_answer){.moves = moves};
    return find_answer(aggregate, group, false, answer, call);
}

bool result_answer(struct request *request, bool ok, struct answer *answer) {
    if (answer->number.type == ITEM_TEXT)
        return result_json(request, ok, &(struct json){answer->bytes, &request->call});
    if (answer->number.type == ITEM_BLOB)
        return result_sketch_blob(request, ok, &answer->bytes);
    if (ok)
        result_item(request->context, &answer->number);
    return ok;
}

static void free_group(const struct aggregate *aggregate, struct group *group, struct call *call) {
    aggregate->holder->release(group->state, call);
    deallocate(call, group->first_settings);
    if (group->last_answer)
        buffer_free(&group->last_answer->answer.bytes, call);
    deallocate(call, group->last_answer);
}

// SQLite also asks for the last result after an error, and of a group that had no rows.
static ALWAYS_INLINE void give_result(sqlite3_context *context, bool last) {
    struct request request;
    request_start(&request, context, 0, NULL);
    const struct aggregate *aggregate = request_function(&request)->aggregate;
    struct group *group = sqlite3_aggregate_context(context, 0);
    struct answer answer = {0};
    request.rules = group ? group->rules : 0;

    bool ok = group && !last ? find_window_answer(aggregate, group, &answer, &request.call)
                             : find_answer(aggregate, group, last, &answer, &request.call);
    if (!result_answer(&request, ok, &answer))
        group_raise(context, &request.call);
    if (group && last)
        free_group(aggregate, group, &request.call);
}

void aggregate_value(sqlite3_context *context) {
    give_result(context, false);
}

void aggregate_final(sqlite3_context *context) {
    give_result(context, true);
}
