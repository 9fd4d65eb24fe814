// Makes rows of values from a CSV or TSV file. What it assumes or leaves out, it says.
//
// It goes through the file twice, and holds one row at a time. The first time shows how each column
// is to be read, and the second gives the values.
#ifndef DEMO_SHEET_H
#define DEMO_SHEET_H

#include "settings.h"

// Where the rows go. No two names are the same in any letter case.
struct destination {
    void *handle;
    bool (*start)(void *handle, const char *const *names, int count, struct call *call);
    bool (*add_row)(void *handle, const struct item *values, int count, struct call *call);
};

bool read_sheet(FILE *file, const struct csv_settings *settings,
                const struct destination *destination, struct call *call);

#endif
