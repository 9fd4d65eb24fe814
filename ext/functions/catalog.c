// The one list of the kinds of sketch. sqlite/kind.h says what else a new kind needs.
#include "functions/functions.h"

static const struct kind *const listed_kinds[] = {
    &hll_kind, &cms_kind, &cs_kind,  &topk_kind, &cf_kind,       &bf_kind,
    &rf_kind,  &qf_kind,  &cbf_kind, &mf_kind,   &quantile_kind, &topk_distinct_kind,
};

const struct kind_list all_kinds = {listed_kinds, LENGTH_OF(listed_kinds)};
