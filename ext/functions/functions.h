// What the families offer to the virtual tables and the entry point.
#ifndef SKETCH_FUNCTIONS_H
#define SKETCH_FUNCTIONS_H

#include "sqlite/table.h"

extern const struct kind_list all_kinds;

extern const struct kind hll_kind;
extern const struct table hll_venn_table;
extern const struct kind topk_distinct_kind;
extern const struct table topk_distinct_items_table;

extern const struct kind cms_kind;
extern const struct kind cs_kind;
extern const struct kind topk_kind;
extern const struct table topk_items_table;

extern const struct kind cf_kind;
extern const struct kind bf_kind;
extern const struct kind rf_kind;
extern const struct kind qf_kind;
extern const struct kind cbf_kind;
extern const struct kind mf_kind;

extern const struct kind quantile_kind;
extern const struct table quantile_histogram_table;

// The sketch_ functions: those of any value, and those of any sketch. Of these sketch_version comes
// last, so that a connection that has it has them all.
const struct function *any_value_functions(void);
const struct function *any_sketch_functions(void);

#endif
