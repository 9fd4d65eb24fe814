// Rollups: `CREATE VIRTUAL TABLE name USING sketch_rollup(SELECT … GROUP BY …)` stores the result
// of a grouped SELECT, and reads as that SELECT would now.
//
//   writer --trigger--> the log, T_pending --refresh--> the stored groups, T_groups and T_cells
//                            |                               |
//                            +------- a read merges both ----+
//
// The triggers are plain SQL that only copies a row's columns, so a writer needs no extension, and
// no value can make it fail. A row that was added is merged into its group. But a sketch cannot
// forget, so a group that has lost a row is *stale*, and is computed again from the source. An
// UPDATE is a loss and an addition. docs/format/rollups.md has the tables and the triggers.
//
// An aggregate of the SELECT is a *measure*, and its state in one group is a *cell*.
//
// The folders follow a row's way:
//
//   definition/   what CREATE VIRTUAL TABLE says: the settings, and the SELECT
//   capture/      the source, the triggers on it, and the log that they write
//   rows/         the queries for rows of the source and of the log, and those rows in memory
//   groups/       what is stored
//   refresh/      all that changes it, and 'check'
//   history/      the horizon's commands, and groups that do not come from the source
//   read/         SELECT
//
// module.c has the table's life, and listing.c what concerns all rollups. follow.h says which
// changes reach which groups.
#ifndef SKETCH_ROLLUP_H
#define SKETCH_ROLLUP_H

#include "sqlite/table.h"

int register_rollup(sqlite3 *db);

extern const struct table rollup_listing_table;
const struct function *rollup_functions(void);

#endif
