// Brings a rollup's stored groups up to date: from the log where that can be trusted, and otherwise
// from the source. All but the first need a rollup that `is_writing`, in a statement that SQLite
// undoes if it fails.
#ifndef SKETCH_ROLLUP_REFRESH_H
#define SKETCH_ROLLUP_REFRESH_H

#include "tables/rollup/table.h"

bool build_new_rollup(struct rollup *rollup, struct call *call);

// The commands 'refresh' and 'resume'.
bool refresh_rollup(struct rollup *rollup, struct call *call);
bool resume_rollup(struct rollup *rollup, struct call *call);

// Empties the log into the stored groups.
bool fold_pending(struct rollup *rollup, struct call *call);

// Tells the statements that are reading the rollup that its stored groups change.
void overtake_readers(struct rollup *rollup);

#endif
