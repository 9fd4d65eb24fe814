#include "records.h"

#include "scan.h"

// A quotation mark that is still open after this many lines was not meant to enclose a cell.
enum { MOST_LINES_IN_A_CELL = 10000 };

struct splitter {
    struct lines *lines;
    struct record *record;
    struct call *call;
    uint8_t separator;
    struct bytes rest; // of the line
};

static bool is_surely_no_space(uint8_t byte) {
    return byte > ' ' && byte < 0x80;
}

struct bytes trimmed(struct bytes text) {
    if (text.size && is_surely_no_space(text.data[0]) &&
        is_surely_no_space(text.data[text.size - 1]))
        return text;
    while (skip_any(&text, " \t") || skip_text(&text, NO_BREAK_SPACE) ||
           skip_text(&text, BYTE_ORDER_MARK))
        continue;
    while (drop_ending(&text, " ") || drop_ending(&text, "\t") ||
           drop_ending(&text, NO_BREAK_SPACE) || drop_ending(&text, BYTE_ORDER_MARK))
        continue;
    return text;
}

static struct bytes take_until(struct bytes *text, uint8_t byte) {
    const uint8_t *found = memchr(text->data, byte, text->size);
    return take(text, found ? (size_t)(found - text->data) : text->size);
}

static bool is_no_blank(uint8_t byte) {
    return byte != ' ' && byte != '\t';
}

static void add_text(struct splitter *splitter, struct bytes text) {
    buffer_append(&splitter->record->text, text.data, text.size, splitter->call);
}

// Takes what is between the quotation marks, which may go on for many lines.
static bool take_enclosed(struct splitter *splitter) {
    int64_t first_line = splitter->lines->number;
    for (;;) {
        add_text(splitter, take_until(&splitter->rest, '"'));
        if (skip_text(&splitter->rest, "\"\"")) {
            add_text(splitter, bytes_of("\""));
            continue;
        }
        if (skip_text(&splitter->rest, "\""))
            return true;
        add_text(splitter, bytes_of("\n"));
        if (splitter->lines->number - first_line > MOST_LINES_IN_A_CELL ||
            splitter->record->text.size > LONGEST_ROW ||
            !read_line(splitter->lines, &splitter->rest, splitter->call)) {
            splitter->rest = bytes_of("");
            return false;
        }
    }
}

// Programs that write tabs often quote nothing, so there a quotation mark that does not enclose the
// cell is a part of it.
static void take_cell(struct splitter *splitter) {
    struct record *record = splitter->record;
    struct bytes whole = splitter->rest;
    int64_t first_line = splitter->lines->number;
    size_t start = record->text.size;
    skip_all(&splitter->rest, " ");
    if (skip_text(&splitter->rest, "\"")) {
        record->has_quotes = true;
        if (!take_enclosed(splitter))
            record->fault = "a quotation mark is never closed, or its cell has over 10,000 lines";
        if (trimmed(take_until(&splitter->rest, splitter->separator)).size == 0)
            return;
        bool is_on_first_line = splitter->lines->number == first_line;
        if (splitter->separator != '\t' || !is_on_first_line)
            record->fault = "text follows a closing quotation mark; inside quotes, write one as "
                            "\"\"";
        if (!is_on_first_line)
            return;
        record->text.size = start;
    }
    splitter->rest = whole;
    add_text(splitter, take_until(&splitter->rest, splitter->separator));
}

static void end_cell(struct record *record) {
    if (record->count < MOST_COLUMNS) {
        record->ends[record->count++] = record->text.size;
        return;
    }
    size_t start = record->ends[MOST_COLUMNS - 1];
    if (trimmed((struct bytes){record->text.data + start, record->text.size - start}).size)
        record->fault = "it has more than 2,000 columns, which is the most that a table can have";
}

static void split_line(struct splitter *splitter) {
    struct bytes *rest = &splitter->rest;
    // Columns that are aligned with spaces.
    if (splitter->separator == ' ' && !memchr(rest->data, '"', rest->size)) {
        for (skip_all(rest, " \t"); rest->size; skip_all(rest, " \t")) {
            add_text(splitter, take_while(rest, is_no_blank));
            end_cell(splitter->record);
        }
        return;
    }
    do {
        take_cell(splitter);
        end_cell(splitter->record);
    } while (rest->size && take(rest, 1).size && splitter->call->status == STATUS_OK);
}

bool read_record(struct lines *lines, uint8_t separator, struct record *record, struct call *call) {
    struct splitter splitter = {lines, record, call, separator, {0}};
    if (!read_line(lines, &splitter.rest, call))
        return false;
    record->line = lines->number;
    record->count = record->filled = 0;
    record->has_quotes = false;
    record->fault = NULL;
    record->text.size = 0;
    if (!buffer_extend(&record->text, 0, call)) // so that even an empty cell has an address
        return false;
    skip_text(&splitter.rest, BYTE_ORDER_MARK);
    split_line(&splitter);
    if (record->text.size > LONGEST_ROW)
        return fail(call, "the row at line %" PRId64 " is longer than %d MB", record->line,
                    LONGEST_ROW_MB);
    struct bytes text = buffer_bytes(&record->text);
    for (int index = 0; call->status == STATUS_OK && index < record->count; index++) {
        size_t size = record->ends[index] - (index ? record->ends[index - 1] : 0);
        record->cells[index] = trimmed(take(&text, size));
        record->filled += record->cells[index].size > 0;
    }
    return call->status == STATUS_OK;
}
