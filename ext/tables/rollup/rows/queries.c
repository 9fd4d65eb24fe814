// A query for rows has three layers, which SQLite flattens into one loop. For the rollup
//
//   SELECT ts / 86400 AS day, hll_build(visitor) FROM events WHERE NOT is_bot GROUP BY day
//
// the rows that were added from a given day on are these. Names that start with "rollup " are
// shortened here to their last words.
//
//   SELECT * FROM (                                      -- names the keys, with their collations
//     SELECT "key 0" COLLATE "BINARY" AS key1, "row" AS first_row, NULL AS last_row,
//            NULL AS id, NULL AS stamp, "value 0" FROM (
//       SELECT "row", +(ts / 86400) AS "key 0", (visitor) AS "value 0" FROM (     -- evaluates
//         SELECT log."id 1" AS "row", log."ts" AS "ts", log."visitor" AS "visitor", …   -- fetches
//         FROM "main"."daily_pending" AS log WHERE "change" = 1
//       ) AS events WHERE (NOT is_bot)))
//   WHERE key1 >= ?1 AND (key1 < :horizon) IS NOT 1
//
// The innermost layer gives the columns under the SELECT's names for them, so the same expressions
// serve for the source's rows. For those of stale groups it reads only some ranges of ids:
//
//         SELECT source."id" AS "row", source."ts" AS "ts", …
//         FROM (VALUES (1200, 3400), (9000, 9100)) AS rowids CROSS JOIN "main"."events" AS source
//         ON source."id" BETWEEN rowids.column1 AND rowids.column2
#include "tables/rollup/rows/queries.h"

#include "tables/rollup/capture/triggers.h"
#include "tables/rollup/definition/allowed_functions.h"

#define ROW_COLUMN "\"" OWN_PREFIX "row\""
#define KEY_COLUMN "\"" OWN_PREFIX "key %d\""
#define VALUE_COLUMN "\"" OWN_PREFIX "value %d\""
#define COMPANION_COLUMN "\"" OWN_PREFIX "companion %d\""

enum row_origin { FROM_SOURCE, FROM_ADDED_ROWS, FROM_LOST_ROWS, FROM_ALL_BUT_ADDED_ROWS };

struct row_query {
    const struct rollup *rollup;
    enum row_origin origin;
    struct selection selection;
    const struct ranges *rowids; // of the source, or NULL for all
    bool has_types;
};

static bool has_usable_rowids(const struct rollup *rollup) {
    return rollup->follow->follows_losses && rollup->survey.source.has_integer_key;
}

static void append_in_parentheses(sqlite3_str *sql, struct bytes expression) {
    sqlite3_str_appendall(sql, "(");
    append_users_sql(sql, expression);
    sqlite3_str_appendall(sql, ")");
}

static void append_source_columns(sqlite3_str *sql, const struct row_query *query) {
    const struct source *source = &query->rollup->survey.source;
    if (has_usable_rowids(query->rollup))
        sqlite3_str_appendf(sql, "SELECT source.\"%w\" AS " ROW_COLUMN, source->rowid);
    else
        sqlite3_str_appendall(sql, "SELECT NULL AS " ROW_COLUMN);
    for (int index = 0; index < source->logged_count; index++)
        sqlite3_str_appendf(sql, ", source.\"%w\" AS \"%w\"", source->logged[index].column->name,
                            source->logged[index].name);
    sqlite3_str_appendall(sql, " FROM ");
    for (size_t index = 0; query->rowids && index < query->rowids->count; index++) {
        struct range range = query->rowids->list[index];
        sqlite3_str_appendf(sql, "%s(%lld, %lld)", index ? ", " : "(VALUES ",
                            (long long)range.first, (long long)range.last);
    }
    sqlite3_str_appendall(sql, query->rowids ? ") AS rowids CROSS JOIN " : "");
    sqlite3_str_appendf(sql, "\"%w\".\"%w\" AS source", query->rollup->schema, source->name);
    if (query->rowids)
        sqlite3_str_appendf(sql, " ON source.\"%w\" BETWEEN rowids.column1 AND rowids.column2",
                            source->rowid);
}

static void append_log_ids(sqlite3_str *sql, const struct source *source) {
    for (int index = 0, count = 0; index < source->column_count; index++) {
        if (source->columns[index].is_in_primary_key) {
            sqlite3_str_appendall(sql, count ? ", " : "");
            sqlite3_str_appendf(sql, LOG_ID, ++count);
        }
    }
}

// The first test uses the key's index, and the second is exact under any collation.
static void append_row_is_in_source(sqlite3_str *sql, const struct rollup *rollup) {
    const struct source *source = &rollup->survey.source;
    sqlite3_str_appendf(sql, "EXISTS (SELECT 1 FROM \"%w\".\"%w\" AS source WHERE 1",
                        rollup->schema, source->name);
    for (int index = 0, count = 0; index < source->column_count; index++) {
        const char *name = source->columns[index].name;
        if (!source->columns[index].is_in_primary_key)
            continue;
        count++;
        sqlite3_str_appendf(sql, " AND source.\"%w\" = log." LOG_ID " COLLATE \"%w\"", name, count,
                            source->columns[index].key_collation);
        sqlite3_str_appendf(sql, " AND source.\"%w\" = log." LOG_ID " COLLATE BINARY", name, count);
    }
    sqlite3_str_appendall(sql, ")");
}

// (ids) IN (SELECT ids FROM log WHERE
static void open_search_of_log(sqlite3_str *sql, const struct rollup *rollup) {
    sqlite3_str_appendall(sql, "(");
    append_log_ids(sql, &rollup->survey.source);
    sqlite3_str_appendall(sql, ") IN (SELECT ");
    append_log_ids(sql, &rollup->survey.source);
    append_own_sql(sql, rollup, " FROM @pending WHERE ");
}

// If a user's BEFORE trigger changes the row that is being updated or deleted, the statement's own
// OLD row is out of date. The row in between is then logged as added, and never as lost. So a row
// that was added counts as lost too if its key is lost after any addition. With no primary key the
// triggers see to that, but for their first text, in which such a row is known by the entry before
// it.
static void append_or_row_may_be_outdated(sqlite3_str *sql, const struct rollup *rollup) {
    if (rollup->survey.source.has_primary_key) {
        sqlite3_str_appendf(sql, " OR " LOG_CHANGE " = %d AND ", ROW_ADDED);
        open_search_of_log(sql, rollup);
        sqlite3_str_appendf(sql, LOG_CHANGE " = %d AND " LOG_ENTRY " > (SELECT " LOG_ENTRY,
                            ROW_LOST);
        append_own_sql(sql, rollup, " FROM @pending WHERE ");
        sqlite3_str_appendf(sql, LOG_CHANGE " = %d ORDER BY 1))", ROW_ADDED);
    } else if (rollup->survey.trigger_text == FIRST_TEXT) {
        sqlite3_str_appendall(sql, " OR " LOG_ENTRY " IN (SELECT " LOG_ENTRY " + 1 FROM ");
        append_own_sql(sql, rollup, "@pending");
        sqlite3_str_appendf(sql, " WHERE " LOG_CHANGE " = %d)", ROW_LOST);
    }
}

// A row that was in the way is lost if its primary key is no longer in the source, or if a row with
// that key was added later. Otherwise the statement was ignored, and costs nothing more.
//
//   "change" = -1 OR "change" = 1 AND ("id 1") IN (SELECT "id 1" FROM log
//     WHERE "change" = -1 AND "entry" > (SELECT "entry" FROM log WHERE "change" = 1 ORDER BY 1))
//   OR "change" = 0 AND (NOT EXISTS (SELECT 1 FROM source WHERE source."id" = log."id 1")
//     OR ("id 1") IN (SELECT "id 1" FROM log
//       WHERE ("id 1") IN (SELECT "id 1" FROM log WHERE "change" = 0) GROUP BY "id 1"
//       HAVING min(CASE "change" WHEN 0 THEN "entry" END)
//            < max(CASE "change" WHEN 1 THEN "entry" END)))
static void append_row_is_lost(sqlite3_str *sql, const struct rollup *rollup) {
    sqlite3_str_appendf(sql, LOG_CHANGE " = %d", ROW_LOST);
    append_or_row_may_be_outdated(sql, rollup);
    if (!rollup->survey.source.has_primary_key)
        return;
    sqlite3_str_appendf(sql, " OR " LOG_CHANGE " = %d AND (NOT ", ROW_IN_THE_WAY);
    append_row_is_in_source(sql, rollup);
    sqlite3_str_appendall(sql, " OR ");
    open_search_of_log(sql, rollup);
    open_search_of_log(sql, rollup);
    sqlite3_str_appendf(sql, LOG_CHANGE " = %d) GROUP BY ", ROW_IN_THE_WAY);
    append_log_ids(sql, &rollup->survey.source);
    sqlite3_str_appendf(sql,
                        " HAVING min(CASE " LOG_CHANGE " WHEN %d THEN " LOG_ENTRY " END)"
                        " < max(CASE " LOG_CHANGE " WHEN %d THEN " LOG_ENTRY " END)))",
                        ROW_IN_THE_WAY, ROW_ADDED);
}

static void append_log_columns(sqlite3_str *sql, const struct row_query *query) {
    const struct rollup *rollup = query->rollup;
    const struct source *source = &rollup->survey.source;
    if (has_usable_rowids(rollup))
        sqlite3_str_appendf(sql, "SELECT log." LOG_ID " AS " ROW_COLUMN, 1);
    else
        sqlite3_str_appendall(sql, "SELECT NULL AS " ROW_COLUMN);
    for (int index = 0; index < source->logged_count; index++)
        sqlite3_str_appendf(sql, ", log.\"%w\" AS \"%w\"", source->logged[index].name,
                            source->logged[index].name);
    append_own_sql(sql, rollup, " FROM @pending AS log WHERE ");
    if (query->origin == FROM_ADDED_ROWS)
        sqlite3_str_appendf(sql, LOG_CHANGE " = %d", ROW_ADDED);
    else if (query->origin == FROM_ALL_BUT_ADDED_ROWS)
        sqlite3_str_appendf(sql, LOG_CHANGE " <> %d", ROW_ADDED);
    else
        append_row_is_lost(sql, rollup);
}

static void append_from_clause(sqlite3_str *sql, const struct row_query *query) {
    const struct select *select = &query->rollup->select;
    sqlite3_str_appendall(sql, " FROM ");
    if (!query->rollup->follow->follows_additions) {
        append_users_sql(sql, select->from);
        return;
    }
    sqlite3_str_appendall(sql, "(");
    if (query->origin == FROM_SOURCE)
        append_source_columns(sql, query);
    else
        append_log_columns(sql, query);
    sqlite3_str_appendall(sql, ") AS ");
    append_users_sql(sql, select->table_alias.text);
}

// Every aggregate skips a NULL, so a FILTER can be a part of its arguments. count(*) counts a 1.
static void append_filtered(sqlite3_str *sql, struct bytes argument, struct bytes filter) {
    sqlite3_str_appendall(sql, ", ");
    if (filter.size) {
        sqlite3_str_appendall(sql, "CASE WHEN ");
        append_in_parentheses(sql, filter);
        sqlite3_str_appendall(sql, " THEN ");
    }
    append_in_parentheses(sql, argument.size ? argument : bytes_of("1"));
    sqlite3_str_appendall(sql, filter.size ? " END" : "");
}

struct bytes typed_expression(const struct select *select, int index) {
    if (index < select->key_count)
        return select->keys[index].expression;
    const struct measure *measure = &select->measures[index - select->key_count];
    return is_extreme(measure) ? measure->value : bytes_of("");
}

static void append_type_columns(sqlite3_str *sql, const struct select *select) {
    for (int index = 0; index < select->key_count + select->measure_count; index++) {
        struct bytes expression = typed_expression(select, index);
        if (!expression.size)
            continue;
        sqlite3_str_appendall(sql, ", +");
        append_in_parentheses(sql, expression);
        if (index < select->key_count && select->keys[index].collation.type != TOKEN_END) {
            sqlite3_str_appendall(sql, " COLLATE ");
            append_users_sql(sql, select->keys[index].collation.text);
        }
        sqlite3_str_appendf(sql, " AS " TYPED_COLUMN ", ", index);
        append_in_parentheses(sql, bare_expression(expression));
        sqlite3_str_appendf(sql, " AS " BARE_COLUMN, index);
    }
}

// The plus takes a key's affinity away, as the stored groups have none. The source's rows are never
// joined to those, and without it an index on a key can serve. The keys' aliases are there because
// the WHERE may use them.
static void append_evaluated_rows(sqlite3_str *sql, const struct row_query *query) {
    const struct select *select = &query->rollup->select;
    bool has_rowid = query->rollup->follow->follows_additions;
    sqlite3_str_appendf(sql, "SELECT %s AS " ROW_COLUMN, has_rowid ? ROW_COLUMN : "NULL");
    bool may_use_index = query->origin == FROM_SOURCE && query->rollup->follow->follows_losses;
    for (int index = 0; index < select->key_count; index++) {
        sqlite3_str_appendall(sql, may_use_index ? ", " : ", +");
        append_in_parentheses(sql, select->keys[index].expression);
        sqlite3_str_appendf(sql, " AS " KEY_COLUMN, index);
    }
    for (int index = 0; index < select->measure_count; index++) {
        const struct measure *measure = &select->measures[index];
        if (!is_selected(query->selection.columns, measure))
            continue;
        append_filtered(sql, measure->value, measure->filter);
        sqlite3_str_appendf(sql, " AS " VALUE_COLUMN, index);
        if (measure->companion.size) {
            append_filtered(sql, measure->companion, measure->filter);
            sqlite3_str_appendf(sql, " AS " COMPANION_COLUMN, index);
        }
    }
    if (query->has_types)
        append_type_columns(sql, select);
    for (const struct select_key *key = select->keys; key < select->keys + select->key_count;
         key++) {
        if (key->alias.type == TOKEN_END || !select->where.size)
            continue;
        sqlite3_str_appendall(sql, ", ");
        append_in_parentheses(sql, key->expression);
        sqlite3_str_appendall(sql, " AS ");
        append_in_backticks(sql, key->alias);
    }
    append_from_clause(sql, query);
    if (select->where.size) {
        sqlite3_str_appendall(sql, " WHERE ");
        append_in_parentheses(sql, select->where);
    }
}

static void append_evaluated_rows_or_view(sqlite3_str *sql, const struct row_query *query) {
    if (!query->rollup->reads_through_view) {
        append_evaluated_rows(sql, query);
        return;
    }
    append_own_sql(sql, query->rollup, "SELECT * FROM @rollup_source");
}

void append_typed_rows(sqlite3_str *sql, const struct rollup *rollup) {
    append_evaluated_rows_or_view(
        sql, &(struct row_query){rollup, FROM_SOURCE, WHOLE_ROLLUP, NULL, true});
}

// It ends with a WHERE, to which the caller can add.
static void append_keyed_rows(sqlite3_str *sql, const struct row_query *query) {
    const struct rollup *rollup = query->rollup;
    const struct select *select = &rollup->select;
    sqlite3_str_appendall(sql, "SELECT * FROM (SELECT ");
    for (int index = 0; index < select->key_count; index++)
        sqlite3_str_appendf(sql, KEY_COLUMN " COLLATE \"%w\" AS key%d, ", index,
                            rollup->key_collators[index].name, index + 1);
    sqlite3_str_appendall(sql,
                          ROW_COLUMN " AS first_row, NULL AS last_row, NULL AS id, NULL AS stamp");
    for (int index = 0; index < select->measure_count; index++) {
        if (!is_selected(query->selection.columns, &select->measures[index]))
            continue;
        sqlite3_str_appendf(sql, ", " VALUE_COLUMN, index);
        if (select->measures[index].companion.size)
            sqlite3_str_appendf(sql, ", " COMPANION_COLUMN, index);
    }
    sqlite3_str_appendall(sql, " FROM (");
    append_evaluated_rows_or_view(sql, query);
    sqlite3_str_appendall(sql, ")) WHERE ");
    append_key_conditions(sql, &rollup->keys, query->selection.plan, query->selection.arguments);
    sqlite3_str_appendall(sql, " AND ");
    append_horizon_test(sql, rollup, UNFROZEN_GROUPS);
}

void append_lost_rows(sqlite3_str *sql, const struct rollup *rollup, struct selection selection) {
    selection.columns = 0;
    append_keyed_rows(sql, &(struct row_query){rollup, FROM_LOST_ROWS, selection, NULL, false});
}

void append_rows_not_added(sqlite3_str *sql, const struct rollup *rollup) {
    struct selection keys_alone = {"", NULL, 0};
    append_keyed_rows(
        sql, &(struct row_query){rollup, FROM_ALL_BUT_ADDED_ROWS, keys_alone, NULL, false});
}

// IN never finds a NULL, so each key becomes two values that are not NULL.
static void append_keys_without_nulls(sqlite3_str *sql, const struct rollup *rollup) {
    append_own_sql(sql, rollup, "1{, key# IS NULL, ifnull(key#, 0)^}");
}

// With NOT IN, SQLite would look through all the lost rows for a NULL each time. For NOT_STALE:
//
//   AND CASE WHEN (1, key1 IS NULL, ifnull(key1, 0))
//     IN (SELECT 1, key1 IS NULL, ifnull(key1, 0) FROM (the lost rows)) THEN 0 ELSE 1 END
static void append_staleness_test(sqlite3_str *sql, const struct rollup *rollup,
                                  struct selection selection, enum staleness staleness) {
    if (staleness == STALE_OR_NOT)
        return;
    sqlite3_str_appendall(sql, " AND CASE WHEN (");
    append_keys_without_nulls(sql, rollup);
    sqlite3_str_appendall(sql, ") IN (SELECT ");
    append_keys_without_nulls(sql, rollup);
    sqlite3_str_appendall(sql, " FROM (");
    append_lost_rows(sql, rollup, selection);
    sqlite3_str_appendf(sql, ")) THEN %d ELSE %d END", staleness == ONLY_STALE,
                        staleness != ONLY_STALE);
}

void append_all_rows(sqlite3_str *sql, const struct rollup *rollup, struct selection selection) {
    append_keyed_rows(sql, &(struct row_query){rollup, FROM_SOURCE, selection, NULL, false});
}

void append_stale_rows(sqlite3_str *sql, const struct rollup *rollup, struct selection selection,
                       const struct pending *pending) {
    const struct ranges *rowids = &pending->stale_rowids;
    bool has_ranges = has_usable_rowids(rollup) && rowids->count;
    append_keyed_rows(sql, &(struct row_query){rollup, FROM_SOURCE, selection,
                                               has_ranges ? rowids : NULL, false});
    append_staleness_test(sql, rollup, selection, ONLY_STALE);
}

void append_added_rows(sqlite3_str *sql, const struct rollup *rollup, struct selection selection,
                       enum staleness staleness) {
    append_keyed_rows(sql, &(struct row_query){rollup, FROM_ADDED_ROWS, selection, NULL, false});
    append_staleness_test(sql, rollup, selection, staleness);
}

//   SELECT key1 AS key1, first_row, last_row, id, stamp, NULL FROM "main"."daily_groups"
//   WHERE key1 >= ?1
void append_stored_groups(sqlite3_str *sql, const struct rollup *rollup, struct selection selection,
                          const char *seeking_plan, enum staleness staleness) {
    const struct select *select = &rollup->select;
    append_own_sql(sql, rollup, "SELECT {key# AS key#, }first_row, last_row, id, stamp");
    for (int index = 0; index < select->measure_count; index++) {
        const struct measure *measure = &select->measures[index];
        if (is_selected(selection.columns, measure))
            sqlite3_str_appendall(sql, measure->companion.size ? ", NULL, NULL" : ", NULL");
    }
    append_own_sql(sql, rollup, " FROM @groups WHERE ");
    append_key_conditions(sql, &rollup->keys, seeking_plan, selection.arguments);
    append_staleness_test(sql, rollup, selection, staleness);
}

static unsigned vetting_of(const struct rollup *rollup) {
    return VET_FOR_DETERMINISM | (is_temporary(rollup) ? 0 : VET_FOR_SAFETY);
}

bool evaluate_all_settings(struct rollup *rollup, struct call *call) {
    struct select *select = &rollup->select;
    for (int index = 0; !rollup->has_settings && index < select->measure_count; index++) {
        struct measure *measure = &select->measures[index];
        if (!vet_expressions(rollup->db, &measure->setting_arguments, 1, vetting_of(rollup),
                             call) ||
            !evaluate_settings(rollup->db, measure, call))
            return false;
    }
    rollup->has_settings = true;
    return true;
}

bool vet_rollup(struct rollup *rollup, struct call *call) {
    const struct select *select = &rollup->select;
    struct bytes expressions[MOST_ROW_EXPRESSIONS];
    int count = count_row_expressions(select);
    for (int index = 0; index < count; index++)
        expressions[index] = row_expression(select, index);
    if (!vet_expressions(rollup->db, expressions, count, vetting_of(rollup), call))
        return false;
    if (rollup->follow->follows_additions || rollup->reads_through_view || is_temporary(rollup))
        return true;
    return vet_expressions(rollup->db, &select->from, 1, VET_FOR_SAFETY, call);
}

static sqlite3_stmt *prepare_vetted(struct rollup *rollup, sqlite3_str *sql, bool has_expressions,
                                    struct call *call) {
    if (has_expressions && !vet_rollup(rollup, call)) {
        sqlite3_free(sqlite3_str_finish(sql));
        return NULL;
    }
    bool may_read_virtual_tables =
        has_expressions && (rollup->reads_through_view || is_temporary(rollup));
    return may_read_virtual_tables ? prepare_sql(rollup->db, sql, call)
                                   : prepare_on_ordinary_tables(rollup->db, sql, call);
}

sqlite3_stmt *prepare_rows(struct rollup *rollup, sqlite3_str *sql, bool has_expressions,
                           struct selection selection, struct call *call) {
    sqlite3_stmt *rows = NULL;
    if (sqlite3_str_errcode(sql) == SQLITE_OK)
        rows = take_spare_statement(&rollup->spares, sqlite3_str_value(sql));
    if (rows)
        sqlite3_free(sqlite3_str_finish(sql));
    else
        rows = prepare_vetted(rollup, sql, has_expressions, call);
    if (rows && bind_key_values(rows, &rollup->keys, selection.plan, selection.arguments, call) &&
        bind_horizon(rows, rollup, call))
        return rows;
    sqlite3_finalize(rows);
    return NULL;
}

bool ask_for_number(struct rollup *rollup, sqlite3_str *sql, bool has_expressions,
                    struct selection selection, int64_t *number, struct call *call) {
    sqlite3_stmt *query = prepare_rows(rollup, sql, has_expressions, selection, call);
    *number = query && next_row(query, call) ? sqlite3_column_int64(query, 0) : 0;
    keep_spare_statement(&rollup->spares, query);
    return call->status == STATUS_OK;
}
