// Puts rows aside in a temporary file, and gives them back in the order of their keys.
//
// What is sorted is not single rows, as in GROUP BY, but *parcels*: the inputs of many rows of one
// group. The file is a database of its own, because a table on the rollup's connection could not be
// dropped while the user's statement runs.
#ifndef SKETCH_ROLLUP_SPILL_H
#define SKETCH_ROLLUP_SPILL_H

#include "tables/rollup/rows/inputs.h"

// A zeroed one is empty, and has no file yet.
struct spill {
    sqlite3 *db;
    sqlite3_stmt *statement;
};

struct parcel {
    struct bytes keys; // packed
    struct range rowids;
    struct bytes inputs;
};

bool spill_put(struct spill *spill, const struct rollup *rollup, const struct parcel *parcel,
               struct call *call);

// Nothing can be put after this.
bool spill_sort(struct spill *spill, const struct rollup *rollup, struct call *call);

// False at the end too. The parcel holds until the next call, and its keys are in the buffer.
bool spill_take(struct spill *spill, const struct rollup *rollup, struct buffer *keys,
                struct parcel *parcel, struct call *call);

void spill_close(struct spill *spill);

#endif
