// How a rollup with follow=none reaches its source. Its FROM can be anything, and a stranger's must
// not get more than a view would. So while the source is read, the query is stored as a view, to
// which SQLite applies its own rules. The view is dropped again, or it would break migrations.
//
// A view cannot read another database. A rollup may, but only on its user's own word, and then it
// reads no virtual table.
#ifndef SKETCH_ROLLUP_SOURCE_VIEW_H
#define SKETCH_ROLLUP_SOURCE_VIEW_H

#include "tables/rollup/table.h"

// These do nothing for a rollup that follows its source. The second is called even if the first
// fails.
bool open_source_view(struct rollup *rollup, bool may_read_other_databases, struct call *call);
void close_source_view(struct rollup *rollup, struct call *call);

#endif
