// Adds rows to a rollup's stored groups.
//
// GROUP BY sorts every row, which costs far more than any sketch. Here the rows are dealt out to
// their groups through a hash table instead, and wait there in packed form. When such a *batch*
// fills its memory, one group after another is loaded, given its rows, and stored. So only one
// sketch is in memory at a time, and it stays in the processor's cache.
//
// If the groups are many and their rows come in no order, every batch would load and store them all
// again. Such batches are put aside, and come back at the end in order: see spill.h.
//
// The hash table tells keys apart by their bytes. Keys that are equal but spelled differently, as
// under NOCASE, meet in the stored group, which SQLite finds by its own rules.
#ifndef SKETCH_ROLLUP_FOLD_H
#define SKETCH_ROLLUP_FOLD_H

#include "tables/rollup/rows/queries.h"

// Takes a query from queries.h for the whole rollup, and frees it.
bool fold_rows(struct rollup *rollup, sqlite3_str *query, struct call *call);

#endif
