// Count-Min and Count Sketch as elements, for lookups that do not read all of the grid.
#ifndef SKETCH_GRID_ELEMENTS_H
#define SKETCH_GRID_ELEMENTS_H

#include "sketches/elements.h"

// Its room takes no account of overflow, for which there is grid_largest_count().
extern const struct element_model grid_elements;

#endif
