// Each stored group knows the span of its rows' ids. Rows tend to arrive in order of time, so the
// rows of a stale group are found by reading about a day of the source, with no index.
#include "tables/rollup/capture/pending.h"

#include "tables/rollup/capture/shortcuts.h"
#include "tables/rollup/capture/triggers.h"
#include "tables/rollup/groups/shadow.h"

bool count_log_entries(struct rollup *rollup, int64_t *count, struct call *call) {
    *count = 0;
    if (!rollup->follow->follows_additions)
        return true;
    return ask_for_number(
        rollup,
        shadow_sql(&rollup->tables, "SELECT (SELECT max(log." LOG_ENTRY ") FROM @pending AS log) - "
                                    "(SELECT min(log." LOG_ENTRY ") FROM @pending AS log) + 1"),
        false, WHOLE_ROLLUP, count, call);
}

bool look_at_log(struct rollup *rollup, enum log_look look, struct log_contents *contents,
                 struct call *call) {
    *contents = (struct log_contents){0};
    if (!rollup->follow->follows_additions)
        return true;
    int least_change = rollup->follow->follows_losses ? UNKNOWN_ROW_CHANGED : ROW_ADDED;
    sqlite3_str *sql =
        shadow_sql(&rollup->tables, "SELECT DISTINCT log." LOG_CHANGE " FROM @pending AS log");
    sqlite3_stmt *changes = prepare_rows(rollup, sql, false, WHOLE_ROLLUP, call);
    while (call->status == STATUS_OK && next_row(changes, call)) {
        bool is_integer = sqlite3_column_type(changes, 0) == SQLITE_INTEGER;
        int64_t change = sqlite3_column_int64(changes, 0);
        if (!is_integer || change < least_change || change > ROW_ADDED)
            fail_damaged_rollup(call, "its log has an unknown kind of change");
        contents->has_added_rows |= change == ROW_ADDED;
        contents->has_unknown_rows |= change == UNKNOWN_ROW_CHANGED;
        contents->has_other_rows |= change != ROW_ADDED;
        if (look == UNTIL_BOTH_SORTS && contents->has_added_rows && contents->has_other_rows)
            break;
    }
    keep_spare_statement(&rollup->spares, changes);
    return call->status == STATUS_OK;
}

// A row for each stale group. It is the stored group, or has a NULL id if there is none.
static sqlite3_stmt *prepare_stale_groups(struct rollup *rollup, struct selection selection,
                                          struct call *call) {
    sqlite3_str *sql =
        shadow_sql(&rollup->tables, "SELECT {stored.key#, }first_row, last_row, id, stamp"
                                    " FROM (SELECT DISTINCT 1{, key#} FROM (");
    append_lost_rows(sql, rollup, selection);
    append_own_sql(sql, rollup,
                   ")) AS lost LEFT JOIN @groups AS stored ON 1{ AND stored.key# IS lost.key#}");
    return prepare_rows(rollup, sql, true, selection, call);
}

static bool find_stale_groups(struct rollup *rollup, struct selection selection,
                              enum stale_groups action, struct pending *pending,
                              struct call *call) {
    sqlite3_stmt *groups = prepare_stale_groups(rollup, selection, call);
    struct buffer keys = {0};
    while (call->status == STATUS_OK && next_row(groups, call)) {
        struct rollup_group group;
        pending->stale_count++;
        if (!is_stored_group(rollup, groups) || !pack_row_keys(rollup, groups, &keys, call) ||
            !read_group_row(rollup, groups, buffer_bytes(&keys), &group, call))
            continue;
        ranges_add(&pending->stale_rowids, group.rowids);
        if (action == DELETE_STALE_GROUPS)
            stored_delete_group(rollup, group.id, call);
    }
    buffer_free(&keys, call);
    keep_spare_statement(&rollup->spares, groups);
    return call->status == STATUS_OK;
}

// A stale group also has the rows that were added to it, which its span does not cover yet.
static bool cover_added_rows(struct rollup *rollup, struct selection selection,
                             struct pending *pending, struct call *call) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    selection.columns = 0;
    append_added_rows(sql, rollup, selection, ONLY_STALE);
    sqlite3_stmt *rows = prepare_rows(rollup, sql, true, selection, call);
    while (rows && next_row(rows, call)) {
        int64_t rowid = sqlite3_column_int64(rows, rollup->select.key_count + FIRST_ROW_COLUMN);
        ranges_add(&pending->stale_rowids, (struct range){rowid, rowid});
    }
    keep_spare_statement(&rollup->spares, rows);
    return call->status == STATUS_OK;
}

bool find_pending(struct rollup *rollup, struct selection selection, enum stale_groups action,
                  struct pending *pending, struct call *call) {
    struct log_contents contents = {0};
    pending->is_log_empty = true;
    pending->stale_count = 0;
    pending->stale_rowids.count = 0;
    if (!count_log_entries(rollup, &pending->entry_count, call) ||
        (pending->entry_count && !look_at_log(rollup, UNTIL_BOTH_SORTS, &contents, call)))
        return false;
    pending->is_log_empty = !contents.has_added_rows && !contents.has_other_rows;
    pending->has_added_rows = contents.has_added_rows;
    pending->has_other_rows = contents.has_other_rows;
    pending->needs_whole_source = contents.has_unknown_rows;
    if (pending->needs_whole_source || !contents.has_other_rows)
        return true;
    if (!weigh_lost_rows(rollup, pending, call) || pending->needs_whole_source)
        return call->status == STATUS_OK;
    if (!find_stale_groups(rollup, selection, action, pending, call) || !pending->stale_count)
        return call->status == STATUS_OK;
    int64_t stale_and_stored = action == KEEP_STALE_GROUPS ? pending->stale_count : 0;
    if (!weigh_stale_groups(rollup, selection, stale_and_stored, pending, call) ||
        pending->needs_whole_source)
        return call->status == STATUS_OK;
    if (pending->has_added_rows && rollup->survey.source.has_integer_key)
        return cover_added_rows(rollup, selection, pending, call);
    return true;
}

bool clear_log(struct rollup *rollup, struct call *call) {
    if (!rollup->follow->follows_additions)
        return true;
    struct log_contents left;
    if (!shadow_run(&rollup->tables, "DELETE FROM @pending", call) ||
        !look_at_log(rollup, UNTIL_BOTH_SORTS, &left, call))
        return false;
    return (!left.has_added_rows && !left.has_other_rows) ||
           fail(call,
                "a trigger kept rows in %.40s_pending, or wrote to the source during the "
                "refresh; drop that trigger",
                rollup->name);
}

bool fail_in_log(const struct rollup *rollup, struct call *call) {
    if (!rollup->follow->outlives_rows || !has_sql_error(call))
        return false;
    return fail_anew(call,
                     "%.160s; if a row that was inserted is the cause, correct or delete it in the "
                     "table %.40s_pending",
                     call->message, rollup->name);
}
