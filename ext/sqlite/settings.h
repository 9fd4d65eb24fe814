// A function's settings: numbers in order, then texts of name=value pairs.
#ifndef SKETCH_SETTINGS_H
#define SKETCH_SETTINGS_H

#include "sqlite/shares.h"

enum { MAX_SETTINGS = 7, MAX_SETTING_ARGUMENTS = 3 };

enum setting_type {
    SETTING_WHOLE,    // from `least` to `most`
    SETTING_FRACTION, // from `least`, and below 1
    SETTING_SHARES,   // from 0 to 1, or a list of such; a function has at most one
    SETTING_SWITCH,
    SETTING_WORD, // one of `words`, as its position there
};

struct setting {
    const char *name; // NULL ends a list
    enum setting_type type;
    double preset;
    double least;
    double most;
    bool positional;          // such settings come first
    bool depends_on_order;    // with this switch on, the sketch depends on the order of its values
    const char *replaces;     // a setting that says the same in another way
    const char *if_a_count;   // the setting that a count in place of this fraction was meant for
    const char *const *words; // ends with NULL
};

#define SEED_SETTING                                                                               \
    { "seed", SETTING_WHOLE, .most = UINT32_MAX }

// By position in the list.
struct settings {
    double values[MAX_SETTINGS];
    bool given[MAX_SETTINGS];
    value_rules rules;
    struct shares shares; // in place of a value, for SETTING_SHARES; it must be last
};

// The settings that a sketch has beside its own list. They become its `rules`.
enum rule_settings {
    NO_RULES,
    RULES_OF_VALUES,  // affinity, collate
    RULES_OF_NUMBERS, // invalid
};

// Reads the arguments from `first` on. With none there, it gives the presets.
bool parse_sketch_settings(struct request *request, int first, const struct setting *list,
                           enum rule_settings rules, struct settings *settings);

static inline bool parse_settings(struct request *request, int first, const struct setting *list,
                                  struct settings *settings) {
    return parse_sketch_settings(request, first, list, NO_RULES, settings);
}

// The same, from one text of name=value pairs.
bool parse_settings_text(struct bytes pairs, const struct setting *list, enum rule_settings rules,
                         struct settings *settings, struct call *call);

// A copy needs only this many bytes from the start. The rest is room for shares that is not in use.
static inline size_t settings_size(const struct settings *settings) {
    return offsetof(struct settings, shares.values) + settings->shares.count * sizeof(double);
}

bool settings_equal(const struct settings *a, const struct settings *b);

// Whatever its letter case and spaces.
bool spells_word(struct bytes text, const char *word);

#endif
