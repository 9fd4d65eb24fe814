// A small, sound example of every form of input: what the damage test and the fuzzers start from.
#ifndef SKETCH_FORMS_H
#define SKETCH_FORMS_H

#include "base/bytes.h"
#include "database.h"

struct form {
    const char *subject; // a kind, a foreign format, or "settings"; NULL ends the list
    const char *name;
    const char *expression;
    int form_byte; // of a sketch's header: its encoding, its counter size, or its layers
};

extern const struct form forms[];

// In memory that the caller frees with free_bytes().
struct bytes form_bytes(sqlite3 *db, const struct form *form);

// With nothing after the copy, so that AddressSanitizer sees a read past its end.
uint8_t *copy_exactly(struct bytes bytes);
void free_bytes(struct bytes bytes);

#endif
