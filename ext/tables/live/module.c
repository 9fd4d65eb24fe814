#include "tables/live/live.h"

#include "sqlite/integrity.h"
#include "tables/live/methods.h"
#include "tables/live/plan.h"

// When SQLite reads its schema again, it connects to a table again, and keeps the old connection
// until the transaction ends. The two must share their queues, and so their store.
struct shared_store {
    struct store store;
    size_t references;
    struct live_module *module;
    struct shared_store *next;
};

// One kind on one connection.
struct live_module {
    struct shadow_module base;
    const struct kind *kind;
    struct shared_store *stores;
};

static void release_store(struct store *store) {
    struct shared_store *shared = (struct shared_store *)store, **link = &shared->module->stores;
    if (--shared->references > 0)
        return;
    while (*link != shared)
        link = &(*link)->next;
    *link = shared->next;
    store_free(store);
    sqlite3_free(shared);
}

// Takes over the definition.
static struct store *find_store(struct live_module *module, sqlite3 *db,
                                struct definition *definition, struct call *call) {
    struct shared_store *shared = module->stores;
    while (shared && !bytes_equal(buffer_bytes(&shared->store.definition.arguments),
                                  buffer_bytes(&definition->arguments)))
        shared = shared->next;
    bool is_new = !shared;
    if (is_new)
        shared = allocate_zeroed(call, sizeof *shared);
    if (is_new && shared) {
        *shared = (struct shared_store){{.definition = *definition}, 0, module, module->stores};
        module->stores = shared;
        store_start(&shared->store, db);
    } else {
        buffer_free(&definition->arguments, call);
    }
    if (!shared)
        return NULL;
    shared->references++;
    shared->store.epoch++;
    return &shared->store;
}

static int live_disconnect(sqlite3_vtab *base) {
    struct live_table *table = (struct live_table *)base;
    free_spare_statements(&table->spare_scans);
    sqlite3_free(table->spare_cursor);
    if (table->store)
        release_store(table->store);
    sqlite3_free(table->base.zErrMsg);
    sqlite3_free(table);
    return SQLITE_OK;
}

static bool open_live_table(struct live_table *table, struct live_module *module, sqlite3 *db,
                            int argc, const char *const *argv, struct call *call) {
    struct definition definition = {0};
    if (!parse_definition(module->kind, argc, argv, &definition, call)) {
        buffer_free(&definition.arguments, call);
        return false;
    }
    table->store = find_store(module, db, &definition, call);
    if (!table->store)
        return false;
    describe_keys(&table->store->definition, &table->keys);
    int code = declare_live_table(db, &table->store->definition);
    sqlite3_vtab_config(db, SQLITE_VTAB_CONSTRAINT_SUPPORT, 1);
    sqlite3_vtab_config(db, SQLITE_VTAB_INNOCUOUS);
    return code == SQLITE_OK || fail_in_sqlite(db, code, call);
}

static bool start_live_table(sqlite3_vtab *base, struct shadow_module *module, sqlite3 *db,
                             int argc, const char *const *argv, bool is_new, struct call *call) {
    struct live_table *table = (struct live_table *)base;
    table->is_unwatched = is_new;
    bool is_open = open_live_table(table, (struct live_module *)module, db, argc, argv, call);
    if (is_open && is_new && store_enter(table->store, call)) {
        store_create(table->store, call);
        store_leave(table->store, call);
    }
    return call->status == STATUS_OK;
}

// This may be between two of the user's statements, whose changes() and last row are kept.
static int live_sync(sqlite3_vtab *table) {
    struct store *store = store_of(table);
    sqlite3 *db = store->shadow.tables.db;
    struct call call;
    if (store->is_busy || !(store->cache.changed.oldest || store->has_lost_changes))
        return SQLITE_OK;
    if (store_enter(store, &call)) {
        int64_t rowid = sqlite3_last_insert_rowid(db);
        int changes = sqlite3_changes(db);
        if (store_write_queues(store, &call))
            shadow_restore_changes(&store->shadow, changes, &call);
        store_leave(store, &call);
        sqlite3_set_last_insert_rowid(db, rowid);
    }
    return live_status(table, &call);
}

static int live_rename(sqlite3_vtab *table, const char *name) {
    struct call call;
    int code = live_sync(table);
    call_start(&call, &connection_host, store_of(table)->shadow.tables.db);
    if (code == SQLITE_OK && !shadow_rename(&store_of(table)->shadow, name, &call))
        code = live_status(table, &call);
    return code;
}

static int live_destroy(sqlite3_vtab *table) {
    struct call call;
    int code = live_sync(table);
    call_start(&call, &connection_host, store_of(table)->shadow.tables.db);
    if (code == SQLITE_OK && !shadow_drop(&store_of(table)->shadow, &call))
        code = live_status(table, &call);
    return code == SQLITE_OK ? live_disconnect(table) : code;
}

static int live_begin(sqlite3_vtab *table) {
    store_note_others(store_of(table));
    journal_guard_begin(&store_of(table)->guard);
    return SQLITE_OK;
}

static int live_commit(sqlite3_vtab *table) {
    ((struct live_table *)table)->is_unwatched = false;
    store_note_commit(store_of(table));
    return SQLITE_OK;
}

static int live_rollback(sqlite3_vtab *table) {
    store_roll_back(store_of(table));
    return SQLITE_OK;
}

static int live_savepoint(sqlite3_vtab *table, int level) {
    struct store *store = store_of(table);
    ((struct live_table *)table)->is_unwatched = false;
    if (store->is_busy) {
        journal_guard_note_own_savepoint(&store->guard, level);
        return SQLITE_OK;
    }
    store->guard.opening_depth = level + 1;
    int code = live_sync(table);
    store->guard.opening_depth = 0;
    return code;
}

// Writing now, before SQLite sets changes(), keeps that right for a statement of many rows.
static int live_release(sqlite3_vtab *table, int level) {
    journal_guard_release(&store_of(table)->guard, level);
    return store_of(table)->has_lost_changes ? SQLITE_OK : live_sync(table);
}

// Changes that were lost may be from before the savepoint.
static int live_rollback_to(sqlite3_vtab *table, int level) {
    struct store *store = store_of(table);
    if (store->is_busy || store->has_lost_changes)
        return SQLITE_OK;
    store_roll_back(store);
    store->has_lost_changes = journal_guard_loses_events(&store->guard, level);
    return SQLITE_OK;
}

int register_live_table(sqlite3 *db, const struct kind *kind) {
    static const struct checked_module methods = {
        .base =
            {
                .iVersion = CHECKED_MODULE_VERSION,
                .xCreate = shadow_module_create,
                .xConnect = shadow_module_connect,
                .xBestIndex = live_best_index,
                .xDisconnect = live_disconnect,
                .xDestroy = live_destroy,
                .xOpen = live_open,
                .xClose = live_close,
                .xFilter = live_filter,
                .xNext = live_next,
                .xEof = live_at_end,
                .xColumn = live_column,
                .xUpdate = live_update,
                .xBegin = live_begin,
                .xSync = live_sync,
                .xCommit = live_commit,
                .xRollback = live_rollback,
                .xRename = live_rename,
                .xSavepoint = live_savepoint,
                .xRelease = live_release,
                .xRollbackTo = live_rollback_to,
                .xShadowName = is_shadow_name,
            },
        .INTEGRITY_METHOD = live_integrity,
    };
    struct live_module *module = sqlite3_malloc64(sizeof *module);
    if (!module)
        return SQLITE_NOMEM;
    *module = (struct live_module){
        {kind->prefix, sizeof(struct live_table), start_live_table, live_disconnect}, kind, NULL};
    return sqlite3_create_module_v2(db, kind->prefix, &methods.base, module, sqlite3_free);
}
