// What triggers.c and guards.c share.
#ifndef SKETCH_ROLLUP_TRIGGER_WRITER_H
#define SKETCH_ROLLUP_TRIGGER_WRITER_H

#include "tables/rollup/capture/triggers.h"

struct trigger_writer {
    sqlite3_str *sql;
    const struct source *source;
    const char *name; // of the rollup
    enum trigger_text text;
    enum trigger trigger;
    bool logs_ids;
};

// `INSERT INTO log(columns)`, and the values for those from the row that has this name.
void append_insert_into_log(const struct trigger_writer *writer);
void append_logged_values(const struct trigger_writer *writer, int change, const char *row);

// A guard's " OF columns", if it needs one, and its statements.
void append_guarded_columns(const struct trigger_writer *writer);
void append_guard_steps(const struct trigger_writer *writer);

#endif
