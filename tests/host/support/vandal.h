// Puts untrusted bytes into the shadow tables of a small live table, and then uses the table.
//
// The first byte of an input picks the kind, the second what is replaced, and the rest is the new
// content. A forged snapshot or log comes with the right stamp, and so reaches its reader.
#ifndef SKETCH_VANDAL_H
#define SKETCH_VANDAL_H

#include "base/bytes.h"
#include "database.h"

enum target {
    FORGED_LOG,
    FORGED_SNAPSHOT,
    LOG_EVENTS,
    SNAPSHOT,
    LOG_STAMP,
    SNAPSHOT_STAMP,
    FIRST_UNGUARDED, // numbers and keys that no stamp covers
    TARGET_COUNT = FIRST_UNGUARDED + 8,
};

// The input that changes nothing, in memory that the caller frees with free_bytes().
struct bytes sound_input(size_t kind, enum target target);

// The code of the first statement to fail, which must be an error that SQLite's users can expect.
// False, after a failed check, if it is not.
bool vandalise(struct bytes input, int *code);

// The parts of that, for other victims. An image is a database's bytes, which are never freed.
struct bytes close_to_image(sqlite3 *db);
sqlite3 *open_image(struct bytes image);
struct bytes make_input(uint8_t kind, uint8_t target, struct bytes content);
bool check_expected_of_live(const char *statement, struct outcome outcome);

#endif
