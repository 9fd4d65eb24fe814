// Reads a file of UTF-8 line by line, whichever way its lines end.
#ifndef DEMO_LINES_H
#define DEMO_LINES_H

#include "base/buffer.h"

#include <stdio.h>

// Of a line, and so of a row or a cell.
enum { LONGEST_ROW_MB = 64, LONGEST_ROW = LONGEST_ROW_MB << 20 };

struct lines {
    FILE *file;
    struct buffer window; // a stretch of the file, with LF for every line end
    size_t next;          // where in the window the next line starts
    size_t held_returns;  // CRs whose meaning depends on what follows them
    bool is_at_end;
    int64_t number; // of the line that was read last, from 1
    int64_t bytes_read;
};

// False at the end of the file, and on a failure. The line lasts until the next call.
bool read_line(struct lines *lines, struct bytes *line, struct call *call);

void rewind_lines(struct lines *lines);

// Whether all of a file is UTF-8, with no NUL.
bool is_utf8_text(FILE *file);

#endif
