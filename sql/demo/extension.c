#include "extension.h"

SQLITE_EXTENSION_INIT1

static void *resize_memory(void *handle, void *memory, uint64_t size) {
    (void)handle;
    return sqlite3_realloc64(memory, size);
}

static void release_memory(void *handle, void *memory) {
    (void)handle;
    sqlite3_free(memory);
}

const struct host demo_host = {.resize = resize_memory, .release = release_memory};

// The schema of a user's database cannot call them.
static int add_functions(sqlite3 *db, const struct demo_function *function) {
    int code = SQLITE_OK;
    for (; code == SQLITE_OK && function->name; function++)
        code = sqlite3_create_function(db, function->name, function->argument_count,
                                       SQLITE_UTF8 | SQLITE_DIRECTONLY, NULL, function->scalar,
                                       function->step, function->finish);
    return code;
}

int sqlite3_demo_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
    (void)error;
    SQLITE_EXTENSION_INIT2(api)
    int code = add_functions(db, csv_functions);
    return code == SQLITE_OK ? add_functions(db, exact_functions) : code;
}
