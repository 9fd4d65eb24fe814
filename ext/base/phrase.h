// A short text that is built in parts, and needs no allocation.
#ifndef SKETCH_PHRASE_H
#define SKETCH_PHRASE_H

#include "base/call.h"

struct phrase {
    char text[120];
};

// What does not fit is cut off.
PRINTF_LIKE(2) void extend_phrase(struct phrase *phrase, const char *format, ...);

#endif
