// When so much has changed that it is quicker to ignore the log, and to compute every group from
// the source. Each function may set `needs_whole_source`. Only the time depends on them.
#ifndef SKETCH_ROLLUP_SHORTCUTS_H
#define SKETCH_ROLLUP_SHORTCUTS_H

#include "tables/rollup/rows/queries.h"

// Before the stale groups are sought.
bool weigh_lost_rows(struct rollup *rollup, struct pending *pending, struct call *call);

// After that. So many of the stale groups are still stored.
bool weigh_stale_groups(struct rollup *rollup, struct selection selection, int64_t stale_and_stored,
                        struct pending *pending, struct call *call);

// About how many rows of the source must be read for the stale groups. INT64_MAX for all.
int64_t count_rows_to_scan(const struct rollup *rollup, const struct pending *pending);

#endif
