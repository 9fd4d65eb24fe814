#include "base/number.h"

#include <float.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

// Both are far beyond what a double can tell apart. They bound the copy that strtod() reads.
enum { LONGEST_NUMBER = 100, LARGEST_EXPONENT = 9999 };

struct numeral integer_numeral(int64_t integer) {
    char reversed[20];
    size_t count = 0, length = 0;
    uint64_t magnitude = integer < 0 ? 0 - (uint64_t)integer : (uint64_t)integer;
    do {
        reversed[count++] = (char)('0' + magnitude % 10);
        magnitude /= 10;
    } while (magnitude);

    struct numeral numeral = {{0}};
    if (integer < 0)
        numeral.text[length++] = '-';
    while (count)
        numeral.text[length++] = reversed[--count];
    return numeral;
}

// The C library prints and reads back in the locale's style. Whatever it used for a decimal
// point, which may take several bytes, then becomes a full stop.
static struct numeral round_trip_numeral(double real, bool is_float) {
    char local[sizeof(struct numeral) + MB_LEN_MAX];
    for (int digits = is_float ? FLT_DIG : DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(local, sizeof local, "%.*g", digits, real);
        if ((is_float ? (double)strtof(local, NULL) : strtod(local, NULL)) == real)
            break;
    }
    struct numeral numeral = {{0}};
    size_t length = 0;
    for (const char *next = local; *next; next++) {
        if (strchr("0123456789+-einf", *next))
            numeral.text[length++] = *next;
        else if (length && numeral.text[length - 1] != '.')
            numeral.text[length++] = '.';
    }
    return numeral;
}

struct numeral real_numeral(double real) {
    return round_trip_numeral(real, false);
}

struct numeral float_numeral(float real) {
    return round_trip_numeral((double)real, true);
}

struct bytes trim_spaces(struct bytes text) {
    for (; text.size && is_space(text.data[0]); text.size--)
        text.data++;
    while (text.size && is_space(text.data[text.size - 1]))
        text.size--;
    return text;
}

static bool skip_one_of(struct bytes *text, const char *characters) {
    if (!text->size || !text->data[0] || !strchr(characters, text->data[0]))
        return false;
    text->data++;
    text->size--;
    return true;
}

// True for a minus.
static bool skip_sign(struct bytes *text) {
    if (!text->size || (text->data[0] != '+' && text->data[0] != '-'))
        return false;
    text->size--;
    return *text->data++ == '-';
}

// Moves leading digits from `text` to `digits`, which it leaves terminated, and counts them.
static size_t take_digits(struct bytes *text, char *digits) {
    size_t count = 0;
    for (; text->size && is_digit(*text->data); text->size--)
        digits[count++] = (char)*text->data++;
    digits[count] = '\0';
    return count;
}

static bool parse_integer(struct bytes digits, bool negative, int64_t *integer) {
    *integer = 0;
    for (const uint8_t *next = digits.data; next < digits.data + digits.size; next++) {
        if (!is_digit(*next) || __builtin_mul_overflow(*integer, 10, integer) ||
            __builtin_add_overflow(*integer, negative ? '0' - *next : *next - '0', integer))
            return false;
    }
    return true;
}

static size_t skip_digits(struct bytes *text) {
    size_t count = 0;
    while (skip_one_of(text, "0123456789"))
        count++;
    return count;
}

bool spells_number(struct bytes text) {
    text = trim_spaces(text);
    skip_sign(&text);
    size_t digits = skip_digits(&text);
    digits += skip_one_of(&text, ".") ? skip_digits(&text) : 0;
    if (digits && skip_one_of(&text, "eE")) {
        skip_sign(&text);
        digits = skip_digits(&text);
    }
    return digits && !text.size;
}

bool spells_integer(struct bytes text, int64_t *integer) {
    text = trim_spaces(text);
    bool negative = skip_sign(&text);
    return text.size && parse_integer(text, negative, integer);
}

// With up to 15 digits and no exponent, both sides of the division are exact, so it rounds
// correctly.
static bool parse_short_decimal(struct bytes text, double *real) {
    int64_t digits = 0, scale = 0; // 0 before the point
    for (size_t at = 0; at < text.size; at++) {
        if (at == 16 || !(is_digit(text.data[at]) || (text.data[at] == '.' && !scale)))
            return false;
        digits = is_digit(text.data[at]) ? 10 * digits + text.data[at] - '0' : digits;
        scale = is_digit(text.data[at]) ? 10 * scale : 1;
    }
    *real = (double)digits / (double)(scale + !scale);
    return scale && text.size > 1 && FLT_EVAL_METHOD == 0;
}

// strtod() rounds correctly, and needs no locale if 1.25e3 is put to it as 125e1.
bool parse_number(struct bytes text, struct item *number) {
    char digits[LONGEST_NUMBER + 16], exponent_digits[LONGEST_NUMBER + 1];
    text = trim_spaces(text);
    if (!text.size || text.size > LONGEST_NUMBER || text.data[0] > '9')
        return false;
    number->type = ITEM_INTEGER;
    if (spells_integer(text, &number->integer))
        return true;

    bool negative = skip_sign(&text);
    number->type = ITEM_REAL;
    if (parse_short_decimal(text, &number->real)) {
        number->real = negative ? -number->real : number->real;
        return true;
    }
    size_t whole = take_digits(&text, digits);
    size_t fraction = skip_one_of(&text, ".") ? take_digits(&text, digits + whole) : 0;
    int64_t exponent = 0;
    if (skip_one_of(&text, "eE")) {
        bool shrinks = skip_sign(&text);
        if (!take_digits(&text, exponent_digits) ||
            !parse_integer(bytes_of(exponent_digits), shrinks, &exponent) ||
            exponent > LARGEST_EXPONENT || exponent < -LARGEST_EXPONENT)
            return false;
    }
    if (text.size || whole + fraction == 0)
        return false;
    snprintf(digits + whole + fraction, 16, "e%d", (int)exponent - (int)fraction);
    number->real = negative ? -strtod(digits, NULL) : strtod(digits, NULL);
    return true;
}
