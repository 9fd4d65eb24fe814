// The ordinary tables in which a live table or a rollup keeps its data: T_config, T_groups and so
// on, for a virtual table T. SQLite calls them *shadow tables*.
//
// SQL on them is written as a template:
//
//   @groups       the table "schema"."T_groups"
//   {text}        the text once for each key
//   {text|join}   the same, with `join` between
//   #  and  ^     within braces: the key's number, from 1; and what declares its type
//
// With two keys, "SELECT id FROM @groups WHERE {key# IS ?#| AND }" becomes
//
//   SELECT id FROM "main"."T_groups" WHERE key1 IS ?1 AND key2 IS ?2
#ifndef SKETCH_SHADOW_TABLES_H
#define SKETCH_SHADOW_TABLES_H

#include "sqlite/statement.h"

enum { MOST_SHADOW_STATEMENTS = 16 };

// What is the same for all the tables of one module.
struct shadow_layout {
    const char *noun;  // for messages, as in "the rollup is damaged"
    int newest_format; // that this release reads

    // The first selects the format, and one other integer, from T_config.
    const char *templates[MOST_SHADOW_STATEMENTS];

    // A database's schema is untrusted, so a statement finds no virtual table in the place of a
    // shadow table. From this one on they do, for the sake of users' triggers that they may fire.
    int first_with_virtual_tables;

    void (*append_key_type)(sqlite3_str *sql, const void *owner, int key);
};

struct shadow_tables {
    const struct shadow_layout *layout;
    const void *owner;
    sqlite3 *db;
    const char *schema;
    const char *name;
    int key_count;
    sqlite3_stmt *statements[MOST_SHADOW_STATEMENTS];
};

void append_shadow_sql(sqlite3_str *sql, const struct shadow_tables *tables, const char *pattern);
sqlite3_str *shadow_sql(const struct shadow_tables *tables, const char *pattern);

// For a statement that is seldom needed.
sqlite3_stmt *shadow_prepare(const struct shadow_tables *tables, const char *pattern,
                             struct call *call);
bool shadow_run(const struct shadow_tables *tables, const char *pattern, struct call *call);

// The layout's statements, each prepared once. The second binds the first parameter.
sqlite3_stmt *shadow_statement(struct shadow_tables *tables, int which, struct call *call);
sqlite3_stmt *shadow_statement_on(struct shadow_tables *tables, int which, int64_t first,
                                  struct call *call);
void shadow_close(struct shadow_tables *tables);

// Reads the integers of a query's first row, if it has one, and resets it.
bool read_integers(sqlite3_stmt *query, int64_t *integers, bool *found, struct call *call);

struct shadow_config {
    int format;
    int64_t number; // the other integer
    int schema_age; // from 1. It moves whenever the schema may have changed
};

// Fails unless this release can read the format.
bool shadow_read_config(struct shadow_tables *tables, struct shadow_config *config,
                        struct call *call);

// For the table T_suffix.
bool shadow_rename_table(const struct shadow_tables *tables, const char *suffix,
                         const char *new_name, const char *new_suffix, struct call *call);
bool shadow_drop_table(const struct shadow_tables *tables, const char *suffix, struct call *call);

// A module's client data starts with this, and its xCreate and xConnect are the two below.
struct shadow_module {
    const char *name;
    size_t table_size;

    // Fills a zeroed table. After a failure that is given to `disconnect`.
    bool (*start)(sqlite3_vtab *table, struct shadow_module *module, sqlite3 *db, int argc,
                  const char *const *argv, bool is_new, struct call *call);
    int (*disconnect)(sqlite3_vtab *table);
};

int shadow_module_create(sqlite3 *db, void *module, int argc, const char *const *argv,
                         sqlite3_vtab **table, char **error);
int shadow_module_connect(sqlite3 *db, void *module, int argc, const char *const *argv,
                          sqlite3_vtab **table, char **error);

#endif
