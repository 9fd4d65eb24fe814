#include "tables/rollup/capture/triggers.h"

#include "tables/rollup/capture/trigger_writer.h"

const char *const trigger_suffixes[TRIGGER_COUNT] = {
    "rollup_insert", "rollup_delete", "rollup_update", "rollup_guard_insert", "rollup_guard_update",
};

static const struct source_column *next_logged_id(const struct trigger_writer *writer,
                                                  const struct source_column *column) {
    return writer->logs_ids ? next_key_column(writer->source, column) : NULL;
}

static struct trigger_writer start_trigger_writer(sqlite3_str *sql, const struct rollup *rollup) {
    return (struct trigger_writer){sql, &rollup->survey.source,
                                   .logs_ids = rollup->follow->follows_losses};
}

// The columns have the source's affinities and collations, so that an expression means the same
// over both. None has a constraint, which could fail.
void append_log_definition(sqlite3_str *sql, const struct rollup *rollup) {
    struct trigger_writer writer = start_trigger_writer(sql, rollup);
    sqlite3_str_appendall(sql, "(" LOG_ENTRY " INTEGER PRIMARY KEY, " LOG_CHANGE " INTEGER");
    for (int index = 0; index < writer.source->logged_count; index++) {
        const struct logged_column *logged = &writer.source->logged[index];
        sqlite3_str_appendf(sql, ", \"%w\" %s COLLATE \"%w\"", logged->name, logged->column->type,
                            logged->column->collation);
    }
    int number = 0;
    for (const struct source_column *id = NULL; (id = next_logged_id(&writer, id));)
        sqlite3_str_appendf(sql, ", " LOG_ID " %s", ++number, id->type);
    sqlite3_str_appendall(sql, ")");
}

// The new row has been computed in full, so its columns can always be named.
static bool names_columns(const struct trigger_writer *writer) {
    return writer->text != BLIND_TEXT || writer->trigger == ON_INSERT;
}

void append_insert_into_log(const struct trigger_writer *writer) {
    sqlite3_str_appendf(writer->sql, "\n  INSERT INTO \"%w_pending\"(" LOG_CHANGE, writer->name);
    if (names_columns(writer)) {
        for (int index = 0; index < writer->source->logged_count; index++)
            sqlite3_str_appendf(writer->sql, ", \"%w\"", writer->source->logged[index].name);
        int number = 0;
        for (const struct source_column *id = NULL; (id = next_logged_id(writer, id));)
            sqlite3_str_appendf(writer->sql, ", " LOG_ID, ++number);
    }
    sqlite3_str_appendall(writer->sql, ")\n  ");
}

void append_logged_values(const struct trigger_writer *writer, int change, const char *row) {
    sqlite3_str_appendf(writer->sql, "%d", names_columns(writer) ? change : UNKNOWN_ROW_CHANGED);
    if (!names_columns(writer))
        return;
    for (int index = 0; index < writer->source->logged_count; index++)
        sqlite3_str_appendf(writer->sql, ", %s.\"%w\"", row,
                            writer->source->logged[index].column->name);
    for (const struct source_column *id = NULL; (id = next_logged_id(writer, id));)
        sqlite3_str_appendf(writer->sql, ", %s.\"%w\"", row, id->name);
}

static void append_logging_step(const struct trigger_writer *writer, int change, const char *row) {
    append_insert_into_log(writer);
    sqlite3_str_appendall(writer->sql, "VALUES (");
    append_logged_values(writer, change, row);
    sqlite3_str_appendall(writer->sql, ");");
}

// 1 and 1.0 differ here, and so do 'a' and 'A': an expression can tell them apart.
static void append_change_test(const struct trigger_writer *writer, const char *name) {
    bool is_first_text = writer->text == FIRST_TEXT;
    sqlite3_str_appendf(writer->sql,
                        "\n  %sOLD.\"%w\" IS NOT NEW.\"%w\" COLLATE BINARY"
                        " OR typeof(OLD.\"%w\") <> typeof(NEW.\"%w\")%s",
                        is_first_text ? "OR (" : "WHEN ", name, name, name, name,
                        is_first_text ? ")" : " THEN 1");
}

// UPDATE OF would miss a generated column. A CASE gets no deeper with each test, as an OR does.
static void append_update_condition(const struct trigger_writer *writer) {
    bool is_first_text = writer->text == FIRST_TEXT;
    sqlite3_str_appendall(writer->sql, is_first_text ? " WHEN 0" : " WHEN CASE WHEN 0 THEN 0");
    for (int index = 0; index < writer->source->logged_count; index++)
        append_change_test(writer, writer->source->logged[index].column->name);
    for (const struct source_column *id = NULL; (id = next_logged_id(writer, id));)
        append_change_test(writer, id->name);
    sqlite3_str_appendall(writer->sql, is_first_text ? "" : " END");
}

// The new row of an UPDATE may never be logged as lost: see append_or_row_may_be_outdated(). With
// no primary key to know it by, its group is made stale at once.
static int change_of_new_row(const struct trigger_writer *writer) {
    bool is_untraceable = writer->trigger == ON_UPDATE && !writer->source->has_primary_key;
    return is_untraceable && writer->text != FIRST_TEXT ? ROW_LOST : ROW_ADDED;
}

// For a rollup `r` of the column k of `t`, ON_UPDATE is:
//
//   AFTER UPDATE ON "t" WHEN CASE WHEN 0 THEN 0
//     WHEN OLD."k" IS NOT NEW."k" COLLATE BINARY OR typeof(OLD."k") <> typeof(NEW."k") THEN 1
//     WHEN OLD."id" IS NOT NEW."id" … THEN 1 END BEGIN
//     INSERT INTO "r_pending"("rollup change", "k", "rollup id 1") VALUES (-1, OLD."k", OLD."id");
//     INSERT INTO "r_pending"("rollup change", "k", "rollup id 1") VALUES (1, NEW."k", NEW."id");
//   END
void append_trigger_definition(sqlite3_str *sql, const struct rollup *rollup, const char *name,
                               enum trigger_text text, enum trigger trigger) {
    static const char *const events[TRIGGER_COUNT] = {
        "AFTER INSERT", "AFTER DELETE", "AFTER UPDATE", "BEFORE INSERT", "BEFORE UPDATE"};
    struct trigger_writer writer = start_trigger_writer(sql, rollup);
    writer.name = name;
    writer.text = text;
    writer.trigger = trigger;
    bool logs_update = trigger == ON_UPDATE && text != BLIND_TEXT;
    sqlite3_str_appendf(sql, " %s", events[trigger]);
    if (trigger == GUARD_OF_UPDATE)
        append_guarded_columns(&writer);
    sqlite3_str_appendf(sql, " ON \"%w\"", writer.source->name);
    if (logs_update)
        append_update_condition(&writer);
    sqlite3_str_appendall(sql, " BEGIN");
    if (trigger == ON_DELETE || trigger == ON_UPDATE)
        append_logging_step(&writer, ROW_LOST, "OLD");
    if (trigger == ON_INSERT || logs_update)
        append_logging_step(&writer, change_of_new_row(&writer), "NEW");
    if (trigger == GUARD_OF_INSERT || trigger == GUARD_OF_UPDATE)
        append_guard_steps(&writer);
    sqlite3_str_appendall(sql, "\nEND");
}

// The list in the next group, less its first member.
static bool take_rest_of_list(struct bytes *text, struct bytes *list) {
    struct token group = next_term(text);
    if (group.type != TOKEN_GROUP)
        return false;
    *list = inside_group(group);
    next_in_list(list);
    return true;
}

// CREATE TRIGGER name AFTER INSERT ON table BEGIN INSERT INTO log(columns) VALUES (values); END
bool parse_insert_trigger(const char *text, struct trigger_names *names) {
    enum { TERMS_BEFORE_TABLE = 6, TERMS_BEFORE_COLUMNS = 4 };
    struct bytes rest = bytes_of(text);
    for (int count = 0; count < TERMS_BEFORE_TABLE; count++)
        next_term(&rest);
    names->table = next_term(&rest);
    for (int count = 0; count < TERMS_BEFORE_COLUMNS; count++)
        next_term(&rest);
    return token_is_name(names->table) && take_rest_of_list(&rest, &names->log_columns) &&
           skip_term(&rest, "values") && take_rest_of_list(&rest, &names->values);
}
