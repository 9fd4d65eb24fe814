#include "cells.h"

#include "base/iso_time.h"
#include "records.h"
#include "scan.h"

enum { LONGEST_MARK = 6, LONGEST_AMOUNT = LONGEST_DATE };

// What R, spreadsheets, pandas, databases, SAS and Weka write for a missing value. A dash is not
// among them, since in accounts it is zero.
static bool is_usual_mark(struct bytes text) {
    static const char *const marks[] = {"na",   "n/a",  "#n/a",   "<na>", "nan", "nat",
                                        "none", "null", "(null)", "\\n",  ".",   "?"};
    if (text.size > LONGEST_MARK || !starts_with_any(text, "nN#<(\\.?"))
        return false;
    for (size_t index = 0; index < sizeof marks / sizeof *marks; index++) {
        if (is_word(text, marks[index]))
            return true;
    }
    return false;
}

static bool is_no_comma(uint8_t byte) {
    return byte != ',';
}

static bool is_listed(struct bytes text, struct bytes list) {
    for (; list.size; skip_any(&list, ",")) {
        if (bytes_equal(text, trimmed(take_while(&list, is_no_comma))))
            return true;
    }
    return false;
}

static bool starts_as_iso_date(struct bytes text) {
    enum { DATE_SIZE = sizeof "2025-12-25" - 1 };
    return text.size >= DATE_SIZE && text.data[4] == '-' && text.data[7] == '-' &&
           parse_iso_time(take(&text, DATE_SIZE), &(struct iso_time){0});
}

static bool read_as_date(struct bytes text, struct cell *cell) {
    enum likeness likeness = split_date(text, &cell->date);
    cell->is_like_a_date = likeness == LIKE_A_DATE;
    if (likeness != SHAPED_AS_A_DATE)
        return false;
    for (enum date_order order = ORDER_DMY; order < ORDER_UNKNOWN; order++) {
        int day = day_in_order(&cell->date, order);
        cell->by_way[order] = (struct item){day ? ITEM_INTEGER : ITEM_NULL, .integer = day};
    }
    return true;
}

static bool read_as_amount(struct bytes text, struct cell *cell) {
    if (text.size > LONGEST_AMOUNT || !split_amount(text, &cell->amount))
        return false;
    bool is_read = false;
    for (enum decimal_mark mark = DECIMAL_POINT; mark <= DECIMAL_UNKNOWN; mark++) {
        if (mark != DECIMAL_UNKNOWN && read_amount(&cell->amount, mark, &cell->by_way[mark]))
            is_read = true;
        else
            cell->by_way[mark].type = ITEM_NULL;
    }
    return is_read;
}

static enum sort sort_of(struct bytes text, const struct csv_settings *settings,
                         struct cell *cell) {
    if (text.size == 0)
        return SORT_BLANK;
    if (is_listed(text, settings->missing))
        return SORT_MARK;
    if (starts_as_iso_date(text)) {
        // Logs and databases go on in ways that SQLite does not read: 14:30:00,123 or 14:30:00+01
        bool is_read = parse_iso_time(text, &(struct iso_time){0});
        return is_read || settings->leaves_dates || !read_as_date(text, cell) ? SORT_ISO_DATE
                                                                              : SORT_DATE;
    }
    enum decimal_mark mark = settings->decimal == DECIMAL_COMMA ? DECIMAL_COMMA : DECIMAL_POINT;
    if (read_number(text, mark, &cell->by_way[0]))
        return SORT_NUMBER;
    if (!settings->leaves_missing && !settings->missing.size && is_usual_mark(text))
        return SORT_MARK;
    if (text.size > LONGEST_DATE || !has_digit(text))
        return SORT_WORD;
    if (!settings->leaves_dates && read_as_date(text, cell))
        return SORT_DATE;
    return !settings->leaves_units && read_as_amount(text, cell) ? SORT_AMOUNT : SORT_WORD;
}

void read_cell(struct bytes text, const struct csv_settings *settings, struct cell *cell) {
    cell->is_like_a_date = false;
    cell->sort = sort_of(text, settings, cell);
}
