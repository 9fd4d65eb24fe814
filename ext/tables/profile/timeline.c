#include "tables/profile/timeline.h"

static bool spells_offset(enum zone_style zone) {
    return zone == ZONE_OFFSET || zone == ZONE_SPACE_AND_OFFSET;
}

bool timeline_add(struct timeline *timeline, const struct iso_time *time, struct call *call) {
    const struct time_spelling *spelling = &time->spelling;
    timeline->has_dates = spelling->has_date;
    timeline->details[spelling->detail]++;
    if (spelling->detail != DETAIL_NONE) {
        timeline->separators[spelling->has_t]++;
        timeline->zones[spelling->zone]++;
    }
    if (spells_offset(spelling->zone)) {
        bool differs = timeline->has_offset && timeline->offset != spelling->offset;
        timeline->offset = differs ? 0 : spelling->offset;
        timeline->has_offset = true;
    }
    return quantile_add(&timeline->days, time->day, call);
}

// Of equals, the last.
static int most_frequent(const int64_t *counts, int length) {
    int most = 0;
    for (int index = 1; index < length; index++)
        most = counts[index] >= counts[most] ? index : most;
    return most;
}

struct phrase timeline_spell(const struct timeline *timeline, double day) {
    struct time_spelling spelling = {
        .has_date = timeline->has_dates,
        .has_t = most_frequent(timeline->separators, 2),
        .detail = most_frequent(timeline->details, DETAIL_COUNT),
        .zone = (enum zone_style)most_frequent(timeline->zones, ZONE_STYLE_COUNT),
    };
    if (spelling.detail != DETAIL_NONE && spells_offset(spelling.zone))
        spelling.offset = timeline->offset;
    return format_iso_time(&(struct iso_time){day, spelling});
}
