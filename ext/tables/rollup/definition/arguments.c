#include "tables/rollup/definition/arguments.h"

enum { ROLLUP_SCHEMA_ARGUMENT = 1, ROLLUP_NAME_ARGUMENT, FIRST_ROLLUP_ARGUMENT };
enum { FOLLOW_SETTING, MEMORY_SETTING, REFRESH_SETTING };

static const struct setting rollup_settings[] = {
    [FOLLOW_SETTING] = {"follow", SETTING_WORD, .words = follow_words},
    [MEMORY_SETTING] = {"cache", SETTING_WHOLE, 64, .least = 1, .most = 1e6},
    [REFRESH_SETTING] = {"refresh", SETTING_WHOLE, -1, .most = 1e15},
    {0},
};

// The name in `name=value`, or NO_TOKEN. It may all be in quotes, as a function's settings are.
static struct token name_of_setting(const char *argument, struct bytes *value) {
    *value = bytes_of(argument);
    struct token name = next_term(value);
    bool is_quoted = name.type == TOKEN_STRING || name.type == TOKEN_QUOTED_NAME;
    if (is_quoted && first_term(*value).type == TOKEN_END) {
        *value = inside_group(name);
        name = next_term(value);
    }
    return name.type == TOKEN_WORD && skip_term(value, "=") ? name : NO_TOKEN;
}

static bool is_known_setting(struct token name) {
    for (const struct setting *setting = rollup_settings; setting->name; setting++) {
        if (token_is(name, setting->name))
            return true;
    }
    return token_is(name, "history");
}

// After a change of definition, the new rollup has the name of the one that it took over from.
static bool parse_predecessor(struct rollup *rollup, struct bytes value, struct call *call) {
    struct token name = next_token(&value);
    if (!(token_is_name(name) || name.type == TOKEN_STRING) || first_term(value).type != TOKEN_END)
        return fail(call, "history must be the name of one rollup in the same database");
    if (!token_spells(name, rollup->name))
        rollup->predecessor = copy_name(&rollup->pool, name, call);
    return call->status == STATUS_OK;
}

static bool parse_rollup_settings(struct rollup *rollup, int count, const char *const *arguments,
                                  struct call *call) {
    sqlite3_str *text = sqlite3_str_new(NULL);
    for (int index = 0; index < count; index++) {
        struct bytes value;
        if (token_is(name_of_setting(arguments[index], &value), "history")) {
            parse_predecessor(rollup, value, call);
            continue;
        }
        for (struct bytes rest = bytes_of(arguments[index]); rest.size;)
            append_unquoted(text, next_token(&rest));
        sqlite3_str_appendall(text, ",");
    }
    const char *pairs = finish_in_pool(&rollup->pool, text, call);
    struct settings settings;
    if (call->status != STATUS_OK ||
        !parse_settings_text(bytes_of(pairs), rollup_settings, NO_RULES, &settings, call))
        return false;
    rollup->follow = follow_mode_at((int)settings.values[FOLLOW_SETTING]);
    rollup->budget = (uint64_t)settings.values[MEMORY_SETTING] * 1000000;
    rollup->most_pending = (int64_t)settings.values[REFRESH_SETTING];
    return rollup->most_pending < 0 || rollup->follow->follows_additions ||
           fail(call, "with follow=none no change is ever pending; leave out refresh");
}

bool check_column_names(const struct select *select, const char *rollup_name, struct call *call) {
    for (int index = 0; index < select->column_count; index++) {
        const char *name = select->columns[index].name;
        if (sqlite3_stricmp(name, rollup_name) == 0)
            return fail(call,
                        "the column %.40s has the name of the rollup, which is that of its "
                        "column for commands; give one of them another name",
                        name);
        bool is_taken = sqlite3_stricmp(name, ROLLUP_TOKEN_NAME) == 0 || is_own_column(name);
        for (int earlier = 0; earlier < index; earlier++)
            is_taken |= sqlite3_stricmp(name, select->columns[earlier].name) == 0;
        if (is_taken)
            return fail(call, "the name %.40s is taken; give the column another with AS", name);
    }
    return true;
}

// SQLite has split the arguments at each comma, so the SELECT is put together again.
bool parse_rollup(struct rollup *rollup, int argc, const char *const *argv, struct call *call) {
    struct pool *pool = &rollup->pool;
    rollup->schema = pool_copy_text(pool, bytes_of(argv[ROLLUP_SCHEMA_ARGUMENT]), call);
    rollup->name = pool_copy_text(pool, bytes_of(argv[ROLLUP_NAME_ARGUMENT]), call);
    struct bytes value;
    int first = FIRST_ROLLUP_ARGUMENT;
    while (first < argc && name_of_setting(argv[first], &value).type != TOKEN_END)
        first++;
    sqlite3_str *text = sqlite3_str_new(NULL);
    for (int index = first; index < argc; index++)
        sqlite3_str_appendf(text, "%s%s", index > first ? ", " : "", argv[index]);
    const char *select = finish_in_pool(pool, text, call);
    if (call->status != STATUS_OK)
        return false;
    if (argc - first > 1 && is_known_setting(name_of_setting(argv[argc - 1], &value)))
        return fail(call, "settings come before the SELECT: sketch_rollup(%.40s, SELECT ...)",
                    argv[argc - 1]);
    return parse_rollup_settings(rollup, first - FIRST_ROLLUP_ARGUMENT,
                                 argv + FIRST_ROLLUP_ARGUMENT, call) &&
           parse_select(bytes_of(select), &rollup->select, pool, call) &&
           check_column_names(&rollup->select, rollup->name, call);
}
