// What a statement can write to a rollup: a command, groups of history, or a DELETE of those.
#include "tables/rollup/capture/survey.h"
#include "tables/rollup/definition/allowed_functions.h"
#include "tables/rollup/history/freeze.h"
#include "tables/rollup/history/given_groups.h"
#include "tables/rollup/methods.h"
#include "tables/rollup/refresh/caller.h"
#include "tables/rollup/refresh/job.h"
#include "tables/rollup/refresh/refresh.h"

enum { FIRST_UPDATED_COLUMN = 2 }; // of xUpdate's arguments

bool enter_rollup(struct rollup *rollup, struct call *call) {
    for (const struct rollup *other = rollup->module->rollups; other; other = other->next) {
        if (other->is_writing && is_same_rollup(other, rollup))
            return fail(call, "a rollup cannot be used from its own SELECT or its own tables");
    }
    return survey_rollup(rollup, call) && evaluate_all_settings(rollup, call);
}

static bool check_rollup(struct rollup *rollup, sqlite3_value **columns, struct call *call) {
    (void)columns;
    if (!check_not_lost(rollup, call) || !check_stored_rollup(rollup, call))
        return false;
    return rollup->follow->outlives_rows || check_against_source(rollup, call);
}

static const struct command {
    const char *word;
    command_function *function;
    bool takes_key;
    bool needs_own_statement; // in a trigger the source may have changes that the log lacks
} rollup_commands[] = {
    {"refresh", .function = refresh_rollup},
    {"check", .function = check_rollup},
    {"resume", .function = resume_rollup},
    {"rebuild", rebuild_rollup, .needs_own_statement = true},
    {"freeze", freeze_rollup, .takes_key = true, .needs_own_statement = true},
    {"force freeze", force_freeze_rollup, .takes_key = true, .needs_own_statement = true},
    {"thaw", thaw_rollup, .takes_key = true, .needs_own_statement = true},
};

bool fail_not_a_command(const struct rollup *rollup, struct call *call) {
    return fail(call,
                "a rollup is changed through its source, and takes only frozen groups, and the "
                "commands 'refresh', 'check', 'rebuild', 'resume', 'freeze' and 'thaw', as in "
                "INSERT INTO %.40s(%.40s) VALUES ('refresh')",
                rollup->name, rollup->name);
}

static bool has_any_value(const struct rollup *rollup, sqlite3_value **columns) {
    for (int index = 0; index < rollup->select.column_count; index++) {
        if (sqlite3_value_type(columns[index]) != SQLITE_NULL)
            return true;
    }
    return false;
}

static bool run_command(struct rollup *rollup, const struct command *command,
                        sqlite3_value **columns, struct call *call) {
    bool is_direct = is_called_directly(rollup);
    if (!command->takes_key && has_any_value(rollup, columns))
        return fail_not_a_command(rollup, call);
    if (command->needs_own_statement && !is_direct)
        return fail(call, "'%s' cannot be run by a trigger; write it as a statement of your own",
                    command->word);
    struct job job = {command->function, columns, .reads_source = true,
                      .may_read_other_databases = is_direct && trusts_schema(rollup->db)};
    return enter_rollup(rollup, call) && run_atomically(rollup, job, call);
}

static bool run_insertion(struct rollup *rollup, sqlite3_value **columns, struct call *call) {
    struct item word;
    if (!read_item(columns[rollup->select.column_count + ROLLUP_COMMAND], &word, call))
        return false;
    if (word.type == ITEM_NULL && has_any_value(rollup, columns))
        return enter_rollup(rollup, call) &&
               run_atomically(rollup, (struct job){insert_given_group, .columns = columns}, call);
    for (size_t index = 0; word.type == ITEM_TEXT && index < LENGTH_OF(rollup_commands); index++) {
        if (spells_word(word.bytes, rollup_commands[index].word))
            return run_command(rollup, &rollup_commands[index], columns, call);
    }
    return fail_not_a_command(rollup, call);
}

// SQLite takes `rowid` for the last one inserted, which a rollup leaves as it was.
int rollup_update(sqlite3_vtab *table, int argc, sqlite3_value **argv, sqlite3_int64 *rowid) {
    struct rollup *rollup = (struct rollup *)table;
    sqlite3_value **columns = argv + FIRST_UPDATED_COLUMN;
    bool is_deletion = argc == 1;
    bool is_insertion = !is_deletion && sqlite3_value_type(argv[0]) == SQLITE_NULL;
    int code;
    *rowid = sqlite3_last_insert_rowid(rollup->db);
    if (is_insertion &&
        run_job_in(rollup, columns[rollup->select.column_count + ROLLUP_COMMAND], &code))
        return code;
    struct call call;
    call_start(&call, &connection_host, rollup->db);
    if (is_deletion)
        delete_given_group(rollup, argv[0], &call);
    else if (is_insertion)
        run_insertion(rollup, columns, &call);
    else
        fail_not_a_command(rollup, &call);
    sqlite3_set_last_insert_rowid(rollup->db, *rowid);
    return rollup_status(rollup, &call);
}
