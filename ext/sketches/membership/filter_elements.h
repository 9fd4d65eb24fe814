// Each filter as elements, for lookups that do not read all of it.
#ifndef SKETCH_FILTER_ELEMENTS_H
#define SKETCH_FILTER_ELEMENTS_H

#include "sketches/elements.h"

extern const struct element_model bloom_elements, counting_bloom_elements, cuckoo_elements,
    quotient_elements;

#endif
