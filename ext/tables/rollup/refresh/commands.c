// What a statement can write to a rollup: a command, or a DELETE.
#include "tables/rollup/capture/survey.h"
#include "tables/rollup/definition/allowed_functions.h"
#include "tables/rollup/groups/shadow.h"
#include "tables/rollup/methods.h"
#include "tables/rollup/refresh/caller.h"
#include "tables/rollup/refresh/refresh.h"
#include "tables/rollup/rows/source_view.h"

#define JOB_POINTER "sketch_rollup_job"

enum { FIRST_UPDATED_COLUMN = 2 }; // of xUpdate's arguments

typedef bool command_function(struct rollup *rollup, struct call *call);

bool enter_rollup(struct rollup *rollup, struct call *call) {
    for (const struct rollup *other = rollup->module->rollups; other; other = other->next) {
        if (other->is_writing && is_same_rollup(other, rollup))
            return fail(call, "a rollup cannot be used from its own SELECT or its own tables");
    }
    return survey_rollup(rollup, call) && evaluate_all_settings(rollup, call);
}

static bool check_rollup(struct rollup *rollup, struct call *call) {
    if (!check_not_lost(rollup, call) || !check_stored_rollup(rollup, call))
        return false;
    return rollup->follow->outlives_rows || check_against_source(rollup, call);
}

struct job {
    struct rollup *rollup;
    command_function *command;
    bool may_read_other_databases;
    bool is_done;
    struct call *call;
};

static int run_job(struct job *job) {
    struct rollup *rollup = job->rollup;
    rollup->is_writing = true;
    if (open_source_view(rollup, job->may_read_other_databases, job->call))
        job->is_done = job->command(rollup, job->call);
    close_source_view(rollup, job->call);
    rollup->is_writing = false;
    return job->call->status == STATUS_OK ? SQLITE_OK : SQLITE_ERROR;
}

// SQLite does not undo an INSERT of one row that fails inside a transaction, and allows no
// SAVEPOINT while it runs. But it does undo an INSERT … SELECT, with all that was written under it.
// So the command is handed to the rollup a second time, by such a statement.
static bool run_atomically(struct rollup *rollup, command_function *command, struct call *call) {
    bool has_users_own_word = is_called_directly(rollup) && trusts_schema(rollup->db);
    struct job job = {rollup, command, has_users_own_word, false, call};
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "INSERT INTO \"%w\".\"%w\"(\"%w\") SELECT ?1", rollup->schema,
                        rollup->name, rollup->name);
    sqlite3_stmt *statement = prepare_sql(rollup->db, sql, call);
    if (statement)
        sqlite3_bind_pointer(statement, 1, &job, JOB_POINTER, NULL);
    run_statement(statement, call);
    sqlite3_finalize(statement);
    return call->status == STATUS_OK && (job.is_done || fail(call, "the command was not run"));
}

static bool fail_not_a_command(const struct rollup *rollup, struct call *call) {
    return fail(call,
                "a rollup is changed through its source, and takes only the commands 'refresh', "
                "'check' and 'resume', as in INSERT INTO %.40s(%.40s) VALUES ('refresh')",
                rollup->name, rollup->name);
}

static bool run_command(struct rollup *rollup, sqlite3_value **columns, struct call *call) {
    static const struct {
        const char *word;
        command_function *function;
    } commands[] = {
        {"refresh", refresh_rollup}, {"check", check_rollup}, {"resume", resume_rollup}};
    int command_column = rollup->select.column_count + ROLLUP_COMMAND;
    struct item given;
    for (int index = 0; index < command_column; index++) {
        if (sqlite3_value_type(columns[index]) != SQLITE_NULL)
            return fail_not_a_command(rollup, call);
    }
    if (!read_item(columns[command_column], &given, call))
        return false;
    for (size_t index = 0; given.type == ITEM_TEXT && index < LENGTH_OF(commands); index++) {
        if (spells_word(given.bytes, commands[index].word))
            return enter_rollup(rollup, call) &&
                   run_atomically(rollup, commands[index].function, call);
    }
    return fail_not_a_command(rollup, call);
}

// The group's rows in the log must go too, so those are folded in first. SQLite undoes a DELETE
// that fails.
static bool delete_rollup_group(struct rollup *rollup, sqlite3_value *token, struct call *call) {
    struct item keys;
    struct rollup_group group;
    if (!rollup->follow->outlives_rows)
        return fail(call, "only a rollup with follow=inserts has groups of its own to delete; "
                          "delete the rows from its source");
    if (!range_guard_allows_delete(&rollup->range_guard, call) || !enter_rollup(rollup, call) ||
        !read_item(token, &keys, call))
        return false;
    if (keys.type != ITEM_BLOB)
        return fail(call, "SQLite did not say which group is meant");
    overtake_readers(rollup);
    rollup->is_writing = true;
    if (fold_pending(rollup, call) && stored_find_group(rollup, keys.bytes, &group, call) &&
        group.id && stored_delete_group(rollup, group.id, call))
        stored_write_count(rollup, call);
    rollup->is_writing = false;
    return call->status == STATUS_OK;
}

// SQLite takes `rowid` for the last one inserted, which a rollup leaves as it was.
int rollup_update(sqlite3_vtab *table, int argc, sqlite3_value **argv, sqlite3_int64 *rowid) {
    struct rollup *rollup = (struct rollup *)table;
    sqlite3_value **columns = argv + FIRST_UPDATED_COLUMN;
    bool is_deletion = argc == 1;
    bool is_insertion = !is_deletion && sqlite3_value_type(argv[0]) == SQLITE_NULL;
    if (is_insertion) {
        sqlite3_value *command = columns[rollup->select.column_count + ROLLUP_COMMAND];
        struct job *job = sqlite3_value_pointer(command, JOB_POINTER);
        if (job)
            return run_job(job);
    }
    struct call call;
    call_start(&call, &connection_host, rollup->db);
    *rowid = sqlite3_last_insert_rowid(rollup->db);
    if (is_deletion)
        delete_rollup_group(rollup, argv[0], &call);
    else if (is_insertion)
        run_command(rollup, columns, &call);
    else
        fail_not_a_command(rollup, &call);
    sqlite3_set_last_insert_rowid(rollup->db, *rowid);
    return rollup_status(rollup, &call);
}
