// Searches an index for a *variant* of a text: another that NOCASE or RTRIM takes for the same.
//
// A text of n letters has 2^n spellings, so they are not tried one by one. The search seeks to the
// least of them, sees which key comes there, and leaps to the least spelling above that key. For
// 'ab' among the keys 'B' and 'ab', it seeks to 'AB' and finds 'B', and to 'aB' and finds 'ab'.
// This is the leapfrog join (Veldhuizen, "Leapfrog Triejoin", 2014).
#ifndef SKETCH_KEYS_VARIANTS_H
#define SKETCH_KEYS_VARIANTS_H

#include "sqlite/statement.h"

// The statement gives the first key from the text in `parameter` on, and beside it whether the
// database is in UTF-8.
struct variant_seeker {
    sqlite3_stmt *key;
    int parameter;
    bool ignores_case; // the keys' collation is NOCASE, and otherwise it is BINARY
};

// `may_exist` becomes false if no key is a variant that the keys' own collation would miss.
bool seek_variants(struct variant_seeker seeker, struct bytes text, bool *may_exist,
                   struct call *call);

#endif
