#include "tables/rollup/refresh/refresh.h"

#include "base/invariants.h"
#include "tables/rollup/capture/pending.h"
#include "tables/rollup/capture/schema_objects.h"
#include "tables/rollup/capture/survey.h"
#include "tables/rollup/history/takeover.h"
#include "tables/rollup/methods.h"
#include "tables/rollup/read/reader.h"
#include "tables/rollup/refresh/caller.h"
#include "tables/rollup/refresh/fold.h"

void overtake_readers(struct rollup *rollup) {
    for (struct rollup *other = rollup->module->rollups; other; other = other->next)
        other->writes += is_same_rollup(other, rollup);
}

static bool build_anew(struct rollup *rollup, struct call *call) {
    overtake_readers(rollup);
    if (!stored_delete_unfrozen(rollup, call))
        return false;
    sqlite3_str *rows = sqlite3_str_new(NULL);
    append_all_rows(rows, rollup, WHOLE_ROLLUP);
    return fold_rows(rollup, rows, call) && stored_write_count(rollup, call) &&
           clear_log(rollup, call);
}

bool build_new_rollup(struct rollup *rollup, struct call *call) {
    rollup->is_writing = true;
    bool ok = create_objects(rollup, call) &&
              (rollup->predecessor ? take_over_history(rollup, build_anew, call)
                                   : build_anew(rollup, call));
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
        return build_anew(rollup, call);
    overtake_readers(rollup);
    if (pending.stale_count) {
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

static bool refresh_without_log(struct rollup *rollup, struct call *call) {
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
    if (!look_at_log(rollup, UNTIL_BOTH_SORTS, &contents, call))
        return false;
    return contents.has_other_rows || fold_pending(rollup, call);
}

// An expression can fail on a row of the log that the source no longer has. The source then
// decides.
bool refresh_groups(struct rollup *rollup, sqlite3_value **columns, struct call *call) {
    (void)columns;
    if (!rollup->survey.fits)
        return check_not_lost(rollup, call) && build_anew(rollup, call);
    if (fold_pending(rollup, call))
        return true;
    if (!rollup->follow->follows_losses || !has_sql_error(call))
        return false;
    call->status = STATUS_OK;
    return build_anew(rollup, call);
}

bool refresh_triggers(struct rollup *rollup, sqlite3_value **columns, struct call *call) {
    (void)columns;
    return refit_objects(rollup, rollup->survey.present_types, call);
}

// Triggers of the first text are replaced. So are blind ones, if the row that needed them may be
// gone.
static bool refresh_from_log(struct rollup *rollup, struct call *call) {
    enum trigger_text text = rollup->survey.trigger_text;
    struct log_contents contents = {0};
    if (text == BLIND_TEXT && !look_at_log(rollup, UNTIL_BOTH_SORTS, &contents, call))
        return false;
    if (!note_present_names(rollup, call) || !refresh_groups(rollup, NULL, call))
        return false;
    return (text != FIRST_TEXT && !contents.has_unknown_rows) || renew_triggers(rollup, call);
}

bool refresh_rollup(struct rollup *rollup, sqlite3_value **columns, struct call *call) {
    if (!rollup->follow->follows_additions)
        return refresh_without_log(rollup, call);
    if (!check_not_lost(rollup, call))
        return false;
    if (!is_called_directly(rollup))
        return refresh_in_mid_statement(rollup, call);
    if (!rollup->survey.fits)
        return refresh_triggers(rollup, columns, call) && build_anew(rollup, call);
    return refresh_from_log(rollup, call);
}

bool rebuild_rollup(struct rollup *rollup, sqlite3_value **columns, struct call *call) {
    if (rollup->follow->outlives_rows && !rollup->horizon.key_number)
        return fail(call,
                    "with follow=inserts, 'rebuild' would erase the history of rows that were "
                    "deleted; first freeze the groups that the source no longer has in full");
    if (!stored_delete_unfrozen(rollup, call) || !stored_mend(rollup, call))
        return false;
    if (!rollup->follow->follows_additions)
        return refresh_without_log(rollup, call);
    bool is_fitted = rollup->survey.fits ? note_present_names(rollup, call)
                                         : refresh_triggers(rollup, columns, call);
    return is_fitted && build_anew(rollup, call);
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
        bool is_history;
        ok = is_history_group(rollup, reader.keys, &is_history, call);
        for (int index = 0; ok && is_history && index < rollup->select.measure_count; index++)
            ok = forget_refusal(&reader, index, call);
        ok = ok && reader_next(&reader, call);
    }
    reader_free(&reader, call);
    return ok;
}

// Accepts both sorts of gap in the history: rows that no trigger saw, and values that were refused.
bool resume_rollup(struct rollup *rollup, sqlite3_value **columns, struct call *call) {
    if (!rollup->follow->outlives_rows && !rollup->horizon.key_number)
        return fail(
            call,
            "'resume' is for a rollup with follow=inserts, or with frozen groups; write 'refresh'");
    if (!rollup->follow->outlives_rows)
        return refresh_rollup(rollup, columns, call) && forget_refusals(rollup, call);
    bool is_fitted = rollup->survey.fits ? note_present_names(rollup, call)
                                         : refresh_triggers(rollup, columns, call);
    return is_fitted && fold_pending(rollup, call) && forget_refusals(rollup, call);
}
