// Table-valued functions that work out all their rows when they open.
#ifndef SKETCH_TABLE_H
#define SKETCH_TABLE_H

#include "sqlite/kind.h"

enum { MAX_TABLE_ARGUMENTS = 6 };

struct table {
    struct function signature; // its name, and the arguments that it takes
    const char *columns;       // as in CREATE TABLE
    int column_count;
    int64_t expected_rows;

    // A join may open a table again and again with the same arguments. Those are remembered, and
    // the state used again, unless opening takes no more work than comparing them would.
    bool opens_quickly;

    // It reads other tables, such as the one that its first argument names. So its rows are never
    // kept for another statement, and a database's schema cannot use it.
    bool reads_a_table;

    // The state is zeroed, and may be moved. It must not borrow from the arguments.
    size_t state_size;
    bool (*open)(void *state, struct request *request, int64_t *row_count);
    void (*column)(void *state, int64_t row, int column, sqlite3_context *context);
    void (*close)(void *state, struct call *call); // may be NULL
};

int register_table(sqlite3 *db, const struct table *table);

#endif
