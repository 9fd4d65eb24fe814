#include "sheet.h"

#include "base/pool.h"
#include "columns.h"
#include "layout.h"
#include "scan.h"

enum { ROWS_BETWEEN_NOTES = 200000, BYTES_BETWEEN_NOTES = 100 << 20 };

// What one pass through the file has met.
struct pass {
    const char *verb; // for the notes on progress
    int64_t rows;
    int64_t noted_bytes;
    bool is_under_header;
    bool has_lines_above;
    int64_t repeats; // of the header
    int64_t short_rows;
    int64_t first_short_line;
    struct witness last_start; // the first cell of the last row
};

struct sheet {
    struct layout layout;
    struct pass pass;
    struct pool pool;
    struct bytes titles[MOST_COLUMNS]; // the header's cells
    int title_count;
    struct column *columns;
    int width; // up to the last column that has a name
    const char *names[MOST_COLUMNS];
    int name_count;
    struct witness ambiguous; // the first number that needs a decimal mark to be known

    struct item values[MOST_COLUMNS];
    struct spelled_date dates[MOST_COLUMNS];
};

static bool is_name_taken(const struct sheet *sheet, const char *name) {
    for (int index = 0; index < sheet->name_count; index++) {
        const uint8_t *one = (const uint8_t *)name, *other = (const uint8_t *)sheet->names[index];
        for (; *one && lower_case(*one) == lower_case(*other); one++)
            other++;
        if (*one == *other)
            return true;
    }
    return is_word(bytes_of(name), "_rowid_");
}

// A title that is taken gets the column's number after it.
static bool name_column(struct sheet *sheet, int index, struct bytes title, struct call *call) {
    struct numeral number = integer_numeral(index + 1);
    struct buffer name = {0};
    for (size_t at = 0; at < title.size; at++)
        buffer_append(&name, title.data[at] == '\n' ? (const uint8_t *)" " : title.data + at, 1,
                      call);
    if (title.size == 0)
        buffer_append_text(&name, "column", call);
    const char *text = NULL;
    for (bool needs_number = title.size == 0; call->status == STATUS_OK; needs_number = true) {
        if (needs_number) {
            buffer_append_text(&name, " ", call);
            buffer_append_text(&name, number.text, call);
        }
        text = call->status == STATUS_OK ? pool_copy_text(&sheet->pool, buffer_bytes(&name), call)
                                         : NULL;
        if (text && !is_name_taken(sheet, text))
            break;
    }
    buffer_free(&name, call);
    sheet->names[sheet->name_count++] = sheet->columns[index].name = text;
    sheet->width = index + 1;
    return call->status == STATUS_OK;
}

// A column with no title is left out if the first lines have nothing in it.
static bool name_columns(struct sheet *sheet, struct call *call) {
    const struct layout *layout = &sheet->layout;
    const struct record *record = &layout->record;
    bool has_header = layout->settings.header != NO_HEADER;
    int count = record->count + layout->has_row_names;
    while (!has_header && count < MOST_COLUMNS && layout->uses[count] > 1)
        count++;
    sheet->columns = pool_allocate(&sheet->pool, (size_t)count * sizeof *sheet->columns, call);
    sheet->title_count = has_header ? record->count : 0;
    for (int index = 0; index < sheet->title_count; index++) {
        const char *copy = pool_copy_text(&sheet->pool, record->cells[index], call);
        sheet->titles[index] = (struct bytes){(const uint8_t *)copy, record->cells[index].size};
    }
    for (int index = 0; call->status == STATUS_OK && index < count; index++) {
        int place = index - layout->has_row_names;
        struct bytes title = has_header && place >= 0 ? sheet->titles[place] : bytes_of("");
        if (title.size || layout->uses[index])
            name_column(sheet, index, title, call);
    }
    return call->status == STATUS_OK;
}

static bool repeats_header(const struct sheet *sheet) {
    const struct record *record = &sheet->layout.record;
    for (int index = 0; index < record->count; index++) {
        struct bytes title = index < sheet->title_count ? sheet->titles[index] : bytes_of("");
        if (!bytes_equal(record->cells[index], title))
            return false;
    }
    return record->filled > 1;
}

static void count_row(struct sheet *sheet) {
    struct pass *pass = &sheet->pass;
    const struct layout *layout = &sheet->layout;
    if (layout->record.count < sheet->width && pass->short_rows++ == 0)
        pass->first_short_line = layout->record.line;
    witness(&pass->last_start, layout->record.cells[0], layout->record.line);
    pass->rows++;
    if (pass->rows % ROWS_BETWEEN_NOTES == 0 ||
        layout->lines.bytes_read - pass->noted_bytes > BYTES_BETWEEN_NOTES) {
        pass->noted_bytes = layout->lines.bytes_read;
        fprintf(layout->settings.notes, "... %" PRId64 " rows %s\n", pass->rows, pass->verb);
    }
}

// Moves to the next record that is data. False at the end of the file, and on a failure.
static bool read_row(struct sheet *sheet, struct call *call) {
    struct pass *pass = &sheet->pass;
    const struct record *record = &sheet->layout.record;
    int64_t header = sheet->layout.settings.header;
    while (read_filled_record(&sheet->layout, call)) {
        if (record->line < header) {
            pass->has_lines_above = true;
            continue;
        }
        if (record->fault)
            return fail(call, "line %" PRId64 ": %s", record->line, record->fault);
        if (!sheet->columns && !name_columns(sheet, call))
            return false;
        if (header != NO_HEADER && !pass->is_under_header) {
            pass->is_under_header = true;
        } else if (repeats_header(sheet)) {
            pass->repeats++;
        } else {
            count_row(sheet);
            return true;
        }
    }
    return false;
}

static void start_pass(struct sheet *sheet, const char *verb) {
    rewind_lines(&sheet->layout.lines);
    sheet->pass = (struct pass){.verb = verb};
}

// Only 1,234 and 1.234 can be read in two ways. A file that never shows its mark is taken to have
// points, unless its separator suggests otherwise.
static void learn_decimal_mark(struct sheet *sheet, struct bytes text) {
    struct csv_settings *settings = &sheet->layout.settings;
    bool has_comma = memchr(text.data, ',', text.size);
    if (!has_comma && !memchr(text.data, '.', text.size))
        return;
    settings->decimal = mark_shown_by(text);
    bool may_mislead = settings->separator == ';' || (settings->separator != ',' && has_comma);
    struct item number;
    if (may_mislead && !sheet->ambiguous.line && read_number(text, DECIMAL_COMMA, &number))
        witness(&sheet->ambiguous, text, sheet->layout.record.line);
}

static bool weigh_row(struct sheet *sheet, struct call *call) {
    const struct csv_settings *settings = &sheet->layout.settings;
    const struct record *record = &sheet->layout.record;
    for (int index = 0; index < record->count; index++) {
        struct bytes text = record->cells[index];
        if (text.size == 0)
            continue;
        if (index >= sheet->width || !sheet->columns[index].name)
            return fail(call,
                        "line %" PRId64 " has %d cells, and the header has no name for number %d. "
                        "Quote a value that holds the separator, or add HEADER= and the right "
                        "line's number",
                        record->line, record->count, index + 1);
        if (settings->decimal == DECIMAL_UNKNOWN)
            learn_decimal_mark(sheet, text);
        struct cell cell;
        read_cell(text, settings, &cell);
        weigh_cell(&sheet->columns[index], &cell, text, record->line);
    }
    return true;
}

static bool weigh_rows(struct sheet *sheet, struct call *call) {
    for (start_pass(sheet, "read"); read_row(sheet, call) && weigh_row(sheet, call);)
        continue;
    if (call->status != STATUS_OK)
        return false;
    if (sheet->pass.rows == 0)
        return fail(call, "there are no rows under the header");
    const struct witness *ambiguous = &sheet->ambiguous;
    if (ambiguous->line && sheet->layout.settings.decimal == DECIMAL_UNKNOWN)
        return fail(call,
                    "line %" PRId64 ": %.*s may have thousands or decimals. Add DECIMAL=. or "
                    "DECIMAL=,",
                    ambiguous->line, (int)ambiguous->size, ambiguous->text);
    return true;
}

static bool names_totals(const struct witness *cell) {
    struct bytes text = {cell->text, cell->size};
    skip_word(&text, "grand ");
    drop_ending(&text, ":");
    return is_word(text, "total") || is_word(text, "totals") || is_word(text, "sum") ||
           is_word(text, "summe") || is_word(text, "gesamt");
}

static void note_assumptions(const struct sheet *sheet) {
    const struct csv_settings *settings = &sheet->layout.settings;
    const struct pass *pass = &sheet->pass;
    FILE *notes = settings->notes;
    if (pass->has_lines_above)
        fprintf(notes,
                "The header is taken to be line %" PRId64 ", and what is above it is left out.\n",
                settings->header);
    if (sheet->layout.has_row_names)
        fputs("The header is one cell short, so the first column is taken to name the rows, as R "
              "writes it.\n",
              notes);
    if (pass->repeats)
        fprintf(notes, "Lines that repeat the header are left out: %" PRId64 ".\n", pass->repeats);
    if (pass->short_rows)
        fprintf(notes,
                "Rows with too few cells are filled with NULLs: %" PRId64 ", first at line %" PRId64
                ".\n",
                pass->short_rows, pass->first_short_line);
    if (names_totals(&pass->last_start))
        fputs("The last row looks like one of totals, and is counted like any other.\n", notes);
    if (settings->decimal == DECIMAL_COMMA)
        fputs("Numbers are taken to have decimal commas.\n", notes);
}

static bool give_rows(struct sheet *sheet, const struct destination *to, struct call *call) {
    const struct csv_settings *settings = &sheet->layout.settings;
    if (!to->start(to->handle, sheet->names, sheet->name_count, call))
        return false;
    for (start_pass(sheet, "stored"); read_row(sheet, call);) {
        int count = 0;
        for (int index = 0; index < sheet->width; index++) {
            const struct column *column = &sheet->columns[index];
            if (!column->name)
                continue;
            struct bytes text = cell_at(&sheet->layout.record, index);
            sheet->values[count++] = value_in(column, text, settings, &sheet->dates[index]);
        }
        if (!to->add_row(to->handle, sheet->values, count, call))
            return false;
    }
    return call->status == STATUS_OK;
}

bool read_sheet(FILE *file, const struct csv_settings *settings,
                const struct destination *destination, struct call *call) {
    struct sheet *sheet = allocate_zeroed(call, sizeof *sheet);
    if (!sheet)
        return false;
    sheet->layout.settings = *settings;
    sheet->layout.lines.file = file;
    if (find_layout(&sheet->layout, call) && weigh_rows(sheet, call)) {
        note_assumptions(sheet);
        for (int index = 0; index < sheet->width; index++)
            decide_column(&sheet->columns[index], &sheet->layout.settings);
        give_rows(sheet, destination, call);
    }
    buffer_free(&sheet->layout.lines.window, call);
    buffer_free(&sheet->layout.record.text, call);
    pool_free(&sheet->pool, call);
    deallocate(call, sheet);
    return call->status == STATUS_OK;
}
