#include "tables/rollup/refresh/automatic.h"

#include "tables/rollup/capture/pending.h"
#include "tables/rollup/methods.h"
#include "tables/rollup/refresh/refresh.h"

// A refresh that fails has cost as much as one that does not, so it is not tried at every read.
enum { READS_AFTER_FAILURE = 100 };

// To make a table anew, as a change of type takes, SQLite reads the whole schema again, which would
// stop the SELECT. So would any change to the schema of `temp`.
static bool is_refresh_due(struct rollup *rollup, bool *is_due, struct call *call) {
    int64_t entries;
    if (!rollup->survey.fits) {
        *is_due =
            rollup->follow->follows_losses && rollup->survey.log_fits && !is_temporary(rollup);
        return true;
    }
    bool ok = count_log_entries(rollup, &entries, call);
    *is_due = ok && entries > rollup->most_pending;
    return ok;
}

static bool names_own_table(const struct rollup *rollup, const char *statement) {
    size_t length = strlen(rollup->name);
    for (const char *at = statement ? statement : ""; *at; at++) {
        if (sqlite3_strnicmp(at, rollup->name, (int)length) == 0 &&
            (sqlite3_strnicmp(at + length, "_pending", (int)strlen("_pending")) == 0 ||
             sqlite3_strnicmp(at + length, "_groups", (int)strlen("_groups")) == 0))
            return true;
    }
    return false;
}

// No statement is writing, and none is reading what the refresh would change.
static bool is_connection_quiet(const struct rollup *rollup) {
    sqlite3 *db = rollup->db;
    for (const struct rollup *other = rollup->module->rollups; other; other = other->next) {
        if (other->started_cursors && is_same_rollup(other, rollup))
            return false;
    }
    for (sqlite3_stmt *statement = NULL; (statement = sqlite3_next_stmt(db, statement));) {
        if (sqlite3_stmt_busy(statement) &&
            (!sqlite3_stmt_readonly(statement) || names_own_table(rollup, sqlite3_sql(statement))))
            return false;
    }
    return sqlite3_get_autocommit(db) && sqlite3_db_readonly(db, rollup->schema) == 0;
}

static bool pragma_gives(struct rollup *rollup, const char *pragma, const char *wanted,
                         struct call *call) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "PRAGMA \"%w\".%s", rollup->schema, pragma);
    sqlite3_stmt *row = prepare_sql(rollup->db, sql, call);
    const char *given = row && next_row(row, call) ? read_text_column(row, 0, call) : NULL;
    bool is_wanted = given && strcmp(given, wanted) == 0;
    sqlite3_finalize(row);
    return is_wanted;
}

bool commits_without_waiting(struct rollup *rollup, bool *never_waits, struct call *call) {
    const char *file = sqlite3_db_filename(rollup->db, rollup->schema);
    *never_waits = !file || !*file || pragma_gives(rollup, "journal_mode", "wal", call);
    return call->status == STATUS_OK;
}

// Every INSERT sets changes(), even one that finds the database locked. A BLOB handle takes the
// write lock with no such effect, and commits when it is closed. While it is held, a statement of
// as many idle rows as changes() gave puts that number back.
static bool run_unnoticed(struct rollup *rollup, command_function *command, struct call *call) {
    sqlite3 *db = rollup->db;
    struct job idle = {0};
    sqlite3_blob *lock = NULL;
    int64_t last_rowid = sqlite3_last_insert_rowid(db);
    char *config = sqlite3_mprintf("%s_config", rollup->name);
    sqlite3_stmt *restorer =
        prepare_job(rollup, &idle,
                    " FROM (WITH RECURSIVE rows(n) AS (SELECT 1 UNION ALL SELECT 1 FROM rows)"
                    " SELECT n FROM rows LIMIT ?2)",
                    call);
    bool is_locked =
        restorer && config &&
        sqlite3_blob_open(db, rollup->schema, config, "types", 1, true, &lock) == SQLITE_OK;
    if (is_locked) {
        sqlite3_bind_int(restorer, 2, sqlite3_changes(db));
        run_atomically(rollup, (struct job){.command = command}, call);
        sqlite3_step(restorer);
    }
    sqlite3_finalize(restorer);
    int code = sqlite3_blob_close(lock);
    sqlite3_free(config);
    sqlite3_set_last_insert_rowid(db, last_rowid);
    if (code != SQLITE_OK)
        fail_in_sqlite(db, code, call);
    return is_locked && call->status == STATUS_OK;
}

// If a transaction that has changed the schema is rolled back, every open statement fails. So the
// large write, which may fill the disk, is committed before the triggers are touched. The SELECT's
// own transaction is open in between, and lets the second write begin only if no other has.
bool refresh_if_due(struct rollup *rollup, struct call *call) {
    bool is_due, never_waits, fits = rollup->survey.fits;
    if (rollup->most_pending < 0 || rollup->started_cursors)
        return true;
    if (!is_refresh_due(rollup, &is_due, call) || !is_due || !is_connection_quiet(rollup))
        return call->status == STATUS_OK;
    if (rollup->reads_to_leave_alone > 0) {
        rollup->reads_to_leave_alone--;
        return true;
    }
    if (commits_without_waiting(rollup, &never_waits, call) && never_waits &&
        run_unnoticed(rollup, refresh_groups, call) && !fits)
        run_unnoticed(rollup, refresh_triggers, call);
    if (call->status == STATUS_HOST && call->host_code == SQLITE_INTERRUPT)
        return false;
    if (call->status != STATUS_OK)
        rollup->reads_to_leave_alone = READS_AFTER_FAILURE;
    call->status = STATUS_OK;
    return enter_rollup(rollup, call);
}
