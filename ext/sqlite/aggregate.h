// The aggregate verbs, written once for all kinds, with their window support: K_build,
// K_build_weighted, K_merge(column), and those that give an answer in place of the sketch.
#ifndef SKETCH_AGGREGATE_H
#define SKETCH_AGGREGATE_H

#include "sqlite/kind.h"

// What a row gives: (value), (value, weight), (key, value) or (sketch). Any settings follow.
enum aggregate_input { INPUT_VALUES, INPUT_WEIGHTED_VALUES, INPUT_KEYED_VALUES, INPUT_SKETCHES };

static inline int count_input_arguments(enum aggregate_input input) {
    return input == INPUT_WEIGHTED_VALUES || input == INPUT_KEYED_VALUES ? 2 : 1;
}

// A result before SQLite has it: a number, or else the bytes of a JSON text or a sketch.
struct answer {
    struct item number; // only its type, if there are bytes
    struct buffer bytes;
};

// Takes over the bytes, and returns `ok`.
bool result_answer(struct request *request, bool ok, struct answer *answer);

struct aggregate {
    enum aggregate_input input;
    const struct holder *holder;

    // NULL if the result is the sketch. `state` is NULL when there are no rows. The answer starts
    // as a NULL.
    bool (*answer)(void *state, bool last, struct answer *answer, struct call *call);

    // If the holder is tuned for windows, and cannot merge: the same aggregate on one that can.
    const struct aggregate *mergeable;
};

// One group or window partition. The holder's state follows it in memory.
struct group {
    uint64_t entered; // rows that are not NULL
    uint64_t left;
    bool started;
    bool failed;
    value_rules rules;
    struct first_settings *first_settings;
    struct last_answer *last_answer; // only in a window
    uint64_t state[];
};

void aggregate_step(sqlite3_context *context, int argc, sqlite3_value **argv);
void aggregate_inverse(sqlite3_context *context, int argc, sqlite3_value **argv);
void aggregate_value(sqlite3_context *context);
void aggregate_final(sqlite3_context *context);

// True only if the arguments from `first` on are the same as in the group's first row.
bool repeats_settings(const struct group *group, int first, int argc, sqlite3_value **argv);

void group_raise(sqlite3_context *context, const struct call *call);

static ALWAYS_INLINE void add_to_group(sqlite3_context *context, struct group *group,
                                       sqlite3_value *value, int type, add_function *add) {
    struct call call;
    struct item item;
    call_start(&call, &sqlite_host, context);
    group->entered++;
    if (!read_item_of_type(value, type, &item, &call) || !add(group->state, &item, 1, &call))
        group_raise(context, &call);
}

// The step for INPUT_VALUES, to be inlined with a holder's `add`, of which integers and text each
// get a copy. A group's first row goes to the general step, as do all rows under rules.
static ALWAYS_INLINE void aggregate_step_with(sqlite3_context *context, int argc,
                                              sqlite3_value **argv, add_function *add) {
    struct group *group = sqlite3_aggregate_context(context, 0);
    if (RARELY(!group) ||
        (RARELY(argc > 1) && (group->rules || !repeats_settings(group, 1, argc, argv)))) {
        aggregate_step(context, argc, argv);
        return;
    }
    int type = sqlite3_value_type(argv[0]);
    if (USUALLY(type == SQLITE_INTEGER))
        add_to_group(context, group, argv[0], SQLITE_INTEGER, add);
    else if (USUALLY(type == SQLITE_TEXT))
        add_to_group(context, group, argv[0], SQLITE_TEXT, add);
    else if (type != SQLITE_NULL)
        add_to_group(context, group, argv[0], type, add);
}

// The same for INPUT_KEYED_VALUES.
static ALWAYS_INLINE void aggregate_keyed_step_with(sqlite3_context *context, int argc,
                                                    sqlite3_value **argv, add_keyed_function *add) {
    struct group *group = sqlite3_aggregate_context(context, 0);
    if (RARELY(!group) ||
        (RARELY(argc > 2) && (group->rules || !repeats_settings(group, 2, argc, argv)))) {
        aggregate_step(context, argc, argv);
        return;
    }
    struct call call;
    struct item key, value;
    call_start(&call, &sqlite_host, context);
    bool ok = read_item(argv[0], &key, &call) && read_item(argv[1], &value, &call);
    if (ok && key.type != ITEM_NULL && value.type != ITEM_NULL) {
        group->entered++;
        ok = add(group->state, &key, &value, &call);
    }
    if (RARELY(!ok))
        group_raise(context, &call);
}

#endif
