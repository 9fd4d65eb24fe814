#include "tables/rollup/capture/survey.h"

#include "tables/rollup/capture/triggers.h"
#include "tables/rollup/groups/shadow.h"

static struct catalog catalog_of(struct rollup *rollup) {
    return (struct catalog){rollup->db, rollup->schema, &rollup->survey.pool};
}

const char *find_own_object(struct rollup *rollup, const char *type, const char *suffix,
                            struct call *call) {
    sqlite3_str *text = sqlite3_str_new(NULL);
    sqlite3_str_appendf(text, "%s_%s", rollup->name, suffix);
    const char *name = finish_in_pool(&rollup->survey.pool, text, call);
    return name ? catalog_find(catalog_of(rollup), type, name, call) : NULL;
}

void forget_survey(struct rollup *rollup, struct call *call) {
    free_spare_statements(&rollup->spares); // whose functions may need vetting again
    pool_free(&rollup->survey.pool, call);
    rollup->survey = (struct survey){0};
}

static bool read_source_named(struct rollup *rollup, struct token table, struct call *call) {
    struct survey *survey = &rollup->survey;
    const char *name = copy_name(&survey->pool, table, call);
    return name && source_read(catalog_of(rollup), name, &survey->source, call);
}

// With `as_in_select`, the source is taken to have the names that it had at first.
static bool read_source_of_trigger(struct rollup *rollup, const char *trigger, bool as_in_select,
                                   struct call *call) {
    struct survey *survey = &rollup->survey;
    struct trigger_names names;
    if (!parse_insert_trigger(trigger, &names))
        return fail(call, "the rollup is damaged: the text of its trigger is lost");
    if (!read_source_named(rollup, as_in_select ? rollup->select.table : names.table, call))
        return false;
    while (names.log_columns.size) {
        struct token logged = first_term(next_in_list(&names.log_columns));
        struct bytes value = next_in_list(&names.values);
        struct token present = as_in_select ? logged : cut_last_term(&value);
        const char *name = copy_name(&survey->pool, logged, call);
        if (name && is_own_column(name))
            break;
        if (!name || !source_log_column(&survey->source, present, name, call))
            return false;
    }
    return true;
}

// Takes back a failure that only says that a table or a column is not there.
static bool can_try_other_names(struct call *call) {
    if (call->status == STATUS_INVALID)
        call->status = STATUS_OK;
    return call->status == STATUS_OK;
}

// The trigger has the present names. If it is gone, the source may have those that were last seen,
// or those that it had at first.
static bool find_source(struct rollup *rollup, struct call *call) {
    const struct survey *survey = &rollup->survey;
    if (read_source_of_trigger(rollup, survey->present_trigger, false, call))
        return true;
    if (can_try_other_names(call) &&
        read_source_of_trigger(rollup, survey->stored_trigger, false, call))
        return true;
    if (can_try_other_names(call) &&
        read_source_of_trigger(rollup, survey->stored_trigger, true, call))
        return true;
    if (call->status != STATUS_INVALID)
        return false;
    if (!rollup->survey.source.column_count)
        fail_anew(call, "its source, the table %s, is gone, and must be created again",
                  excerpt_of(rollup->select.table.text).text);
    return fail_anew(
        call, "%.120s; if a migration renamed it, rename it back, run '%s', and rename it again",
        call->message, rollup->follow->mending_command);
}

// Whether the schema has an object with this text after `CREATE type name`. Frees the text.
static bool has_definition(struct rollup *rollup, const char *type, const char *suffix,
                           sqlite3_str *definition, struct call *call) {
    enum { TERMS_BEFORE_DEFINITION = 3 };
    const char *expected = finish_in_pool(&rollup->survey.pool, definition, call);
    const char *found = expected ? find_own_object(rollup, type, suffix, call) : NULL;
    if (!found)
        return false;
    struct bytes rest = bytes_of(found);
    for (int count = 0; count < TERMS_BEFORE_DEFINITION; count++)
        next_term(&rest);
    return same_sql(rest, bytes_of(expected));
}

static bool has_triggers_with_text(struct rollup *rollup, enum trigger_text text,
                                   struct call *call) {
    for (int trigger = 0; trigger < count_triggers(rollup); trigger++) {
        sqlite3_str *sql = sqlite3_str_new(NULL);
        append_trigger_definition(sql, rollup, rollup->name, text, (enum trigger)trigger);
        if (!has_definition(rollup, "trigger", trigger_suffixes[trigger], sql, call))
            return false;
    }
    return true;
}

// With follow=inserts the log keeps the types that it was made with, as the history has them.
static bool compare_with_schema(struct rollup *rollup, struct call *call) {
    struct survey *survey = &rollup->survey;
    if (rollup->follow->follows_losses) {
        sqlite3_str *log = sqlite3_str_new(NULL);
        append_log_definition(log, rollup);
        survey->log_fits = has_definition(rollup, "table", "pending", log, call);
    } else {
        const char *log = find_own_object(rollup, "table", "pending", call);
        survey->log_fits = log && *log;
    }
    for (int text = 0; survey->log_fits && !survey->fits && text < TRIGGER_TEXT_COUNT; text++) {
        survey->trigger_text = (enum trigger_text)text;
        survey->fits = has_triggers_with_text(rollup, survey->trigger_text, call);
    }
    return call->status == STATUS_OK;
}

static bool survey_schema(struct rollup *rollup, struct call *call) {
    struct survey *survey = &rollup->survey;
    if (!stored_read_notes(rollup, call))
        return false;
    survey->present_types = survey->stored_types;
    survey->present_trigger = "";
    survey->fits = !rollup->follow->follows_additions;
    if (!rollup->follow->follows_additions)
        return true;
    survey->present_trigger = find_own_object(rollup, "trigger", trigger_suffixes[ON_INSERT], call);
    if (!survey->present_trigger || !find_source(rollup, call) ||
        !compare_with_schema(rollup, call))
        return false;
    if (rollup->follow->follows_losses && !survey->log_fits)
        survey->present_types = probe_types(rollup, &survey->pool, call);
    return survey->present_types != NULL;
}

bool survey_rollup(struct rollup *rollup, struct call *call) {
    struct survey *survey = &rollup->survey;
    int schema_age;
    if (!stored_look(rollup, &schema_age, call))
        return false;
    if (survey->is_done && survey->schema_age == schema_age)
        return true;
    forget_survey(rollup, call);
    if (!survey_schema(rollup, call))
        return false;
    survey->is_done = true;
    survey->schema_age = schema_age;
    return true;
}

bool survey_new_rollup(struct rollup *rollup, struct call *call) {
    const struct select *select = &rollup->select;
    if (!rollup->follow->follows_additions)
        return true;
    if (select->table.type == TOKEN_END)
        return fail(call,
                    "a rollup that stays current has just one table after FROM; for a join or "
                    "a subquery, write sketch_rollup(follow=none, SELECT ...)");
    if (select->schema.type != TOKEN_END && !token_spells(select->schema, rollup->schema))
        return fail(call, "a rollup that stays current must be in the database of its source; "
                          "create it there, or write sketch_rollup(follow=none, SELECT ...)");
    return read_source_named(rollup, select->table, call) &&
           source_log_used_columns(&rollup->survey.source, select, call);
}

bool check_not_lost(const struct rollup *rollup, struct call *call) {
    if (!rollup->follow->outlives_rows || rollup->survey.fits)
        return check_horizon_survives(rollup, rollup->survey.present_types, call);
    return fail(call,
                "its trigger on %.40s, or its log, is gone, so rows may have been missed; to go on "
                "with that "
                "gap, run INSERT INTO %.40s(%.40s) VALUES ('resume')",
                rollup->survey.source.name, rollup->name, rollup->name);
}
