// One rollup, as one connection sees it.
#ifndef SKETCH_ROLLUP_TABLE_H
#define SKETCH_ROLLUP_TABLE_H

#include "sqlite/keys/range_guard.h"
#include "tables/rollup/capture/source.h"
#include "tables/rollup/definition/typing.h"
#include "tables/rollup/follow.h"

// The texts that a rollup's triggers can have, in the order in which a survey tries them.
enum trigger_text {
    USUAL_TEXT,
    FIRST_TEXT, // that of earlier releases, which made some writes fail. A refresh replaces it
    BLIND_TEXT, // logs only that some row has changed, as it could fail to compute the old one
    TRIGGER_TEXT_COUNT,
};

// What was found in the schema. It holds until that changes.
struct survey {
    bool is_done;
    int schema_age; // at that time
    struct pool pool;
    const char *stored_types; // those that the stored groups were made with
    const char *present_types;
    const char *stored_trigger; // the last that a refresh saw
    const char *present_trigger;
    struct source source;
    enum trigger_text trigger_text; // if the triggers fit
    bool log_fits;
    bool fits; // the log and the triggers, so that the log has every change
};

// What the rollups of a connection share.
struct rollup_module {
    struct shadow_module base;
    struct rollup *rollups;
    struct collation_probe probe;
};

struct rollup {
    sqlite3_vtab base;
    sqlite3 *db;
    struct rollup_module *module;
    struct rollup *next;

    // From CREATE VIRTUAL TABLE.
    struct pool pool;
    const char *schema;
    const char *name;
    const struct follow_mode *follow;
    uint64_t budget;         // of memory, in bytes
    int64_t most_pending;    // before a read refreshes, or -1 if none ever does
    const char *predecessor; // the rollup whose history it takes over, or NULL
    struct select select;
    bool has_settings; // those of the measures have been evaluated

    struct typing typing;
    struct keys keys;
    struct collator key_collators[MAX_KEYS];

    struct survey survey;
    int64_t group_count;    // stored, as of the last look
    struct horizon horizon; // the same
    struct shadow_tables tables;
    struct spare_statements spares;
    struct range_guard range_guard;

    bool reads_through_view; // see rows/source_view.h
    bool is_writing;
    int reads_to_leave_alone; // after a refresh by a read has failed
    int started_cursors;
    struct rollup_cursor *unstarted_cursor; // the newest, if it is
    uint64_t writes;                        // a reader that sees this move has been overtaken
};

#define ROLLUP_MODULE "sketch_rollup"
#define ROLLUP_TOKEN_NAME "row token"

// The hidden columns follow those of the SELECT. The first has the rollup's name, and takes the
// commands. The token is the primary key: a group's keys, packed.
enum { ROLLUP_COMMAND, ROLLUP_TOKEN };

// A temporary rollup was made by this connection, and not by a stranger.
static inline bool is_temporary(const struct rollup *rollup) {
    return sqlite3_stricmp(rollup->schema, "temp") == 0;
}

// The name of the column of a key that is shown.
static inline const char *name_of_key(const struct rollup *rollup, int key) {
    int column = rollup->select.keys[key].column;
    return column < 0 ? "" : rollup->select.columns[column].name;
}

// The template is as in sqlite/shadow_tables.h.
static inline void append_own_sql(sqlite3_str *sql, const struct rollup *rollup,
                                  const char *pattern) {
    append_shadow_sql(sql, &rollup->tables, pattern);
}

#define fail_damaged_rollup(call, what) fail_corrupt(call, "the rollup is damaged: %s", what)

#endif
