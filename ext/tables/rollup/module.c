#include "tables/rollup/rollup.h"

#include "sqlite/integrity.h"
#include "sqlite/table_plan.h"
#include "tables/rollup/capture/schema_objects.h"
#include "tables/rollup/capture/survey.h"
#include "tables/rollup/groups/shadow.h"
#include "tables/rollup/methods.h"
#include "tables/rollup/rows/source_view.h"

#define ROLLUP_MODULE "sketch_rollup"
#define ROLLUP_TOKEN_NAME "row token"

enum { ROLLUP_SCHEMA_ARGUMENT = 1, ROLLUP_NAME_ARGUMENT, FIRST_ROLLUP_ARGUMENT };
enum { FOLLOW_SETTING, MEMORY_SETTING };

static const char *const follow_words[] = {"all", "inserts", "none", NULL};

static const struct setting rollup_settings[] = {
    [FOLLOW_SETTING] = {"follow", SETTING_WORD, FOLLOW_ALL, .words = follow_words},
    [MEMORY_SETTING] = {"cache", SETTING_WHOLE, 64, .least = 1, .most = 1e6},
    {0},
};

// The name in `name=value`, which may be in quotes as a function's settings are. Or NO_TOKEN.
static struct token name_of_setting(const char *argument) {
    struct bytes rest = bytes_of(argument);
    struct token name = next_term(&rest);
    bool is_quoted = name.type == TOKEN_STRING || name.type == TOKEN_QUOTED_NAME;
    if (is_quoted && first_term(rest).type == TOKEN_END) {
        rest = inside_group(name);
        name = next_term(&rest);
    }
    return name.type == TOKEN_WORD && skip_term(&rest, "=") ? name : NO_TOKEN;
}

static bool is_known_setting(struct token name) {
    for (const struct setting *setting = rollup_settings; setting->name; setting++) {
        if (token_is(name, setting->name))
            return true;
    }
    return false;
}

static bool parse_rollup_settings(struct rollup *rollup, int count, const char *const *arguments,
                                  struct call *call) {
    sqlite3_str *text = sqlite3_str_new(NULL);
    for (int index = 0; index < count; index++) {
        for (struct bytes rest = bytes_of(arguments[index]); rest.size;)
            append_unquoted(text, next_token(&rest));
        sqlite3_str_appendall(text, ",");
    }
    const char *pairs = finish_in_pool(&rollup->pool, text, call);
    struct settings settings;
    if (!pairs || !parse_settings_text(bytes_of(pairs), rollup_settings, NO_RULES, &settings, call))
        return false;
    rollup->follow = (enum follow)settings.values[FOLLOW_SETTING];
    rollup->budget = (uint64_t)settings.values[MEMORY_SETTING] * 1000000;
    return true;
}

static bool check_column_names(const struct select *select, const char *rollup_name,
                               struct call *call) {
    for (int index = 0; index < select->column_count; index++) {
        const char *name = select->columns[index].name;
        if (sqlite3_stricmp(name, rollup_name) == 0)
            return fail(call,
                        "the column %.40s has the name of the rollup, which is that of its "
                        "column for commands; give one of them another name",
                        name);
        bool is_taken = sqlite3_stricmp(name, ROLLUP_TOKEN_NAME) == 0 || is_own_column(name);
        for (int earlier = 0; earlier < index; earlier++)
            is_taken |= sqlite3_stricmp(name, select->columns[earlier].name) == 0;
        if (is_taken)
            return fail(call, "the name %.40s is taken; give the column another with AS", name);
    }
    return true;
}

// SQLite has split the arguments at each comma, so the SELECT is put together again.
static bool parse_rollup(struct rollup *rollup, int argc, const char *const *argv,
                         struct call *call) {
    struct pool *pool = &rollup->pool;
    rollup->schema = pool_copy_text(pool, bytes_of(argv[ROLLUP_SCHEMA_ARGUMENT]), call);
    rollup->name = pool_copy_text(pool, bytes_of(argv[ROLLUP_NAME_ARGUMENT]), call);
    int first = FIRST_ROLLUP_ARGUMENT;
    while (first < argc && name_of_setting(argv[first]).type != TOKEN_END)
        first++;
    sqlite3_str *text = sqlite3_str_new(NULL);
    for (int index = first; index < argc; index++)
        sqlite3_str_appendf(text, "%s%s", index > first ? ", " : "", argv[index]);
    const char *select = finish_in_pool(pool, text, call);
    if (call->status != STATUS_OK)
        return false;
    if (argc - first > 1 && is_known_setting(name_of_setting(argv[argc - 1])))
        return fail(call, "settings come before the SELECT: sketch_rollup(%.40s, SELECT ...)",
                    argv[argc - 1]);
    return parse_rollup_settings(rollup, first - FIRST_ROLLUP_ARGUMENT,
                                 argv + FIRST_ROLLUP_ARGUMENT, call) &&
           parse_select(bytes_of(select), &rollup->select, pool, call) &&
           check_column_names(&rollup->select, rollup->name, call);
}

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
    if (rollup->follow == FOLLOW_NONE)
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
    int64_t last_rowid = sqlite3_last_insert_rowid(rollup->db);
    if (open_source_view(rollup, true, call)) {
        const char *types = probe_types(rollup, &rollup->survey.pool, call);
        if (types && adopt_types(rollup, types, call) && declare_rollup(rollup, call))
            build_new_rollup(rollup, call);
    }
    close_source_view(rollup, call);
    sqlite3_set_last_insert_rowid(rollup->db, last_rowid);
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
    stored_close(rollup);
    for (int index = 0; index < rollup->select.key_count; index++)
        collator_free(&rollup->key_collators[index]);
    for (int index = 0; index < rollup->select.measure_count; index++)
        collator_free(&rollup->select.measures[index].collator);
    pool_free(&rollup->pool, &call);
    sqlite3_free(rollup->base.zErrMsg);
    sqlite3_free(rollup);
    return SQLITE_OK;
}

static int start_rollup(sqlite3 *db, struct rollup_module *module, int argc,
                        const char *const *argv, bool is_new, sqlite3_vtab **started,
                        char **error) {
    struct call call;
    call_start(&call, &connection_host, db);
    struct rollup *rollup = allocate_zeroed(&call, sizeof *rollup);
    if (!rollup)
        return SQLITE_NOMEM;
    rollup->db = db;
    rollup->module = module;
    if (parse_rollup(rollup, argc, argv, &call)) {
        rollup->next = module->rollups;
        module->rollups = rollup;
        if (is_new ? create_rollup(rollup, &call) : connect_rollup(rollup, &call)) {
            *started = &rollup->base;
            return SQLITE_OK;
        }
    }
    int code = raise_in_table(&rollup->base, ROLLUP_MODULE, &call);
    *error = rollup->base.zErrMsg;
    rollup->base.zErrMsg = NULL;
    rollup_disconnect(&rollup->base);
    return code;
}

static int rollup_create(sqlite3 *db, void *module, int argc, const char *const *argv,
                         sqlite3_vtab **table, char **error) {
    return start_rollup(db, module, argc, argv, true, table, error);
}

static int rollup_connect(sqlite3 *db, void *module, int argc, const char *const *argv,
                          sqlite3_vtab **table, char **error) {
    return start_rollup(db, module, argc, argv, false, table, error);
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
    int schema_changes;
    call_start(&call, &connection_host, rollup->db);
    if (stored_look(rollup, &schema_changes, &call) && evaluate_all_settings(rollup, &call))
        check_stored_rollup(rollup, &call);
    return report_integrity(table, schema, name, &call, report);
}

int register_rollup(sqlite3 *db) {
    static const struct checked_module methods = {
        .base =
            {
                .iVersion = CHECKED_MODULE_VERSION,
                .xCreate = rollup_create,
                .xConnect = rollup_connect,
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
    *module = (struct rollup_module){0};
    int code = sqlite3_create_module_v2(db, ROLLUP_MODULE, &methods.base, module, sqlite3_free);
    return code == SQLITE_OK ? register_collation_probe(db, &module->probe) : code;
}
