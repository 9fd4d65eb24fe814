// Table-valued functions of one sketch.
#ifndef SKETCH_TABLE_H
#define SKETCH_TABLE_H

#include "sqlite/kind.h"

// The last column of each schema. A hidden column can still be named, so it has a name that will
// not make one of the user's ambiguous.
#define ARGUMENT_COLUMN "\"argument 1\" HIDDEN"

struct table {
    const char *name;
    const char *schema;
    int visible_columns;
    const struct kind *kind; // NULL for any
    int64_t expected_rows;
    size_t state_size;

    // The state is zeroed. A NULL sketch is a BLOB whose `data` is NULL.
    bool (*open)(void *state, struct bytes blob, int64_t *row_count, struct call *call);
    void (*column)(void *state, int64_t row, int column, sqlite3_context *context);
    void (*close)(void *state, struct call *call);
};

extern const struct table pin_table;
extern const struct table topk_items_table;

int register_table(sqlite3 *db, const struct table *table);

#endif
