// The statements on a live table's shadow tables, and what their rows hold. shadow.c and
// large/pieces.c are built on it.
#ifndef SKETCH_LIVE_SHADOW_SQL_H
#define SKETCH_LIVE_SHADOW_SQL_H

#include "sqlite/shadow_tables.h"
#include "tables/live/event.h"

// A table keeps the first format, which older releases read, until a group is stored in pieces.
enum { FIRST_LIVE_FORMAT = 1, LIVE_FORMAT = 2 };

enum { ONLY_GROUP = 1 }; // the id in a table with no keys
enum { LOG_ROW_BITS = 20, MOST_LOG_ROWS = (1 << LOG_ROW_BITS) - 1 };
enum { ROW_OVERHEAD = 24 }; // what a row of the log is taken to cost, beside its events

struct shadow {
    struct shadow_tables tables;
    const struct definition *definition;
};

struct log_position {
    uint64_t rows;
    uint64_t stamp;
    uint64_t size; // of those rows in the database, roughly
};

struct stored_group {
    uint64_t snapshot_stamp;
    uint64_t snapshot_size;    // 0 while the empty sketch stands in for it
    bool is_in_pieces;         // see large/pieces.h
    bool is_far_from_overflow; // the column `roomy`: no add of a small weight can fail
    struct log_position end;
};

static inline struct log_position log_start(const struct stored_group *stored) {
    return (struct log_position){0, stored->snapshot_stamp, 0};
}

static inline uint64_t log_size_with(const struct stored_group *stored, struct bytes events) {
    return stored->end.size + ROW_OVERHEAD + events.size;
}

static inline uint64_t events_size(struct log_position at) {
    return at.size - ROW_OVERHEAD * at.rows;
}

enum shadow_statement {
    READ_CONFIG,
    FIND_GROUP,
    READ_GROUP,
    READ_SNAPSHOT,
    READ_LOG_END,
    READ_LOG,
    READ_PIECE,
    FIRST_WRITE,
    INSERT_GROUP = FIRST_WRITE,
    DELETE_GROUP,
    WRITE_SNAPSHOT,
    APPEND_LOG,
    CLEAR_LOG,
    WRITE_PIECE,
    SET_FORMAT,
    CHANGE_NO_ROW,
    CHANGE_ONE_ROW,
    LIVE_STATEMENTS,
};

void shadow_start(struct shadow *shadow, sqlite3 *db, const struct definition *definition);

// Defensive mode lets a write to a shadow table be prepared only while a statement runs.
bool shadow_prepare_writes(struct shadow *shadow, struct call *call);

// Runs a write, which must change at least this many rows.
bool change_rows(sqlite3_stmt *statement, uint64_t rows, struct call *call);
bool fail_skipped_write(struct call *call);

// For the statements that take an id, a stamp, a number and a BLOB.
bool write_row(sqlite3_stmt *statement, uint64_t stamp, uint64_t number, struct bytes blob,
               struct call *call);

static inline uint64_t stamp_of(struct bytes bytes, uint64_t stamp_before) {
    return murmur3(bytes, stamp_before).first;
}

#define fail_damaged_table(call, what) fail_corrupt(call, "the table is damaged: %s", what)

#endif
