// The arguments of CREATE VIRTUAL TABLE: any settings, and then the SELECT.
#ifndef SKETCH_ROLLUP_ARGUMENTS_H
#define SKETCH_ROLLUP_ARGUMENTS_H

#include "tables/rollup/table.h"

bool parse_rollup(struct rollup *rollup, int argc, const char *const *argv, struct call *call);

// Fails if two columns would have one name, in a rollup that is called so.
bool check_column_names(const struct select *select, const char *rollup_name, struct call *call);

#endif
