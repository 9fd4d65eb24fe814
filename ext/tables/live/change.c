#include "tables/live/methods.h"

enum { FIRST_COLUMN = 2 }; // of xUpdate's arguments

struct insertion {
    struct item keys[MAX_KEYS];
    struct event event;  // with a NULL value if there is none
    struct bytes sketch; // with no `data` if there is none
    bool skips_known;    // INSERT OR IGNORE into a filter
    bool is_skipped;
};

bool fail_update(const struct definition *definition, struct call *call) {
    return fail(call,
                "a live table cannot be updated; add a value with %s, or merge one in as sketch",
                example_insert(definition, "value").text);
}

// The shadow table converts a key as it stores it, and so must a search for what was stored.
static bool read_key(const struct key_column *column, sqlite3_value *from, struct item *key,
                     struct call *call) {
    if (!column->is_real)
        return read_item(from, key, call);
    if (!read_with_affinity(from, AFFINITY_NUMERIC, key, call))
        return false;
    if (key->type == ITEM_INTEGER)
        *key = (struct item){ITEM_REAL, .real = (double)key->integer};
    return true;
}

static bool is_given(sqlite3_value *value) {
    return sqlite3_value_type(value) != SQLITE_NULL;
}

static bool check_given_columns(const struct definition *definition, sqlite3_value **own,
                                struct call *call) {
    bool has_weight = is_given(own[LIVE_WEIGHT]);
    if (is_given(own[LIVE_ESTIMATE]) || is_given(own[LIVE_TOKEN]))
        return fail(call, "estimate cannot be written; name the columns, as in %s",
                    example_insert(definition, "value").text);
    if (is_given(own[LIVE_SKETCH]) && (has_weight || is_given(own[LIVE_VALUE])))
        return fail(call, "a sketch is merged in by itself, with no value or weight: %s",
                    example_insert(definition, "sketch").text);
    if (has_weight && definition->kind->weights == NO_WEIGHTS)
        return fail(call, "%s has no weights; write %s", definition->kind->title,
                    example_insert(definition, "value").text);
    return true;
}

static bool read_given_sketch(const struct definition *definition, sqlite3_value *from,
                              struct bytes *sketch, struct call *call) {
    struct item item;
    if (!read_item(from, &item, call))
        return false;
    if (!check_sketch(&item, definition->kind, "sketch", definition->kind->query, call))
        return false;
    if (!check_same_rules(definition->settings.rules, header_rules(item.bytes), call))
        return false;
    *sketch = item.bytes;
    return true;
}

static bool insert_into_group(struct store *store, struct live_group *group,
                              struct insertion *insertion, struct call *call) {
    if (insertion->sketch.data)
        return store_merge(store, group, insertion->sketch, call);
    bool ignores_repeats =
        group->stored.is_in_pieces && store->definition.kind->live->elements->ignores_repeats;
    int64_t copies = 0;
    if ((insertion->skips_known || ignores_repeats) &&
        !store_look_up(store, group, &insertion->event.value, &copies, call))
        return false;
    insertion->is_skipped = insertion->skips_known && copies > 0;
    if (copies > 0)
        return true;
    return store_change(store, group, &insertion->event, call);
}

// SQLite does not undo a statement of one row that is refused, so its new group is dropped here.
static bool insert_into_new_group(struct store *store, struct insertion *insertion,
                                  struct call *call) {
    struct live_group *group;
    int64_t id;
    if (!shadow_insert_group(&store->shadow, insertion->keys, &id, call))
        return false;
    bool ok = store_group(store, id, &group, call);
    if (ok && !group)
        ok = fail_damaged_table(call, "a new group has vanished");
    if (ok)
        ok = insert_into_group(store, group, insertion, call);
    if (!ok && !store->was_rolled_back)
        store_drop_group(store, id, call);
    return ok;
}

static bool apply_insertion(struct store *store, sqlite3_value **columns,
                            struct insertion *insertion, struct call *call) {
    const struct definition *definition = &store->definition;
    struct live_group *group;
    for (int index = 0; index < definition->key_count; index++) {
        if (!read_key(&definition->keys[index], columns[index], &insertion->keys[index], call))
            return false;
    }
    if (!store_group_of_keys(store, insertion->keys, &group, call))
        return false;
    return group ? insert_into_group(store, group, insertion, call)
                 : insert_into_new_group(store, insertion, call);
}

static bool insert_row(struct store *store, sqlite3_value **columns, bool ignores, bool *is_skipped,
                       struct call *call) {
    const struct definition *definition = &store->definition;
    const struct kind *kind = definition->kind;
    sqlite3_value **own = columns + definition->key_count;
    struct insertion insertion;
    struct value value;
    insertion.event = (struct event){.weight = 1};
    insertion.sketch = (struct bytes){NULL, 0};
    insertion.skips_known = ignores && kind->live->is_filter;
    if (!check_given_columns(definition, own, call))
        return false;
    if (is_given(own[LIVE_SKETCH]) &&
        !read_given_sketch(definition, own[LIVE_SKETCH], &insertion.sketch, call))
        return false;
    if (is_given(own[LIVE_WEIGHT]) &&
        !read_weight(own[LIVE_WEIGHT], kind, &insertion.event.weight, call))
        return false;
    if (!read_kind_value(own[LIVE_VALUE], kind, definition->settings.rules, &value, call))
        return false;
    if (value.item.type != ITEM_NULL)
        insertion.event.value = logged_form(definition, &value.item);
    insertion.is_skipped = value.item.type == ITEM_NULL && !insertion.sketch.data;
    bool ok = insertion.is_skipped || apply_insertion(store, columns, &insertion, call);
    *is_skipped = insertion.is_skipped;
    value_free(&value, call);
    return ok;
}

// Where counts cannot be negative, a group with no count for the value has nothing to remove.
static bool remove_from_group(struct store *store, int64_t id, struct digest digest,
                              struct call *call) {
    const struct kind *kind = store->definition.kind;
    struct event event = {{ITEM_DIGEST, .digest = digest}, 1, true};
    struct live_group *group;
    int64_t estimate = 0;
    if (!kind->live->holder->remove)
        return fail(call,
                    "%s cannot remove a value; to drop whole groups, write DELETE FROM %.40s with "
                    "no condition on value",
                    kind->title, store->definition.name);
    if (!store_group(store, id, &group, call))
        return false;
    if (!group)
        return true;
    if (!store_look_up(store, group, &event.value, &estimate, call))
        return false;
    if (estimate == 0 && kind->weights != SIGNED_WEIGHTS)
        return true;
    return store_change(store, group, &event, call);
}

static bool delete_row(struct store *store, sqlite3_value *from, struct call *call) {
    struct item token;
    if (!read_item(from, &token, call))
        return false;
    size_t size = token.type == ITEM_BLOB ? token.bytes.size : 0;
    if (size != GROUP_TOKEN_SIZE && size != VALUE_TOKEN_SIZE)
        return fail(call, "SQLite did not say which row to delete");
    const uint8_t *data = token.bytes.data;
    int64_t id = (int64_t)load64(data);
    if (size == GROUP_TOKEN_SIZE)
        return store_drop_group(store, id, call);
    return remove_from_group(store, id, (struct digest){load64(data + 8), load64(data + 16)}, call);
}

static bool change_row(struct store *store, int argc, sqlite3_value **argv, bool *is_ignored,
                       struct call *call) {
    if (argc == 1)
        return delete_row(store, argv[0], call);
    if (is_given(argv[0]))
        return fail_update(&store->definition, call);
    bool ignores = sqlite3_vtab_on_conflict(store->shadow.tables.db) == SQLITE_IGNORE,
         is_skipped = false;
    bool ok = insert_row(store, argv + FIRST_COLUMN, ignores, &is_skipped, call);
    *is_ignored = ignores && is_skipped;
    return ok;
}

static bool prepare_for_change(struct store *store, struct call *call) {
    if (!store_open(store, call))
        return false;
    if (!shadow_prepare_writes(&store->shadow, call))
        return false;
    return journal_guard_look(&store->guard, &store->shadow, call);
}

// Under OR IGNORE, SQLITE_CONSTRAINT leaves the row out of changes(). SQLite takes `rowid` for the
// last one inserted, which this table does not change.
int live_update(sqlite3_vtab *table, int argc, sqlite3_value **argv, sqlite3_int64 *rowid) {
    struct store *store = store_of(table);
    sqlite3 *db = store->shadow.tables.db;
    bool is_ignored = false;
    struct call call;
    *rowid = sqlite3_last_insert_rowid(db);
    if (!store_enter(store, &call))
        return live_status(table, &call);
    bool ok = prepare_for_change(store, &call);
    if (ok && argc == 1)
        ok = range_guard_allows_delete(&((struct live_table *)table)->range_guard, &call);
    if (ok)
        ok = change_row(store, argc, argv, &is_ignored, &call);
    if (ok &&
        (((struct live_table *)table)->is_unwatched || journal_guard_forbids_queues(&store->guard)))
        store_write_queues(store, &call);
    store_leave(store, &call);
    sqlite3_set_last_insert_rowid(db, *rowid);
    return call.status == STATUS_OK && is_ignored ? SQLITE_CONSTRAINT : live_status(table, &call);
}
