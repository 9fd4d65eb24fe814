// The commands that move the horizon. follow.h says what that is.
#ifndef SKETCH_ROLLUP_FREEZE_H
#define SKETCH_ROLLUP_FREEZE_H

#include "tables/rollup/refresh/job.h"

bool freeze_rollup(struct rollup *rollup, sqlite3_value **columns, struct call *call);
bool force_freeze_rollup(struct rollup *rollup, sqlite3_value **columns, struct call *call);
bool thaw_rollup(struct rollup *rollup, sqlite3_value **columns, struct call *call);

// Whether a stored group's key is at least this number or text, and of the same of those two sorts.
bool has_key_from(struct rollup *rollup, int key, const struct item *least, bool *has_key,
                  struct call *call);

#endif
