// Gives a rollup's groups as they are now, one at a time, and writes nothing.
//
// One query brings together the stored groups that are not stale, the rows added to those, and the
// source's rows of the stale groups. SQLite puts all of that in the order of the keys, so a group's
// parts come one after another, and only one group is in memory. The stored groups come from their
// index, and their sketches never pass through a sort.
#ifndef SKETCH_ROLLUP_READER_H
#define SKETCH_ROLLUP_READER_H

#include "tables/rollup/groups/shadow.h"

enum reading {
    READ_AS_IT_IS_NOW,
    READ_ONLY_STORED,
    READ_ONLY_SOURCE, // but for the frozen groups
};

// A zeroed reader is at its end.
struct reader {
    struct rollup *rollup;
    struct selection selection; // of which only the columns last beyond the start
    sqlite3_stmt *parts;
    bool has_next_part;
    bool has_group;
    int64_t stored_groups_met;
    int64_t expected_groups; // in a scan of all that are stored, and otherwise -1

    // What it took to start.
    int64_t log_entries;
    bool has_lost_rows;
    int64_t source_rows;

    // The group in hand.
    struct buffer packed_keys;
    struct item keys[MAX_KEYS];
    struct rollup_group stored;
    bool has_rows;
    struct cell *cells;                         // of its rows, but not of what is stored
    const struct stored_cell *remembered_cells; // in place of those, from a memo

    struct buffer scratch;
};

// Moves to the first group. The rollup must have been surveyed.
bool reader_start(struct reader *reader, struct rollup *rollup, enum reading reading,
                  struct selection selection, struct call *call);
bool reader_next(struct reader *reader, struct call *call);

// Makes these the keys of the group in hand.
bool reader_take_keys(struct reader *reader, struct bytes packed, struct call *call);

// Adds all that the group has for a selected measure to a zeroed cell.
bool reader_copy_cell(struct reader *reader, int measure, struct cell *cell, struct call *call);

// Leaves it zeroed.
void reader_free(struct reader *reader, struct call *call);

#endif
