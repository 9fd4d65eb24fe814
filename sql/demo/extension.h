// The demo has an extension of its own, since the library must have no way to read or write files.
#ifndef DEMO_EXTENSION_H
#define DEMO_EXTENSION_H

#include "base/call.h"

#include <sqlite3ext.h>

SQLITE_EXTENSION_INIT3

// A scalar function or an aggregate. A list of them ends with one that has no name.
struct demo_function {
    const char *name;
    int argument_count;
    void (*scalar)(sqlite3_context *, int, sqlite3_value **);
    void (*step)(sqlite3_context *, int, sqlite3_value **);
    void (*finish)(sqlite3_context *);
};

extern const struct demo_function csv_functions[];
extern const struct demo_function exact_functions[];

// It allocates from SQLite.
extern const struct host demo_host;

#ifdef _WIN32
#define DEMO_EXPORT __declspec(dllexport)
#else
#define DEMO_EXPORT __attribute__((visibility("default")))
#endif

DEMO_EXPORT int sqlite3_demo_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

#endif
