#include "sqlite/keys/spellings.h"

#include "base/number.h"

#include <math.h>

// A text that rounds to a number is within 1e-15 of it, relatively. So its leading digits are those
// of one of the two numbers at this wider margin.
#define SPELLING_MARGIN 1e-14
enum { LEADING_DIGITS = 12, BOUND_SIZE = LEADING_DIGITS + 4, ASCII_END = 0x7F };

struct spelling_search {
    struct key_seeker seeker;
    struct call *call;
    bool has_started;
    char passed[BOUND_SIZE]; // no text from here up to `text` is left to be looked at
    const char *text;        // at the statement's row; NULL after the last text
    size_t text_size;
    uint8_t bound[BOUND_SIZE]; // the statement's parameter
    bool is_over;              // a spelling may exist, or the search failed
};

static bool is_ascii_at_start(const char *text) {
    for (size_t at = 0; at < BOUND_SIZE && text[at]; at++) {
        if (text[at] & 0x80)
            return false;
    }
    return true;
}

// Beyond ASCII, strcmp() would not follow the order of a UTF-16 database.
static void step_to_text(struct spelling_search *search) {
    struct item key = {.type = ITEM_NULL};
    if (next_row(search->seeker.keys, search->call))
        read_column(search->seeker.keys, 0, &key, search->call);
    search->text = key.type == ITEM_TEXT ? (const char *)key.bytes.data : NULL;
    search->text_size = key.bytes.size;
    search->is_over =
        search->call->status != STATUS_OK || (search->text && !is_ascii_at_start(search->text));
}

// The text may be the statement's own, so it is copied first.
static void seek_past_text(struct spelling_search *search, struct bytes text) {
    const struct key_seeker *seeker = &search->seeker;
    memcpy(search->bound, text.data, text.size);
    sqlite3_reset(seeker->keys);
    struct item bound = {ITEM_TEXT, .bytes = {search->bound, text.size}};
    if (bind_item(seeker->keys, seeker->parameter, &bound, search->call))
        step_to_text(search);
    else
        search->is_over = true;
}

// Seeks past a text that is just below: '4~' for '5'.
static void seek_to_text(struct spelling_search *search, const char from[BOUND_SIZE]) {
    uint8_t below[BOUND_SIZE];
    size_t size = strlen(from);
    memcpy(below, from, BOUND_SIZE);
    if (size) {
        below[size - 1]--;
        below[size++] = '~';
    }
    search->has_started = true;
    seek_past_text(search, (struct bytes){below, size});
}

// The size of the shortest start of the text that no number has, as "2026-" is, or 0.
static size_t size_of_hopeless_start(const char *text) {
    for (size_t at = 0; at < BOUND_SIZE - 1 && text[at]; at++) {
        bool is_sign_after_digit = strchr("+-", text[at]) && at && is_digit((uint8_t)text[at - 1]);
        if (is_sign_after_digit || !strchr("0123456789.eE+- \t\n\v\f\r", text[at]))
            return at + 1;
    }
    return 0;
}

// Steps will also do where a text is long, if at the cost of passing all its rows.
static void pass_text(struct spelling_search *search) {
    uint8_t beyond[BOUND_SIZE];
    size_t hopeless = size_of_hopeless_start(search->text);
    if (hopeless && search->text[hopeless] != ASCII_END) {
        memcpy(beyond, search->text, hopeless);
        beyond[hopeless] = ASCII_END;
        seek_past_text(search, (struct bytes){beyond, hopeless + 1});
    } else if (search->seeker.are_distinct || search->text_size > BOUND_SIZE) {
        step_to_text(search);
    } else {
        seek_past_text(search, (struct bytes){(const uint8_t *)search->text, search->text_size});
    }
}

// Looks at the texts from `from` to just before `to`.
static void search_range(struct spelling_search *search, const char from[BOUND_SIZE],
                         const char to[BOUND_SIZE]) {
    if (search->is_over)
        return;
    if (!search->has_started || strcmp(from, search->passed) < 0 ||
        (search->text && strcmp(search->text, from) < 0))
        seek_to_text(search, from);
    while (!search->is_over && search->text && strcmp(search->text, to) < 0) {
        if (sqlite3_column_int(search->seeker.keys, 1))
            search->is_over = true;
        else
            pass_text(search);
    }
    memcpy(search->passed, to, BOUND_SIZE);
}

// The texts that have the first `length` characters of `start`, and then one from `first` to just
// before `end`. A `first` of NUL takes in the text that stops there.
static void search_after(struct spelling_search *search, const char *start, size_t length,
                         char first, char end) {
    char from[BOUND_SIZE] = "", to[BOUND_SIZE] = "";
    memcpy(from, start, length);
    memcpy(to, start, length);
    from[length] = first;
    to[length] = end;
    search_range(search, from, to);
}

// The sign, if it is a minus, and the leading digits.
static void write_leading_digits(double number, char digits[BOUND_SIZE]) {
    double magnitude = fabs(number);
    double scaled = magnitude * pow(10, LEADING_DIGITS - 1 - floor(log10(magnitude)));
    // The logarithm may have been rounded across a power of ten, so there may be a digit too few.
    sqlite3_snprintf(BOUND_SIZE, digits, "%s%lld", number < 0 ? "-" : "",
                     (long long)(scaled * 100));
    digits[(number < 0) + LEADING_DIGITS] = '\0';
}

// The texts that have at least `shortest` of the digits' characters, and then a point, a space or
// nothing; or that have them all. It stops at the first prefix that no further text has.
static void search_along_digits(struct spelling_search *search, const char *digits,
                                size_t shortest) {
    size_t whole = strlen(digits);
    for (size_t length = shortest; length <= whole; length++) {
        search_after(search, digits, length, '\0', length < whole ? '0' : '~');
        if (search->is_over || !search->text || strncmp(search->text, digits, length) > 0)
            return;
    }
}

static void search_for_number(struct spelling_search *search, double number) {
    char below[BOUND_SIZE], above[BOUND_SIZE];
    write_leading_digits(number * (1 - SPELLING_MARGIN), below);
    write_leading_digits(number * (1 + SPELLING_MARGIN), above);
    size_t sign = number < 0, shared = sign;
    while (below[shared] && below[shared] == above[shared])
        shared++;
    search_after(search, "", 0, '\0', '-');    // a space or a plus
    search_after(search, "-", sign, '.', '1'); // a point or a zero
    search_along_digits(search, below, sign + 1);
    search_along_digits(search, above, shared + 1);
    size_t significant = sign + LEADING_DIGITS;
    while (above[significant - 1] == '0')
        significant--;
    for (size_t length = sign + LEADING_DIGITS - 1; length >= significant; length--)
        search_after(search, above, length, ':', '~'); // an exponent, in place of zeros
}

bool seek_spellings(struct key_seeker seeker, const double *number, bool *may_exist,
                    struct call *call) {
    struct spelling_search search = {.seeker = seeker, .call = call};
    // Any digits can spell zero or infinity, given an exponent that is large enough.
    if (number && fabs(*number) > 1e-200 && fabs(*number) < 1e200)
        search_for_number(&search, *number);
    else
        search_after(&search, "", 0, '\0', ':');
    sqlite3_reset(seeker.keys);
    sqlite3_bind_null(seeker.keys, seeker.parameter);
    *may_exist = search.is_over;
    return call->status == STATUS_OK;
}
