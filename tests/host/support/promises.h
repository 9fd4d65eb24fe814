// A call of every function on untrusted bytes, written as a condition that must hold.
#ifndef SKETCH_PROMISES_H
#define SKETCH_PROMISES_H

// In a condition ?1 is the bytes, and ?2 is a sound sketch like them.
//
// A promise about a kind holds for whatever sketch_check calls a sound sketch of that kind, unless
// the call is refused for one of the listed reasons. A promise about any other subject holds for
// all bytes, unless the call is refused.
struct promise {
    const char *subjects; // separated by spaces; NULL ends the list
    const char *condition;
    const char *refusals; // parts of error messages, separated by |
};

extern const struct promise promises[];

#endif
