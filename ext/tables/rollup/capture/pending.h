// What a rollup's log has: whether rows were added, and which groups are stale.
#ifndef SKETCH_ROLLUP_PENDING_H
#define SKETCH_ROLLUP_PENDING_H

#include "tables/rollup/rows/queries.h"

struct log_contents {
    bool has_added_rows;
    bool has_other_rows;
    bool has_unknown_rows; // so that any group may be stale
};

enum log_look { AT_EVERY_ENTRY, UNTIL_BOTH_SORTS };

// These evaluate none of the SELECT's expressions. The first takes no time, and is too high if some
// were deleted by hand.
bool count_log_entries(struct rollup *rollup, int64_t *count, struct call *call);
bool look_at_log(struct rollup *rollup, enum log_look look, struct log_contents *contents,
                 struct call *call);

enum stale_groups { KEEP_STALE_GROUPS, DELETE_STALE_GROUPS };

bool find_pending(struct rollup *rollup, struct selection selection, enum stale_groups action,
                  struct pending *pending, struct call *call);

bool clear_log(struct rollup *rollup, struct call *call);

// With follow=inserts, adds the cure to the error of an expression over the log. Returns false.
bool fail_in_log(const struct rollup *rollup, struct call *call);

#endif
