#include "base/iso_time.h"

#include "base/number.h"

#include <math.h>
#include <stdlib.h>

enum {
    SECOND_MS = 1000,
    MINUTE_MS = 60 * SECOND_MS,
    HOUR_MS = 60 * MINUTE_MS,
    DAY_MS = 24 * HOUR_MS,
    LAST_HOUR = 24, // SQLite reads up to 24:59:59
    LAST_ZONE_HOUR = 14,
    DAY_OF_BARE_TIMES = 2451545, // 2000-01-01
};

struct calendar_date {
    int year;
    int month;
    int day;
};

// The Gregorian calendar. Years are counted from March of -4800, which puts each leap day at the
// end of a year. From March on, every five months have 153 days. A day beyond the end of its month
// runs into the next, as in SQLite.
static int day_of_date(struct calendar_date date) {
    enum { DAYS_BEFORE_DAY_0 = 32045 };
    int years = date.year + 4800 - (date.month <= 2);
    int months = (date.month + 9) % 12;
    int leap_days = years / 4 - years / 100 + years / 400;
    return 365 * years + leap_days + (153 * months + 2) / 5 + date.day - DAYS_BEFORE_DAY_0;
}

// It starts from a year that cannot be too late, and walks forward.
static struct calendar_date date_of_day(int day) {
    struct calendar_date date = {day / 366 - 4714, 1, 1};
    while (day_of_date((struct calendar_date){date.year + 1, 1, 1}) <= day)
        date.year++;
    while (date.month < 12 &&
           day_of_date((struct calendar_date){date.year, date.month + 1, 1}) <= day)
        date.month++;
    date.day += day - day_of_date(date);
    return date;
}

// Reads a text from left to right. A mismatch sticks, so it is checked once, at the end.
struct time_reader {
    const uint8_t *next;
    const uint8_t *end;
    bool has_failed;
};

static inline bool accept_mark(struct time_reader *reader, uint8_t mark) {
    bool is_there = reader->next < reader->end && *reader->next == mark;
    reader->next += is_there;
    return is_there;
}

static inline void expect_mark(struct time_reader *reader, uint8_t mark) {
    reader->has_failed |= !accept_mark(reader, mark);
}

static inline bool accept_spaces(struct time_reader *reader) {
    const uint8_t *start = reader->next;
    while (reader->next < reader->end && is_space(*reader->next))
        reader->next++;
    return reader->next > start;
}

static inline int expect_two_digits(struct time_reader *reader, int least, int most) {
    const uint8_t *digits = reader->next;
    if (reader->end - digits < 2 || !is_digit(digits[0]) || !is_digit(digits[1])) {
        reader->has_failed = true;
        return least;
    }
    int number = 10 * (digits[0] - '0') + (digits[1] - '0');
    reader->next += 2;
    reader->has_failed |= number < least || number > most;
    return number;
}

static int expect_date(struct time_reader *reader) {
    struct calendar_date date;
    date.year = 100 * expect_two_digits(reader, 0, 99);
    date.year += expect_two_digits(reader, 0, 99);
    expect_mark(reader, '-');
    date.month = expect_two_digits(reader, 1, 12);
    expect_mark(reader, '-');
    date.day = expect_two_digits(reader, 1, 31);
    return day_of_date(date);
}

// In minutes.
static inline int expect_hours_and_minutes(struct time_reader *reader, int last_hour) {
    int hours = expect_two_digits(reader, 0, last_hour);
    expect_mark(reader, ':');
    return 60 * hours + expect_two_digits(reader, 0, 59);
}

// In milliseconds, rounded, but never up into the next second.
static int expect_fraction(struct time_reader *reader, struct time_spelling *spelling) {
    int tenths_of_ms = 0;
    for (int worth = 1000; reader->next < reader->end && is_digit(*reader->next); worth /= 10) {
        tenths_of_ms += worth * (*reader->next++ - '0');
        spelling->detail += spelling->detail + 1 < DETAIL_COUNT;
    }
    reader->has_failed |= spelling->detail == DETAIL_SECONDS;
    return tenths_of_ms >= 9990 ? 999 : (tenths_of_ms + 5) / 10;
}

static void accept_zone(struct time_reader *reader, struct time_spelling *spelling) {
    bool has_space = accept_spaces(reader);
    bool is_west = accept_mark(reader, '-');
    if (is_west || accept_mark(reader, '+')) {
        spelling->zone = has_space ? ZONE_SPACE_AND_OFFSET : ZONE_OFFSET;
        spelling->offset = (is_west ? -1 : 1) * expect_hours_and_minutes(reader, LAST_ZONE_HOUR);
    } else if (accept_mark(reader, 'Z') || accept_mark(reader, 'z')) {
        spelling->zone = ZONE_Z;
    }
    accept_spaces(reader);
}

// In milliseconds from midnight in UTC.
static int expect_time(struct time_reader *reader, struct time_spelling *spelling) {
    int ms = MINUTE_MS * expect_hours_and_minutes(reader, LAST_HOUR);
    spelling->detail = DETAIL_MINUTES;
    if (accept_mark(reader, ':')) {
        ms += SECOND_MS * expect_two_digits(reader, 0, 59);
        spelling->detail = DETAIL_SECONDS;
        if (accept_mark(reader, '.'))
            ms += expect_fraction(reader, spelling);
    }
    accept_zone(reader, spelling);
    return ms - MINUTE_MS * spelling->offset;
}

bool parse_iso_time(struct bytes text, struct iso_time *time) {
    struct time_reader reader = {text.data, text.data + text.size, false};
    struct time_spelling spelling = {.has_date = text.size > 4 && text.data[4] == '-'};
    int64_t ms = (int64_t)DAY_MS * (spelling.has_date ? expect_date(&reader) : DAY_OF_BARE_TIMES);
    if (spelling.has_date) {
        accept_spaces(&reader);
        for (; accept_mark(&reader, 'T'); accept_spaces(&reader))
            spelling.has_t = true;
    }
    if (!spelling.has_date || reader.next < reader.end)
        ms += expect_time(&reader, &spelling);
    *time = (struct iso_time){(double)ms / DAY_MS, spelling};
    return !reader.has_failed && reader.next == reader.end;
}

static void format_clock(struct phrase *out, int ms, const struct time_spelling *spelling) {
    extend_phrase(out, "%02d:%02d", ms / HOUR_MS, ms % HOUR_MS / MINUTE_MS);
    if (spelling->detail >= DETAIL_SECONDS)
        extend_phrase(out, ":%02d", ms % MINUTE_MS / SECOND_MS);
    if (spelling->detail > DETAIL_SECONDS) {
        struct phrase nanoseconds = {""};
        extend_phrase(&nanoseconds, "%03d000000", ms % SECOND_MS);
        extend_phrase(out, ".%.*s", spelling->detail - DETAIL_SECONDS, nanoseconds.text);
    }
    int minutes = abs(spelling->offset);
    if (spelling->zone == ZONE_Z)
        extend_phrase(out, "Z");
    else if (spelling->zone != ZONE_NONE)
        extend_phrase(out, "%s%c%02d:%02d", spelling->zone == ZONE_OFFSET ? "" : " ",
                      spelling->offset < 0 ? '-' : '+', minutes / 60, minutes % 60);
}

struct phrase format_iso_time(const struct iso_time *time) {
    const struct time_spelling *spelling = &time->spelling;
    int64_t local_ms = (int64_t)round(time->day * DAY_MS) + (int64_t)MINUTE_MS * spelling->offset;
    int day = (int)(local_ms / DAY_MS);
    int ms = (int)(local_ms % DAY_MS);
    struct phrase out = {""};
    if (spelling->has_date) {
        struct calendar_date date = date_of_day(day);
        extend_phrase(&out, "%04d-%02d-%02d", date.year, date.month, date.day);
        if (spelling->detail == DETAIL_NONE)
            return out;
        extend_phrase(&out, "%c", spelling->has_t ? 'T' : ' ');
    } else if (day > DAY_OF_BARE_TIMES && ms < HOUR_MS) {
        ms += DAY_MS; // the end of the day is 24:00, and not 00:00
    }
    format_clock(&out, ms, spelling);
    return out;
}
