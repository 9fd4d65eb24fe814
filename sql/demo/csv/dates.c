#include "dates.h"

#include "scan.h"

// Years of two digits are 1969 to 2068, as in POSIX.
enum { FIRST_SHORT_YEAR = 69, NO_TIME = -1 };

static const char *const months[] = {"january",   "february", "march",    "april",
                                     "may",       "june",     "july",     "august",
                                     "september", "october",  "november", "december"};

static int month_named(struct bytes word) {
    for (int month = 1; word.size >= 3 && month <= 12; month++) {
        if (begins_word(word, months[month - 1]))
            return month;
    }
    return 0;
}

static void skip_weekday(struct bytes *text) {
    static const char *const weekdays[] = {"mon", "tue", "wed", "thu", "fri", "sat", "sun"};
    struct bytes rest = *text, word = take_while(&rest, is_letter);
    skip_any(&rest, ",");
    if (word.size < 3 || !skip_any(&rest, " "))
        return;
    for (size_t day = 0; day < 7; day++) {
        if (begins_word(take(&(struct bytes){word.data, word.size}, 3), weekdays[day]))
            *text = rest;
    }
}

static struct date_part take_digits(struct bytes *text) {
    struct bytes digits = take_while(text, is_digit);
    struct date_part part = {0, digits.size};
    for (size_t at = 0; at < digits.size && at < 4; at++)
        part.number = 10 * part.number + digits.data[at] - '0';
    return part;
}

// One of the first two parts, and the gap after it. The gap is empty if there is no such part.
static struct bytes take_part(struct bytes *text, struct date_part *part) {
    *part = take_digits(text);
    struct bytes word = take_while(text, is_letter), gap = *text;
    bool is_ordinal = word.size == 2 && (is_word(word, "st") || is_word(word, "nd") ||
                                         is_word(word, "rd") || is_word(word, "th"));
    bool is_part = part->digits ? word.size == 0 || is_ordinal : word.size > 0;
    if (is_part && !part->digits)
        part->number = month_named(word);
    gap.size = is_part ? skip_all(text, "-.,/ ") : 0;
    return gap;
}

static bool skip_sixtieths(struct bytes *text) {
    struct bytes rest = *text;
    if (!skip_any(&rest, ":"))
        return false;
    struct date_part part = take_digits(&rest);
    if (part.digits != 2 || part.number >= 60)
        return false;
    *text = rest;
    return true;
}

static bool take_clock(struct bytes *text, struct time_of_day *time) {
    struct date_part hour = take_digits(text);
    time->hour = hour.number;
    time->clock = *text;
    if (hour.digits < 1 || hour.digits > 2 || !skip_sixtieths(text))
        return false;
    bool has_seconds = skip_sixtieths(text);
    time->clock.size -= text->size;
    if (has_seconds && text->size > 1 && is_digit(text->data[1]) && skip_any(text, ".,"))
        time->fraction = take_while(text, is_digit);

    struct bytes rest = *text;
    if (!skip_any(&rest, " "))
        skip_text(&rest, NARROW_SPACE);
    bool is_afternoon = skip_word(&rest, "pm");
    if (!is_afternoon && !skip_word(&rest, "am"))
        return hour.number <= 23;
    *text = rest;
    time->hour = hour.number % 12 + (is_afternoon ? 12 : 0);
    return hour.number <= 12;
}

// +01:00 or +0100. After seconds PostgreSQL's +01 will do, which 12:30-15 must not pass for.
static bool take_offset(struct bytes *text, struct time_of_day *time) {
    struct bytes rest = *text;
    if (!skip_any(&rest, "+-"))
        return false;
    struct bytes digits = take_while(&rest, is_digit), minutes = bytes_of("00");
    if (digits.size == 4)
        minutes = (struct bytes){digits.data + 2, 2};
    else if (digits.size == 2 && skip_any(&rest, ":"))
        minutes = take_while(&rest, is_digit);
    else if (digits.size != 2 || time->clock.size < strlen(":30:59"))
        return false;
    if (digits.data[0] > '1' || minutes.size != 2 || minutes.data[0] > '5')
        return false;
    memcpy(time->zone, text->data, 3);
    time->zone[3] = ':';
    memcpy(time->zone + 4, minutes.data, 2);
    *text = rest;
    return true;
}

// A name such as CST is not taken, since it means several zones.
static void take_any_zone(struct bytes *text, struct time_of_day *time) {
    struct bytes rest = *text;
    skip_any(&rest, " ");
    bool is_utc = skip_word(&rest, "z") || skip_word(&rest, "utc") || skip_word(&rest, "gmt");
    if (is_utc)
        memcpy(time->zone, "Z", sizeof "Z");
    bool has_offset = take_offset(&rest, time);
    // JavaScript adds the zone's name: GMT+0100 (Central European Standard Time)
    if (is_utc && has_offset && skip_text(&rest, " ("))
        take(&rest, rest.size);
    if (is_utc || has_offset)
        *text = rest;
}

// What follows the third part.
static bool read_time(struct bytes text, struct time_of_day *time) {
    if (text.size == 0)
        return true;
    if (!skip_any(&text, "tT:")) {
        skip_any(&text, ",");
        if (!skip_all(&text, " "))
            return false;
    }
    if (!take_clock(&text, time))
        return false;
    take_any_zone(&text, time);
    return text.size == 0;
}

// C's ctime() and many logs put the year last: 04:47:44 2005, with a zone before or after the year.
static bool read_time_and_year(struct bytes text, struct date *date) {
    if (!take_clock(&text, &date->time))
        return false;
    take_any_zone(&text, &date->time);
    skip_all(&text, " ");
    date->parts[2] = take_digits(&text);
    if (!date->time.zone[0])
        take_any_zone(&text, &date->time);
    return date->parts[2].digits == 4 && text.size == 0;
}

// 1-2-2025, 1/2/2025, 1.2.2025 or 1. 2. 2025
static bool are_gaps_of_numbers(struct bytes first, struct bytes second) {
    bool is_spaced = bytes_equal(first, bytes_of(". "));
    return (first.size == 1 || is_spaced) && starts_with_any(first, "-./") &&
           second.data[0] == first.data[0];
}

// Such as 1.13.10
static bool is_version(const struct date_part *parts, struct bytes text, struct bytes first_gap) {
    bool has_short_part = parts[0].digits == 1 || (parts[0].digits == 2 && parts[1].digits == 1);
    return has_short_part && parts[1].digits && parts[2].digits == 2 && text.size == 0 &&
           bytes_equal(first_gap, bytes_of("."));
}

static bool may_be_year(struct date_part part) {
    return part.digits == 2 || (part.digits == 4 && part.number >= 1000 && part.number < 3000);
}

static bool may_be_day(struct date_part part) {
    return part.digits >= 1 && part.digits <= 2 && part.number >= 1 && part.number <= 31;
}

// For a text that cannot be read. A word between a day and a year may be another language's month.
static enum likeness likeness_of(const struct date_part *parts, struct bytes rest) {
    bool names_month =
        (!parts[0].digits && parts[0].number) || (!parts[1].digits && parts[1].number);
    bool ends_in_year = may_be_day(parts[0]) && may_be_year(parts[2]) &&
                        (may_be_day(parts[1]) || (!parts[1].digits && parts[2].digits == 4));
    bool starts_with_year = may_be_year(parts[0]) && may_be_day(parts[1]) && may_be_day(parts[2]);
    bool goes_on = starts_with_any(rest, "."); // as an address does
    return names_month || ((ends_in_year || starts_with_year) && !goes_on) ? LIKE_A_DATE
                                                                           : UNLIKE_A_DATE;
}

static enum date_order evident_order(const struct date_part *parts) {
    if (!parts[0].digits)
        return ORDER_MDY;
    if (parts[0].digits == 4)
        return ORDER_YMD;
    return !parts[1].digits && parts[2].digits == 4 ? ORDER_DMY : ORDER_UNKNOWN;
}

enum likeness split_date(struct bytes text, struct date *date) {
    if (text.size > LONGEST_DATE)
        return UNLIKE_A_DATE;
    if (starts_with_any(text, "[") && drop_ending(&text, "]")) // as in a web server's log
        take(&text, 1);
    skip_weekday(&text);
    *date = (struct date){.time.hour = NO_TIME};
    struct date_part *parts = date->parts;
    struct bytes first_gap = take_part(&text, &parts[0]);
    if (!first_gap.size)
        return UNLIKE_A_DATE;
    struct bytes second_gap = take_part(&text, &parts[1]), from_third = text;
    parts[2] = take_digits(&text);
    if (!second_gap.size || !parts[2].digits)
        return text.size ? UNLIKE_A_DATE : likeness_of(parts, text);
    bool has_word = !parts[0].digits || !parts[1].digits;
    if (!has_word &&
        (!are_gaps_of_numbers(first_gap, second_gap) || is_version(parts, text, first_gap)))
        return UNLIKE_A_DATE;

    bool is_third_an_hour = has_word && parts[2].digits <= 2 && starts_with_any(text, ":") &&
                            second_gap.data[second_gap.size - 1] == ' ';
    bool is_read =
        is_third_an_hour ? read_time_and_year(from_third, date) : read_time(text, &date->time);
    date->evident_order = evident_order(parts);
    for (enum date_order order = ORDER_DMY; is_read && order < ORDER_UNKNOWN; order++) {
        if (day_in_order(date, order))
            return SHAPED_AS_A_DATE;
    }
    return likeness_of(parts, text);
}

static int days_in(int month, int year) {
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool is_leap_year = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && is_leap_year);
}

int day_in_order(const struct date *date, enum date_order order) {
    static const struct {
        int day, month, year;
    } places[] = {[ORDER_DMY] = {0, 1, 2}, [ORDER_MDY] = {1, 0, 2}, [ORDER_YMD] = {2, 1, 0}};
    if (date->evident_order != ORDER_UNKNOWN)
        order = date->evident_order;
    struct date_part day = date->parts[places[order].day], month = date->parts[places[order].month],
                     year = date->parts[places[order].year];
    if (!may_be_year(year) || !may_be_day(day) || month.digits > 2 || month.number < 1 ||
        month.number > 12)
        return 0;
    if (year.digits == 2)
        year.number += year.number < FIRST_SHORT_YEAR ? 2000 : 1900;
    if (day.number > days_in(month.number, year.number))
        return 0;
    return 10000 * year.number + 100 * month.number + day.number;
}

static uint8_t *put_two_digits(uint8_t *to, int number) {
    to[0] = (uint8_t)('0' + number / 10 % 10);
    to[1] = (uint8_t)('0' + number % 10);
    return to + 2;
}

static uint8_t *put_text(uint8_t *to, struct bytes text) {
    memcpy(to, text.data, text.size);
    return to + text.size;
}

struct bytes spell_date(const struct date *date, int day, struct spelled_date *room) {
    const struct time_of_day *time = &date->time;
    uint8_t *end = put_two_digits(room->text, day / 1000000);
    end = put_two_digits(end, day / 10000);
    *end++ = '-';
    end = put_two_digits(end, day / 100);
    *end++ = '-';
    end = put_two_digits(end, day);
    if (time->hour != NO_TIME) {
        *end++ = ' ';
        end = put_two_digits(end, time->hour);
        end = put_text(end, time->clock);
        if (time->fraction.size) {
            *end++ = '.';
            end = put_text(end, time->fraction);
        }
        end = put_text(end, bytes_of(time->zone));
    }
    return (struct bytes){room->text, (size_t)(end - room->text)};
}
