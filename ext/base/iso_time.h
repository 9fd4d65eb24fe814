// ISO 8601 dates and times, as SQLite's date functions read them: 2026-12-24, 15:40, or both with a
// space or a T between. A time may go on with seconds, their fraction, and a zone: Z or +01:00.
#ifndef SKETCH_ISO_TIME_H
#define SKETCH_ISO_TIME_H

#include "base/item.h"
#include "base/phrase.h"

// How much of the time is written. Each step beyond seconds is a digit of their fraction.
enum { DETAIL_NONE, DETAIL_MINUTES, DETAIL_SECONDS, DETAIL_COUNT = DETAIL_SECONDS + 10 };

enum zone_style { ZONE_NONE, ZONE_Z, ZONE_OFFSET, ZONE_SPACE_AND_OFFSET, ZONE_STYLE_COUNT };

struct time_spelling {
    bool has_date;
    bool has_t;
    int detail;
    enum zone_style zone;
    int offset; // in minutes east of UTC
};

// `day` is the Julian day plus a half, so that midnight in UTC is whole. It is good to the
// millisecond. A time with no date is on 2000-01-01.
struct iso_time {
    double day;
    struct time_spelling spelling;
};

// False unless all of the text is such a date or time.
bool parse_iso_time(struct bytes text, struct iso_time *time);

// What is finer than the spelling is cut off.
struct phrase format_iso_time(const struct iso_time *time);

#endif
