#include "layout.h"

#include "scan.h"

enum { SAMPLE_LINES = 1000 };

bool read_filled_record(struct layout *layout, struct call *call) {
    struct record *record = &layout->record;
    while (read_record(&layout->lines, layout->settings.separator, record, call)) {
        if ((record->filled || record->fault) && record->line > layout->skipped_lines)
            return true;
    }
    return false;
}

static bool read_sample(struct layout *layout, struct call *call) {
    return call->status == STATUS_OK && layout->lines.number < SAMPLE_LINES &&
           read_filled_record(layout, call);
}

// 1,5
static bool is_one_number(const struct record *record, uint8_t separator) {
    uint8_t joined[LONGEST_DATE];
    struct bytes left = cell_at(record, 0), right = cell_at(record, 1);
    if (record->count != 2 || record->has_quotes || left.size + 1 + right.size > sizeof joined)
        return false;
    memcpy(joined, left.data, left.size);
    joined[left.size] = separator;
    memcpy(joined + left.size + 1, right.data, right.size);
    return is_number((struct bytes){joined, left.size + 1 + right.size});
}

// How many records have the commonest number of cells, if that is several. One with too many cells
// counts, so that it gets its own refusal.
static int regularity(struct layout *layout, struct call *call) {
    const struct record *record = &layout->record;
    int records_with[MOST_COLUMNS + 1] = {0};
    int usual = 0;
    for (rewind_lines(&layout->lines); read_sample(layout, call);) {
        int count = record->count;
        if (usual == 1 && is_one_number(record, layout->settings.separator))
            count = 1;
        if ((!record->fault || count == MOST_COLUMNS) &&
            ++records_with[count] >= records_with[usual])
            usual = count;
    }
    return usual > 1 ? records_with[usual] : 0;
}

// A comma comes last, as it can also be a decimal mark.
static uint8_t find_separator(struct layout *layout, struct call *call) {
    struct bytes line;
    if (read_line(&layout->lines, &line, call)) {
        skip_text(&line, BYTE_ORDER_MARK);
        skip_text(&line, "\"");
        if (skip_text(&line, "sep=") && line.size) {
            layout->skipped_lines = 1;
            return line.data[0];
        }
    }
    uint8_t best = NO_SEPARATOR;
    int most = 0;
    for (const char *candidate = "\t;|,"; *candidate; candidate++) {
        layout->settings.separator = (uint8_t)*candidate;
        int records = regularity(layout, call);
        if (records > most) {
            most = records;
            best = (uint8_t)*candidate;
        }
    }
    return best;
}

// Counts the columns that hold anything, and the votes for each decimal mark.
static void survey(struct layout *layout, struct call *call) {
    struct csv_settings *settings = &layout->settings;
    const struct record *record = &layout->record;
    int votes[DECIMAL_UNKNOWN + 1] = {0};
    for (rewind_lines(&layout->lines); read_sample(layout, call);) {
        for (int index = 0; index < record->count; index++) {
            if (record->cells[index].size && ++layout->uses[index] == 2)
                layout->width++;
            votes[mark_shown_by(record->cells[index])]++;
        }
    }
    int points = votes[DECIMAL_POINT], commas = votes[DECIMAL_COMMA];
    // Between commas, a decimal comma must have no vote against it.
    bool commas_win = commas > points && (settings->separator != ',' || points == 0);
    if (settings->decimal == DECIMAL_UNKNOWN && points + commas > 0)
        settings->decimal = commas_win ? DECIMAL_COMMA : DECIMAL_POINT;
}

static int count_numbers(const struct record *record) {
    int numbers = 0;
    for (int index = 0; index < record->count; index++)
        numbers += is_number(record->cells[index]);
    return numbers;
}

// The first line that is as wide as the table is the header, unless one above it was fit to be.
static bool take_as_header(struct layout *layout, struct call *call) {
    int64_t line = layout->settings.header = layout->record.line;
    int numbers = count_numbers(&layout->record);
    if (numbers == layout->record.filled && !layout->record.fault)
        return fail(call,
                    "line %" PRId64 " has only numbers, where the columns' names should be. Add "
                    "HEADER=0 if there are none, HEADER=%" PRId64 " if those are they, or "
                    "SEPARATOR= and the right one",
                    line, line);
    if (numbers && !layout->record.fault)
        fprintf(layout->settings.notes,
                "Line %" PRId64 " is taken as the header, though it has numbers. If it is data, "
                "add HEADER=0.\n",
                line);
    return true;
}

// A title has fewer cells than the header, and a row of data is likely to have a number. Programs
// that number their rows leave the first name empty. R leaves it out, and quotes the others.
static bool find_header(struct layout *layout, struct call *call) {
    const struct record *record = &layout->record;
    int64_t *header = &layout->settings.header;
    int most = 0;
    for (rewind_lines(&layout->lines); read_sample(layout, call);) {
        struct bytes first = cell_at(record, 0);
        bool lacks_first = first.size == 0;
        if (layout->width > 1 && skip_text(&first, "# "))
            continue;
        int named = record->filled + (lacks_first || (record->has_quotes && record->filled == 1));
        if (!count_numbers(record) && record->filled > most && 2 * named > layout->width) {
            most = record->filled;
            *header = record->line;
        }
        if (record->filled >= layout->width - (lacks_first && layout->uses[0] > 1))
            return *header != HEADER_UNKNOWN || take_as_header(layout, call);
    }
    return *header != HEADER_UNKNOWN ||
           fail(call, "no line has the columns' names. Add HEADER= and its number, or 0");
}

// Whether every row has one cell more than the header, and not only a separator at its end.
static bool is_header_one_short(struct layout *layout, struct call *call) {
    const struct record *record = &layout->record;
    int names = 0;
    bool uses_last = false;
    for (rewind_lines(&layout->lines); read_sample(layout, call);) {
        if (record->line < layout->settings.header)
            continue;
        if (names && record->count != names + 1)
            return false;
        uses_last |= names && record->cells[names].size;
        names = names ? names : record->count;
    }
    return uses_last;
}

bool find_layout(struct layout *layout, struct call *call) {
    struct csv_settings *settings = &layout->settings;
    if (!settings->separator)
        settings->separator = find_separator(layout, call);
    survey(layout, call);
    if (settings->header == HEADER_UNKNOWN && !find_header(layout, call))
        return false;
    layout->has_row_names = settings->header != NO_HEADER && is_header_one_short(layout, call);
    return call->status == STATUS_OK;
}
