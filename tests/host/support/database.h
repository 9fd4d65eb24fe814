// SQLite as a host program uses it, with the library loaded from build/sketch.
#ifndef SKETCH_DATABASE_H
#define SKETCH_DATABASE_H

#include "base/bits.h"
#include "check.h"

#include <sqlite3.h>
#include <stddef.h>

#define LIBRARY_PATH "build/sketch"

// Of the last two, one has only _build, and the other takes a key with each value.
enum { KIND_COUNT = 12, ADDABLE_KIND_COUNT = KIND_COUNT - 2 };
enum { KILOBYTE = 1000, MEGABYTE = 1000000 };

extern const char *const kinds[KIND_COUNT];

// Whether the words, which spaces separate, have this one.
bool is_among(const char *word, const char *words);

// Whether the start of a window frame can move, for the kind's _build and its _merge.
bool can_forget(const char *kind);
bool can_unmerge(const char *kind);

// These end the program if they fail, since the tests build on them.
//
// A database is in memory. Its table `numbers` has n from 1 to 1,000, and its view `millions` has n
// from 1 up, for as long as a LIMIT lets it. Reading either allocates nothing per row.
sqlite3 *open_database(void);
sqlite3 *open_database_in(const char *encoding);
sqlite3 *open_without_library(void);
sqlite3 *open_file_without_library(const char *path);
sqlite3 *open_file(const char *path); // with the library, and nothing else
void remove_database(const char *path);
void close_database(sqlite3 *db);
void run(sqlite3 *db, const char *script);
sqlite3_stmt *prepare(sqlite3 *db, const char *query);

struct sql {
    char text[800];
};

__attribute__((format(printf, 1, 2))) struct sql format_sql(const char *format, ...);

// Puts a kind's prefix in place of each K, as in K_build and 'K'. In place of @ it puts the column
// x, or n for a kind that takes only numbers.
struct sql for_kind(const char *pattern, const char *kind);

struct outcome {
    int code;        // SQLITE_OK if the statement ran to its end
    char text[400];  // the error message, or else the first value
    uint64_t digest; // of every value and its type
};

// Each runs a statement as far as it goes. The first leaves it reset.
struct outcome outcome_of(sqlite3_stmt *statement);
struct outcome attempt(sqlite3 *db, const char *query);

bool check_answer_at(const char *file, int line, sqlite3 *db, const char *query,
                     const char *wanted);
bool check_error_at(const char *file, int line, sqlite3 *db, const char *query, int code,
                    const char *fragment);

#define CHECK_ANSWER(db, query, wanted) check_answer_at(__FILE__, __LINE__, db, query, wanted)
#define CHECK_ERROR(db, query, code, fragment)                                                     \
    check_error_at(__FILE__, __LINE__, db, query, code, fragment)

#endif
