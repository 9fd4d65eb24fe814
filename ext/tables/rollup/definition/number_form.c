#include "tables/rollup/definition/number_form.h"

enum { MOST_WAITING_PARTS = 256 };

static const char integer_functions[] =
    "length octet_length instr unicode unixepoch sign glob like json_valid json_array_length "
    "sketch_bucket hll_estimate";
static const char real_functions[] =
    "round julianday ln log log2 log10 exp pow power sqrt mod pi degrees radians sin cos tan asin "
    "acos atan atan2 sinh cosh tanh asinh acosh atanh";

// A number of the same type as their argument.
static const char arithmetic_functions[] = "abs ceil ceiling floor trunc";

// Each binds more loosely than || and ->, so one of them outside all parentheses gives the result.
static const char arithmetic_operators[] = "+ - * / %";
static const char integer_operators[] =
    "< > = ! & ~ and or not is in like glob between isnull notnull";

// The expression is taken apart with a list of what is still to be looked at. A *result* may be the
// expression's value, and so must be a number. An operand of arithmetic only tells whether that is
// a real.
struct form_search {
    const struct source *source;
    bool is_number;
    bool has_real;
    int waiting_count;
    struct form_part {
        struct bytes text;
        bool is_result;
    } waiting[MOST_WAITING_PARTS];
};

static void look_later_at(struct form_search *search, struct bytes text, bool is_result) {
    if (search->waiting_count < MOST_WAITING_PARTS)
        search->waiting[search->waiting_count++] = (struct form_part){text, is_result};
    else
        search->is_number &= !is_result;
}

// As next_term(), but it also takes CASE … END whole, the two bars of ||, and the signed exponent
// of 1e-5. None of those is then a symbol.
static struct token next_operand_or_operator(struct bytes *rest) {
    struct token first = next_term(rest);
    enum token_type type = first.type;
    for (int depth = token_is(first, "case"); depth > 0 && rest->size; type = TOKEN_GROUP) {
        struct token term = next_term(rest);
        depth += token_is(term, "case") - token_is(term, "end");
    }
    if (token_is(first, "|") && skip_term(rest, "|"))
        type = TOKEN_GROUP;
    bool lacks_exponent = first.type == TOKEN_LITERAL &&
                          lower_case(first.text.data[first.text.size - 1]) == 'e' &&
                          !memchr(first.text.data, 'x', first.text.size);
    if (lacks_exponent && (skip_term(rest, "-") || skip_term(rest, "+")))
        next_token(rest);
    return (struct token){type, {first.text.data, (size_t)(rest->data - first.text.data)}};
}

static bool joins_texts(struct token term) {
    return token_is_among(term, "-> ->>") || bytes_equal(term.text, bytes_of("||"));
}

// False if it has no such operator. A sign in front of `a || b` belongs to a.
static bool look_at_operators(struct form_search *search, struct bytes text) {
    int waiting_before = search->waiting_count;
    struct bytes operand = {text.data, 0};
    bool follows_operand = false, is_arithmetic = false;
    for (struct token term; (term = next_operand_or_operator(&text)).type != TOKEN_END;) {
        if (token_is(term, "|") || (token_is_among(term, integer_operators) &&
                                    (follows_operand || token_is(term, "not")))) {
            search->waiting_count = waiting_before;
            return true;
        }
        if (follows_operand && token_is_among(term, arithmetic_operators)) {
            is_arithmetic = true;
            look_later_at(search, operand, false);
            operand.data = text.data;
        }
        operand.size = (size_t)(text.data - operand.data);
        follows_operand = term.type != TOKEN_SYMBOL && !joins_texts(term);
    }
    if (is_arithmetic)
        look_later_at(search, operand, false);
    return is_arithmetic;
}

// What follows each THEN, and the ELSE.
static void look_at_branches(struct form_search *search, struct bytes rest, bool is_result) {
    struct bytes branch = {NULL, 0};
    skip_term(&rest, "case");
    for (struct token term; (term = next_operand_or_operator(&rest)).type != TOKEN_END;) {
        if (branch.data && token_is_among(term, "when else end")) {
            branch.size = (size_t)(term.text.data - branch.data);
            look_later_at(search, branch, is_result);
            branch.data = NULL;
        }
        if (token_is_among(term, "then else"))
            branch.data = rest.data;
    }
}

// Whether the argument may be the result, for the functions that choose one of theirs.
static bool is_chosen_argument(struct token name, int index, int count) {
    if (token_is_among(name, "iif if"))
        return index % 2 == 1 || (index == count - 1);
    return index == 0 || !token_is(name, "nullif");
}

static bool look_at_call(struct form_search *search, struct token name, struct bytes arguments,
                         bool is_result) {
    bool is_arithmetic = token_is_among(name, arithmetic_functions);
    if (is_arithmetic || token_is_among(name, "coalesce ifnull nullif iif if min max")) {
        for (int index = 0, count = count_in_list(arguments); index < count; index++) {
            struct bytes argument = next_in_list(&arguments);
            if (is_chosen_argument(name, index, count))
                look_later_at(search, argument, is_result && !is_arithmetic);
        }
        return true;
    }
    search->has_real |= token_is_among(name, real_functions);
    return token_is_among(name, real_functions) || token_is_among(name, integer_functions);
}

static bool look_at_type(struct form_search *search, struct bytes type) {
    bool is_real;
    bool is_numeric = affinity_of_type(type, &is_real) == AFFINITY_NUMERIC;
    search->has_real |= is_numeric && is_real;
    return is_numeric;
}

static bool look_at_literal(struct form_search *search, struct bytes text) {
    bool is_blob = text.data[text.size - 1] == '\'';
    bool is_hexadecimal = text.size > 1 && lower_case(text.data[1]) == 'x';
    for (size_t at = 0; !is_blob && !is_hexadecimal && at < text.size; at++)
        search->has_real |= text.data[at] == '.' || lower_case(text.data[at]) == 'e';
    return !is_blob;
}

// Even a numeric column can hold a text.
static bool look_at_column(struct form_search *search, struct token name) {
    const struct source *source = search->source;
    for (int index = 0; name.type != TOKEN_END && index < source->logged_count; index++) {
        if (token_spells(name, source->logged[index].name))
            look_at_type(search, bytes_of(source->logged[index].column->type));
    }
    return token_is_among(name, "null true false");
}

static bool has_joined_texts(struct bytes text) {
    for (struct token term; (term = next_operand_or_operator(&text)).type != TOKEN_END;) {
        if (joins_texts(term))
            return true;
    }
    return false;
}

static bool is_last_term(struct bytes rest) {
    next_term(&rest);
    return first_term(rest).type == TOKEN_END;
}

// Whether it is a number, given that the parts that it leaves for later are.
static bool look_at_part(struct form_search *search, struct form_part part) {
    struct bytes text = bare_expression(part.text), rest = text;
    if (look_at_operators(search, text))
        return true;
    if (has_joined_texts(text))
        return false;
    struct token first = next_term(&rest), second = first_term(rest);
    if (token_is_among(first, "+ -"))
        look_later_at(search, rest, part.is_result && token_is(first, "+"));
    else if (token_is(first, "case"))
        look_at_branches(search, text, part.is_result);
    else if (token_is(first, "cast"))
        return look_at_type(search, type_of_cast(text));
    else if (first.type == TOKEN_LITERAL)
        return look_at_literal(search, first.text);
    else if (token_is(first, "."))
        search->has_real = true;
    else if (first.type == TOKEN_WORD && second.type == TOKEN_GROUP && is_last_term(rest))
        return look_at_call(search, first, inside_group(second), part.is_result);
    else if (!token_is(first, "~"))
        return look_at_column(search, column_named_by(text));
    return true;
}

static const char *search_form(struct form_part whole, const struct source *source) {
    struct form_search search = {source, true, false, 1, {whole}};
    while (search.is_number && search.waiting_count) {
        struct form_part part = search.waiting[--search.waiting_count];
        if (!look_at_part(&search, part) && part.is_result)
            search.is_number = false;
    }
    if (!search.is_number)
        return NULL;
    return search.has_real ? "REAL" : "NUMERIC";
}

const char *type_by_form(struct bytes expression, const struct source *source) {
    return search_form((struct form_part){expression, true}, source);
}

const char *type_of_sum(struct bytes expression, const struct source *source) {
    return search_form((struct form_part){expression, false}, source);
}
