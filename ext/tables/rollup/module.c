#include "tables/rollup/rollup.h"

#include "sqlite/integrity.h"
#include "sqlite/table_plan.h"
#include "tables/rollup/capture/schema_objects.h"
#include "tables/rollup/capture/survey.h"
#include "tables/rollup/definition/arguments.h"
#include "tables/rollup/groups/shadow.h"
#include "tables/rollup/methods.h"
#include "tables/rollup/refresh/refresh.h"
#include "tables/rollup/rows/source_view.h"

static bool declare_rollup(const struct rollup *rollup, struct call *call) {
    const struct select *select = &rollup->select;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendall(sql, "CREATE TABLE x(");
    for (int index = 0; index < select->column_count; index++) {
        const struct result_column *column = &select->columns[index];
        sqlite3_str_appendf(sql, "\"%w\" %s", column->name, rollup->typing.column_types[index]);
        if (column->is_key)
            sqlite3_str_appendf(sql, " COLLATE \"%w\"", rollup->key_collators[column->index].name);
        sqlite3_str_appendall(sql, ", ");
    }
    sqlite3_str_appendf(sql, "\"%w\" HIDDEN, \"%w\" HIDDEN BLOB PRIMARY KEY) WITHOUT ROWID",
                        rollup->name, ROLLUP_TOKEN_NAME);
    int code = declare_table(rollup->db, sql);
    sqlite3_vtab_config(rollup->db, SQLITE_VTAB_INNOCUOUS);
    return code == SQLITE_OK || fail_in_sqlite(rollup->db, code, call);
}

// In GROUP BY, SQLite takes a name for a column of the source before it looks at the aliases.
static bool check_alias_is_no_column(struct rollup *rollup, const struct select_key *key,
                                     struct call *call) {
    const struct select *select = &rollup->select;
    const char *alias = select->columns[key->column].name;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendall(sql, "SELECT ");
    append_in_backticks(sql, key->alias);
    if (!rollup->follow->follows_additions)
        sqlite3_str_appendf(sql, " FROM %.*s", (int)select->from.size, select->from.data);
    else
        sqlite3_str_appendf(sql, " FROM \"%w\".\"%w\"", rollup->schema, rollup->survey.source.name);
    sqlite3_stmt *query = prepare_sql(rollup->db, sql, call);
    sqlite3_finalize(query);
    if (query)
        return fail(call,
                    "GROUP BY %.40s means the source's column, and not %s; write GROUP BY %d, or "
                    "choose another alias",
                    alias, excerpt_of(key->expression).text, key->column + 1);
    if (has_sql_error(call))
        call->status = STATUS_OK;
    return call->status == STATUS_OK;
}

static bool create_rollup(struct rollup *rollup, struct call *call) {
    const struct select *select = &rollup->select;
    if (!survey_new_rollup(rollup, call) || !evaluate_all_settings(rollup, call))
        return false;
    for (int index = 0; index < select->key_count; index++) {
        const struct select_key *key = &select->keys[index];
        if (key->is_grouped_by_alias && !check_alias_is_no_column(rollup, key, call))
            return false;
    }
    if (open_source_view(rollup, true, call)) {
        const char *types = probe_types(rollup, &rollup->survey.pool, call);
        if (types && adopt_types(rollup, types, call) && declare_rollup(rollup, call))
            build_new_rollup(rollup, call);
    }
    close_source_view(rollup, call);
    return call->status == STATUS_OK;
}

// A rollup that is damaged, or has lost its source, must still connect, so that it can be dropped.
static bool connect_rollup(struct rollup *rollup, struct call *call) {
    const struct survey *survey = &rollup->survey;
    bool is_surveyed = survey_rollup(rollup, call);
    if (call->status == STATUS_INVALID || call->status == STATUS_CORRUPT || has_sql_error(call))
        call->status = STATUS_OK;
    if (call->status != STATUS_OK)
        return false;
    const char *types = is_surveyed ? survey->present_types : survey->stored_types;
    return adopt_types(rollup, types ? types : "", call) && declare_rollup(rollup, call);
}

static int rollup_disconnect(sqlite3_vtab *table) {
    struct rollup *rollup = (struct rollup *)table, **link = &rollup->module->rollups;
    struct call call;
    call_start(&call, &connection_host, rollup->db);
    while (*link && *link != rollup)
        link = &(*link)->next;
    if (*link)
        *link = rollup->next;
    forget_survey(rollup, &call);
    shadow_close(&rollup->tables);
    for (int index = 0; index < rollup->select.key_count; index++)
        collator_free(&rollup->key_collators[index]);
    for (int index = 0; index < rollup->select.measure_count; index++)
        collator_free(&rollup->select.measures[index].collator);
    buffer_free(&rollup->horizon.packed, &call);
    pool_free(&rollup->pool, &call);
    sqlite3_free(rollup->base.zErrMsg);
    sqlite3_free(rollup);
    return SQLITE_OK;
}

static bool start_rollup(sqlite3_vtab *table, struct shadow_module *module, sqlite3 *db, int argc,
                         const char *const *argv, bool is_new, struct call *call) {
    struct rollup *rollup = (struct rollup *)table;
    rollup->db = db;
    rollup->module = (struct rollup_module *)module;
    if (!parse_rollup(rollup, argc, argv, call))
        return false;
    stored_start(rollup);
    rollup->next = rollup->module->rollups;
    rollup->module->rollups = rollup;
    return is_new ? create_rollup(rollup, call) : connect_rollup(rollup, call);
}

static int rollup_rename(sqlite3_vtab *table, const char *name) {
    struct rollup *rollup = (struct rollup *)table;
    struct call call;
    call_start(&call, &connection_host, rollup->db);
    if (check_column_names(&rollup->select, name, &call))
        rename_objects(rollup, name, &call);
    return rollup_status(rollup, &call);
}

static int rollup_destroy(sqlite3_vtab *table) {
    struct rollup *rollup = (struct rollup *)table;
    struct call call;
    call_start(&call, &connection_host, rollup->db);
    return drop_objects(rollup, &call) ? rollup_disconnect(table) : rollup_status(rollup, &call);
}

// It needs no source, and evaluates no expression over a row.
static int rollup_integrity(sqlite3_vtab *table, const char *schema, const char *name, int is_quick,
                            char **report) {
    (void)is_quick;
    struct rollup *rollup = (struct rollup *)table;
    struct call call;
    int schema_age;
    call_start(&call, &connection_host, rollup->db);
    if (stored_look(rollup, &schema_age, &call) && evaluate_all_settings(rollup, &call))
        check_stored_rollup(rollup, &call);
    return report_integrity(table, schema, name, &call, report);
}

int register_rollup(sqlite3 *db) {
    static const struct checked_module methods = {
        .base =
            {
                .iVersion = CHECKED_MODULE_VERSION,
                .xCreate = shadow_module_create,
                .xConnect = shadow_module_connect,
                .xBestIndex = rollup_best_index,
                .xDisconnect = rollup_disconnect,
                .xDestroy = rollup_destroy,
                .xOpen = rollup_open,
                .xClose = rollup_close,
                .xFilter = rollup_filter,
                .xNext = rollup_next,
                .xEof = rollup_at_end,
                .xColumn = rollup_column,
                .xUpdate = rollup_update,
                .xRename = rollup_rename,
                .xShadowName = is_rollup_shadow_name,
            },
        .INTEGRITY_METHOD = rollup_integrity,
    };
    struct rollup_module *module = sqlite3_malloc64(sizeof *module);
    if (!module)
        return SQLITE_NOMEM;
    *module = (struct rollup_module){
        .base = {ROLLUP_MODULE, sizeof(struct rollup), start_rollup, rollup_disconnect}};
    int code = sqlite3_create_module_v2(db, ROLLUP_MODULE, &methods.base, module, sqlite3_free);
    return code == SQLITE_OK ? register_collation_probe(db, &module->probe) : code;
}
