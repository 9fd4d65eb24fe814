// What one cell can be, taken by itself.
//
// A date or an amount can be read in several *ways*: the three orders of a date, or the two decimal
// marks. Which is right shows only in the light of its whole column. See columns.h.
#ifndef DEMO_CELLS_H
#define DEMO_CELLS_H

#include "settings.h"

enum { MOST_WAYS = ORDER_UNKNOWN };

enum sort {
    SORT_BLANK,
    SORT_NUMBER,
    SORT_ISO_DATE, // which needs no change
    SORT_DATE,
    SORT_AMOUNT,
    SORT_MARK, // of a missing value, such as NA
    SORT_WORD, // any other text
    SORT_COUNT,
};

struct cell {
    enum sort sort;
    bool is_like_a_date; // though it is a word

    // A number has the first. In a way that makes nonsense of a date or an amount, it is NULL. That
    // of a date is its day_in_order().
    struct item by_way[MOST_WAYS];
    struct date date;
    struct amount amount;
};

// Until the file has shown its decimal mark, that is taken to be a point.
void read_cell(struct bytes text, const struct csv_settings *settings, struct cell *cell);

#endif
