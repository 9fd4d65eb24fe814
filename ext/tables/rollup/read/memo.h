// A rollup's groups as they are now, kept in memory for the rest of a join.
//
// A join searches the rollup once for each row of another table. While changes are pending, each
// search goes through the whole log, or even the source. So once the searches have cost as much as
// to compute every group, that is done, and later searches use a hash table. A memo has only what
// was computed from rows. Stored cells stay in the database.
#ifndef SKETCH_ROLLUP_MEMO_H
#define SKETCH_ROLLUP_MEMO_H

#include "base/map.h"
#include "sqlite/keys/probe.h"
#include "tables/rollup/read/reader.h"

// A zeroed one is empty. It serves one plan, and only until the connection writes.
struct memo {
    const char *plan; // SQLite's own text, by its address
    int total_changes;
    int64_t wasted_rows;  // that searches have gone through
    int64_t last_cost;    // those of the last search
    int64_t rows_for_all; // that it would take to compute every group

    enum { MEMO_IS_UNTRIED, MEMO_IS_READY, MEMO_IS_GIVEN_UP } state;
    struct pool pool;
    unsigned fixed_keys;
    struct memo_group *first;
    struct map first_by_hash;

    // The search in hand.
    bool is_searching;
    bool follows_hash;
    const struct memo_group *next;
};

// In place of reader_start() and reader_next(), for a SELECT. `plan` names the search's plan.
bool memo_start(struct memo *memo, struct reader *reader, struct rollup *rollup, const char *plan,
                struct selection selection, struct call *call);
bool memo_next(struct memo *memo, struct reader *reader, struct call *call);

// Leaves it zeroed.
void memo_free(struct memo *memo, struct call *call);

#endif
