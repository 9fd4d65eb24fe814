// Reads dates such as 25.12.2025, 12/25/25 2:30 PM and Sun Dec 04 04:47:44 2005, and spells them as
// ISO 8601 does.
#ifndef DEMO_DATES_H
#define DEMO_DATES_H

#include "base/bytes.h"

// Where the day, the month and the year stand.
enum date_order { ORDER_DMY, ORDER_MDY, ORDER_YMD, ORDER_UNKNOWN };

// A longer cell is no date.
enum { LONGEST_DATE = 80 };

struct date_part {
    int number;    // 0 for a word that names no month
    size_t digits; // 0 for a word
};

struct time_of_day {
    int hour;              // -1 if there is no time
    struct bytes clock;    // :30 or :30:59
    struct bytes fraction; // of a second
    char zone[sizeof "+01:00"];
};

struct date {
    struct date_part parts[3];
    enum date_order evident_order; // if its spelling leaves only one
    struct time_of_day time;
};

enum likeness { UNLIKE_A_DATE, LIKE_A_DATE, SHAPED_AS_A_DATE };

// The date is filled in only for SHAPED_AS_A_DATE. One with no year, say, is only like a date.
enum likeness split_date(struct bytes text, struct date *date);

// The day as a number such as 20251225, or 0 if in that order there is no such day.
int day_in_order(const struct date *date, enum date_order order);

struct spelled_date {
    uint8_t text[sizeof "2025-12-25 14" + LONGEST_DATE + sizeof "+01:00"];
};

struct bytes spell_date(const struct date *date, int day, struct spelled_date *room);

#endif
