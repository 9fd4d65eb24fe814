// Runs a command on a rollup as one step, which happens whole or not at all.
//
// SQLite does not undo an INSERT of one row that fails inside a transaction, and allows no
// SAVEPOINT while it runs. But it does undo an INSERT … SELECT, with all that was written under it.
// So the command is handed to the rollup a second time, by such a statement.
#ifndef SKETCH_ROLLUP_JOB_H
#define SKETCH_ROLLUP_JOB_H

#include "tables/rollup/table.h"

// `columns` are the values of the user's INSERT, if there is one.
typedef bool command_function(struct rollup *rollup, sqlite3_value **columns, struct call *call);

struct job {
    command_function *command; // NULL does nothing
    sqlite3_value **columns;
    bool reads_source;
    bool may_read_other_databases;
    bool is_done;
    struct call *call;
};

bool run_atomically(struct rollup *rollup, struct job job, struct call *call);

// INSERT INTO r(r) SELECT ?1 and then `rest`, with the job bound.
sqlite3_stmt *prepare_job(struct rollup *rollup, struct job *job, const char *rest,
                          struct call *call);

// For xUpdate: runs the job that the command column holds, if it holds one, and gives SQLite's
// code.
bool run_job_in(struct rollup *rollup, sqlite3_value *command, int *code);

#endif
