// All that writes to a rollup's stored groups: building it, the commands, and DELETE.
#include "base/invariants.h"
#include "tables/rollup/capture/pending.h"
#include "tables/rollup/capture/schema_objects.h"
#include "tables/rollup/capture/survey.h"
#include "tables/rollup/definition/allowed_functions.h"
#include "tables/rollup/methods.h"
#include "tables/rollup/read/reader.h"
#include "tables/rollup/refresh/caller.h"
#include "tables/rollup/refresh/fold.h"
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

static void overtake_readers(struct rollup *rollup) {
    for (struct rollup *other = rollup->module->rollups; other; other = other->next)
        other->writes += is_same_rollup(other, rollup);
}

static bool build_anew(struct rollup *rollup, struct call *call) {
    overtake_readers(rollup);
    if (!stored_delete_all(rollup, call))
        return false;
    sqlite3_str *rows = sqlite3_str_new(NULL);
    append_all_rows(rows, rollup, WHOLE_ROLLUP);
    return fold_rows(rollup, rows, call) && stored_write_count(rollup, call) &&
           clear_log(rollup, call);
}

bool build_new_rollup(struct rollup *rollup, struct call *call) {
    rollup->is_writing = true;
    bool ok = create_objects(rollup, call) && build_anew(rollup, call);
    rollup->is_writing = false;
    return ok;
}

static bool fold_pending(struct rollup *rollup, struct call *call) {
    assert(rollup->is_writing);
    struct pending pending;
    if (!find_pending(rollup, WHOLE_ROLLUP, DELETE_STALE_GROUPS, &pending, call))
        return false;
    if (pending.is_log_empty)
        return true;
    if (pending.needs_whole_source)
        return renew_triggers(rollup, call) && build_anew(rollup, call);
    overtake_readers(rollup);
    if (pending.has_stale_groups) {
        sqlite3_str *rows = sqlite3_str_new(NULL);
        append_stale_rows(rows, rollup, WHOLE_ROLLUP, &pending);
        if (!fold_rows(rollup, rows, call))
            return false;
    }
    if (pending.has_added_rows) {
        sqlite3_str *rows = sqlite3_str_new(NULL);
        append_added_rows(rows, rollup, WHOLE_ROLLUP, fresh_groups_in(&pending));
        if (!fold_rows(rollup, rows, call))
            return fail_in_log(rollup, call);
    }
    return stored_write_count(rollup, call) && clear_log(rollup, call);
}

static bool refresh_snapshot(struct rollup *rollup, struct call *call) {
    const char *types = probe_types(rollup, &rollup->survey.pool, call);
    if (!types)
        return false;
    rollup->survey.is_done = false;
    return refit_objects(rollup, types, call) && build_anew(rollup, call);
}

// A trigger may run when the source has a change that the log does not have yet. A group that was
// computed from the source then would get that change twice. Rows that were added need no source.
static bool refresh_in_mid_statement(struct rollup *rollup, struct call *call) {
    struct log_contents contents;
    if (!rollup->survey.fits)
        return true;
    if (!look_at_log(rollup, &contents, call))
        return false;
    return contents.has_other_rows || fold_pending(rollup, call);
}

// An expression can fail on a row of the log that the source no longer has. The source then
// decides.
static bool refresh_rollup(struct rollup *rollup, struct call *call) {
    if (rollup->follow == FOLLOW_NONE)
        return refresh_snapshot(rollup, call);
    if (!check_not_lost(rollup, call))
        return false;
    if (!is_called_directly(rollup))
        return refresh_in_mid_statement(rollup, call);
    if (!rollup->survey.fits)
        return refit_objects(rollup, rollup->survey.present_types, call) &&
               build_anew(rollup, call);
    if (!note_present_names(rollup, call))
        return false;
    bool has_first_text = rollup->survey.trigger_text == FIRST_TEXT;
    if (!fold_pending(rollup, call)) {
        if (rollup->follow != FOLLOW_ALL || !has_sql_error(call))
            return false;
        call->status = STATUS_OK;
        if (!build_anew(rollup, call))
            return false;
    }
    return !has_first_text || renew_triggers(rollup, call);
}

static bool check_rollup(struct rollup *rollup, struct call *call) {
    if (!check_not_lost(rollup, call) || !check_stored_rollup(rollup, call))
        return false;
    return rollup->follow == FOLLOW_INSERTS || check_against_source(rollup, call);
}

static bool forget_refusal(struct reader *reader, int index, struct call *call) {
    struct rollup *rollup = reader->rollup;
    struct cell cell = {0};
    if (reader_copy_cell(reader, index, &cell, call) && cell.refusal.size) {
        cell.refusal.size = 0;
        stored_write_cell(rollup, &reader->stored, index, &cell, call);
    }
    cell_clear(&rollup->select.measures[index], &cell, call);
    return call->status == STATUS_OK;
}

static bool forget_refusals(struct rollup *rollup, struct call *call) {
    struct reader reader = {0};
    bool ok = reader_start(&reader, rollup, READ_ONLY_STORED, WHOLE_ROLLUP, call);
    while (ok && reader.has_group) {
        for (int index = 0; ok && index < rollup->select.measure_count; index++)
            ok = forget_refusal(&reader, index, call);
        ok = ok && reader_next(&reader, call);
    }
    reader_free(&reader, call);
    return ok;
}

// Accepts both sorts of gap in the history: rows that no trigger saw, and values that were refused.
static bool resume_rollup(struct rollup *rollup, struct call *call) {
    if (rollup->follow != FOLLOW_INSERTS)
        return fail(call, "'resume' is for a rollup with follow=inserts; write 'refresh'");
    bool is_fitted = rollup->survey.fits ? note_present_names(rollup, call)
                                         : refit_objects(rollup, rollup->survey.stored_types, call);
    return is_fitted && fold_pending(rollup, call) && forget_refusals(rollup, call);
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
    if (rollup->follow != FOLLOW_INSERTS)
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
