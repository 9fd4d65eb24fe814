// Who gave a rollup a command: the user's own statement, or a trigger. SQLite does not say, but the
// statements that are running show it.
#ifndef SKETCH_ROLLUP_CALLER_H
#define SKETCH_ROLLUP_CALLER_H

#include "tables/rollup/table.h"

// True if each statement that is writing inserts into this rollup by name.
bool is_called_directly(const struct rollup *rollup);

bool is_any_in_mid_write(sqlite3 *db);

#endif
