#include "tables/rollup/refresh/job.h"

#include "tables/rollup/rows/source_view.h"

#define JOB_POINTER "sketch_rollup_job"

bool run_job_in(struct rollup *rollup, sqlite3_value *command, int *code) {
    struct job *job = sqlite3_value_pointer(command, JOB_POINTER);
    *code = SQLITE_OK;
    if (!job || !job->command)
        return job != NULL;
    rollup->is_writing = true;
    if (!job->reads_source || open_source_view(rollup, job->may_read_other_databases, job->call))
        job->is_done = job->command(rollup, job->columns, job->call);
    close_source_view(rollup, job->call);
    rollup->is_writing = false;
    *code = job->call->status == STATUS_OK ? SQLITE_OK : SQLITE_ERROR;
    return true;
}

sqlite3_stmt *prepare_job(struct rollup *rollup, struct job *job, const char *rest,
                          struct call *call) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "INSERT INTO \"%w\".\"%w\"(\"%w\") SELECT ?1%s", rollup->schema,
                        rollup->name, rollup->name, rest);
    sqlite3_stmt *statement = prepare_sql(rollup->db, sql, call);
    if (statement)
        sqlite3_bind_pointer(statement, 1, job, JOB_POINTER, NULL);
    return statement;
}

bool run_atomically(struct rollup *rollup, struct job job, struct call *call) {
    job.call = call;
    sqlite3_stmt *statement = prepare_job(rollup, &job, "", call);
    run_statement(statement, call);
    sqlite3_finalize(statement);
    return call->status == STATUS_OK && (job.is_done || fail(call, "the command was not run"));
}
