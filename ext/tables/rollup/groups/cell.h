// The state of one measure in one group.
#ifndef SKETCH_ROLLUP_CELL_H
#define SKETCH_ROLLUP_CELL_H

#include "base/sum.h"
#include "tables/rollup/rows/queries.h"

// A group that came from elsewhere may lack a measure. Its cell is then *absent*, and reads as
// NULL, until anything is merged into it.
enum presence { CELL_IS_NEW, CELL_IS_ABSENT, CELL_IS_PRESENT };

// A zeroed cell has had no values. It uses the one of its fields that suits its measure.
struct cell {
    enum presence presence;
    int64_t count;
    struct sum sum;
    struct item extreme;
    struct buffer extreme_bytes;
    void *sketch;      // a holder's state
    value_rules rules; // of that

    // Why a sketch refused a value, the first time that it did. The value is left out, the rest is
    // kept, and whoever reads the cell gets this as an error.
    struct buffer refusal;
};

// A cell as it is stored. Either part may be empty.
struct stored_cell {
    struct bytes state;
    struct bytes refusal;
    bool is_absent;
};

// Takes the inputs of any number of whole rows, from pack_row_inputs(). There is a cell for each
// measure, selected or not.
bool add_inputs_to_cells(struct select *select, uint64_t columns, struct bytes inputs,
                         struct cell *cells, struct call *call);

// The stored cell is untrusted.
bool cell_merge(struct measure *measure, struct cell *cell, struct stored_cell stored,
                struct call *call);

// The same for a cell that this measure did not make. A sketch must suit the measure's settings.
bool cell_merge_foreign(struct measure *measure, struct cell *cell, struct stored_cell stored,
                        struct call *call);

// Merges what the aggregate gave for other rows, if that is enough: a count, a sum, a minimum, a
// maximum or a sketch. It is untrusted, and not NULL.
bool cell_merge_result(struct measure *measure, struct cell *cell, sqlite3_value *result,
                       struct call *call);

// Appends the stored state to an empty buffer.
bool cell_write(const struct measure *measure, struct cell *cell, struct buffer *state,
                struct call *call);

// Gives what the aggregate would. It does not look at the refusal. The cell is then fit only to be
// cleared.
bool cell_result(const struct measure *measure, struct cell *cell, sqlite3_context *context,
                 struct call *call);

// Whether two cells can be of the same values.
bool cells_agree(struct measure *measure, struct cell *a, struct cell *b, bool *agree,
                 struct call *call);

void cell_clear(const struct measure *measure, struct cell *cell, struct call *call);

// Whether the result is the stored state as it is.
static inline bool gives_stored_sketch(const struct measure *measure) {
    return measure->function && !measure->function->aggregate->answer;
}

#endif
