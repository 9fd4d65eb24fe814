// Turns a plan's conditions and order into SQL, and binds their values.
#include "sqlite/keys/condition.h"

#include "base/number.h"
#include "sqlite/keys/list.h"
#include "sqlite/settings.h"
#include "sqlite/value.h"

bool has_built_in_collation(const struct key_rules *key) {
    return spells_word(key->collation, "binary") || spells_word(key->collation, "nocase") ||
           spells_word(key->collation, "rtrim");
}

// A numeric column can hold a text that spells no number. Every key that does spell one is then
// below it, even one that is above it as a text.
static bool is_ambiguous_text(const struct key_condition *condition) {
    sqlite3_value *value = condition->value;
    if (condition->comparison->bound != UPPER_BOUND || sqlite3_value_type(value) != SQLITE_TEXT ||
        sqlite3_value_frombind(value))
        return false;
    const char *text = (const char *)sqlite3_value_text(value);
    if (!text || !has_built_in_collation(condition->rules))
        return true;
    return (uint8_t)*text < ':' && !spells_number(bytes_of(text));
}

void set_condition_value(struct key_condition *condition, sqlite3_value *value) {
    condition->value = value;
    condition->is_list = false;
    condition->is_ambiguous = condition->rules->affinity != AFFINITY_NUMERIC &&
                              (is_number_value(value) || is_ambiguous_text(condition));
}

// If the list cannot be read, binding it will say so.
static bool is_ambiguous_list(const struct key_condition *condition) {
    struct call call;
    call_start(&call, &connection_host, NULL);
    if (condition->rules->affinity != AFFINITY_NUMERIC)
        return true;
    for (sqlite3_value *member = NULL; next_list_member(condition->value, &member, &call);) {
        if (sqlite3_value_type(member) == SQLITE_TEXT)
            return true;
    }
    return call.status != STATUS_OK;
}

bool read_key_condition(const struct keys *keys, const char *plan, sqlite3_value **argv, int index,
                        struct key_condition *condition) {
    const char *pair = plan + 2 * (size_t)index;
    if (!pair[0] || pair[1] == ASCENDING || pair[1] == DESCENDING)
        return false;
    condition->is_narrowed = pair[0] < KEY_LETTER;
    condition->key = pair[0] - (condition->is_narrowed ? NARROWED_KEY_LETTER : KEY_LETTER);
    condition->parameter = index + 1;
    condition->rules = &keys->rules[condition->key];
    condition->comparison = key_comparisons;
    while (condition->comparison->symbol != pair[1])
        condition->comparison++;
    set_condition_value(condition, argv[index]);
    condition->is_list = pair[1] == IN_LIST_SYMBOL;
    if (condition->is_list)
        condition->is_ambiguous = is_ambiguous_list(condition);
    return true;
}

void append_plain_test(sqlite3_str *sql, const struct key_condition *condition) {
    bool is_as_text =
        is_number_value(condition->value) && condition->rules->affinity == AFFINITY_TEXT;
    sqlite3_str_appendf(sql, is_as_text ? "key%d %s CAST(?%d AS TEXT)" : "key%d %s ?%d",
                        condition->key + 1, condition->comparison->text, condition->parameter);
}

// A key equals its own CAST if it is a number, or spells one.
void append_numeric_test(sqlite3_str *sql, const struct key_condition *condition) {
    int key_number = condition->key + 1;
    if (is_number_value(condition->value))
        sqlite3_str_appendf(sql, "key%d %s CAST(?%d AS NUMERIC)", key_number,
                            condition->comparison->text, condition->parameter);
    else
        sqlite3_str_appendf(sql, "key%d = CAST(key%d AS NUMERIC)", key_number, key_number);
}

static void append_plain_list_test(sqlite3_str *sql, const struct key_condition *condition) {
    bool is_as_text = condition->rules->affinity == AFFINITY_TEXT;
    sqlite3_str_appendf(sql, "key%d IN ", condition->key + 1);
    append_list_members(sql, condition->parameter,
                        is_as_text
                            ? "CASE typeof(member) WHEN 'blob' THEN member ELSE member || '' END"
                            : "+member");
}

// One form, under NOCASE, for all the values that any affinity or built-in collation takes for one.
#define LOOSE_FORM(value)                                                                          \
    "CASE WHEN " value " = CAST(" value " AS NUMERIC) THEN CAST(" value " AS REAL)"                \
    " ELSE rtrim(" value ") END"

static void append_loose_list_test(sqlite3_str *sql, const struct key_condition *condition) {
    int number = condition->key + 1;
    sqlite3_str_appendall(sql, "(");
    append_plain_list_test(sql, condition);
    sqlite3_str_appendf(sql, " OR " LOOSE_FORM("key%d") " COLLATE NOCASE IN ", number, number,
                        number, number);
    append_list_members(sql, condition->parameter, LOOSE_FORM("member"));
    sqlite3_str_appendall(sql, ")");
}

static void append_loose_test(sqlite3_str *sql, const struct key_condition *condition) {
    sqlite3_str_appendall(sql, "(");
    append_plain_test(sql, condition);
    sqlite3_str_appendall(sql, " OR ");
    if (has_built_in_collation(condition->rules))
        sqlite3_str_appendf(sql, "key%d BETWEEN '' AND ':' AND ", condition->key + 1);
    append_numeric_test(sql, condition);
    sqlite3_str_appendall(sql, ")");
}

// Releases of SQLite differ on whether a text with a NUL in it can spell a number.
static bool is_of_unsure_type(const struct key_condition *condition) {
    if (condition->rules->affinity != AFFINITY_NUMERIC ||
        sqlite3_value_type(condition->value) != SQLITE_TEXT)
        return false;
    const char *text = (const char *)sqlite3_value_text(condition->value);
    return !text || strlen(text) != (size_t)sqlite3_value_bytes(condition->value);
}

static void append_key_condition(sqlite3_str *sql, const struct key_condition *condition) {
    bool is_plain = !condition->is_ambiguous || condition->is_narrowed;
    bool is_lower_bound = condition->comparison->bound == LOWER_BOUND;
    bool is_text = condition->rules->affinity == AFFINITY_TEXT;
    if (condition->is_list && is_plain)
        append_plain_list_test(sql, condition);
    else if (condition->is_list)
        append_loose_list_test(sql, condition);
    else if (is_of_unsure_type(condition) || (condition->is_ambiguous && is_lower_bound && is_text))
        sqlite3_str_appendf(sql, "?%d NOT NULL", condition->parameter);
    else if (is_plain || is_lower_bound) // every text is above a number
        append_plain_test(sql, condition);
    else
        append_loose_test(sql, condition);
}

void append_key_conditions(sqlite3_str *sql, const struct keys *keys, const char *plan,
                           sqlite3_value **argv) {
    struct key_condition condition;
    int count = 0;
    for (; read_key_condition(keys, plan, argv, count, &condition); count++) {
        sqlite3_str_appendall(sql, count ? " AND " : "");
        append_key_condition(sql, &condition);
    }
    sqlite3_str_appendall(sql, count ? "" : "1");
}

void append_key_order(sqlite3_str *sql, const struct keys *keys, const char *plan) {
    bool is_named[MAX_KEYS] = {false};
    const char *before = " ORDER BY", *direction = "";
    for (; *plan; plan += 2) {
        if (plan[1] != ASCENDING && plan[1] != DESCENDING)
            continue;
        int key = plan[0] - KEY_LETTER;
        is_named[key] = true;
        direction = plan[1] == DESCENDING ? " DESC" : "";
        sqlite3_str_appendf(sql, "%s key%d%s", before, key + 1, direction);
        before = ",";
    }
    for (int key = 0; key < keys->count; key++) {
        if (is_named[key])
            continue;
        sqlite3_str_appendf(sql, "%s key%d%s", before, key + 1, direction);
        before = ",";
    }
}

bool bind_key_value(sqlite3_stmt *scan, const struct key_condition *condition, struct call *call) {
    struct item number = {.type = ITEM_NULL};
    if (condition->is_list)
        return bind_key_list(scan, condition->parameter, condition->value, call);
    if (condition->rules->affinity == AFFINITY_NUMERIC &&
        !read_with_affinity(condition->value, AFFINITY_NUMERIC, &number, call))
        return false;
    if (number.type == ITEM_INTEGER || number.type == ITEM_REAL)
        return bind_item(scan, condition->parameter, &number, call);
    int code = sqlite3_bind_value(scan, condition->parameter, condition->value);
    return code == SQLITE_OK || fail_in_sqlite(sqlite3_db_handle(scan), code, call);
}

bool bind_key_values(sqlite3_stmt *scan, const struct keys *keys, const char *plan,
                     sqlite3_value **argv, struct call *call) {
    struct key_condition condition;
    for (int index = 0; read_key_condition(keys, plan, argv, index, &condition); index++) {
        if (!bind_key_value(scan, &condition, call))
            return false;
    }
    return true;
}
