// Reads some columns of all of a table's rows straight from the database file, a batch of rows at a
// time. That spares the work that SQLite's virtual machine does for each row. The layout, and the
// names here, are those of SQLite's "Database File Format" (https://sqlite.org/fileformat2.html).
//
// The file is an array of pages of one size (page_file.h). A table is a b-tree of them, whose
// interior pages list their children, and whose leaves hold the rows (leaf_walk.h):
//
//   leaf     | header | cell pointers, in the order of the rows | free | cells |
//   cell     | size of the record | rowid | record |
//   record   | size of its header | a serial type for each field | the fields |
//
// A serial type gives a field's type and size (record.h), so a field is found by adding up the
// sizes before it. Sizes, rowids and serial types are varints. The row (7, 'hi') with rowid 1 is
//
//   06 01 | 03 01 11 | 07 68 69     type 1 is an integer of one byte, and 0x11 a text of two
//
// A record that is too long for its leaf goes on in a chain of overflow pages (payload.h).
#ifndef SKETCH_ROW_SCAN_H
#define SKETCH_ROW_SCAN_H

#include "base/item.h"
#include "pages/leaf_walk.h"

enum { ROWID_FIELD = -1 };
enum { BATCH_ROWS = 128 }; // a column's values stay in the nearest cache until they are used

struct scanned_column {
    int field; // its place in a stored row
    bool is_real;

    // A row from before ADD COLUMN lacks the field, and has the column's default. The scan knows
    // that only if it is NULL, or if the table's first row lacks the field too.
    bool has_default;
    struct item first_value;

    // The scan's own.
    bool knows_default;
    struct item values[BATCH_ROWS];
};

// A zeroed one can be freed.
struct row_scan {
    struct scanned_column **columns; // by their fields, which must all differ
    size_t column_count;
    uint64_t longest_value;

    struct leaf_walk walk;
    struct leaf leaf;
    unsigned next_cell;
    uint64_t rows;
    uint8_t short_sizes[256]; // by a serial type's first byte; 255 if it has more, or is no type
    uint8_t *overflow_page;
    struct buffer header; // these two of a row with overflow
    struct buffer fields;
};

// The first three members must be set. This sorts the columns.
bool row_scan_start(struct row_scan *scan, struct page_file *file, uint32_t root,
                    struct call *call);

// Fills the columns' values, which hold until the next batch. `count` is 0 after the last row.
bool row_scan_next(struct row_scan *scan, size_t *count, struct call *call);

void row_scan_free(struct row_scan *scan, struct call *call);

#endif
