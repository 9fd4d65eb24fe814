// Decides how a column is read, from the evidence of all its cells.
//
// Dates, and amounts of one unit, are each a *form*. A column has that of its first such cell. Each
// cell of that form rules out the ways that make nonsense of it. If one way is left, or the others
// would give the same values, the column is read in that way. Otherwise those cells stay text.
#ifndef DEMO_COLUMNS_H
#define DEMO_COLUMNS_H

#include "cells.h"

// A cell, kept for a note.
struct witness {
    int64_t line; // 0 if there is none
    size_t size;
    uint8_t text[LONGEST_DATE];
};

struct column {
    const char *name; // NULL for one that is left out
    int64_t counts[SORT_COUNT];
    struct witness firsts[SORT_COUNT];
    int64_t like_dates; // among the words
    struct witness first_like_a_date;
    struct witness first_word_with_digit;

    enum sort form; // SORT_DATE or SORT_AMOUNT, or SORT_BLANK for none
    struct witness unit;
    struct witness latest;   // of that form
    struct witness misfit;   // the first of another form
    struct witness doubtful; // the first that two ways read differently
    struct witness ruled_out[MOST_WAYS];

    // The decision.
    bool converts;
    int way;
    bool drops_marks;
    bool is_all_text; // so that its cells need not be looked at again
};

void witness(struct witness *witness, struct bytes text, int64_t line);

// As in "n/a at line 3".
struct located {
    char text[80];
};

struct located located(const struct witness *witness);

void weigh_cell(struct column *column, const struct cell *cell, struct bytes text, int64_t line);

// Once every cell has been weighed. It tells the user what it has assumed.
void decide_column(struct column *column, const struct csv_settings *settings);

// The value may borrow from the text, and from the room.
struct item value_in(const struct column *column, struct bytes text,
                     const struct csv_settings *settings, struct spelled_date *room);

#endif
