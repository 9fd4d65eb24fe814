// What the arguments of CREATE VIRTUAL TABLE say.
#ifndef SKETCH_LIVE_DEFINITION_H
#define SKETCH_LIVE_DEFINITION_H

#include "sqlite/keys/plan.h"
#include "sqlite/kind.h"

// These follow the keys. The token is the primary key: a group's id, and then the digest of the
// value that was looked up, if one was. It tells a DELETE of a value from that of a group.
enum { LIVE_ESTIMATE, LIVE_VALUE, LIVE_WEIGHT, LIVE_SKETCH, LIVE_TOKEN };
enum { GROUP_TOKEN_SIZE = 8, VALUE_TOKEN_SIZE = 24 };

struct key_column {
    struct bytes name; // as it was typed
    struct bytes type;
    struct bytes collation;
    enum affinity affinity;
    bool is_real;
};

struct definition {
    struct buffer arguments; // SQLite's, each with its NUL; the rest points into them
    const char *schema;
    const char *name;
    const struct kind *kind;
    struct settings settings;
    uint64_t budget; // of memory, in bytes
    int key_count;
    struct key_column keys[MAX_KEYS];
};

// Fills a zeroed definition. Its `arguments` must be freed even after a failure.
bool parse_definition(const struct kind *kind, int argc, const char *const *argv,
                      struct definition *definition, struct call *call);

// What follows a key's name in CREATE TABLE.
void append_key_type(sqlite3_str *sql, const struct key_column *key);

int declare_live_table(sqlite3 *db, const struct definition *definition);

// For messages: "INSERT INTO visitors(day, page, value) VALUES (...)".
struct example {
    char text[160];
};

struct example example_insert(const struct definition *definition, const char *columns);

#endif
