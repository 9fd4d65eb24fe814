// The aggregate verbs, written once for all kinds, with their window support: K_build,
// K_build_weighted, K_merge(column), and those that give an answer in place of the sketch.
#ifndef SKETCH_AGGREGATE_H
#define SKETCH_AGGREGATE_H

#include "sqlite/kind.h"

enum aggregate_input { INPUT_VALUES, INPUT_WEIGHTED_VALUES, INPUT_SKETCHES };

struct aggregate {
    enum aggregate_input input;
    const struct holder *holder;

    // NULL if the result is the sketch. `state` is NULL when there are no rows.
    bool (*answer)(struct request *request, void *state, bool last);
};

// One group or window partition. The holder's state follows it in memory.
struct group {
    uint64_t rows; // that are in the frame, and not NULL
    bool started;
    bool failed;
    struct first_settings *first_settings;
    uint64_t state[];
};

void aggregate_step(sqlite3_context *context, int argc, sqlite3_value **argv);
void aggregate_inverse(sqlite3_context *context, int argc, sqlite3_value **argv);
void aggregate_value(sqlite3_context *context);
void aggregate_final(sqlite3_context *context);

// Starts the group at its first row, and checks the settings of each later one. NULL on failure.
struct group *group_enter(struct request *request, int first_setting);

void group_fail(struct request *request);

// The step for INPUT_VALUES, to be inlined with a holder's `add`.
static ALWAYS_INLINE void aggregate_step_with(sqlite3_context *context, int argc,
                                              sqlite3_value **argv, add_function *add) {
    struct request request;
    request_start(&request, context, argc, argv);
    struct group *group = sqlite3_aggregate_context(context, 0);
    if (!group || !group->started || argc > 1)
        group = group_enter(&request, 1);
    struct item value;
    if (group && read_item(argv[0], &value, &request.call)) {
        if (value.type == ITEM_NULL)
            return;
        group->rows++;
        if (add(group->state, &value, 1, &request.call))
            return;
    }
    group_fail(&request);
}

#endif
