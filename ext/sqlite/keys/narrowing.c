// Narrows a plan's ambiguous conditions, by searching the index for the keys on which their
// meanings differ. There are seldom any.
#include "sqlite/keys/condition.h"
#include "sqlite/keys/list.h"
#include "sqlite/keys/spellings.h"
#include "sqlite/keys/variants.h"
#include "sqlite/settings.h"

// Each search is among the rows that meet `earlier`: the conditions on the keys before its own.
struct narrowing {
    const struct key_index *index;
    const struct keys *keys;
    sqlite3_value **argv;
    char earlier[KEY_PLAN_SIZE];
    struct call *call;
};

// Ends a search with a bound on the condition's key, which is the parameter after the condition's.
static sqlite3_stmt *prepare_search(const struct narrowing *narrowing, sqlite3_str *sql,
                                    const struct key_condition *condition, const char *comparison) {
    const struct key_index *index = narrowing->index;
    append_shadow_sql(sql, index->tables, " FROM @groups WHERE ");
    append_key_conditions(sql, narrowing->keys, narrowing->earlier, narrowing->argv);
    sqlite3_str_appendf(sql, " AND key%d %s ?%d ORDER BY 1", condition->key + 1, comparison,
                        condition->parameter + 1);
    sqlite3_stmt *search = take_or_prepare(index->spares, index->tables->db, sql, narrowing->call);
    if (search && bind_key_values(search, narrowing->keys, narrowing->earlier, narrowing->argv,
                                  narrowing->call))
        return search;
    keep_spare_statement(index->spares, search);
    return NULL;
}

// Whether a text may pass the numeric test and not the plain one.
static bool find_odd_spelling(const struct narrowing *narrowing,
                              const struct key_condition *condition, bool *may_exist) {
    int key_number = condition->key + 1;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "SELECT key%d, ", key_number);
    append_numeric_test(sql, condition);
    sqlite3_str_appendall(sql, " AND NOT ");
    append_plain_test(sql, condition);
    sqlite3_stmt *texts = prepare_search(narrowing, sql, condition, ">");
    double number = sqlite3_value_double(condition->value);
    bool is_equality = condition->comparison->bound == BOTH_BOUNDS;
    struct key_seeker seeker = {texts, condition->parameter + 1,
                                key_number == narrowing->keys->count};
    bool ok = texts && bind_key_value(texts, condition, narrowing->call) &&
              seek_spellings(seeker, is_equality ? &number : NULL, may_exist, narrowing->call);
    keep_spare_statement(narrowing->index->spares, texts);
    return ok;
}

// Whether a text may equal the condition's under another collation, and not under the key's own.
static bool find_variant(const struct narrowing *narrowing, const struct key_condition *condition,
                         bool *may_exist) {
    struct item text;
    *may_exist = spells_word(condition->rules->collation, "rtrim");
    if (*may_exist)
        return true;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "SELECT key%d, CAST('a' AS BLOB) = x'61'", condition->key + 1);
    struct variant_seeker seeker = {prepare_search(narrowing, sql, condition, ">="),
                                    condition->parameter + 1,
                                    spells_word(condition->rules->collation, "nocase")};
    bool ok = seeker.key && read_item(condition->value, &text, narrowing->call) &&
              seek_variants(seeker, text.bytes, may_exist, narrowing->call);
    keep_spare_statement(narrowing->index->spares, seeker.key);
    return ok;
}

static bool find_odd_key_for_list(const struct narrowing *narrowing,
                                  const struct key_condition *list, bool *may_exist) {
    struct key_condition condition = *list;
    sqlite3_value *member = NULL;
    bool ok = true;
    *may_exist = false;
    while (ok && !*may_exist && next_list_member(list->value, &member, narrowing->call)) {
        set_condition_value(&condition, member);
        if (sqlite3_value_type(member) == SQLITE_TEXT)
            ok = find_variant(narrowing, &condition, may_exist);
        else if (condition.is_ambiguous)
            ok = find_odd_spelling(narrowing, &condition, may_exist);
    }
    return narrowing->call->status == STATUS_OK;
}

// Moves on as an odometer does. False after the last combination.
static bool next_combination(const struct narrowing *narrowing, sqlite3_value **members) {
    for (size_t at = strlen(narrowing->earlier) / 2; at-- > 0;) {
        if (narrowing->earlier[2 * at + 1] != IN_LIST_SYMBOL)
            continue;
        if (next_list_member(narrowing->argv[at], &members[at], narrowing->call))
            return true;
        members[at] = NULL;
        if (!next_list_member(narrowing->argv[at], &members[at], narrowing->call))
            break;
    }
    return false;
}

// Where earlier keys have lists, it searches once for each combination of their members.
static bool find_odd_key(const struct narrowing *narrowing, const struct key_condition *condition,
                         bool *may_exist) {
    enum { MOST_COMBINATIONS = 1000 }; // beyond which the loose test is likely to be cheaper
    *may_exist = condition->is_ambiguous && !condition->is_narrowed;
    if (!*may_exist || condition->comparison->bound == LOWER_BOUND ||
        !has_built_in_collation(condition->rules))
        return true;
    sqlite3_value *members[KEY_PLAN_SIZE / 2];
    struct narrowing fixed = *narrowing;
    fixed.argv = members;
    for (size_t at = 0; narrowing->earlier[2 * at]; at++) {
        bool is_list = narrowing->earlier[2 * at + 1] == IN_LIST_SYMBOL;
        members[at] = is_list ? NULL : narrowing->argv[at];
        if (is_list && !next_list_member(narrowing->argv[at], &members[at], narrowing->call))
            return narrowing->call->status == STATUS_OK;
        if (is_list)
            fixed.earlier[2 * at + 1] = '=';
    }
    for (int searches = 1;; searches++) {
        bool ok = condition->is_list ? find_odd_key_for_list(&fixed, condition, may_exist)
                                     : find_odd_spelling(&fixed, condition, may_exist);
        if (!ok || *may_exist || !next_combination(narrowing, members))
            break;
        *may_exist = searches == MOST_COMBINATIONS;
        if (*may_exist)
            break;
    }
    return narrowing->call->status == STATUS_OK;
}

// A search can seek on a key only if each key before it is fixed, to a value or to a list.
bool narrow_key_plan(const struct key_index *index, const struct keys *keys, const char *plan,
                     sqlite3_value **argv, char narrowed[KEY_PLAN_SIZE], struct call *call) {
    struct narrowing narrowing = {index, keys, argv, "", call};
    struct key_condition condition;
    int fixed_keys = 0, last_key = 0;
    memcpy(narrowed, plan, strlen(plan) + 1);
    for (int at = 0; read_key_condition(keys, plan, argv, at, &condition); at++) {
        if (condition.key > fixed_keys)
            break;
        if (condition.key != last_key)
            memcpy(narrowing.earlier, narrowed, 2 * (size_t)at);
        last_key = condition.key;
        bool may_exist;
        if (!find_odd_key(&narrowing, &condition, &may_exist))
            return false;
        if (may_exist)
            continue;
        narrowed[2 * (size_t)at] = (char)(NARROWED_KEY_LETTER + condition.key);
        if (condition.comparison->bound == BOTH_BOUNDS)
            fixed_keys = condition.key + 1;
    }
    return true;
}
