// The values of `key IN (…)`, taken all at once.
//
// Left to itself, SQLite asks a virtual table for one value at a time, and checks each row against
// that value with neither the affinity nor the collation of the subquery. That loses rows, and
// invents others. From release 3.38 it can hand over the whole list, and then checks each row
// against the IN as it was written.
#ifndef SKETCH_KEYS_LIST_H
#define SKETCH_KEYS_LIST_H

#include "sqlite/function.h"
#include "sqlite/statement.h"

// Whether the constraint is an IN whose list SQLite will give whole, once it has an argument.
bool ask_for_whole_list(sqlite3_index_info *plan, int index);

// Moves `member` from NULL to the first value, and then to each next one. False at the end too. A
// member holds until the next call, and the list only during xFilter.
bool next_list_member(sqlite3_value *list, sqlite3_value **member, struct call *call);

// Binds a copy of the list.
bool bind_key_list(sqlite3_stmt *statement, int parameter, sqlite3_value *list, struct call *call);

// A subquery with a row for each value of a bound list. `result` is an expression of `member`.
void append_list_members(sqlite3_str *sql, int parameter, const char *result);

// The function through which that subquery reads the list.
const struct function *key_list_functions(void);

#endif
