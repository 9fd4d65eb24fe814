// Live tables: `CREATE VIRTUAL TABLE name USING kind(…)` takes values one at a time, and keeps a
// sketch for each group of them.
//
//   module.c         a table's life, and its transactions
//   definition.c     the arguments of CREATE VIRTUAL TABLE
//   cursor.c         SELECT, by a plan from plan.c
//   change.c         INSERT and DELETE, each of which is an event of event.c
//   check.c          PRAGMA integrity_check
//   store.c          brings a group's sketch up to date, and writes its changes back
//   journal_guard.c  says when those cannot wait
//   cache.c          the groups in memory
//   shadow.c         the groups in the database, by the statements of shadow_sql.c
//   large/           stores a large sketch a page at a time, and uses it without reading all of it
#ifndef SKETCH_LIVE_H
#define SKETCH_LIVE_H

#include "sqlite/kind.h"

// The kind must have a live model.
int register_live_table(sqlite3 *db, const struct kind *kind);

#endif
