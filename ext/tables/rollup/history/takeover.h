// The setting history=: a new rollup takes over another's horizon and frozen groups.
#ifndef SKETCH_ROLLUP_TAKEOVER_H
#define SKETCH_ROLLUP_TAKEOVER_H

#include "tables/rollup/table.h"

// Copies them into the new rollup's empty tables, and has `build` add the other groups. It needs
// only the old rollup's own tables, and holds one group in memory at a time.
bool take_over_history(struct rollup *rollup, bool (*build)(struct rollup *, struct call *),
                       struct call *call);

#endif
