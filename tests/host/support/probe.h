// Gives untrusted bytes to the functions, and holds them to promises.c. Whatever the bytes, a call
// must end in an answer or in an error of the library's own, with memory in proportion to its
// input.
#ifndef SKETCH_PROBE_H
#define SKETCH_PROBE_H

#include "forms.h"

struct specimen {
    struct bytes bytes;
    struct bytes original; // the sound form that they came from
    const char *subject;   // of that form
    const char *complaint; // if not NULL, what every reader of that subject must fail with
};

enum audience { OWN_READERS, EVERY_FUNCTION };

// Needs heap_install().
struct prober *prober_open(sqlite3 *db);
void prober_close(struct prober *prober);

// False, after a failed check, if a promise is broken.
bool probe(struct prober *prober, const struct specimen *specimen, enum audience audience);

// What sketch_check says.
struct outcome verdict_on(struct prober *prober, struct bytes bytes);

bool is_kind(const char *subject);

#endif
