// Whether a rollup's log can be trusted.
//
// A migration may drop the source and its triggers, or add a unique index that they do not guard,
// with no word to the rollup. So whenever the schema has changed, the text that the log and the
// triggers should have is made anew from the source, and compared with what is there.
#ifndef SKETCH_ROLLUP_SURVEY_H
#define SKETCH_ROLLUP_SURVEY_H

#include "tables/rollup/table.h"

// Brings `rollup->survey` up to date. That is quick if the schema is as it was.
bool survey_rollup(struct rollup *rollup, struct call *call);

// For a rollup that has no tables yet.
bool survey_new_rollup(struct rollup *rollup, struct call *call);

// Fails if the rollup cannot be read, or refreshed, as the survey found it.
bool check_not_lost(const struct rollup *rollup, struct call *call);

// The CREATE statement of the rollup's object that has this suffix, or "" if there is none.
const char *find_own_object(struct rollup *rollup, const char *type, const char *suffix,
                            struct call *call);

void forget_survey(struct rollup *rollup, struct call *call);

#endif
