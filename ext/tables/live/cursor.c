#include "sqlite/statement.h"
#include "tables/live/methods.h"
#include "tables/live/plan.h"

// It holds no group, since the table may change under it.
struct live_cursor {
    sqlite3_vtab_cursor base;
    sqlite3_stmt *scan; // NULL in a table with no keys
    int64_t id;
    bool is_at_end;
    bool reads_every_column;
    int64_t value_surplus; // then, how much more often this row's value was read than its weight

    struct item given;  // the value to look up, or NULL
    struct item sought; // as the log would have it
    int64_t estimate;   // of that
    struct buffer copy; // the bytes of `given`
    struct value value;
    struct doubtful_bounds bounds; // once there is a scan
};

int live_best_index(sqlite3_vtab *table, sqlite3_index_info *plan) {
    return plan_live_query(&store_of(table)->definition, &((struct live_table *)table)->keys, plan);
}

int live_open(sqlite3_vtab *base, sqlite3_vtab_cursor **opened) {
    struct live_table *table = (struct live_table *)base;
    struct live_cursor *cursor = table->spare_cursor;
    table->spare_cursor = NULL;
    if (!cursor)
        cursor = sqlite3_malloc64(sizeof *cursor);
    if (!cursor)
        return SQLITE_NOMEM;
    memset(cursor, 0, offsetof(struct live_cursor, value));
    range_guard_open(&table->range_guard);
    *opened = &cursor->base;
    return SQLITE_OK;
}

static bool is_looking_up(const struct live_cursor *cursor) {
    return cursor->given.type != ITEM_NULL;
}

static void rewind_cursor(struct live_cursor *cursor) {
    struct live_table *table = (struct live_table *)cursor->base.pVtab;
    if (is_looking_up(cursor)) {
        struct call call;
        call_start(&call, &connection_host, table->store->shadow.tables.db);
        value_free(&cursor->value, &call);
        buffer_free(&cursor->copy, &call);
    }
    keep_spare_statement(&table->spare_scans, cursor->scan);
    cursor->given.type = ITEM_NULL;
    cursor->scan = NULL;
    cursor->id = 0;
    cursor->value_surplus = 0;
    cursor->is_at_end = true;
}

int live_close(sqlite3_vtab_cursor *base) {
    rewind_cursor((struct live_cursor *)base);
    struct live_table *table = (struct live_table *)base->pVtab;
    range_guard_close(&table->range_guard);
    if (table->spare_cursor)
        sqlite3_free(base);
    else
        table->spare_cursor = base;
    return SQLITE_OK;
}

static bool check_purpose(const struct definition *definition, enum purpose purpose,
                          struct call *call) {
    const struct kind *kind = definition->kind;
    if (purpose == READ_GROUPS || purpose == READ_EVERY_COLUMN ||
        (purpose == LOOK_UP_VALUE && kind->live->look_up))
        return true;
    if (purpose == MISUSE_BY_UPDATE)
        return fail_update(definition, call);
    if (purpose == MISUSE_OF_WEIGHT)
        return fail(call, "weight can only be written, as in %s; read estimate instead",
                    example_insert(definition, "value, weight").text);
    if (!kind->live->look_up)
        return fail(call,
                    "%s only counts its values, and can neither list, find nor remove one; write "
                    "SELECT estimate FROM %.40s",
                    kind->title, definition->name);
    if (purpose == MISUSE_OF_COLLATION)
        return fail(call,
                    "value cannot be compared under another collation than its own; write "
                    "value = x, with value on the left, or declare it as value COLLATE NOCASE");
    return fail(call,
                "a sketch does not keep its values, and can only be asked about one: "
                "SELECT estimate FROM %.40s WHERE value = x",
                definition->name);
}

// Copies the bytes that the cursor borrows from SQLite, for as long as the value is looked up.
// Under TEXT affinity, those of a number are among them.
static bool keep_bytes(struct live_cursor *cursor, struct call *call) {
    struct item *given = &cursor->given, *value = &cursor->value.item;
    size_t given_size = item_has_bytes(given) ? given->bytes.size : 0;
    size_t value_size = item_has_bytes(value) ? value->bytes.size : 0;
    if (!item_has_bytes(given) && !item_has_bytes(value))
        return true;
    uint8_t *copy = buffer_extend(&cursor->copy, (uint64_t)given_size + value_size + 1, call);
    if (copy && item_has_bytes(given))
        given->bytes.data = memcpy(copy, given->bytes.data, given_size);
    if (copy && item_has_bytes(value))
        value->bytes.data = memcpy(copy + given_size, value->bytes.data, value_size);
    return copy != NULL;
}

static bool take_sought_value(struct live_cursor *cursor, const struct definition *definition,
                              sqlite3_value *given, struct call *call) {
    const struct host *counted = call->host;
    cursor->value.long_text = NULL;
    call->host = &connection_host; // the cursor's memory is not the cache's
    bool ok = read_item(given, &cursor->given, call);
    if (ok)
        ok = read_sought_value(given, definition->kind, definition->settings.rules, &cursor->value,
                               call);
    if (ok)
        ok = keep_bytes(cursor, call);
    call->host = counted;
    if (ok && cursor->value.item.type != ITEM_NULL)
        cursor->sought = logged_form(definition, &cursor->value.item);
    return ok;
}

// The scan gives the id and the keys of each group that may meet the plan's conditions.
static bool start_scan(struct live_cursor *cursor, const char *plan, sqlite3_value **argv,
                       struct call *call) {
    struct live_table *table = (struct live_table *)cursor->base.pVtab;
    const struct keys *keys = &table->keys;
    struct key_index groups = {&table->store->shadow.tables, &table->spare_scans};
    char narrowed[KEY_PLAN_SIZE];
    if (!find_doubtful_bounds(keys, plan, argv, &cursor->bounds, call) ||
        !narrow_key_plan(&groups, keys, plan, argv, narrowed, call))
        return false;
    sqlite3_str *sql = shadow_sql(groups.tables, "SELECT id{, key#} FROM @groups WHERE ");
    append_key_conditions(sql, keys, narrowed, argv);
    append_key_order(sql, keys, narrowed);
    cursor->scan = take_or_prepare(groups.spares, groups.tables->db, sql, call);
    return cursor->scan && bind_key_values(cursor->scan, keys, narrowed, argv, call);
}

static bool next_group(struct live_cursor *cursor, struct call *call) {
    if (!cursor->scan)
        return cursor->id++ < ONLY_GROUP;
    if (!next_row(cursor->scan, call))
        return false;
    cursor->id = sqlite3_column_int64(cursor->scan, 0);
    return shadow_check_id(cursor->id, call);
}

// Moves to the next group, or in a filter to the next that holds the value.
static void advance_cursor(struct live_cursor *cursor, struct store *store, struct call *call) {
    const struct live_model *model = store->definition.kind->live;
    for (;;) {
        cursor->is_at_end = !next_group(cursor, call);
        if (cursor->is_at_end || !is_looking_up(cursor))
            return;
        struct live_group *group;
        if (!store_group(store, cursor->id, &group, call))
            return;
        if (!group)
            continue;
        if (!store_look_up(store, group, &cursor->sought, &cursor->estimate, call))
            return;
        if (cursor->estimate || !model->is_filter)
            return;
    }
}

// Leaves the cursor at its end after a failure, or if the value to look up is NULL.
static void start_cursor(struct live_cursor *cursor, struct store *store, enum purpose purpose,
                         const char *conditions, int argc, sqlite3_value **argv,
                         struct call *call) {
    const struct definition *definition = &store->definition;
    if (!check_purpose(definition, purpose, call))
        return;
    if (!store_look(store, call))
        return;
    if (purpose == LOOK_UP_VALUE) {
        if (!take_sought_value(cursor, definition, argv[argc - 1], call))
            return;
        if (cursor->value.item.type == ITEM_NULL)
            return;
    }
    if (definition->key_count && !start_scan(cursor, conditions, argv, call))
        return;
    advance_cursor(cursor, store, call);
}

int live_filter(sqlite3_vtab_cursor *base, int purpose, const char *conditions, int argc,
                sqlite3_value **argv) {
    struct live_cursor *cursor = (struct live_cursor *)base;
    struct store *store = store_of(base->pVtab);
    struct call call;
    rewind_cursor(cursor);
    cursor->reads_every_column = purpose == READ_EVERY_COLUMN;
    if (purpose == READ_NO_GROUP)
        return SQLITE_OK;
    if (!store_enter(store, &call))
        return live_status(base->pVtab, &call);
    start_cursor(cursor, store, (enum purpose)purpose, conditions, argc, argv, &call);
    store_leave(store, &call);
    return live_status(base->pVtab, &call);
}

int live_next(sqlite3_vtab_cursor *base) {
    struct live_cursor *cursor = (struct live_cursor *)base;
    struct store *store = store_of(base->pVtab);
    struct call call;
    if (store_enter(store, &call)) {
        if (cursor->value_surplus > 0)
            check_purpose(&store->definition, MISUSE_OF_VALUE, &call);
        else
            advance_cursor(cursor, store, &call);
        cursor->value_surplus = 0;
        store_leave(store, &call);
    }
    return live_status(base->pVtab, &call);
}

int live_at_end(sqlite3_vtab_cursor *base) {
    return ((struct live_cursor *)base)->is_at_end;
}

static void show_row_to_guard(const struct live_cursor *cursor, struct call *call) {
    struct live_table *table = (struct live_table *)cursor->base.pVtab;
    struct item keys[MAX_KEYS];
    if (!cursor->scan || !cursor->bounds.count)
        return;
    for (int index = 0; index < table->keys.count; index++) {
        if (!read_column(cursor->scan, index + 1, &keys[index], call))
            return;
    }
    range_guard_see_row(&table->range_guard, &cursor->bounds, keys);
}

static void give_token(const struct live_cursor *cursor, sqlite3_context *context) {
    uint8_t token[VALUE_TOKEN_SIZE];
    struct digest digest =
        is_looking_up(cursor) ? hash_item(&cursor->sought, 0) : (struct digest){0, 0};
    store64(token, (uint64_t)cursor->id);
    store64(token + 8, digest.first);
    store64(token + 16, digest.second);
    sqlite3_result_blob(context, token, is_looking_up(cursor) ? VALUE_TOKEN_SIZE : GROUP_TOKEN_SIZE,
                        SQLITE_TRANSIENT);
}

// A group that was dropped under the cursor gives NULL.
static void give_from_sketch(struct store *store, int64_t id, int column, sqlite3_context *context,
                             struct call *call) {
    struct live_group *group;
    struct buffer sketch = {0};
    int64_t estimate;
    if (!store_group(store, id, &group, call) || !group)
        return;
    if (!store_load(store, group, call))
        return;
    if (column == LIVE_ESTIMATE) {
        if (store->definition.kind->live->tally(group->state, &estimate, call))
            sqlite3_result_int64(context, estimate);
    } else if (store_write_sketch(store, group, &sketch, call)) {
        cache_give_away(&store->cache, sketch.data);
        sqlite3_result_blob64(context, sketch.data, sketch.size, sqlite3_free);
    }
}

int live_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column) {
    struct live_cursor *cursor = (struct live_cursor *)base;
    struct store *store = store_of(base->pVtab);
    int own = column - store->definition.key_count;
    struct call call;
    call_start(&call, &sqlite_host, context);
    if (own < 0) {
        sqlite3_result_value(context, sqlite3_column_value(cursor->scan, column + 1));
    } else if (own == LIVE_TOKEN) {
        show_row_to_guard(cursor, &call);
        give_token(cursor, context);
    } else if (cursor->reads_every_column && (own == LIVE_VALUE || own == LIVE_WEIGHT)) {
        cursor->value_surplus += own == LIVE_VALUE ? 1 : -1;
        if (cursor->value_surplus > 1)
            check_purpose(&store->definition, MISUSE_OF_VALUE, &call);
    } else if (own == LIVE_VALUE) {
        result_item(context, &cursor->given);
    } else if (own == LIVE_ESTIMATE && is_looking_up(cursor)) {
        sqlite3_result_int64(context, cursor->estimate);
    } else if ((own == LIVE_ESTIMATE || own == LIVE_SKETCH) && store_enter(store, &call)) {
        give_from_sketch(store, cursor->id, own, context, &call);
        store_leave(store, &call);
    }
    return live_status(base->pVtab, &call);
}
