#include "columns.h"

#include "base/phrase.h"
#include "scan.h"

#include <stdarg.h>

enum { LONGEST_QUOTATION = 40 };

void witness(struct witness *witness, struct bytes text, int64_t line) {
    witness->line = line;
    witness->size = text.size < sizeof witness->text ? text.size : sizeof witness->text;
    memcpy(witness->text, text.data, witness->size);
}

static void witness_if_first(struct witness *first, struct bytes text, int64_t line) {
    if (!first->line)
        witness(first, text, line);
}

static struct bytes text_of(const struct witness *witness) {
    return (struct bytes){witness->text, witness->size};
}

struct located located(const struct witness *witness) {
    size_t size = witness->size < LONGEST_QUOTATION ? witness->size : LONGEST_QUOTATION;
    while (size && size < witness->size && (witness->text[size] & 0xC0) == 0x80)
        size--; // to the start of a character
    struct located place;
    snprintf(place.text, sizeof place.text, "%.*s at line %" PRId64, (int)size, witness->text,
             witness->line);
    return place;
}

static void weigh_form(struct column *column, const struct cell *cell, struct bytes text,
                       int64_t line) {
    struct bytes unit = cell->sort == SORT_AMOUNT ? cell->amount.unit : bytes_of("");
    if (column->form == SORT_BLANK) {
        column->form = cell->sort;
        witness(&column->unit, unit, line);
    }
    if (!bytes_equal(unit, text_of(&column->unit))) {
        witness_if_first(&column->misfit, text, line);
        return;
    }
    witness(&column->latest, text, line);
    const struct item *other = NULL;
    for (int way = 0; way < MOST_WAYS; way++) {
        const struct item *value = &cell->by_way[way];
        if (value->type == ITEM_NULL) {
            witness_if_first(&column->ruled_out[way], text, line);
            continue;
        }
        if (other && !column->doubtful.line && item_compare(value, other) != 0)
            witness(&column->doubtful, text, line);
        other = value;
    }
}

void weigh_cell(struct column *column, const struct cell *cell, struct bytes text, int64_t line) {
    column->counts[cell->sort]++;
    witness_if_first(&column->firsts[cell->sort], text, line);
    if (cell->sort == SORT_DATE || cell->sort == SORT_AMOUNT)
        weigh_form(column, cell, text, line);
    if (cell->sort != SORT_WORD)
        return;
    if (!column->first_word_with_digit.line && has_digit(text))
        witness(&column->first_word_with_digit, text, line);
    if (cell->is_like_a_date && column->like_dates++ == 0)
        witness(&column->first_like_a_date, text, line);
}

PRINTF_LIKE(3)
static void note(const struct column *column, const struct csv_settings *settings,
                 const char *format, ...) {
    fprintf(settings->notes, "The column \"%s\" ", column->name);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(settings->notes, format, arguments);
    va_end(arguments);
    fputs(".\n", settings->notes);
}

static void note_clash(const struct column *column, const struct csv_settings *settings,
                       const struct witness *one, const struct witness *other) {
    note(column, settings, "stays text: it has %s, but %s", located(one).text, located(other).text);
}

// Sets the column's way to the wanted one if that is open, and otherwise to the first that is.
// Returns among how many that was a guess: 1 if it was none, and 0 if no way is open.
static int choose_way(struct column *column, int wanted) {
    int open_ways = 0;
    for (int way = MOST_WAYS - 1; way >= 0; way--) {
        if (column->ruled_out[way].line)
            continue;
        column->way = way;
        open_ways++;
    }
    if (wanted < MOST_WAYS && !column->ruled_out[wanted].line) {
        column->way = wanted;
        return 1;
    }
    return open_ways && !column->doubtful.line ? 1 : open_ways;
}

static bool decide_dates(struct column *column, const struct csv_settings *settings) {
    int choices = choose_way(column, (int)settings->order);
    if (choices == 0)
        note(column, settings,
             "stays text: no one order of day and month fits its dates, such as %s and %s",
             located(&column->ruled_out[ORDER_MDY]).text,
             located(&column->ruled_out[ORDER_DMY]).text);
    if (choices > 1) {
        struct phrase cures = {""};
        for (int way = 0; way < MOST_WAYS; way++) {
            if (!column->ruled_out[way].line)
                extend_phrase(&cures, "%sDATES=%s", cures.text[0] ? " or " : "", order_names[way]);
        }
        note(column, settings,
             "stays text: it does not show the order of day, month and year in %s. Add %s",
             located(&column->doubtful).text, cures.text);
    }
    return choices == 1;
}

static bool decide_amounts(struct column *column, const struct csv_settings *settings) {
    const struct witness *bare =
        column->counts[SORT_NUMBER] ? &column->firsts[SORT_NUMBER] : &column->first_word_with_digit;
    if (bare->line) {
        note_clash(column, settings, &column->firsts[SORT_AMOUNT], bare);
        return false;
    }
    int choices = choose_way(column, (int)settings->decimal);
    if (choices == 0)
        note_clash(column, settings, &column->ruled_out[DECIMAL_COMMA],
                   &column->ruled_out[DECIMAL_POINT]);
    // Where commas separate the cells, the decimal mark is a point.
    bool is_in_doubt = choices > 1 && settings->separator != ',';
    if (is_in_doubt)
        note(column, settings,
             "stays text: %s may have thousands or decimals. Add DECIMAL=. or DECIMAL=,",
             located(&column->doubtful).text);
    return choices > 0 && !is_in_doubt;
}

static void note_conversion(const struct column *column, const struct csv_settings *settings) {
    struct bytes example = text_of(&column->latest);
    struct spelled_date room;
    struct item value = value_in(column, example, settings, &room);
    if (value.type == ITEM_TEXT) {
        note(column, settings, "is read as dates: %.*s is '%.*s'", (int)example.size, example.data,
             (int)value.bytes.size, value.bytes.data);
        return;
    }
    struct numeral number =
        value.type == ITEM_REAL ? real_numeral(value.real) : integer_numeral(value.integer);
    note(column, settings, "is read as numbers in %.*s: %.*s is %s", (int)column->unit.size,
         column->unit.text, (int)example.size, example.data, number.text);
}

// A form must be that of most cells to count.
static void decide_form(struct column *column, const struct csv_settings *settings) {
    const int64_t *counts = column->counts;
    bool has_dates = column->form == SORT_DATE;
    int64_t formed = counts[SORT_DATE] + counts[SORT_AMOUNT];
    int64_t support = formed + (has_dates ? counts[SORT_ISO_DATE] : -counts[SORT_ISO_DATE]);
    int64_t others = counts[SORT_WORD] + counts[SORT_NUMBER];
    if (formed == 0 || support <= others) {
        if (2 * (column->like_dates + counts[SORT_DATE]) > others + formed + counts[SORT_ISO_DATE])
            note(column, settings,
                 "looks like dates, but stays text, and does not sort by time: %s cannot be read",
                 located(column->like_dates ? &column->first_like_a_date : &column->latest).text);
        return;
    }
    if (column->misfit.line)
        note_clash(column, settings, &column->firsts[column->form], &column->misfit);
    else
        column->converts = (has_dates ? decide_dates : decide_amounts)(column, settings);
    if (column->converts)
        note_conversion(column, settings);
}

// The cells that are values of the column's main type, and the others.
struct tally {
    bool has_dates;
    int64_t values;
    int64_t texts;
    const struct witness *first_text;
};

static struct tally tally_of(const struct column *column) {
    const int64_t *counts = column->counts;
    bool converts_dates = column->converts && column->form == SORT_DATE;
    int64_t numbers = counts[SORT_NUMBER] + (column->converts ? counts[SORT_AMOUNT] : 0);
    struct tally tally = {.has_dates = converts_dates || counts[SORT_ISO_DATE] > numbers};
    for (enum sort sort = SORT_NUMBER; sort < SORT_COUNT; sort++) {
        if (sort == SORT_MARK || counts[sort] == 0)
            continue;
        bool is_value = sort == SORT_NUMBER || (sort == SORT_ISO_DATE && tally.has_dates) ||
                        (sort == column->form && column->converts);
        *(is_value ? &tally.values : &tally.texts) += counts[sort];
        if (!is_value && (!tally.first_text || column->firsts[sort].line < tally.first_text->line))
            tally.first_text = &column->firsts[sort];
    }
    return tally;
}

void decide_column(struct column *column, const struct csv_settings *settings) {
    decide_form(column, settings);
    struct tally tally = tally_of(column);
    bool has_values = tally.values > tally.texts;
    if (has_values && tally.first_text)
        note(column, settings, "has text among its %s, first %s",
             tally.has_dates ? "dates" : "numbers", located(tally.first_text).text);

    // Among texts, NA may be Namibia.
    column->drops_marks = has_values || settings->missing.size;
    const struct witness *mark = &column->firsts[SORT_MARK];
    column->is_all_text = !column->converts && !column->counts[SORT_NUMBER] && !mark->line;
    if (mark->line && column->drops_marks)
        note(column, settings,
             "has missing values, which are NULL: %" PRId64 ", first %s. MISSING=text keeps them",
             column->counts[SORT_MARK], located(mark).text);
    else if (mark->line)
        note(column, settings, "is text, so it keeps %s. If that means NULL, add MISSING='%.*s'",
             located(mark).text, (int)mark->size, mark->text);
}

struct item value_in(const struct column *column, struct bytes text,
                     const struct csv_settings *settings, struct spelled_date *room) {
    const struct item null = {.type = ITEM_NULL}, as_it_is = {ITEM_TEXT, .bytes = text};
    if (text.size == 0)
        return null;
    if (column->is_all_text)
        return as_it_is;
    struct cell cell;
    read_cell(text, settings, &cell);
    if (cell.sort == SORT_MARK && column->drops_marks)
        return null;
    if (cell.sort == SORT_NUMBER)
        return cell.by_way[0];
    const struct item *value = &cell.by_way[column->way];
    if (!column->converts || cell.sort != column->form || value->type == ITEM_NULL)
        return as_it_is;
    if (cell.sort == SORT_AMOUNT)
        return *value;
    return (struct item){ITEM_TEXT, .bytes = spell_date(&cell.date, (int)value->integer, room)};
}
