// One condition of a plan, with its value. Only the files of this folder use it.
//
// How SQLite compares a value with a TEXT or untyped key depends on where the value came from,
// which it does not tell a virtual table:
//
//   the value is                         a TEXT key                 an untyped key
//   a number that is written, or bound   is compared with its text  is compared as it is
//   a number from an untyped column      is always greater          is compared as it is
//   from a numeric column, or a CAST     is read as a number, if it spells one
//
// Nor does it tell the collation in `key IN (SELECT x COLLATE NOCASE …)`. Such a condition is
// *ambiguous*, and must pass every row that any of its meanings would. It is *narrowed* once its
// plain meaning is known to pass the same rows, so that an index can serve it.
#ifndef SKETCH_KEYS_CONDITION_H
#define SKETCH_KEYS_CONDITION_H

#include "sqlite/keys/plan.h"

// A plan has two characters for each condition, and then two for each term of the order. The first
// is the key's letter, in upper case if the condition is narrowed. The second is the symbol of the
// comparison or of the direction.
enum { KEY_LETTER = 'a', NARROWED_KEY_LETTER = 'A', ASCENDING = '+', DESCENDING = '-' };
enum { IN_LIST_SYMBOL = '@' };

enum key_bound { BOTH_BOUNDS, UPPER_BOUND, LOWER_BOUND };

struct comparison {
    unsigned char op;
    char symbol;
    enum key_bound bound;
    const char *text; // NULL ends the table
};

extern const struct comparison key_comparisons[9];

struct key_condition {
    int key;
    int parameter;
    const struct key_rules *rules;
    const struct comparison *comparison;
    sqlite3_value *value;
    bool is_list;      // the value is all of an IN's values: see list.h
    bool is_ambiguous; // or was, before it was narrowed
    bool is_narrowed;
};

// False after the last. The caller asks for them in order.
bool read_key_condition(const struct keys *keys, const char *plan, sqlite3_value **argv, int index,
                        struct key_condition *condition);

// Gives the condition one value, which may be a member of its list.
void set_condition_value(struct key_condition *condition, sqlite3_value *value);

// The two meanings of a condition on one value: as with a literal, and as with a numeric column. An
// index cannot serve the second.
void append_plain_test(sqlite3_str *sql, const struct key_condition *condition);
void append_numeric_test(sqlite3_str *sql, const struct key_condition *condition);

bool bind_key_value(sqlite3_stmt *scan, const struct key_condition *condition, struct call *call);

// Under these, all texts that spell a number sort from '' to ':'.
bool has_built_in_collation(const struct key_rules *key);

static inline bool is_number_value(sqlite3_value *value) {
    int type = sqlite3_value_type(value);
    return type == SQLITE_INTEGER || type == SQLITE_FLOAT;
}

#endif
