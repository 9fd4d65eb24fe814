// Reads all that a live table has stored, past the cache, and reports the first damage.
#include "sqlite/integrity.h"
#include "tables/live/methods.h"

static bool check_stored_group(struct store *store, int64_t id, struct call *call) {
    struct stored_group stored;
    bool exists;
    if (!shadow_check_id(id, call))
        return false;
    if (!shadow_read_group(&store->shadow, id, &stored, &exists, call))
        return false;
    void *state = holder_allocate(store->cache.holder, call);
    bool ok = state && shadow_read_sketch(&store->shadow, id, &stored, state, call);
    holder_free(store->cache.holder, state, call);
    struct log_index index = {0};
    if (ok && stored.is_in_pieces)
        ok =
            log_index_check(&(struct indexed_log){&store->shadow, id, &stored, &index, NULL}, call);
    buffer_free(&index.list, call);
    return ok;
}

static bool check_stored_groups(struct store *store, struct call *call) {
    sqlite3_stmt *groups = shadow_prepare(&store->shadow.tables, "SELECT id FROM @groups", call);
    int64_t count = 0, id = 0;
    while (groups && next_row(groups, call)) {
        id = sqlite3_column_int64(groups, 0);
        count++;
        if (!check_stored_group(store, id, call))
            break;
    }
    sqlite3_finalize(groups);
    if (call->status != STATUS_OK)
        return false;
    return store->definition.key_count || (count == 1 && id == ONLY_GROUP) ||
           fail_damaged_table(call, "it has no keys, and so must have the one group 1");
}

// A row that no group reads now would be read by a later group with that id.
static bool check_log_owners(struct store *store, struct call *call) {
    sqlite3_stmt *strays =
        shadow_prepare(&store->shadow.tables,
                       "SELECT 1 FROM @log WHERE CASE WHEN id < 0"
                       " THEN 1 - (id + 1) / ?1 NOT IN (SELECT id FROM @groups WHERE "
                       "typeof(snapshot) = 'integer')"
                       " ELSE id % ?1 = 0 OR id / ?1 NOT IN (SELECT id FROM @groups) END",
                       call);
    if (!strays)
        return false;
    sqlite3_bind_int(strays, 1, 1 << LOG_ROW_BITS);
    bool has_stray = next_row(strays, call);
    sqlite3_finalize(strays);
    return has_stray ? fail_damaged_table(call, "a row of its log belongs to no group")
                     : call->status == STATUS_OK;
}

// A quick check is the same, since both take time in proportion to the table.
int live_integrity(sqlite3_vtab *table, const char *schema, const char *name, int is_quick,
                   char **report) {
    (void)is_quick;
    struct store *store = store_of(table);
    struct call call;
    uint64_t empty_size;
    if (!store_enter(store, &call))
        return live_status(table, &call);
    if (shadow_open(&store->shadow, &empty_size, &call) && check_stored_groups(store, &call))
        check_log_owners(store, &call);
    store_leave(store, &call);
    return report_integrity(table, schema, name, &call, report);
}
