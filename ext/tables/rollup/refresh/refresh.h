// Brings a rollup's stored groups up to date: from the log where that can be trusted, and otherwise
// from the source. Nothing here changes a frozen group, but for 'resume'. All but the first need a
// rollup that `is_writing`, in a statement that SQLite undoes if it fails.
#ifndef SKETCH_ROLLUP_REFRESH_H
#define SKETCH_ROLLUP_REFRESH_H

#include "tables/rollup/refresh/job.h"

bool build_new_rollup(struct rollup *rollup, struct call *call);

// The commands 'refresh', 'resume' and 'rebuild'.
bool refresh_rollup(struct rollup *rollup, sqlite3_value **columns, struct call *call);
bool resume_rollup(struct rollup *rollup, sqlite3_value **columns, struct call *call);
bool rebuild_rollup(struct rollup *rollup, sqlite3_value **columns, struct call *call);

// The two halves of a refresh. The first changes no schema. The second may follow only if nothing
// has been written in between.
bool refresh_groups(struct rollup *rollup, sqlite3_value **columns, struct call *call);
bool refresh_triggers(struct rollup *rollup, sqlite3_value **columns, struct call *call);

// Tells the statements that are reading the rollup that its stored groups change.
void overtake_readers(struct rollup *rollup);

#endif
