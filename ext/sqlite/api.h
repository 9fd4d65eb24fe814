// SQLite's routines: through the table that it passes to an extension, or with -DSQLITE_CORE,
// directly.
#ifndef SKETCH_API_H
#define SKETCH_API_H

#include <sqlite3ext.h>

#ifndef SQLITE_CORE
#ifdef _WIN32
#define SQLITE_SKETCH_API __declspec(dllexport)
extern const sqlite3_api_routines *sqlite3_api;
#else
#define SQLITE_SKETCH_API __attribute__((visibility("default")))
__attribute__((visibility("hidden"))) extern const sqlite3_api_routines *sqlite3_api;
#endif
#endif

// SQLite 3.45 and later want this flag on a function that returns JSON. Older ones ignore it.
#ifndef SQLITE_RESULT_SUBTYPE
#define SQLITE_RESULT_SUBTYPE 0x001000000
#endif

#endif
