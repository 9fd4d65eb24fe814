// The table that a rollup follows, as the schema describes it now.
#ifndef SKETCH_ROLLUP_SOURCE_H
#define SKETCH_ROLLUP_SOURCE_H

#include "tables/rollup/definition/select.h"

// The first text of the triggers compares each in one expression, whose depth SQLite limits.
enum { MAX_LOGGED_COLUMNS = 200 };

// Our own columns, beside the user's, have names that start with this.
#define OWN_PREFIX "rollup "

static inline bool is_own_column(const char *name) {
    return sqlite3_strnicmp(name, OWN_PREFIX, (int)strlen(OWN_PREFIX)) == 0;
}

struct source_column {
    const char *name;
    const char *type; // one word that has its affinity
    const char *collation;
    const char *key_collation; // in the primary key's index, which may have another
    const char *fallback;      // what REPLACE puts in place of a NULL, as SQL, or NULL
    struct bytes formula;      // of a generated column
    bool is_generated;
    bool is_virtual; // generated whenever it is read
    bool is_in_primary_key;
};

struct index_term {
    const struct source_column *column; // NULL for an expression
    struct bytes expression;
    const char *collation;
};

struct unique_index {
    struct unique_index *next; // in the order of their names
    const char *name;
    bool can_be_dropped;
    struct bytes where; // empty unless it is partial
    int term_count;
    struct index_term *terms;
};

// A column that the SELECT uses. In the log it keeps the name that the SELECT has for it, which a
// rename does not change.
struct logged_column {
    const char *name;
    const struct source_column *column;
};

struct source {
    const char *name;
    int column_count;
    struct source_column *columns;
    struct unique_index *unique_indexes;
    const char *rowid;    // a name for it; NULL in a WITHOUT ROWID table
    bool has_integer_key; // an INTEGER PRIMARY KEY, so that its rowids never change
    bool has_primary_key;
    int logged_count;
    struct logged_column logged[MAX_LOGGED_COLUMNS];
};

// Where a database's schema is read, and where what is found is kept.
struct catalog {
    sqlite3 *db;
    const char *schema;
    struct pool *pool;
};

// The CREATE statement of a table, an index or a trigger, or "" if there is none.
const char *catalog_find(struct catalog catalog, const char *type, const char *name,
                         struct call *call);

// Fills all of a source but its logged columns.
bool source_read(struct catalog catalog, const char *name, struct source *source,
                 struct call *call);

const struct source_column *source_column_named(const struct source *source, struct token name);

static inline const struct source_column *end_of_columns(const struct source *source) {
    return source->columns + source->column_count;
}

// The next column of the primary key, or NULL. It starts from NULL.
const struct source_column *next_key_column(const struct source *source,
                                            const struct source_column *column);

// Logs the column that is now called `present`, under another name.
bool source_log_column(struct source *source, struct token present, const char *name,
                       struct call *call);

// Logs each column that the SELECT names.
bool source_log_used_columns(struct source *source, const struct select *select, struct call *call);

#endif
