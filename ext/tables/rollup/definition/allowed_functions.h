// Which functions a rollup's expressions may call.
//
// A rollup's SELECT is a part of the schema, and may come from a stranger. But it is run as a
// statement of our own, which SQLite trusts. So the rules that SQLite has for a view are applied
// here first, by the flags that PRAGMA function_list shows. A view could not do that for us: with
// one in the schema, a writer that lacks a function in it could not rename any table.
#ifndef SKETCH_ROLLUP_ALLOWED_FUNCTIONS_H
#define SKETCH_ROLLUP_ALLOWED_FUNCTIONS_H

#include "tables/rollup/definition/select.h"

enum vetting {
    VET_FOR_SAFETY = 1,      // as in a view: see SQLITE_DIRECTONLY and PRAGMA trusted_schema
    VET_FOR_DETERMINISM = 2, // a scalar function, whose result follows from its arguments
};

bool vet_expressions(sqlite3 *db, const struct bytes *expressions, int count, unsigned vetting,
                     struct call *call);

bool trusts_schema(sqlite3 *db);

#endif
