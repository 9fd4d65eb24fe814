// What the filters' functions share.
#ifndef SKETCH_FILTER_SQL_H
#define SKETCH_FILTER_SQL_H

#include "base/map.h"
#include "sketches/membership/filter.h"
#include "sketches/membership/filter_elements.h"
#include "sketches/membership/key_set.h"
#include "sqlite/aggregate.h"

enum { FILTER_FPR, FILTER_CAPACITY, FILTER_GROW, FILTER_SEED, FILTER_FINGERPRINT_BITS };

// The settings up to FILTER_CAPACITY, and up to FILTER_SEED.
#define FILTER_SIZE_SETTINGS                                                                       \
    {"fpr", SETTING_FRACTION, DEFAULT_FPR, MIN_FPR, .positional = true, .if_a_count = "capacity"}, \
    {                                                                                              \
        "capacity", SETTING_WHOLE, DEFAULT_CAPACITY, 1, MAX_CAPACITY, .positional = true           \
    }
#define FILTER_SETTINGS FILTER_SIZE_SETTINGS, {"grow", SETTING_SWITCH, .preset = true}, SEED_SETTING

extern const struct setting growing_filter_settings[MAX_SETTINGS + 1];

struct filter_settings choose_filter_settings(const struct settings *given);

struct digest filter_live_digest(const struct settings *settings, const struct item *value);

// The fields that every filter's live model has.
#define FILTER_LIVE_MODEL(its_holder, its_digest, its_tally, its_look_up, its_elements)            \
    .holder = (its_holder), .digest_size = sizeof(struct digest), .digest = (its_digest),          \
    .tally = (its_tally), .look_up = (its_look_up), .is_filter = true, .elements = (its_elements)

// A build that collects its keys before it makes the filter: in the set, or with their counts.
struct collector {
    struct filter_settings settings;
    bool has_capacity;
    struct key_set set;
    struct map counts;
};

bool collector_start(void *state, const struct settings *settings, struct call *call);
void collector_release(void *state, struct call *call);

static ALWAYS_INLINE bool collector_add(void *state, const struct item *value, int64_t weight,
                                        struct call *call) {
    (void)weight;
    struct collector *collector = state;
    return key_set_add(&collector->set, hash_item(value, collector->settings.seed), call);
}

// The step of an aggregate whose holder adds with collector_add().
sqlite_callback collector_step;

add_function collector_count, collector_uncount;

// Sorts the set, and gives the settings of a filter for them.
struct filter_settings collector_settle(struct collector *collector);

// Gives 1 or 0, or a count.
typedef bool lookup_function(struct bytes blob, struct digest key, int64_t *answer,
                             struct call *call);

// K_contains or K_count, for any arguments.
void look_up_generally(sqlite3_context *context, sqlite3_value **argv, lookup_function *look_up);

// The value is hashed first, with the usual seed and rules, so that the hash is ready by the time
// that SQLite has handed over the BLOB. False if the arguments are not the usual ones.
static ALWAYS_INLINE bool look_up_usually(sqlite3_context *context, sqlite3_value **argv, int type,
                                          enum kind_id kind, lookup_function *look_up) {
    struct call call;
    struct item value;
    call_start(&call, &sqlite_host, context);
    if (RARELY(type == SQLITE_NULL) || !read_item_of_type(argv[1], type, &value, &call))
        return false;
    struct digest key = hash_item(&value, 0);
    compute_now(key.second);
    struct bytes blob;
    int64_t answer;
    if (RARELY(!value_is_sketch(argv[0], kind, &blob)) || RARELY(!header_is_usual(blob)))
        return false;
    if (USUALLY(look_up(blob, key, &answer, &call)))
        sqlite3_result_int64(context, answer);
    else
        raise_failure(context, &call);
    return true;
}

// To be inlined with a filter's lookup. Integers get a copy of their own.
static ALWAYS_INLINE void look_in_filter(sqlite3_context *context, sqlite3_value **argv,
                                         enum kind_id kind, lookup_function *look_up) {
    int type = sqlite3_value_type(argv[1]);
    if (!(USUALLY(type == SQLITE_INTEGER)
              ? look_up_usually(context, argv, SQLITE_INTEGER, kind, look_up)
              : look_up_usually(context, argv, type, kind, look_up)))
        look_up_generally(context, argv, look_up);
}

void describe_filter(const struct filter_settings *settings, unsigned layer_count, int64_t items,
                     double expected_fpr, struct json *json);

#endif
