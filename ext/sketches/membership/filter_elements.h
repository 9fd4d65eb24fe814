// Each filter as cells, for lookups that do not read all of it.
#ifndef SKETCH_FILTER_CELLS_H
#define SKETCH_FILTER_CELLS_H

#include "sketches/elements.h"

extern const struct cell_model bloom_cells, counting_bloom_cells, cuckoo_cells, quotient_cells;

#endif
