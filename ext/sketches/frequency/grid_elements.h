// Count-Min and Count Sketch as cells, for lookups that do not read all of the grid.
#ifndef SKETCH_GRID_CELLS_H
#define SKETCH_GRID_CELLS_H

#include "sketches/elements.h"

// Its room takes no account of overflow, for which there is grid_largest_count().
extern const struct cell_model grid_cells;

#endif
