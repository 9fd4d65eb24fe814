// Whether an expression can only be a number or NULL, by its form alone: `ts / 86400`, `length(x)`.
//
// In a view such a column has no affinity, so `day < '3'` is true of every day. Nobody means that,
// and drivers often bind text. So a rollup declares these columns as numeric.
#ifndef SKETCH_ROLLUP_NUMBER_FORM_H
#define SKETCH_ROLLUP_NUMBER_FORM_H

#include "tables/rollup/capture/source.h"

// "NUMERIC", or "REAL" where a real takes part, so that a copy of 5.0 does not become 5. Otherwise
// NULL. The source may have no columns.
const char *type_by_form(struct bytes expression, const struct source *source);

// The same for sum(expression), which is always a number.
const char *type_of_sum(struct bytes expression, const struct source *source);

#endif
