// Gives untrusted bytes to the demo's CSV reader. The first byte picks the settings.
#ifndef SKETCH_FUZZ_CSV_H
#define SKETCH_FUZZ_CSV_H

#include "base/bytes.h"

// It ends with NULL.
extern const char *const sound_csv_files[];

// False, after a failed check, if a value is malformed or a refusal has no reason.
bool survives_csv(struct bytes input);

#endif
