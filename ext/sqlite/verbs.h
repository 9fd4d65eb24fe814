// The scalar verbs, written once for all kinds: K_new, K_add, K_remove and K_merge(a, b, …).
#ifndef SKETCH_VERBS_H
#define SKETCH_VERBS_H

#include "sqlite/kind.h"

bool verb_new(struct request *request);
bool verb_add(struct request *request);
bool verb_remove(struct request *request);
bool verb_merge(struct request *request);

// Makes the sketch in a holder's state the result.
bool result_sketch(struct request *request, const struct holder *holder, void *state, bool last);

#endif
