#include "sqlite/settings.h"

#include "base/number.h"
#include "base/phrase.h"

#include <math.h>

enum { RULE_AFFINITY, RULE_COLLATE, RULE_COUNT };

static const struct setting value_rule_settings[RULE_COUNT] = {
    [RULE_AFFINITY] = {"affinity", SETTING_WORD, .words = affinity_names},
    [RULE_COLLATE] = {"collate", SETTING_WORD, .words = collation_names},
};

enum { INVALID_IS_ERROR, INVALID_IS_SKIPPED };

static const char *const invalid_words[] = {"error", "skip", NULL};
static const struct setting invalid_setting = {"invalid", SETTING_WORD, .words = invalid_words};

struct parser {
    struct call *call;
    struct request *request; // NULL if there is only a text
    int first;
    enum rule_settings rules;
    struct shares *shares;
    size_t own_count; // the settings before the rules
    struct setting list[MAX_SETTINGS + RULE_COUNT + 1];
    double values[MAX_SETTINGS + RULE_COUNT];
    bool given[MAX_SETTINGS + RULE_COUNT];
};

bool spells_word(struct bytes text, const char *word) {
    for (size_t i = 0; i < text.size; i++) {
        uint8_t letter = text.data[i];
        if (is_space(letter))
            continue;
        word += *word == ' ';
        if (!*word || lower_case(letter) != (uint8_t)*word)
            return false;
        word++;
    }
    return !*word;
}

static struct item text_item(struct bytes text) {
    return (struct item){.type = ITEM_TEXT, .bytes = trim_spaces(text)};
}

static bool read_number(const struct item *item, double *value) {
    struct item number;
    if (!item_as_number(item, &number))
        return false;
    *value = item_as_real(&number);
    return true;
}

static bool read_setting(const struct setting *setting, const struct item *item, double *value) {
    static const char *const switch_words[] = {"off", "on", "false", "true", "no",
                                               "yes", "0",  "1",     NULL};
    if (setting->type == SETTING_WHOLE)
        return read_number(item, value) && *value == floor(*value) && *value >= setting->least &&
               *value <= setting->most;
    if (setting->type == SETTING_FRACTION) // SQLite may round a literal at the limit to below it
        return read_number(item, value) && *value >= setting->least * (1 - 1e-12) && *value < 1;

    bool is_switch = setting->type == SETTING_SWITCH;
    const char *const *words = is_switch ? switch_words : setting->words;
    for (unsigned i = 0; words[i]; i++) {
        *value = is_switch ? i % 2 : i;
        if (spells_word(item->bytes, words[i]))
            return true;
    }
    return false;
}

static struct phrase allowed_values(const struct setting *setting) {
    struct phrase allowed = {""};
    if (setting->type == SETTING_WHOLE)
        extend_phrase(&allowed, "a whole number from %s to %s", real_numeral(setting->least).text,
                      real_numeral(setting->most).text);
    else if (setting->type == SETTING_FRACTION)
        extend_phrase(&allowed, "at least %s and below 1", real_numeral(setting->least).text);
    else if (setting->type == SETTING_SWITCH)
        extend_phrase(&allowed, "on or off");
    for (const char *const *word = setting->words; word && *word; word++)
        extend_phrase(&allowed, "%s%s",
                      word == setting->words ? ""
                      : word[1]              ? ", "
                                             : " or ",
                      *word);
    return allowed;
}

// For counts where fractions belong: "; did you mean 'width=300, depth=4'?"
static struct phrase suggest_names(const struct parser *parser) {
    struct phrase cure = {""};
    struct request *request = parser->request;
    const struct setting *setting = parser->list;
    for (int index = parser->first; request && index < request->argc && setting->positional;
         index++, setting++) {
        struct item item;
        double count;
        if (setting->if_a_count && argument_item(request, index, &item) &&
            read_number(&item, &count) && count >= 1 && count == floor(count))
            extend_phrase(&cure, "%s%s=%s", *cure.text ? ", " : "; did you mean '",
                          setting->if_a_count, real_numeral(count).text);
    }
    extend_phrase(&cure, "%s", *cure.text ? "'?" : "");
    return cure;
}

static bool assign_setting(struct parser *parser, size_t index, const struct item *item) {
    const struct setting *setting = &parser->list[index];
    struct call *call = parser->call;
    if (parser->given[index])
        return fail(call, "%s is given twice", setting->name);
    parser->given[index] = true;
    if (setting->type == SETTING_SHARES)
        return read_shares(item, setting->name, parser->shares, call);
    return read_setting(setting, item, &parser->values[index]) ||
           fail(call, "%s must be %s, not %s%s", setting->name, allowed_values(setting).text,
                quote_item(item).text, suggest_names(parser).text);
}

static struct phrase setting_names(const struct setting *list) {
    struct phrase names = {""};
    for (const struct setting *setting = list; setting->name; setting++)
        extend_phrase(&names, "%s%s", setting == list ? "" : ", ", setting->name);
    extend_phrase(&names, "%s", list->name ? "" : "none");
    return names;
}

static bool fail_not_a_pair(struct parser *parser, const struct item *item) {
    return fail(parser->call, "expected name=value, not %s; the settings are: %s",
                quote_item(item).text, setting_names(parser->list).text);
}

static bool parse_pair(struct parser *parser, struct bytes pair) {
    const uint8_t *equals = memchr(pair.data, '=', pair.size);
    if (!equals) {
        struct item whole = text_item(pair);
        return whole.bytes.size == 0 || fail_not_a_pair(parser, &whole);
    }
    size_t name_size = (size_t)(equals - pair.data);
    struct item name = text_item((struct bytes){pair.data, name_size});
    struct item value = text_item((struct bytes){equals + 1, pair.size - name_size - 1});
    for (size_t index = 0; parser->list[index].name; index++) {
        if (spells_word(name.bytes, parser->list[index].name))
            return assign_setting(parser, index, &value);
    }
    return fail(parser->call, "unknown setting %s; the settings are: %s", quote_item(&name).text,
                setting_names(parser->list).text);
}

// A comma inside brackets belongs to a list.
static size_t end_of_pair(struct bytes text, size_t start) {
    bool is_in_list = false;
    size_t end = start;
    for (; end < text.size && (is_in_list || text.data[end] != ','); end++)
        is_in_list = text.data[end] == '[' || (is_in_list && text.data[end] != ']');
    return end;
}

static bool parse_pairs(struct parser *parser, struct bytes text) {
    for (size_t start = 0, end; start <= text.size; start = end + 1) {
        end = end_of_pair(text, start);
        if (!parse_pair(parser, (struct bytes){text.data + start, end - start}))
            return false;
    }
    return true;
}

static bool check_one_way(const struct parser *parser) {
    const struct setting *list = parser->list;
    for (size_t i = 0; list[i].name; i++) {
        for (size_t j = 0; parser->given[i] && list[i].replaces && j < i; j++) {
            if (parser->given[j] && strcmp(list[i].replaces, list[j].name) == 0)
                return fail(parser->call, "give %s or %s, not both", list[j].name, list[i].name);
        }
    }
    return true;
}

// The room for shares is large, and is not cleared.
static void use_presets(const struct setting *list, struct settings *settings) {
    memset(settings, 0, offsetof(struct settings, shares.values));
    for (size_t index = 0; list[index].name; index++)
        settings->values[index] = list[index].preset;
}

static void start_parser(struct parser *parser, const struct setting *list,
                         struct settings *settings) {
    parser->shares = &settings->shares;
    for (; list[parser->own_count].name; parser->own_count++)
        parser->list[parser->own_count] = list[parser->own_count];
    if (parser->rules == RULES_OF_VALUES)
        memcpy(parser->list + parser->own_count, value_rule_settings, sizeof value_rule_settings);
    else if (parser->rules == RULES_OF_NUMBERS)
        parser->list[parser->own_count] = invalid_setting;
}

static value_rules parsed_rules(const struct parser *parser) {
    const double *words = parser->values + parser->own_count;
    if (parser->rules == RULES_OF_NUMBERS)
        return words[0] == INVALID_IS_SKIPPED ? RULE_SKIPS_INVALID : 0;
    return rules_of((enum affinity)words[RULE_AFFINITY], (enum collation)words[RULE_COLLATE]);
}

// Puts what was given in place of the presets.
static bool finish_parser(const struct parser *parser, struct settings *settings) {
    for (size_t index = 0; index < parser->own_count; index++) {
        settings->given[index] = parser->given[index];
        if (parser->given[index])
            settings->values[index] = parser->values[index];
    }
    settings->rules = parsed_rules(parser);
    return check_one_way(parser);
}

// Settings in several texts come after all that are known by their positions.
static bool have_equals_signs_from(const struct request *request, int first) {
    for (int index = first; index < request->argc; index++) {
        sqlite3_value *argument = request->argv[index];
        const unsigned char *text =
            sqlite3_value_type(argument) == SQLITE_TEXT ? sqlite3_value_text(argument) : NULL;
        if (!text || !strchr((const char *)text, '='))
            return false;
    }
    return true;
}

static bool parse_argument(struct parser *parser, int index) {
    struct item item, number;
    if (!argument_item(parser->request, index, &item))
        return false;
    size_t position = (size_t)(index - parser->first);
    bool is_pairs = item.type == ITEM_TEXT && !item_as_number(&item, &number);
    if (is_pairs && parser->list[position].type == SETTING_SHARES) // unless it is a list
        is_pairs = memchr(item.bytes.data, '=', item.bytes.size) != NULL;
    bool is_last = index + 1 == parser->request->argc;
    if (is_pairs && (is_last || have_equals_signs_from(parser->request, index)))
        return parse_pairs(parser, item.bytes);
    if (!parser->list[position].positional)
        return fail_not_a_pair(parser, &item);
    return assign_setting(parser, position, &item);
}

bool parse_sketch_settings(struct request *request, int first, const struct setting *list,
                           enum rule_settings rules, struct settings *settings) {
    use_presets(list, settings);
    if (first >= request->argc)
        return true;
    struct parser parser = {
        .call = &request->call, .request = request, .first = first, .rules = rules};
    start_parser(&parser, list, settings);
    for (int index = first; index < request->argc; index++) {
        if (!parse_argument(&parser, index))
            return false;
    }
    return finish_parser(&parser, settings);
}

bool parse_settings_text(struct bytes pairs, const struct setting *list, enum rule_settings rules,
                         struct settings *settings, struct call *call) {
    use_presets(list, settings);
    struct parser parser = {.call = call, .rules = rules};
    start_parser(&parser, list, settings);
    return parse_pairs(&parser, pairs) && finish_parser(&parser, settings);
}

bool settings_equal(const struct settings *a, const struct settings *b) {
    for (size_t index = 0; index < MAX_SETTINGS; index++) {
        if (a->values[index] != b->values[index])
            return false;
    }
    return a->rules == b->rules && shares_equal(&a->shares, &b->shares);
}
