#include "tables/rollup/capture/schema_objects.h"

#include "tables/rollup/capture/survey.h"
#include "tables/rollup/capture/triggers.h"
#include "tables/rollup/groups/shadow.h"

#include <stdio.h>

// The log comes last, as follow=none has none.
static const char *const own_table_suffixes[] = {"config", "groups", "cells", "pending"};

static size_t count_own_tables(const struct rollup *rollup) {
    return LENGTH_OF(own_table_suffixes) - (!rollup->follow->follows_additions);
}

static bool run_on_object(struct rollup *rollup, const char *verb, const char *suffix,
                          struct call *call) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "%s \"%w\".\"%w_%s\"", verb, rollup->schema, rollup->name, suffix);
    return run_sql(rollup->db, sql, call);
}

static bool create_log(struct rollup *rollup, struct call *call) {
    sqlite3_str *sql = shadow_sql(&rollup->tables, "CREATE TABLE @pending");
    append_log_definition(sql, rollup);
    return run_one_statement(rollup->db, sql, call);
}

static bool create_triggers(struct rollup *rollup, const char *name, enum trigger_text text,
                            struct call *call) {
    for (int trigger = 0; trigger < count_triggers(rollup); trigger++) {
        sqlite3_str *sql = sqlite3_str_new(NULL);
        sqlite3_str_appendf(sql, "CREATE TRIGGER \"%w\".\"%w_%s\"", rollup->schema, name,
                            trigger_suffixes[trigger]);
        append_trigger_definition(sql, rollup, name, text, (enum trigger)trigger);
        if (!run_one_statement(rollup->db, sql, call))
            return false;
    }
    return true;
}

static bool drop_triggers(struct rollup *rollup, struct call *call) {
    for (int trigger = 0; trigger < count_triggers(rollup); trigger++) {
        if (!run_on_object(rollup, "DROP TRIGGER IF EXISTS", trigger_suffixes[trigger], call))
            return false;
    }
    return true;
}

static bool write_present_notes(struct rollup *rollup, struct call *call) {
    const char *trigger = find_own_object(rollup, "trigger", trigger_suffixes[ON_INSERT], call);
    return trigger && stored_write_notes(rollup, rollup->typing.text, trigger, call);
}

// A virtual column that was added to a table may fail on rows that were there, as on bad JSON. One
// that calls a program's own function fails for any other program.
static bool can_compute_old_rows(struct rollup *rollup, struct call *call) {
    const struct source *source = &rollup->survey.source;
    bool has_foreign_call = false, has_virtual_column = false;
    for (int index = 0; index < source->column_count; index++)
        has_foreign_call |= source->columns[index].is_virtual &&
                            calls_foreign_function(source->columns[index].formula);
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendall(sql, "SELECT count(*)");
    for (int index = 0; index < source->logged_count; index++) {
        const struct source_column *column = source->logged[index].column;
        has_virtual_column |= column->is_virtual;
        if (column->is_virtual)
            sqlite3_str_appendf(sql, ", count(source.\"%w\")", column->name);
    }
    sqlite3_str_appendf(sql, " FROM \"%w\".\"%w\" AS source", rollup->schema, source->name);
    if (!has_virtual_column || has_foreign_call) {
        sqlite3_free(sqlite3_str_finish(sql));
        return !has_virtual_column;
    }
    bool can_compute = run_one_statement(rollup->db, sql, call);
    if (has_sql_error(call))
        call->status = STATUS_OK;
    return can_compute;
}

static enum trigger_text best_trigger_text(struct rollup *rollup, struct call *call) {
    bool logs_old_rows = rollup->follow->follows_losses;
    return !logs_old_rows || can_compute_old_rows(rollup, call) ? USUAL_TEXT : BLIND_TEXT;
}

static bool create_best_triggers(struct rollup *rollup, struct call *call) {
    enum trigger_text text = best_trigger_text(rollup, call);
    return call->status == STATUS_OK && create_triggers(rollup, rollup->name, text, call) &&
           write_present_notes(rollup, call);
}

bool renew_triggers(struct rollup *rollup, struct call *call) {
    enum trigger_text text = best_trigger_text(rollup, call);
    if (call->status != STATUS_OK || text == rollup->survey.trigger_text)
        return call->status == STATUS_OK;
    return drop_triggers(rollup, call) && create_triggers(rollup, rollup->name, text, call);
}

bool create_objects(struct rollup *rollup, struct call *call) {
    if (!stored_create(rollup, call))
        return false;
    if (rollup->follow->follows_additions && !create_log(rollup, call))
        return false;
    return create_best_triggers(rollup, call);
}

struct retired_suffix {
    char text[32];
};

static struct retired_suffix retired_suffix(int number) {
    struct retired_suffix suffix;
    snprintf(suffix.text, sizeof suffix.text, "rollup_retired_%d", number);
    return suffix;
}

// They are numbered from 1. -1 after a failure.
static int count_retired_tables(struct rollup *rollup, struct call *call) {
    for (int count = 0;; count++) {
        const char *found = find_own_object(rollup, "table", retired_suffix(count + 1).text, call);
        if (!found || !*found)
            return found ? count : -1;
    }
}

// Under the legacy rules, a user's view of the table goes on naming the one that takes its place.
static bool put_table_aside(struct rollup *rollup, const char *suffix, const char *new_suffix,
                            struct call *call) {
    int was_legacy = 0;
    sqlite3_db_config(rollup->db, SQLITE_DBCONFIG_LEGACY_ALTER_TABLE, -1, &was_legacy);
    sqlite3_db_config(rollup->db, SQLITE_DBCONFIG_LEGACY_ALTER_TABLE, 1, NULL);
    bool ok = shadow_rename_table(&rollup->tables, suffix, rollup->name, new_suffix, call);
    sqlite3_db_config(rollup->db, SQLITE_DBCONFIG_LEGACY_ALTER_TABLE, was_legacy, NULL);
    return ok;
}

// SQLite drops no table while a statement runs, as the one that asked for the refresh does. So a
// table of the wrong types is emptied and put aside, and goes when the rollup is dropped.
static bool retire_table(struct rollup *rollup, const char *suffix, struct call *call) {
    const char *found = find_own_object(rollup, "table", suffix, call);
    if (!found || !*found)
        return found != NULL;
    int retired = count_retired_tables(rollup, call);
    return retired >= 0 && run_on_object(rollup, "DELETE FROM", suffix, call) &&
           put_table_aside(rollup, suffix, retired_suffix(retired + 1).text, call);
}

bool refit_objects(struct rollup *rollup, const char *types, struct call *call) {
    const struct survey *survey = &rollup->survey;
    if (!check_horizon_survives(rollup, types, call) || !drop_triggers(rollup, call) ||
        !adopt_types(rollup, types, call))
        return false;
    bool groups_fit =
        rollup->horizon.key_number || same_sql(bytes_of(types), bytes_of(survey->stored_types));
    if (!groups_fit &&
        !(retire_table(rollup, "groups", call) && stored_create_groups(rollup, call)))
        return false;
    bool log_fits = !rollup->follow->follows_additions || survey->log_fits;
    if (!log_fits && !(retire_table(rollup, "pending", call) && create_log(rollup, call)))
        return false;
    return create_best_triggers(rollup, call);
}

bool note_present_names(struct rollup *rollup, struct call *call) {
    struct survey *survey = &rollup->survey;
    if (!*survey->present_trigger || strcmp(survey->present_trigger, survey->stored_trigger) == 0)
        return true;
    survey->is_done = false;
    return stored_write_notes(rollup, survey->stored_types, survey->present_trigger, call);
}

// Triggers that did not fit are not put back, as the log may lack changes.
bool rename_objects(struct rollup *rollup, const char *name, struct call *call) {
    bool is_surveyed = survey_rollup(rollup, call);
    if (call->status == STATUS_INVALID) // the source is not there at present
        call->status = STATUS_OK;
    if (call->status != STATUS_OK || (is_surveyed && !note_present_names(rollup, call)))
        return false;
    int retired = count_retired_tables(rollup, call);
    bool ok = retired >= 0 && drop_triggers(rollup, call);
    for (size_t index = 0; ok && index < count_own_tables(rollup); index++) {
        const char *suffix = own_table_suffixes[index];
        ok = shadow_rename_table(&rollup->tables, suffix, name, suffix, call);
    }
    for (; ok && retired > 0; retired--) {
        struct retired_suffix suffix = retired_suffix(retired);
        ok = shadow_rename_table(&rollup->tables, suffix.text, name, suffix.text, call);
    }
    if (ok && is_surveyed && rollup->survey.fits)
        ok = create_triggers(rollup, name, rollup->survey.trigger_text, call);
    return ok;
}

bool drop_objects(struct rollup *rollup, struct call *call) {
    int retired = count_retired_tables(rollup, call);
    bool ok = retired >= 0 && drop_triggers(rollup, call);
    for (size_t index = 0; ok && index < count_own_tables(rollup); index++)
        ok = shadow_drop_table(&rollup->tables, own_table_suffixes[index], call);
    for (; ok && retired > 0; retired--)
        ok = shadow_drop_table(&rollup->tables, retired_suffix(retired).text, call);
    return ok;
}
