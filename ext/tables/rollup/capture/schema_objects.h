// Creates, replaces, renames and drops the tables and triggers that belong to a rollup.
#ifndef SKETCH_ROLLUP_SCHEMA_OBJECTS_H
#define SKETCH_ROLLUP_SCHEMA_OBJECTS_H

#include "tables/rollup/table.h"

// Each needs a survey, and the first the rollup's types too.
bool create_objects(struct rollup *rollup, struct call *call);

// Makes them fit the source as it is now, with these types. Stored groups may go, but not if
// any is frozen.
bool refit_objects(struct rollup *rollup, const char *types, struct call *call);

// Gives triggers that fit the best text for the source, which may take a scan of it. The log stays.
bool renew_triggers(struct rollup *rollup, struct call *call);

// Stores the source's present names, for the day that the triggers are dropped.
bool note_present_names(struct rollup *rollup, struct call *call);

bool rename_objects(struct rollup *rollup, const char *name, struct call *call);
bool drop_objects(struct rollup *rollup, struct call *call);

#endif
