// A virtual table's part in PRAGMA integrity_check. SQLite 3.44 and later call it, even where the
// library was built with older headers.
//
//   static const struct checked_module methods = {
//       .base = {.iVersion = CHECKED_MODULE_VERSION, .xCreate = …},
//       .INTEGRITY_METHOD = check_table,
//   };
//   sqlite3_create_module(db, name, &methods.base, NULL);
#ifndef SKETCH_INTEGRITY_H
#define SKETCH_INTEGRITY_H

#include "sqlite/request.h"

enum { CHECKED_MODULE_VERSION = 4 };

struct checked_module {
    sqlite3_module base;
#if SQLITE_VERSION_NUMBER >= 3044000
#define INTEGRITY_METHOD base.xIntegrity
#else
#define INTEGRITY_METHOD integrity // where a newer SQLite looks for it
    int (*integrity)(sqlite3_vtab *table, const char *schema, const char *name, int is_quick,
                     char **report);
#endif
};

// Whether a call failed because of the table, and not because of the state of the connection.
bool is_fault_of_table(const struct call *call);

// xIntegrity's result, once a call has checked the table. What is wrong with the table becomes a
// line of the report. What stopped the check, such as an interrupt or a lock, is an error.
int report_integrity(sqlite3_vtab *table, const char *schema, const char *name,
                     const struct call *call, char **report);

#endif
