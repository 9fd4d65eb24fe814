#include "numbers.h"

#include "records.h"
#include "scan.h"

#include <math.h>

#define MINUS_SIGN "\xE2\x88\x92"

// A double tells apart far fewer digits than are kept of a fraction.
enum { MOST_WHOLE_DIGITS = 18, KEPT_FRACTION_DIGITS = 60, LONGEST_EXPONENT = 8 };

// A number's text, as parse_number() takes it.
struct plain_number {
    uint8_t text[1 + MOST_WHOLE_DIGITS + 1 + KEPT_FRACTION_DIGITS + LONGEST_EXPONENT];
    size_t size;
};

static void add_plain(struct plain_number *plain, struct bytes part) {
    memcpy(plain->text + plain->size, part.data, part.size);
    plain->size += part.size;
}

static bool may_be_number(struct bytes text) {
    return text.size && (is_digit(text.data[0]) || starts_with_any(text, "-(.,") ||
                         skip_text(&text, MINUS_SIGN));
}

// True for -5, and for accountants' (5) and 5-.
static bool take_sign(struct bytes *text) {
    bool is_bracketed = starts_with_any(*text, "(") && drop_ending(text, ")");
    if (is_bracketed)
        take(text, 1);
    bool has_minus = skip_any(text, "-") || skip_text(text, MINUS_SIGN) ||
                     (!is_bracketed && drop_ending(text, "-"));
    return is_bracketed || has_minus;
}

static bool skip_wide_gap(struct bytes *text) {
    return skip_any(text, " '") || skip_text(text, NO_BREAK_SPACE) || skip_text(text, NARROW_SPACE);
}

// The digits before the decimal mark, which may be in groups of three.
static bool take_whole(struct bytes *text, enum decimal_mark mark, struct plain_number *plain) {
    struct bytes first = take_while(text, is_digit);
    size_t digits = first.size;
    if (digits > MOST_WHOLE_DIGITS || (digits > 1 && first.data[0] == '0'))
        return false;
    add_plain(plain, first);
    const char *other_mark = mark == DECIMAL_POINT ? "," : ".";
    bool has_marks = starts_with_any(*text, other_mark);
    // With three points it would be an address, such as 192.168.100.200.
    size_t most_digits = has_marks && mark == DECIMAL_COMMA ? 9 : MOST_WHOLE_DIGITS;
    while (has_marks ? skip_any(text, other_mark) : skip_wide_gap(text)) {
        struct bytes group = take_while(text, is_digit);
        digits += group.size;
        if (first.size == 0 || first.size > 3 || first.data[0] == '0' || group.size != 3 ||
            digits > most_digits)
            return false;
        add_plain(plain, group);
    }
    return true;
}

// Without a fraction it needs a sign, as 12e5 may be an identifier.
static bool is_exponent(struct bytes text, bool has_fraction) {
    if (text.size > LONGEST_EXPONENT || !skip_any(&text, "eE"))
        return false;
    return (skip_any(&text, "+-") || has_fraction) && take_while(&text, is_digit).size &&
           text.size == 0;
}

bool read_number(struct bytes text, enum decimal_mark mark, struct item *number) {
    if (!may_be_number(text))
        return false;
    // The commonest case, which needs none of the rest.
    bool starts_plainly = text.data[0] >= '1' && text.data[0] <= '9';
    if (starts_plainly && text.size <= MOST_WHOLE_DIGITS &&
        spells_integer(text, &number->integer)) {
        number->type = ITEM_INTEGER;
        return true;
    }
    struct plain_number plain;
    plain.size = 0;
    if (take_sign(&text))
        add_plain(&plain, bytes_of("-"));
    size_t sign_size = plain.size;
    if (!take_whole(&text, mark, &plain))
        return false;
    bool has_whole = plain.size > sign_size;
    bool has_fraction = skip_any(&text, mark == DECIMAL_POINT ? "." : ",");
    struct bytes fraction = take_while(&text, is_digit), zeros = fraction;
    if (has_fraction ? fraction.size == 0 : !has_whole)
        return false;
    if (text.size && !is_exponent(text, has_fraction))
        return false;

    // 5.0 and 2.5E+02 are integers that a spreadsheet has formatted.
    if (skip_all(&zeros, "0") < fraction.size || !has_whole) {
        add_plain(&plain, bytes_of("."));
        fraction.size = fraction.size < KEPT_FRACTION_DIGITS ? fraction.size : KEPT_FRACTION_DIGITS;
        add_plain(&plain, fraction);
    }
    add_plain(&plain, text);
    if (!parse_number((struct bytes){plain.text, plain.size}, number))
        return false;
    int64_t integer;
    if (text.size && fabs(item_as_real(number)) < 1e15 && item_as_integer(number, &integer))
        *number = (struct item){ITEM_INTEGER, .integer = integer};
    return true;
}

bool is_number(struct bytes text) {
    struct item number;
    return read_number(text, DECIMAL_POINT, &number) || read_number(text, DECIMAL_COMMA, &number);
}

enum decimal_mark mark_shown_by(struct bytes text) {
    if (!may_be_number(text))
        return DECIMAL_UNKNOWN;
    size_t points = 0, commas = 0;
    for (size_t at = 0; at < text.size; at++) {
        points += text.data[at] == '.';
        commas += text.data[at] == ',';
    }
    // 1.234.567 may be a version.
    if (commas == 0 && points != 1)
        return DECIMAL_UNKNOWN;
    struct item number;
    bool by_point = read_number(text, DECIMAL_POINT, &number);
    if (by_point == read_number(text, DECIMAL_COMMA, &number))
        return DECIMAL_UNKNOWN;
    return by_point ? DECIMAL_POINT : DECIMAL_COMMA;
}

static bool is_capital(uint8_t byte) {
    return byte >= 'A' && byte <= 'Z';
}

static bool skip_currency(struct bytes *text) {
    static const char *const currencies[] = {"£", "¥",   "€",   "₹",   "₩",   "₽",
                                             "₺", "USD", "EUR", "GBP", "CHF", "JPY"};
    struct bytes rest = *text;
    if (take_while(&rest, is_capital).size <= 2 && skip_any(&rest, "$")) { // as in US$
        *text = rest;
        return true;
    }
    if (text->size == 0 || !(is_capital(text->data[0]) || text->data[0] >= 0x80))
        return false;
    for (size_t index = 0; index < sizeof currencies / sizeof *currencies; index++) {
        if (skip_text(text, currencies[index]))
            return true;
    }
    return false;
}

static bool may_be_in_unit(uint8_t byte) {
    return is_letter(byte) || byte >= 0x80 || is_among(byte, "$./");
}

static bool split_off_suffix(struct bytes text, struct amount *amount) {
    size_t size = text.size;
    while (size && !is_digit(text.data[size - 1]))
        size--;
    struct bytes digits = take(&text, size);
    *amount = (struct amount){.digits = digits, .unit = trimmed(text)};
    skip_any(&text, " ");
    if (starts_with_any(text, "./"))
        return false;
    skip_any(&text, "%");
    take_while(&text, may_be_in_unit);
    return amount->unit.size && text.size == 0;
}

bool split_amount(struct bytes text, struct amount *amount) {
    struct bytes rest = text;
    bool is_bracketed = starts_with_any(rest, "(");
    amount->is_negated = skip_any(&rest, "-(");
    amount->unit = rest;
    if (!skip_currency(&rest))
        return may_be_number(text) && split_off_suffix(text, amount);
    amount->unit.size -= rest.size;
    if (!skip_any(&rest, " "))
        skip_text(&rest, NO_BREAK_SPACE);
    amount->digits = rest;
    return !is_bracketed || drop_ending(&amount->digits, ")");
}

bool read_amount(const struct amount *amount, enum decimal_mark mark, struct item *number) {
    if (!read_number(amount->digits, mark, number))
        return false;
    if (!amount->is_negated || item_as_real(number) < 0)
        return true;
    if (number->type == ITEM_INTEGER)
        number->integer = -number->integer;
    else
        number->real = -number->real;
    return true;
}
