#include "tables/live/definition.h"

#include "base/number.h"
#include "base/phrase.h"
#include "sqlite/table_plan.h"
#include "sqlite/tokens.h"

#include <stdio.h>

enum { SCHEMA_ARGUMENT = 1, NAME_ARGUMENT, FIRST_OWN_ARGUMENT };

static const struct setting cache_setting = {"cache", SETTING_WHOLE, 64, .least = 1, .most = 1e6};

// A quotation mark that is doubled inside the name stays so.
static struct bytes without_quotes(struct token name) {
    return name.type == TOKEN_QUOTED_NAME ? inside_group(name) : name.text;
}

static bool is_part_of_type(struct token term) {
    static const char constraints[] =
        "as check collate constraint default generated hidden not null primary references unique";
    return term.type == TOKEN_GROUP ||
           (term.type == TOKEN_WORD && !token_is_among(term, constraints));
}

static bool is_plain_name(struct bytes text) {
    return first_term(text).type == TOKEN_WORD;
}

// name [type] [COLLATE name]
static bool parse_column(struct bytes text, struct key_column *column) {
    struct token name = next_term(&text);
    struct token term = next_term(&text);
    column->name = name.text;
    column->type = column->collation = (struct bytes){term.text.data, 0};
    for (; is_part_of_type(term); term = next_term(&text))
        column->type.size = (size_t)(text.data - column->type.data);
    if (token_is(term, "collate")) {
        column->collation = without_quotes(next_term(&text));
        term = is_plain_name(column->collation) ? next_term(&text) : term;
    }
    column->affinity = affinity_of_type(column->type, &column->is_real);
    return token_is_name(name) && term.type == TOKEN_END;
}

static void append_pair(struct buffer *pairs, const char *name, struct bytes value,
                        struct call *call) {
    buffer_append_text(pairs, name, call);
    for (size_t at = 0; at < value.size; at++) {
        if (value.data[at] != '\'')
            buffer_append(pairs, value.data + at, 1, call);
    }
    buffer_append(pairs, ",", 1, call);
}

static void declare_value(const struct key_column *value, struct buffer *pairs, struct call *call) {
    if (value->type.size)
        append_pair(pairs, "affinity=", bytes_of(affinity_names[value->affinity]), call);
    if (value->collation.size)
        append_pair(pairs, "collate=", value->collation, call);
}

static bool parse_own_argument(struct bytes text, struct definition *definition,
                               struct buffer *pairs, struct call *call) {
    struct token name = first_term(text);
    const struct kind *kind = definition->kind;
    struct key_column column;
    if (name.type != TOKEN_QUOTED_NAME && memchr(text.data, '=', text.size)) {
        append_pair(pairs, "", text, call);
    } else if (!parse_column(text, &column)) {
        return fail(call,
                    "expected a setting, or a key column with no constraints, not %s; write "
                    "USING %s(day TEXT COLLATE NOCASE, %s=%s)",
                    quote_item(&(struct item){ITEM_TEXT, .bytes = text}).text, kind->prefix,
                    kind->settings[0].name, real_numeral(kind->settings[0].preset).text);
    } else if (token_spells(name, "value")) {
        if (!kind->takes_only_numbers)
            declare_value(&column, pairs, call);
    } else if (token_spells(name, "estimate") || token_spells(name, "weight") ||
               token_spells(name, "sketch")) {
        return fail(call, "every live table has the column %.*s; leave it out, or rename the key",
                    (int)column.name.size, (const char *)column.name.data);
    } else if (definition->key_count == MAX_KEYS) {
        return fail(call, "a live table can have at most %d key columns", MAX_KEYS);
    } else {
        if (!column.collation.size)
            column.collation = bytes_of("BINARY");
        definition->keys[definition->key_count++] = column;
    }
    return call->status == STATUS_OK;
}

static bool parse_table_settings(struct bytes pairs, struct definition *definition,
                                 struct call *call) {
    const struct kind *kind = definition->kind;
    struct settings *settings = &definition->settings;
    struct setting list[MAX_SETTINGS + 1] = {{0}};
    size_t cache = 0;
    for (; kind->settings[cache].name; cache++)
        list[cache] = kind->settings[cache];
    list[cache] = cache_setting;
    if (!parse_settings_text(pairs, list, rule_settings_of(kind), settings, call))
        return false;
    definition->budget = (uint64_t)settings->values[cache] * 1000000;
    settings->values[cache] = 0;
    settings->given[cache] = false;
    return true;
}

bool parse_definition(const struct kind *kind, int argc, const char *const *argv,
                      struct definition *definition, struct call *call) {
    struct buffer pairs = {0};
    bool ok = buffer_append(&pairs, ",", 1, call);
    definition->kind = kind;
    for (int index = SCHEMA_ARGUMENT; ok && index < argc; index++)
        ok = buffer_append(&definition->arguments, argv[index], strlen(argv[index]) + 1, call);

    const char *next = (const char *)definition->arguments.data;
    for (int index = SCHEMA_ARGUMENT; ok && index < argc; index++, next += strlen(next) + 1) {
        if (index < FIRST_OWN_ARGUMENT)
            *(index == SCHEMA_ARGUMENT ? &definition->schema : &definition->name) = next;
        else
            ok = parse_own_argument(bytes_of(next), definition, &pairs, call);
    }
    ok = ok && parse_table_settings(buffer_bytes(&pairs), definition, call);
    buffer_free(&pairs, call);
    return ok;
}

void append_key_type(sqlite3_str *sql, const struct key_column *key) {
    sqlite3_str_appendf(sql, " %.*s COLLATE \"%.*w\"", (int)key->type.size, key->type.data,
                        (int)key->collation.size, key->collation.data);
}

int declare_live_table(sqlite3 *db, const struct definition *definition) {
    enum affinity affinity = rules_affinity(definition->settings.rules);
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendall(sql, "CREATE TABLE x(");
    for (const struct key_column *key = definition->keys;
         key < definition->keys + definition->key_count; key++) {
        sqlite3_str_append(sql, (const char *)key->name.data, (int)key->name.size);
        append_key_type(sql, key);
        sqlite3_str_appendall(sql, ", ");
    }
    sqlite3_str_appendf(sql,
                        "estimate INTEGER, value HIDDEN %s COLLATE %s, weight HIDDEN INTEGER,"
                        " sketch HIDDEN BLOB, \"row token\" HIDDEN BLOB PRIMARY KEY) WITHOUT ROWID",
                        affinity == AFFINITY_NONE ? "BLOB" : affinity_names[affinity],
                        collation_names[rules_collation(definition->settings.rules)]);
    return declare_table(db, sql);
}

struct example example_insert(const struct definition *definition, const char *columns) {
    struct phrase keys = {""};
    for (int index = 0; index < definition->key_count; index++) {
        struct bytes name = definition->keys[index].name;
        extend_phrase(&keys, "%.*s, ", (int)name.size, (const char *)name.data);
    }
    struct example example;
    snprintf(example.text, sizeof example.text, "INSERT INTO %.40s(%.63s%s) VALUES (...)",
             definition->name, keys.text, columns);
    return example;
}
