// What the cf_ and bf_ functions share.
#ifndef SKETCH_FILTER_SQL_H
#define SKETCH_FILTER_SQL_H

#include "sketches/filter.h"
#include "sketches/key_set.h"
#include "sqlite/aggregate.h"

enum { FILTER_FPR, FILTER_CAPACITY, FILTER_GROW, FILTER_SEED, FILTER_FINGERPRINT_BITS };

// The settings up to FILTER_SEED.
#define FILTER_SETTINGS                                                                            \
    {"fpr", SETTING_FRACTION, 0.01, MIN_FPR, .positional = true, .if_a_count = "capacity"},        \
        {"capacity", SETTING_WHOLE, DEFAULT_CAPACITY, 1, MAX_CAPACITY, .positional = true},        \
        {"grow", SETTING_SWITCH, .preset = true}, SEED_SETTING

struct filter_settings choose_filter_settings(const struct settings *given);

// A build that collects its keys before it makes the filter.
struct collector {
    struct filter_settings settings;
    bool has_capacity;
    struct key_set set;
};

bool collector_start(void *state, const struct settings *settings, struct call *call);
void collector_release(void *state, struct call *call);

static ALWAYS_INLINE bool collector_add(void *state, const struct item *value, int64_t weight,
                                        struct call *call) {
    (void)weight;
    struct collector *collector = state;
    return key_set_add(&collector->set, hash_item(value, collector->settings.seed), call);
}

// Sorts the keys, and gives the settings of a filter for them.
struct filter_settings collector_settle(struct collector *collector);

void describe_filter(const struct filter_settings *settings, unsigned layer_count, int64_t items,
                     double expected_fpr, struct json *json);

#endif
