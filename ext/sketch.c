// The entry points, and all that they register: the virtual tables, and the functions of each kind
// in functions/catalog.c. sqlite/kind.h says which files a new kind of sketch touches.
#include "base/invariants.h"
#include "functions/functions.h"
#include "sqlite/keys/list.h"
#include "sqlite/loading.h"
#include "tables/live/live.h"
#include "tables/pin.h"
#include "tables/profile/profile.h"
#include "tables/rollup/rollup.h"

#include "sketch.h"

static const struct table *const all_tables[] = {
    &pin_table,     &hll_venn_table,       &topk_items_table,          &quantile_histogram_table,
    &profile_table, &rollup_listing_table, &topk_distinct_items_table,
};

static const struct function *all_functions_at(size_t index) {
    if (index < all_kinds.count)
        return all_kinds.kinds[index]->functions;
    const struct function *others[] = {key_list_functions(), rollup_functions(),
                                       any_value_functions(), any_sketch_functions()};
    index -= all_kinds.count;
    return index < LENGTH_OF(others) ? others[index] : NULL;
}

static int register_all(sqlite3 *db) {
    int code = register_profile_collector(db);
    if (code == SQLITE_OK)
        code = register_rollup(db);
    for (size_t index = 0; code == SQLITE_OK && index < LENGTH_OF(all_tables); index++)
        code = register_table(db, all_tables[index]);
    for (size_t index = 0; code == SQLITE_OK && index < all_kinds.count; index++) {
        const struct kind *kind = all_kinds.kinds[index];
        assert(kind->catalog == &all_kinds);
        if (kind->live)
            code = register_live_table(db, kind);
    }
    for (size_t index = 0; code == SQLITE_OK && all_functions_at(index); index++)
        code = register_functions(db, all_functions_at(index));
    return code;
}

static int load_into(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
    int code = adopt_sqlite(api, error);
    if (code != SQLITE_OK)
        return code;
    if (has_running_statement(db)) {
        if (query_gives(db, "SELECT sketch_version()", SQLITE_SKETCH_VERSION))
            return SQLITE_OK;
        const struct function *taken = find_taken_function(db, all_functions_at);
        if (taken)
            return refuse_loading(SQLITE_ERROR, error,
                                  "the connection has a function %s already, which SQLite cannot "
                                  "replace while a statement runs; load sqlite-sketch with .load, "
                                  "or your driver's own call, and not with SELECT",
                                  taken->name);
    }
    code = register_all(db);
    if (code == SQLITE_OK)
        return code;
    stay_loaded();
    return refuse_loading(code, error, "sqlite-sketch could not add its functions: %s",
                          code == SQLITE_NOMEM ? sqlite3_errstr(code) : sqlite3_errmsg(db));
}

int sqlite3_sketch_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
    return load_into(db, error, api);
}

#ifndef SQLITE_CORE
// SQLite looks for this name first, and so finds it whatever the library's file is called. It does
// not call the other, which could resolve to another release that the process has loaded.
SQLITE_SKETCH_API int sqlite3_extension_init(sqlite3 *db, char **error,
                                             const sqlite3_api_routines *api);

int sqlite3_extension_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
    return load_into(db, error, api);
}
#endif
