// This parser finds only the clauses, the result columns and the arguments of the aggregates. Each
// expression is handed to SQLite as it was written, inside parentheses. So that it cannot get out
// of those, the text must be balanced and have no semicolon.
#include "tables/rollup/definition/select.h"

#include "base/number.h"

// Parts of a SELECT that a rollup cannot have, by the keywords that start them.
static const struct {
    const char *keywords;
    const char *refusal;
} refused_parts[] = {
    {"having", "HAVING; put its condition in the WHERE of the query that reads the rollup"},
    {"order", "ORDER BY; put it in the query that reads the rollup"},
    {"limit", "LIMIT; put it in the query that reads the rollup"},
    {"union intersect except", "UNION, INTERSECT or EXCEPT; make a rollup of each SELECT"},
    {"with", "WITH; make a view, and select from that with follow=none"},
    {"select values", "a subquery; write its values in a list, or move it to a view and select "
                      "from that with follow=none"},
};

static bool check_allowed_part(struct token keyword, struct call *call) {
    for (size_t index = 0; index < LENGTH_OF(refused_parts); index++) {
        if (token_is_among(keyword, refused_parts[index].keywords))
            return fail(call, "a rollup cannot have %s", refused_parts[index].refusal);
    }
    return true;
}

static bool fail_window(struct call *call) {
    return fail(call, "a rollup cannot have a window; put OVER in the query that reads the rollup");
}

static bool check_balanced(struct bytes text, struct call *call) {
    int depth = 0;
    for (struct token token; (token = next_token(&text)).type != TOKEN_END && depth >= 0;) {
        if (token.type == TOKEN_UNCLOSED || token_is(token, ";"))
            return fail(call, "the SELECT has a semicolon, or a quotation with no end");
        if (token_is_among(token, "? : @ $ #"))
            return fail(call, "a rollup cannot have a parameter; write its value");
        depth += token_is(token, "(") - token_is(token, ")");
    }
    return depth == 0 || fail(call, "the parentheses of the SELECT do not match");
}

// `x IN name` is a subquery too.
static bool check_expressions(struct bytes text, struct call *call) {
    struct token before = NO_TOKEN;
    for (struct token token; (token = next_token(&text)).type != TOKEN_END; before = token) {
        bool is_in_table = token_is(before, "in") && !token_is(token, "(");
        if (is_in_table)
            return check_allowed_part((struct token){TOKEN_WORD, bytes_of("select")}, call);
        if (token_is(before, ")") && token_is(token, "over"))
            return fail_window(call);
        if (!token_is(token, "with") && !check_allowed_part(token, call))
            return false;
    }
    return true;
}

// WINDOW can also be a name, and FROM a part of IS DISTINCT FROM.
static bool starts_a_clause(struct token before, struct token term, struct bytes after) {
    if (token_is(term, "window")) {
        struct token name = next_term(&after);
        return token_is_name(name) && token_is(next_term(&after), "as");
    }
    if (token_is(term, "from"))
        return !token_is(before, "distinct");
    return token_is_among(term, "where group having order limit union intersect except");
}

// Takes the text up to the keyword of the next clause.
static struct bytes take_clause(struct bytes *rest) {
    struct bytes clause = {first_term(*rest).text.data, 0};
    struct token before = NO_TOKEN;
    for (;;) {
        struct bytes after = *rest;
        struct token term = next_term(&after);
        if (term.type == TOKEN_END || starts_a_clause(before, term, after))
            return clause;
        clause.size = (size_t)(after.data - clause.data);
        *rest = after;
        before = term;
    }
}

struct clauses {
    struct bytes columns, from, where, group_by;
};

static bool split_clauses(struct bytes text, struct clauses *clauses, struct call *call) {
    if (!skip_term(&text, "select"))
        return check_allowed_part(first_term(text), call) &&
               fail(call, "needs a SELECT, as in sketch_rollup(SELECT day, count(*) AS views FROM "
                          "events GROUP BY day)");
    if (skip_term(&text, "distinct"))
        return fail(call, "a rollup cannot have DISTINCT; write GROUP BY with the same columns");
    skip_term(&text, "all");
    clauses->columns = take_clause(&text);
    if (skip_term(&text, "from"))
        clauses->from = take_clause(&text);
    bool has_where = skip_term(&text, "where");
    if (has_where)
        clauses->where = take_clause(&text);
    bool has_group_by = skip_term(&text, "group");
    if (has_group_by && skip_term(&text, "by"))
        clauses->group_by = take_clause(&text);

    struct token next = first_term(text);
    if (token_is(next, "window"))
        return fail_window(call);
    if (!check_allowed_part(next, call))
        return false;
    if (next.type != TOKEN_END || !clauses->columns.size || !clauses->from.size ||
        (has_where && !clauses->where.size) || (has_group_by && !clauses->group_by.size))
        return fail(call, "expected SELECT columns FROM table [WHERE condition] [GROUP BY keys]");
    return true;
}

static bool has_aggregate(struct bytes expression) {
    for (struct token token; (token = next_token(&expression)).type != TOKEN_END;) {
        struct token next = token_is_name(token) ? first_term(expression) : token;
        if (next.type == TOKEN_GROUP && is_aggregate_call(token, inside_group(next)))
            return true;
    }
    return false;
}

static struct select_key *add_select_key(struct select *select, struct bytes expression,
                                         struct call *call) {
    if (has_aggregate(expression))
        fail(call,
             "a rollup cannot have an expression around an aggregate, as in %s; select each "
             "aggregate by itself, and do the rest in the query that reads the rollup",
             excerpt_of(expression).text);
    else if (select->key_count == MAX_KEYS)
        fail(call, "a rollup can have at most %d keys", MAX_KEYS);
    if (call->status != STATUS_OK)
        return NULL;
    select->keys[select->key_count] = (struct select_key){expression, .column = -1};
    return &select->keys[select->key_count++];
}

struct aggregate_text {
    struct token name;
    struct bytes arguments;
    struct bytes filter;
};

// False unless the expression is just `name(arguments) [FILTER (WHERE condition)]`.
static bool split_aggregate(struct bytes expression, struct aggregate_text *parts) {
    struct bytes rest = without_parentheses(expression);
    *parts = (struct aggregate_text){.name = next_term(&rest)};
    struct token arguments = next_term(&rest);
    if (!token_is_name(parts->name) || arguments.type != TOKEN_GROUP)
        return false;
    parts->arguments = inside_group(arguments);
    if (skip_term(&rest, "filter")) {
        struct token filter = next_term(&rest);
        parts->filter = filter.type == TOKEN_GROUP ? inside_group(filter) : filter.text;
        if (!skip_term(&parts->filter, "where") || first_term(parts->filter).type == TOKEN_END)
            return false;
    }
    return first_term(rest).type == TOKEN_END && is_aggregate_call(parts->name, parts->arguments);
}

static bool add_select_measure(struct select *select, const struct aggregate_text *parts,
                               struct call *call) {
    if (select->measure_count == MAX_MEASURES)
        return fail(call, "a rollup can have at most %d aggregates", MAX_MEASURES);
    struct measure *measure = &select->measures[select->measure_count++];
    measure->column = select->column_count;
    measure->filter = parts->filter;
    return parse_measure(parts->name, parts->arguments, measure, call);
}

static bool add_result_column(struct select *select, struct bytes expression, struct pool *pool,
                              struct call *call) {
    struct token alias = cut_alias(&expression);
    struct bytes rest = expression;
    if (!expression.size || token_is(cut_last_term(&rest), "*"))
        return fail(call, "a rollup cannot select * or an empty column; name its keys and its "
                          "aggregates");
    struct token name = alias.type != TOKEN_END ? alias : column_named_by(expression);
    struct result_column column = {.name = name.type != TOKEN_END
                                               ? copy_name(pool, name, call)
                                               : pool_copy_text(pool, expression, call)};
    if (!column.name)
        return false;

    struct aggregate_text parts;
    column.is_key = !split_aggregate(expression, &parts);
    column.index = column.is_key ? select->key_count : select->measure_count;
    if (column.is_key) {
        struct select_key *key = add_select_key(select, expression, call);
        if (!key)
            return false;
        key->alias = alias;
        key->column = select->column_count;
    } else if (!add_select_measure(select, &parts, call)) {
        return false;
    }
    select->columns[select->column_count++] = column;
    return true;
}

// The result column that a term of GROUP BY repeats, or failing that has as its alias.
static struct select_key *key_spelled_by(struct select *select, struct bytes term) {
    struct select_key *end = select->keys + select->key_count;
    for (struct select_key *key = select->keys; key < end; key++) {
        if (!key->is_grouped && same_expression(key->expression, term))
            return key;
    }
    struct token name = next_token(&term);
    if (!token_is_name(name) || first_term(term).type != TOKEN_END)
        return NULL;
    for (struct select_key *key = select->keys; key < end; key++) {
        if (!key->is_grouped && key->alias.type != TOKEN_END && same_name(key->alias, name)) {
            key->is_grouped_by_alias = true;
            return key;
        }
    }
    return NULL;
}

static struct select_key *key_at_position(struct select *select, int64_t position,
                                          struct call *call) {
    if (position < 1 || position > select->column_count || !select->columns[position - 1].is_key) {
        fail(call, "GROUP BY %" PRId64 " is not the position of a key", position);
        return NULL;
    }
    struct select_key *key = &select->keys[select->columns[position - 1].index];
    return key->is_grouped ? add_select_key(select, key->expression, call) : key;
}

static bool add_grouping_term(struct select *select, struct bytes whole, struct call *call) {
    struct bytes term = without_parentheses(whole);
    struct select_key *key = key_spelled_by(select, term);
    struct token collation = key ? NO_TOKEN : cut_collation(&term);
    int64_t position;
    if (spells_integer(term, &position))
        key = key_at_position(select, position, call);
    else if (!key)
        key = key_spelled_by(select, term);
    if (!key && call->status == STATUS_OK) {
        collation.type = TOKEN_END; // which stays a part of the expression
        key = add_select_key(select, whole, call);
    }
    if (!key)
        return false;
    key->collation = collation;
    key->is_grouped = true;
    return true;
}

// Beside min() or max(), SQLite takes a bare column from the row that has that value.
static const char *cure_for_ungrouped(const struct select *select, struct bytes expression) {
    if (calls_a_function(expression))
        return ". If it is an aggregate, keep its parts, as count(x), total(x) and total(x * x) "
               "are those of a standard deviation";
    for (int index = 0; index < select->measure_count; index++) {
        if (is_extreme(&select->measures[index]))
            return ". For its value in the row of the min() or max(), join the rollup to its "
                   "source";
    }
    return ", or write min() around it if any row's value will do";
}

static bool check_all_grouped(const struct select *select, struct call *call) {
    for (int index = 0; index < select->key_count; index++) {
        struct bytes expression = select->keys[index].expression;
        if (!select->keys[index].is_grouped)
            return fail(call,
                        "%s is neither in GROUP BY nor an aggregate that a rollup can keep; add it "
                        "to GROUP BY%s",
                        excerpt_of(expression).text, cure_for_ungrouped(select, expression));
    }
    return true;
}

// [schema.]table [[AS] alias]
static void find_single_table(struct select *select) {
    struct bytes rest = select->from;
    struct token schema = skip_qualifier(&rest);
    struct token table = next_term(&rest);
    skip_term(&rest, "as");
    struct token alias = next_term(&rest);
    bool is_name = token_is_name(table) || table.type == TOKEN_STRING;
    bool has_more = first_term(rest).type != TOKEN_END;
    if (!is_name || has_more || (alias.type != TOKEN_END && !token_is_name(alias)))
        return;
    select->schema = schema;
    select->table = table;
    select->table_alias = alias.type != TOKEN_END ? alias : table;
}

bool parse_select(struct bytes text, struct select *select, struct pool *pool, struct call *call) {
    struct clauses clauses = {0};
    if (text.size > LONGEST_SELECT)
        return fail(call, "the SELECT has %zu bytes, and can have at most %d", text.size,
                    LONGEST_SELECT);
    if (!check_balanced(text, call) || !split_clauses(text, &clauses, call) ||
        !check_expressions(clauses.columns, call) || !check_expressions(clauses.where, call) ||
        !check_expressions(clauses.group_by, call))
        return false;
    select->from = clauses.from;
    select->where = clauses.where;
    find_single_table(select);
    for (int left = count_in_list(clauses.columns); left > 0; left--) {
        if (!add_result_column(select, next_in_list(&clauses.columns), pool, call))
            return false;
    }
    for (int left = count_in_list(clauses.group_by); left > 0; left--) {
        if (!add_grouping_term(select, next_in_list(&clauses.group_by), call))
            return false;
    }
    return check_all_grouped(select, call);
}

int count_row_expressions(const struct select *select) {
    return select->key_count + EXPRESSIONS_OF_A_MEASURE * select->measure_count + 1;
}

struct bytes row_expression(const struct select *select, int index) {
    if (index < select->key_count)
        return select->keys[index].expression;
    index -= select->key_count;
    if (index == EXPRESSIONS_OF_A_MEASURE * select->measure_count)
        return select->where;
    const struct measure *measure = &select->measures[index / EXPRESSIONS_OF_A_MEASURE];
    struct bytes parts[] = {measure->value, measure->companion, measure->filter};
    return parts[index % EXPRESSIONS_OF_A_MEASURE];
}
