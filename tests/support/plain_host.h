// For tests of the algorithms, which run without SQLite.
#ifndef SKETCH_PLAIN_HOST_H
#define SKETCH_PLAIN_HOST_H

#include "base/call.h"

// A fresh call that allocates with malloc().
struct call plain_call(void);

// Ends the program if a step that a test builds on has failed.
void require(bool ok, const struct call *call);

#endif
