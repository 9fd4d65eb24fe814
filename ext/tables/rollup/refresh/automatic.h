// The setting refresh=N: a read refreshes first, if that is due and harms nobody.
//
// A writer may lack the extension, so only a reader can do this. SQLite lets a statement write in
// the middle of a SELECT, and commits that at once. While the SELECT is open it does not wait for
// the write lock. But with a rollback journal the commit would wait for all other readers, so that
// is left out, unless the database is private.
#ifndef SKETCH_ROLLUP_AUTOMATIC_H
#define SKETCH_ROLLUP_AUTOMATIC_H

#include "tables/rollup/table.h"

// The rollup has been entered, and is again afterwards. It fails only if the read itself must.
bool refresh_if_due(struct rollup *rollup, struct call *call);

// Whether a commit on its database never waits for a reader.
bool commits_without_waiting(struct rollup *rollup, bool *never_waits, struct call *call);

#endif
