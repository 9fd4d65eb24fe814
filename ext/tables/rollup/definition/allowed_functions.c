#include "tables/rollup/definition/allowed_functions.h"

#include "sqlite/statement.h"

// Of PRAGMA function_list.
enum { LISTED_FUNCTION, LISTED_TYPE = 2, LISTED_ARITY = 4, LISTED_FLAGS };

struct function_call {
    struct token name;
    int argument_count; // ANY_NUMBER for an operator
};

bool trusts_schema(sqlite3 *db) {
    int is_trusted = 0;
    sqlite3_db_config(db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, -1, &is_trusted);
    return is_trusted;
}

// SQLite calls the functions of dates deterministic, but some arguments make them read the clock or
// the time zone. So does leaving out the time.
static bool check_date_call(struct token name, struct bytes arguments, struct call *call) {
    static const char *const date_functions[] = {"date",      "time",     "datetime", "julianday",
                                                 "unixepoch", "timediff", "strftime"};
    bool is_date_call = false;
    for (size_t index = 0; index < LENGTH_OF(date_functions); index++)
        is_date_call |= token_spells(name, date_functions[index]);
    if (!is_date_call)
        return true;
    struct bytes rest = arguments;
    if (token_spells(name, "strftime"))
        next_in_list(&rest);
    struct token time = first_term(rest);
    bool reads_clock =
        time.type == TOKEN_END || token_spells(time, "subsec") || token_spells(time, "subsecond");
    for (struct token token; (token = next_token(&arguments)).type != TOKEN_END;) {
        bool is_text = token.type == TOKEN_STRING || token.type == TOKEN_QUOTED_NAME;
        if (is_text && (token_spells(token, "localtime") || token_spells(token, "utc")))
            return fail(call,
                        "a rollup cannot use %s, which differs between readers; write a fixed "
                        "offset such as '+2 hours', or store the local day in a column",
                        excerpt_of(token.text).text);
        reads_clock |= is_text && token_spells(token, "now");
    }
    return !reads_clock ||
           fail(call,
                "a rollup cannot use 'now', nor %s() with no time; group by day, and choose "
                "the days in the query that reads the rollup",
                excerpt_of(name.text).text);
}

// These call a function with no parentheses. The first four can also be names of columns, and are
// where no operand follows.
static bool is_calling_operator(struct token token, struct bytes after) {
    struct token next = next_token(&after);
    bool has_operand =
        next.type != TOKEN_END &&
        !token_is_among(next, ") , = < > ! | & * / % and or is in as then else between");
    return (has_operand && token_is_among(token, "like glob regexp match")) ||
           token_is_among(token, "-> ->> current_date current_time current_timestamp");
}

static bool find_calls(struct bytes expression, unsigned vetting, struct buffer *calls,
                       struct call *call) {
    for (struct token token; (token = next_token(&expression)).type != TOKEN_END;) {
        struct function_call found = {token, ANY_NUMBER};
        if (!is_calling_operator(token, expression)) {
            struct token next = token_is_name(token) ? first_term(expression) : token;
            if (next.type != TOKEN_GROUP)
                continue;
            struct bytes arguments = inside_group(next);
            if ((vetting & VET_FOR_DETERMINISM) && !check_date_call(token, arguments, call))
                return false;
            bool has_only_keyword = token_is_among(cut_last_term(&arguments), "* all distinct");
            found.argument_count = has_only_keyword ? 0 : count_in_list(inside_group(next));
        }
        if (!buffer_append(calls, &found, sizeof found, call))
            return false;
    }
    return true;
}

// PRAGMA case_sensitive_like registers like() again, as not deterministic, even to turn it off.
static bool check_usual_like(sqlite3 *db, struct call *call) {
    sqlite3_stmt *probe = prepare_text(db, "SELECT 'a' LIKE 'A'", call);
    bool ignores_case = probe && next_row(probe, call) && sqlite3_column_int(probe, 0);
    sqlite3_finalize(probe);
    return ignores_case ||
           fail(call,
                "LIKE tells capitals apart on this connection, and a rollup's stored groups "
                "are made with the usual LIKE; run PRAGMA case_sensitive_like = OFF, or write "
                "GLOB in the rollup");
}

static bool vet_listed_function(sqlite3_stmt *listed, const char *name, unsigned vetting,
                                struct call *call) {
    int flags = sqlite3_column_int(listed, LISTED_FLAGS);
    const char *type = read_text_column(listed, LISTED_TYPE, call);
    bool is_harmless = (flags & SQLITE_INNOCUOUS) || trusts_schema(sqlite3_db_handle(listed));
    if ((vetting & VET_FOR_SAFETY) && ((flags & SQLITE_DIRECTONLY) || !is_harmless))
        return fail(call, "unsafe use of %.40s(): a rollup can call only what a view can", name);
    if (!type || !(vetting & VET_FOR_DETERMINISM))
        return type != NULL;
    if (strcmp(type, "s") != 0)
        return fail(call,
                    "%.40s() is an aggregate, and cannot be a part of a key, a condition or "
                    "an argument",
                    name);
    if (!(flags & SQLITE_DETERMINISTIC) && sqlite3_stricmp(name, "like") == 0)
        return check_usual_like(sqlite3_db_handle(listed), call);
    if (!(flags & SQLITE_DETERMINISTIC))
        return fail(call,
                    "a rollup cannot use %.40s(), which is not registered as deterministic; store "
                    "its result in a column, or for a sample write sketch_bucket(id, 100) = 0",
                    name);
    return true;
}

// A name that is not listed is a keyword, or SQLite will refuse it.
static bool vet_calls(sqlite3 *db, const struct function_call *calls, size_t count,
                      unsigned vetting, struct call *call) {
    sqlite3_stmt *list = prepare_text(db, "PRAGMA function_list", call);
    bool has_flags = false;
    while (list && call->status == STATUS_OK && next_row(list, call)) {
        has_flags = sqlite3_column_count(list) > LISTED_FLAGS;
        const char *name = read_text_column(list, LISTED_FUNCTION, call);
        int arity = sqlite3_column_int(list, LISTED_ARITY);
        for (size_t index = 0; name && has_flags && index < count; index++) {
            int given = calls[index].argument_count;
            bool may_be_chosen = arity < 0 || given == ANY_NUMBER || given == arity;
            if (may_be_chosen && token_spells(calls[index].name, name))
                vet_listed_function(list, name, vetting, call);
        }
    }
    sqlite3_finalize(list);
    if (!has_flags)
        return fail(call, "its functions cannot be checked without PRAGMA function_list");
    return call->status == STATUS_OK;
}

bool vet_expressions(sqlite3 *db, const struct bytes *expressions, int count, unsigned vetting,
                     struct call *call) {
    struct buffer calls = {0};
    bool ok = true;
    for (int index = 0; ok && index < count; index++)
        ok = find_calls(expressions[index], vetting, &calls, call);
    if (ok && calls.size)
        ok = vet_calls(db, (const void *)calls.data, calls.size / sizeof(struct function_call),
                       vetting, call);
    buffer_free(&calls, call);
    return ok;
}
