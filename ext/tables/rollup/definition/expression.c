#include "tables/rollup/definition/expression.h"

#include "sqlite/statement.h"

#include <stdio.h>

struct excerpt excerpt_of(struct bytes sql) {
    struct quotation quoted = quote_item(&(struct item){ITEM_TEXT, .bytes = sql});
    struct excerpt excerpt;
    snprintf(excerpt.text, sizeof excerpt.text, "%.*s", (int)strlen(quoted.text) - 2,
             quoted.text + 1);
    return excerpt;
}

const char *copy_name(struct pool *pool, struct token name, struct call *call) {
    sqlite3_str *text = sqlite3_str_new(NULL);
    append_unquoted(text, name);
    return finish_in_pool(pool, text, call);
}

// An alias with no AS follows something that can end an expression, and is not itself such an end.
static bool is_alias_after(struct token before, struct token name) {
    static const char operators[] =
        "and or not is in like glob regexp match escape between collate from";
    if (before.type == TOKEN_END || before.type == TOKEN_SYMBOL)
        return false;
    return !token_is_among(before, operators) && !token_is_among(name, "end null isnull notnull");
}

struct token cut_alias(struct bytes *column) {
    struct bytes without_last = *column;
    struct token last = cut_last_term(&without_last);
    struct bytes without_two = without_last;
    struct token before = cut_last_term(&without_two);
    bool can_be_alias = token_is_name(last) || last.type == TOKEN_STRING;
    if (!can_be_alias || !(token_is(before, "as") || is_alias_after(before, last)))
        return NO_TOKEN;
    *column = token_is(before, "as") ? without_two : without_last;
    return last;
}

struct bytes without_parentheses(struct bytes expression) {
    for (;;) {
        struct bytes rest = expression;
        struct token term = next_term(&rest);
        if (term.type != TOKEN_GROUP || first_term(rest).type != TOKEN_END)
            return expression;
        expression = inside_group(term);
    }
}

struct token cut_collation(struct bytes *expression) {
    struct bytes rest = *expression;
    struct token name = cut_last_term(&rest);
    if (!token_is(cut_last_term(&rest), "collate"))
        return NO_TOKEN;
    *expression = without_parentheses(rest);
    return name;
}

struct bytes bare_expression(struct bytes expression) {
    expression = without_parentheses(expression);
    while (cut_collation(&expression).type != TOKEN_END)
        continue;
    return expression;
}

struct bytes type_of_cast(struct bytes expression) {
    bool is_cast = skip_term(&expression, "cast");
    struct token group = next_term(&expression);
    if (!is_cast || group.type != TOKEN_GROUP || first_term(expression).type != TOKEN_END)
        return bytes_of("");
    struct bytes rest = inside_group(group);
    while (rest.size && !token_is(next_term(&rest), "as"))
        continue;
    return rest;
}

struct token skip_qualifier(struct bytes *rest) {
    struct bytes after = *rest;
    struct token name = next_token(&after);
    if (!token_is_name(name) || !skip_term(&after, "."))
        return NO_TOKEN;
    *rest = after;
    return name;
}

struct token column_named_by(struct bytes expression) {
    expression = without_parentheses(expression);
    skip_qualifier(&expression);
    struct token name = next_token(&expression);
    bool is_alone = first_term(expression).type == TOKEN_END;
    return token_is_name(name) && is_alone ? name : NO_TOKEN;
}

bool same_expression(struct bytes a, struct bytes b) {
    a = without_parentheses(a);
    b = without_parentheses(b);
    for (;;) {
        struct token table_of_a = skip_qualifier(&a), table_of_b = skip_qualifier(&b);
        bool both_have_one = table_of_a.type != TOKEN_END && table_of_b.type != TOKEN_END;
        struct token token = next_token(&a);
        if ((both_have_one && !same_name(table_of_a, table_of_b)) ||
            !same_token(token, next_token(&b)))
            return false;
        if (token.type == TOKEN_END)
            return true;
    }
}

// A name before a parenthesis is a function's, and one before a dot is a table's.
bool names_column(struct bytes expression, const char *name) {
    struct token before = NO_TOKEN;
    for (struct token token; (token = next_token(&expression)).type != TOKEN_END; before = token) {
        struct bytes after = expression;
        if (token_is_name(token) && token_spells(token, name) &&
            !token_is_among(before, "as collate") && !token_is_among(next_token(&after), "( ."))
            return true;
    }
    return false;
}

// Moves past the next name that is called, and returns it. After AS it is a type's.
static struct token next_called_name(struct bytes *rest) {
    static const char keywords[] = "and or not in is between case when then else cast like glob";
    struct token before = NO_TOKEN, token;
    for (; (token = next_token(rest)).type != TOKEN_END; before = token) {
        struct bytes after = *rest;
        bool has_arguments = token_is_name(token) && token_is(next_token(&after), "(");
        if (token_is_among(token, "-> ->> regexp") ||
            (has_arguments && !token_is_among(token, keywords) && !token_is(before, "as")))
            break;
    }
    return token;
}

bool calls_a_function(struct bytes expression) {
    return next_called_name(&expression).type != TOKEN_END;
}

// The triggers' text depends on this list, so it must not change.
bool calls_foreign_function(struct bytes expression) {
    static const char own_functions[] =
        "abs char coalesce format hex ifnull iif instr length lower ltrim max min nullif printf "
        "quote random randomblob replace round rtrim sign substr substring trim typeof unicode "
        "upper zeroblob date time datetime julianday unixepoch strftime -> ->> json json_array "
        "json_array_length json_extract json_object json_quote json_type json_valid";
    for (struct token name; (name = next_called_name(&expression)).type != TOKEN_END;) {
        if (!token_is_among(name, own_functions))
            return true;
    }
    return false;
}

// Inside either sort of quotes, the quote itself is doubled.
void append_in_backticks(sqlite3_str *sql, struct token name) {
    if (name.type != TOKEN_QUOTED_NAME && name.type != TOKEN_STRING) {
        sqlite3_str_appendf(sql, "`%.*s`", (int)name.text.size, name.text.data);
        return;
    }
    uint8_t quote = name.text.data[0] == '[' ? ']' : name.text.data[0];
    struct bytes inside = inside_group(name);
    sqlite3_str_appendall(sql, "`");
    for (size_t at = 0; at < inside.size; at += inside.data[at] == quote ? 2 : 1)
        sqlite3_str_appendchar(sql, inside.data[at] == '`' ? 2 : 1, (char)inside.data[at]);
    sqlite3_str_appendall(sql, "`");
}

// The spaces keep such a name apart from one beside it.
void append_users_sql(sqlite3_str *sql, struct bytes text) {
    while (text.size) {
        const uint8_t *start = text.data;
        struct token token = next_token(&text);
        if (token.type == TOKEN_QUOTED_NAME && token.text.data[0] == '"') {
            sqlite3_str_appendall(sql, " ");
            append_in_backticks(sql, token);
            sqlite3_str_appendall(sql, " ");
        } else {
            sqlite3_str_append(sql, (const char *)start, (int)(text.data - start));
        }
    }
}
