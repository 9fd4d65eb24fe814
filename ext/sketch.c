// The entry points.
#include "sqlite/api.h"

#include "sketch.h"
#include "sqlite/kind.h"
#include "sqlite/table.h"

// The first release with SQLITE_INNOCUOUS. Nothing newer is called.
enum { OLDEST_SQLITE = 3031000 };

#ifdef SQLITE_CORE
static bool keep_routines(const sqlite3_api_routines *api) {
    (void)api;
    return true;
}
#else
const sqlite3_api_routines *sqlite3_api;

// Threads may load the extension at the same moment, so only the first of them writes.
static bool keep_routines(const sqlite3_api_routines *api) {
    const sqlite3_api_routines *known = __atomic_load_n(&sqlite3_api, __ATOMIC_ACQUIRE);
    if (api && known != api)
        __atomic_compare_exchange_n(&sqlite3_api, &known, api, false, __ATOMIC_ACQ_REL,
                                    __ATOMIC_ACQUIRE);
    return api != NULL;
}
#endif

static int register_all(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
    if (!keep_routines(api))
        return SQLITE_MISUSE;
    if (sqlite3_libversion_number() < OLDEST_SQLITE) {
        if (error)
            *error = sqlite3_mprintf("sqlite-sketch needs SQLite 3.31 or later, and this is %s",
                                     sqlite3_libversion());
        return SQLITE_ERROR;
    }
    int code = register_functions(db, any_sketch_functions());
    for (unsigned id = KIND_HLL; code == SQLITE_OK && id <= KIND_LAST; id++)
        code = register_functions(db, kind_of(id)->functions);
    if (code == SQLITE_OK)
        code = register_table(db, &pin_table);
    if (code == SQLITE_OK)
        code = register_table(db, &topk_items_table);
    return code;
}

int sqlite3_sketch_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
    return register_all(db, error, api);
}

#ifndef SQLITE_CORE
// SQLite looks for this name first, and so finds it whatever the library's file is called. It does
// not call the other, which could resolve to another release that the process has loaded.
SQLITE_SKETCH_API int sqlite3_extension_init(sqlite3 *db, char **error,
                                             const sqlite3_api_routines *api);

int sqlite3_extension_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
    return register_all(db, error, api);
}
#endif
