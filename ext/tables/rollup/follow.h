// What each `follow` mode does. The rest of the rollup asks these questions, and names no mode.
#ifndef SKETCH_ROLLUP_FOLLOW_H
#define SKETCH_ROLLUP_FOLLOW_H

#include <stdbool.h>

struct follow_mode {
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

extern const char *const follow_words[]; // ends with NULL

// By its place among those words.
const struct follow_mode *follow_mode_at(int index);

#endif
