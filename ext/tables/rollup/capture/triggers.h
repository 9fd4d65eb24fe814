// The log, and the triggers on the source that write it. Their text is a part of the stored format:
// a rollup trusts its log only while the schema has just the text that is made here.
#ifndef SKETCH_ROLLUP_TRIGGERS_H
#define SKETCH_ROLLUP_TRIGGERS_H

#include "tables/rollup/table.h"

// The log's own columns. The third is followed by a number, for each column of the primary key.
#define LOG_ENTRY "\"" OWN_PREFIX "entry\""
#define LOG_CHANGE "\"" OWN_PREFIX "change\""
#define LOG_ID "\"" OWN_PREFIX "id %d\""

// What happened to the row that an entry has. These numbers are stored.
//
// REPLACE deletes the rows that are in its way, and fires no trigger for them. So before each
// INSERT and UPDATE a *guard* logs those rows. It cannot know whether the statement will replace
// them, or be ignored: a reader finds that out, by their primary keys.
enum { UNKNOWN_ROW_CHANGED = -2, ROW_LOST = -1, ROW_IN_THE_WAY = 0, ROW_ADDED = 1 };

enum trigger { ON_INSERT, ON_DELETE, ON_UPDATE, GUARD_OF_INSERT, GUARD_OF_UPDATE, TRIGGER_COUNT };

// What follows the rollup's name and an underscore in each one's name.
extern const char *const trigger_suffixes[TRIGGER_COUNT];

static inline int count_triggers(const struct rollup *rollup) {
    return rollup->follow->follows_losses ? TRIGGER_COUNT : rollup->follow->follows_additions;
}

// Each appends what follows the name in a CREATE statement, for the rollup's surveyed source. The
// rollup is about to be called `name`.
void append_log_definition(sqlite3_str *sql, const struct rollup *rollup);
void append_trigger_definition(sqlite3_str *sql, const struct rollup *rollup, const char *name,
                               enum trigger_text text, enum trigger trigger);

// What the trigger ON_INSERT tells of the source. SQLite keeps it up to date through renames.
struct trigger_names {
    struct token table;
    struct bytes log_columns; // lists, without the log's own first column
    struct bytes values;
};

// False if the text is not such a trigger's.
bool parse_insert_trigger(const char *text, struct trigger_names *names);

#endif
