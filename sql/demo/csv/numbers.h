// Tells numbers from text, under a decimal point or a decimal comma, and finds their units.
#ifndef DEMO_NUMBERS_H
#define DEMO_NUMBERS_H

#include "base/item.h"

enum decimal_mark { DECIMAL_POINT, DECIMAL_COMMA, DECIMAL_UNKNOWN };

// Reads 1,234.5, 1.234,5, 2.5E+02 and accountants' (5). What would lose something as a number is
// not one: 007, and an identifier of 19 digits.
bool read_number(struct bytes text, enum decimal_mark mark, struct item *number);

// Under either mark.
bool is_number(struct bytes text);

// The mark that the text needs to be a number, if it tells.
enum decimal_mark mark_shown_by(struct bytes text);

// A cell such as $5 or 120 ms.
struct amount {
    struct bytes unit;
    bool is_negated; // by a sign before the unit: -$5 or ($5)
    struct bytes digits;
};

bool split_amount(struct bytes text, struct amount *amount);
bool read_amount(const struct amount *amount, enum decimal_mark mark, struct item *number);

#endif
