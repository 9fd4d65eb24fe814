// Splits lines into records of cells, as RFC 4180 has it, and as spreadsheets bend that.
#ifndef DEMO_RECORDS_H
#define DEMO_RECORDS_H

#include "lines.h"

enum { MOST_COLUMNS = 2000 }; // as in a table of SQLite's

// For a file of one column. No line has one.
#define NO_SEPARATOR '\n'

struct record {
    int64_t line;      // its first
    int count;         // of its cells. Empty ones beyond MOST_COLUMNS are dropped
    int filled;        // how many are not empty
    bool has_quotes;   // around any cell
    const char *fault; // or NULL. It matters only once the separator is known to be right

    struct bytes cells[MOST_COLUMNS]; // with no spaces around them
    size_t ends[MOST_COLUMNS];        // of each in `text`
    struct buffer text;
};

// False at the end of the file, and on a failure.
bool read_record(struct lines *lines, uint8_t separator, struct record *record, struct call *call);

static inline struct bytes cell_at(const struct record *record, int index) {
    return index < record->count ? record->cells[index] : bytes_of("");
}

// Without spaces, tabs, no-break spaces and byte-order marks at either end.
struct bytes trimmed(struct bytes text);

#endif
