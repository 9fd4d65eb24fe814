// Finds a file's separator, header and decimal mark from its first lines, unless they were given.
#ifndef DEMO_LAYOUT_H
#define DEMO_LAYOUT_H

#include "records.h"
#include "settings.h"

struct layout {
    struct csv_settings settings;
    struct lines lines;
    struct record record; // the one that was read last

    int64_t skipped_lines;  // 1 if Excel has named the separator in the first
    int uses[MOST_COLUMNS]; // in how many of the first lines each column has anything
    int width;              // the number of columns that have, in more than one
    bool has_row_names;     // a first column, for which the header has no cell
};

// Leaves the lines anywhere.
bool find_layout(struct layout *layout, struct call *call);

// The next that has anything in it. False at the end of the file, and on a failure.
bool read_filled_record(struct layout *layout, struct call *call);

#endif
