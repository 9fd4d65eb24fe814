// Which changes of the source reach which groups. The rest of the rollup asks these questions, and
// names no mode.
//
// A *horizon* is one of the keys and a value. The groups whose key is below that value are
// *frozen*: they follow nothing, whatever the mode. The triggers know nothing of it. The queries
// for rows leave out those of frozen groups, and so no read or refresh ever meets one.
#ifndef SKETCH_ROLLUP_FOLLOW_H
#define SKETCH_ROLLUP_FOLLOW_H

#include "sqlite/statement.h"

struct rollup;

struct follow_mode {
    const char *word;

    // A row that is inserted reaches its group. That takes a log, a trigger, and one table as the
    // source. Otherwise the source is read only by a refresh, and can be anything.
    bool follows_additions;

    // So does a row that is deleted or changed. That takes four more triggers. The source then has
    // the last word on every group, whenever the log cannot be trusted.
    bool follows_losses;

    // The groups hold rows that the source may have lost, so they cannot be computed again.
    bool outlives_rows;

    const char *mending_command; // puts back the triggers
    const char *cure_for_difference;
};

extern const char *const follow_words[4]; // ends with NULL

// By its place among those words.
const struct follow_mode *follow_mode_at(int index);

// A zeroed one is none.
struct horizon {
    int key_number; // from 1
    struct item value;
    struct buffer packed; // both, as they are stored. The value borrows from it
};

enum group_set { FROZEN_GROUPS, UNFROZEN_GROUPS };

// A test of key1, key2, … for a query, in which it must come after any numbered parameter. The
// second binds what it needs, if the statement has it.
void append_horizon_test(sqlite3_str *sql, const struct rollup *rollup, enum group_set wanted);
bool bind_horizon(sqlite3_stmt *statement, const struct rollup *rollup, struct call *call);

bool is_frozen_group(struct rollup *rollup, const struct item *keys, bool *is_frozen,
                     struct call *call);

// Whether the source has no say over a group, so that the user may delete it, or add to it.
bool is_history_group(struct rollup *rollup, const struct item *keys, bool *is_history,
                      struct call *call);

#endif
