#include "tables/live/journal_guard.h"

void journal_guard_begin(struct journal_guard *guard) {
    guard->has_looked = false;
    guard->early_depth = 0;
}

static bool find_shadow_triggers(struct shadow *shadow, const char *schema, bool *found,
                                 struct call *call) {
    const char *name = shadow->definition->name;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql,
                        "SELECT 1 FROM \"%w\".sqlite_master WHERE type = 'trigger' AND tbl_name"
                        " COLLATE NOCASE IN ('%q_config', '%q_groups', '%q_log')",
                        schema, name, name, name);
    sqlite3_stmt *triggers = prepare_sql(shadow->tables.db, sql, call);
    *found = triggers && next_row(triggers, call);
    sqlite3_finalize(triggers);
    return call->status == STATUS_OK;
}

// A transaction of one statement has no later statement to fear.
bool journal_guard_look(struct journal_guard *guard, struct shadow *shadow, struct call *call) {
    if (USUALLY(guard->has_looked))
        return true;
    struct shadow_config config = {.schema_age = guard->schema_age};
    if (!sqlite3_get_autocommit(shadow->tables.db) &&
        !shadow_read_config(&shadow->tables, &config, call))
        return false;
    if (config.schema_age != guard->schema_age) {
        bool has_temp =
            sqlite3_db_readonly(shadow->tables.db, "temp") >= 0; // a query would open it
        if (!find_shadow_triggers(shadow, shadow->definition->schema, &guard->has_triggers, call))
            return false;
        if (!guard->has_triggers && has_temp &&
            !find_shadow_triggers(shadow, "temp", &guard->has_triggers, call))
            return false;
    }
    guard->schema_age = config.schema_age;
    guard->has_looked = true;
    return true;
}

// SAVEPOINT, unlike a statement, is counted only afterwards. So a write made for it has the same
// level, and does no harm.
void journal_guard_note_own_savepoint(struct journal_guard *guard, int level) {
    if (guard->opening_depth && level + 1 > guard->opening_depth) {
        guard->early_depth = guard->opening_depth;
        guard->has_opened_early = true;
    }
}

void journal_guard_release(struct journal_guard *guard, int level) {
    if (level + 1 <= guard->early_depth)
        guard->early_depth = 0;
}

bool journal_guard_loses_events(const struct journal_guard *guard, int level) {
    return guard->early_depth && level + 1 == guard->early_depth;
}
