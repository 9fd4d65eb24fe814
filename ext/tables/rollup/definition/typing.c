#include "tables/rollup/definition/typing.h"

#include "tables/rollup/definition/number_form.h"
#include "tables/rollup/rows/queries.h"

#define PROBE_TABLE "sketch_rollup_probe"

const char *type_with_same_affinity(struct bytes declared_type) {
    bool is_real;
    enum affinity affinity = affinity_of_type(declared_type, &is_real);
    if (affinity == AFFINITY_NUMERIC)
        return is_real ? "REAL" : "NUMERIC";
    return affinity == AFFINITY_TEXT ? "TEXT" : "BLOB";
}

struct probe_table {
    sqlite3_vtab base;
    struct collation_probe *probe;
};

static int probe_connect(sqlite3 *db, void *probe, int argc, const char *const *argv,
                         sqlite3_vtab **connected, char **error) {
    (void)argc, (void)argv, (void)error;
    int code = sqlite3_declare_vtab(db, "CREATE TABLE x(\"" OWN_PREFIX "probe\")");
    if (code != SQLITE_OK)
        return code;
    struct probe_table *table = sqlite3_malloc64(sizeof *table);
    if (!table)
        return SQLITE_NOMEM;
    *table = (struct probe_table){.probe = probe};
    *connected = &table->base;
    return SQLITE_OK;
}

static int probe_disconnect(sqlite3_vtab *table) {
    sqlite3_free(table);
    return SQLITE_OK;
}

static int probe_best_index(sqlite3_vtab *table, sqlite3_index_info *plan) {
    struct collation_probe *probe = ((struct probe_table *)table)->probe;
    if (!probe->is_listening || probe->collation || !plan->nConstraint)
        return SQLITE_OK;
    probe->collation = sqlite3_mprintf("%s", sqlite3_vtab_collation(plan, 0));
    return probe->collation ? SQLITE_OK : SQLITE_NOMEM;
}

static int probe_open(sqlite3_vtab *table, sqlite3_vtab_cursor **opened) {
    (void)opened;
    sqlite3_free(table->zErrMsg);
    table->zErrMsg = sqlite3_mprintf(PROBE_TABLE " is a part of sketch_rollup, and has no rows");
    return SQLITE_ERROR;
}

int register_collation_probe(sqlite3 *db, struct collation_probe *probe) {
    static const sqlite3_module methods = {
        .xConnect = probe_connect,
        .xBestIndex = probe_best_index,
        .xDisconnect = probe_disconnect,
        .xOpen = probe_open,
    };
    return sqlite3_create_module(db, PROBE_TABLE, &methods, probe);
}

// SQLite can be built without the routine. ANY has no affinity in a STRICT table.
static struct bytes type_of_first_column(sqlite3_stmt *query) {
    const char *type = NULL;
#if !defined(SQLITE_CORE)
    type = sqlite3_api->column_decltype ? sqlite3_column_decltype(query, 0) : NULL;
#elif !defined(SQLITE_OMIT_DECLTYPE)
    type = sqlite3_column_decltype(query, 0);
#endif
    (void)query;
    return bytes_of(type && sqlite3_stricmp(type, "ANY") != 0 ? type : "");
}

// Only a column and a CAST have an affinity. The query is prepared, and never run:
//
//   SELECT "rollup bare 0" FROM (the typed rows) CROSS JOIN sketch_rollup_probe
//   WHERE "rollup typed 0" = "rollup probe"
static bool probe_type(struct rollup *rollup, int column, struct bytes expression,
                       sqlite3_str *types, struct call *call) {
    struct collation_probe *probe = &rollup->module->probe;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "SELECT " BARE_COLUMN " FROM (", column);
    append_typed_rows(sql, rollup);
    sqlite3_str_appendf(
        sql, ") CROSS JOIN " PROBE_TABLE " WHERE " TYPED_COLUMN " = \"" OWN_PREFIX "probe\"",
        column);
    probe->is_listening = true;
    sqlite3_stmt *query = prepare_sql(rollup->db, sql, call);
    if (query && !probe->collation)
        fail(call, "SQLite did not tell the collation of %s", excerpt_of(expression).text);
    if (call->status == STATUS_OK) {
        struct bytes cast = type_of_cast(bare_expression(expression));
        sqlite3_str_appendf(types, "%s%s \"%w\"", sqlite3_str_length(types) ? ", " : "",
                            type_with_same_affinity(cast.size ? cast : type_of_first_column(query)),
                            probe->collation);
    }
    sqlite3_finalize(query);
    sqlite3_free(probe->collation);
    *probe = (struct collation_probe){0};
    return call->status == STATUS_OK;
}

const char *probe_types(struct rollup *rollup, struct pool *pool, struct call *call) {
    const struct select *select = &rollup->select;
    sqlite3_str *types = sqlite3_str_new(NULL);
    bool ok = vet_rollup(rollup, call);
    for (int index = 0; ok && index < select->key_count + select->measure_count; index++) {
        struct bytes expression = typed_expression(select, index);
        ok = !expression.size || probe_type(rollup, index, expression, types, call);
    }
    const char *text = finish_in_pool(pool, types, call);
    return ok ? text : NULL;
}

// Takes the next member of a list of types, and gives the collator its collation.
static const char *adopt_type(struct rollup *rollup, struct bytes *types, struct collator *collator,
                              struct call *call) {
    struct bytes member = next_in_list(types);
    struct token type = next_term(&member), collation = next_term(&member);
    collator_free(collator);
    *collator = (struct collator){.db = rollup->db, .name = "BINARY"};
    if (collation.type == TOKEN_QUOTED_NAME)
        collator->name = copy_name(&rollup->pool, collation, call);
    return collator->name ? type_with_same_affinity(type.text) : NULL;
}

static const char *type_by_form_if_none(const char *type, struct bytes expression,
                                        const struct source *source) {
    if (strcmp(type, "BLOB") != 0)
        return type;
    const char *by_form = type_by_form(expression, source);
    return by_form ? by_form : "";
}

// An answer in JSON spells no number, so for a list of quantiles the type does no harm.
static const char *type_of_measure(const struct measure *measure, const struct source *source) {
    const struct function *function = measure->function;
    if (measure->type == MEASURE_COUNT)
        return "INTEGER";
    if (measure->type == MEASURE_SUM)
        return type_of_sum(measure->value, source);
    if (!function)
        return "REAL";
    bool is_number = !function->returns_json || function->kind->takes_only_numbers;
    return function->aggregate->answer && is_number ? "NUMERIC" : "";
}

static bool adopt_key_type(struct rollup *rollup, int index, struct bytes *types,
                           struct call *call) {
    const struct select_key *key = &rollup->select.keys[index];
    struct collator *collator = &rollup->key_collators[index];
    const char *type = adopt_type(rollup, types, collator, call);
    if (!type)
        return false;
    bool is_real;
    type = type_by_form_if_none(type, key->expression, &rollup->survey.source);
    if (key->column >= 0)
        rollup->typing.column_types[key->column] = type;
    rollup->keys.rules[index] = (struct key_rules){
        key->column, affinity_of_type(bytes_of(type), &is_real), bytes_of(collator->name)};
    return true;
}

static bool adopt_measure_type(struct rollup *rollup, struct measure *measure, struct bytes *types,
                               struct call *call) {
    const struct source *source = &rollup->survey.source;
    const char **declared = &rollup->typing.column_types[measure->column];
    if (!is_extreme(measure)) {
        *declared = type_of_measure(measure, source);
        return true;
    }
    const char *type = adopt_type(rollup, types, &measure->collator, call);
    if (type)
        *declared =
            strcmp(type, "TEXT") == 0 ? "" : type_by_form_if_none(type, measure->value, source);
    return type != NULL;
}

bool adopt_types(struct rollup *rollup, const char *types, struct call *call) {
    struct select *select = &rollup->select;
    struct bytes rest = bytes_of(types);
    rollup->typing.text = pool_copy_text(&rollup->pool, rest, call);
    rollup->keys.count = select->key_count;
    bool ok = rollup->typing.text != NULL;
    for (int index = 0; ok && index < select->key_count; index++)
        ok = adopt_key_type(rollup, index, &rest, call);
    for (int index = 0; ok && index < select->measure_count; index++)
        ok = adopt_measure_type(rollup, &select->measures[index], &rest, call);
    return ok;
}

bool check_horizon_survives(const struct rollup *rollup, const char *types, struct call *call) {
    struct bytes before = bytes_of(rollup->survey.stored_types), after = bytes_of(types);
    for (int key = 0; rollup->horizon.key_number && key < rollup->select.key_count; key++) {
        struct bytes was = next_in_list(&before), is = next_in_list(&after);
        bool keeps_affinity = same_token(next_term(&was), next_term(&is));
        if (!same_sql(was, is) || (!keeps_affinity && key + 1 == rollup->horizon.key_number))
            return fail(call,
                        "the key %.40s has another type or collation than its frozen groups were "
                        "made with; create a new rollup with history=%.40s, and drop this one",
                        name_of_key(rollup, key), rollup->name);
    }
    return true;
}
