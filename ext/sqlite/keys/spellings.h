// Searches an index for a text that spells a number, without reading all of its texts.
//
// 501 can be spelled '501', ' +0501', '501.0', '5.01e2', '5010e-1' or '500.99999999999999999'.
// But a spelling either starts with a character below '1', or starts with some of the digits
// 501000… or 500999… and goes on with no other digit. That makes a few narrow ranges of texts. They
// are visited in order, and one seek passes over all those that are empty.
#ifndef SKETCH_SPELLINGS_H
#define SKETCH_SPELLINGS_H

#include "sqlite/statement.h"

// The statement gives the keys above the text in `parameter`, in the order of a built-in collation,
// and beside each whether it is one that is sought.
struct key_seeker {
    sqlite3_stmt *keys;
    int parameter;
    bool are_distinct; // so that a step does what a seek would
};

// `may_exist` becomes false if no text that spells the number is sought, or with a NULL `number`,
// no text that spells any.
bool seek_spellings(struct key_seeker seeker, const double *number, bool *may_exist,
                    struct call *call);

#endif
