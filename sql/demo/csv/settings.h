// What the user has said of a file, as docs/demo.md lists it, and what has been found out since.
#ifndef DEMO_SETTINGS_H
#define DEMO_SETTINGS_H

#include "base/call.h"
#include "dates.h"
#include "numbers.h"

#include <stdio.h>

enum { HEADER_UNKNOWN = -1, NO_HEADER = 0 };

struct csv_settings {
    uint8_t separator; // 0 until it is known
    int64_t header;    // the number of its line
    enum decimal_mark decimal;
    enum date_order order; // for columns that do not show theirs
    bool leaves_dates;
    bool leaves_units;
    bool leaves_missing;
    struct bytes missing; // a list with commas of what means NULL in any column. It may be empty
    FILE *notes;          // where to say what is assumed
};

// Reads them as getenv() gives them. They borrow from its texts.
bool read_csv_settings(char *(*setting_named)(const char *), struct csv_settings *settings,
                       struct call *call);

extern const char *const order_names[ORDER_UNKNOWN];

#endif
