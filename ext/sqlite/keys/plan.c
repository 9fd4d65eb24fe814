// How SQLite compares a number with a TEXT or untyped key depends on where the number came from,
// which it does not tell a virtual table:
//
//   the number is                   a TEXT key                 an untyped key
//   a literal, or a parameter       is compared with its text  is compared as it is
//   from an untyped column          is always greater          is compared as it is
//   from a numeric column, a CAST   is read as a number, if it spells one
//
// So the conditions pass what any row of this table would. Neither sqlite3_value_frombind() nor
// sqlite3_vtab_rhs_value() can pick the row: both see through a CAST.
#include "sqlite/keys/plan.h"

#include "sqlite/keys/spellings.h"
#include "sqlite/settings.h"
#include "sqlite/value.h"

// A plan has two characters for each condition, and then two for each term of the order. The first
// is the key's letter, in upper case once no text is known to spell the condition's number. The
// second is the symbol of the comparison or of the direction.
enum { KEY_LETTER = 'a', NARROWED_KEY_LETTER = 'A', ASCENDING = '+', DESCENDING = '-' };

// The planner cannot count the rows, and takes this many to be usual. Passing over one in the index
// costs much less than giving it.
#define USUAL_KEYED_ROWS 10000.0
#define COST_OF_GIVEN_ROW 10.0
#define COST_OF_PASSED_ROW 0.5

enum key_bound { BOTH_BOUNDS, UPPER_BOUND, LOWER_BOUND };

static const struct comparison {
    unsigned char op;
    char symbol;
    enum key_bound bound;
    const char *text;
} comparisons[] = {
    {SQLITE_INDEX_CONSTRAINT_EQ, '=', BOTH_BOUNDS, "="},
    {SQLITE_INDEX_CONSTRAINT_IS, '~', BOTH_BOUNDS, "IS"},
    {SQLITE_INDEX_CONSTRAINT_ISNULL, '0', BOTH_BOUNDS, "IS"}, // whose argument is NULL
    {SQLITE_INDEX_CONSTRAINT_LT, '<', UPPER_BOUND, "<"},
    {SQLITE_INDEX_CONSTRAINT_LE, '[', UPPER_BOUND, "<="},
    {SQLITE_INDEX_CONSTRAINT_GT, '>', LOWER_BOUND, ">"},
    {SQLITE_INDEX_CONSTRAINT_GE, ']', LOWER_BOUND, ">="},
};

bool compares_by(sqlite3_index_info *plan, int index, struct bytes collation) {
    const char *name = sqlite3_vtab_collation(plan, index);
    return name && strlen(name) == collation.size &&
           sqlite3_strnicmp(name, (const char *)collation.data, (int)collation.size) == 0;
}

// NULL if the constraint is not one that the key's index can serve.
static const struct comparison *usable_comparison(const struct key_rules *key,
                                                  sqlite3_index_info *plan, int index) {
    const struct sqlite3_index_constraint *constraint = &plan->aConstraint[index];
    if (!constraint->usable || key->column < 0 || constraint->iColumn != key->column)
        return NULL;
    for (size_t i = 0; i < LENGTH_OF(comparisons); i++) {
        if (comparisons[i].op == constraint->op &&
            (constraint->op == SQLITE_INDEX_CONSTRAINT_ISNULL ||
             compares_by(plan, index, key->collation)))
            return &comparisons[i];
    }
    return NULL;
}

// Writes the conditions in the order of their keys, and returns their number.
static int plan_key_conditions(const struct keys *keys, sqlite3_index_info *plan, char *text) {
    double given = USUAL_KEYED_ROWS, passed = USUAL_KEYED_ROWS;
    bool are_all_fixed = true; // of the keys so far
    int count = 0;
    for (int key = 0; key < keys->count; key++) {
        bool is_fixed = false;
        for (int index = 0; index < plan->nConstraint && count < MAX_KEY_CONDITIONS; index++) {
            const struct comparison *comparison = usable_comparison(&keys->rules[key], plan, index);
            if (!comparison)
                continue;
            *text++ = (char)(KEY_LETTER + key);
            *text++ = comparison->symbol;
            plan->aConstraintUsage[index].argvIndex = ++count;
            is_fixed |= comparison->bound == BOTH_BOUNDS;
            given *= comparison->bound == BOTH_BOUNDS ? 0.01 : 0.25;
        }
        if (are_all_fixed)
            passed = given;
        are_all_fixed &= is_fixed;
    }
    if (are_all_fixed)
        given = passed = 1;
    plan->estimatedRows = given > 1 ? (int64_t)given : 1;
    plan->estimatedCost = COST_OF_GIVEN_ROW * (double)plan->estimatedRows;
    plan->estimatedCost += COST_OF_PASSED_ROW * (passed - given);
    return count;
}

static int key_of_column(const struct keys *keys, int column) {
    for (int key = 0; column >= 0 && key < keys->count; key++) {
        if (keys->rules[key].column == column)
            return key;
    }
    return -1;
}

// SQLite runs a scan for each value of an IN, and then sorts, whatever orderByConsumed says.
static void plan_key_order(const struct keys *keys, sqlite3_index_info *plan, char *text) {
    for (int term = 0; term < plan->nOrderBy; term++) {
        if (key_of_column(keys, plan->aOrderBy[term].iColumn) < 0)
            return;
    }
    bool is_named[MAX_KEYS] = {false};
    for (int term = 0; term < plan->nOrderBy; term++) {
        int key = key_of_column(keys, plan->aOrderBy[term].iColumn);
        if (is_named[key])
            continue;
        is_named[key] = true;
        *text++ = (char)(KEY_LETTER + key);
        *text++ = plan->aOrderBy[term].desc ? DESCENDING : ASCENDING;
    }
    plan->orderByConsumed = plan->nOrderBy > 0;
}

int plan_keys(const struct keys *keys, sqlite3_index_info *plan, int *argument_count) {
    char text[KEY_PLAN_SIZE] = "";
    *argument_count = plan_key_conditions(keys, plan, text);
    plan_key_order(keys, plan, text + strlen(text));
    plan->idxStr = sqlite3_mprintf("%s", text);
    plan->needToFreeIdxStr = true;
    return plan->idxStr ? SQLITE_OK : SQLITE_NOMEM;
}

struct key_condition {
    int key;
    int parameter;
    const struct key_rules *rules;
    const struct comparison *comparison;
    sqlite3_value *value;
    bool is_ambiguous; // a number, with a TEXT or untyped key
    bool is_narrowed;
};

// False after the last. The caller asks for them in order.
static bool read_key_condition(const struct keys *keys, const char *plan, sqlite3_value **argv,
                               int index, struct key_condition *condition) {
    const char *pair = plan + 2 * (size_t)index;
    if (!pair[0] || pair[1] == ASCENDING || pair[1] == DESCENDING)
        return false;
    condition->is_narrowed = pair[0] < KEY_LETTER;
    condition->key = pair[0] - (condition->is_narrowed ? NARROWED_KEY_LETTER : KEY_LETTER);
    condition->parameter = index + 1;
    condition->rules = &keys->rules[condition->key];
    condition->comparison = comparisons;
    while (condition->comparison->symbol != pair[1])
        condition->comparison++;
    condition->value = argv[index];
    int type = sqlite3_value_type(condition->value);
    condition->is_ambiguous = (type == SQLITE_INTEGER || type == SQLITE_FLOAT) &&
                              condition->rules->affinity != AFFINITY_NUMERIC;
    return true;
}

// Under these, all texts that spell a number sort from '' to ':'.
static bool has_built_in_collation(const struct key_rules *key) {
    return spells_word(key->collation, "binary") || spells_word(key->collation, "nocase") ||
           spells_word(key->collation, "rtrim");
}

// As with a literal.
static void append_plain_test(sqlite3_str *sql, const struct key_condition *condition) {
    bool is_as_text = condition->is_ambiguous && condition->rules->affinity == AFFINITY_TEXT;
    sqlite3_str_appendf(sql, is_as_text ? "key%d %s CAST(?%d AS TEXT)" : "key%d %s ?%d",
                        condition->key + 1, condition->comparison->text, condition->parameter);
}

// As with a numeric column. An index cannot serve this one.
static void append_numeric_test(sqlite3_str *sql, const struct key_condition *condition) {
    sqlite3_str_appendf(sql, "key%d %s CAST(?%d AS NUMERIC)", condition->key + 1,
                        condition->comparison->text, condition->parameter);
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
    bool is_lower_bound = condition->comparison->bound == LOWER_BOUND;
    bool is_text = condition->rules->affinity == AFFINITY_TEXT;
    if (is_of_unsure_type(condition) || (condition->is_ambiguous && is_lower_bound && is_text)) {
        sqlite3_str_appendf(sql, "?%d NOT NULL", condition->parameter);
    } else if (!condition->is_ambiguous || condition->is_narrowed || is_lower_bound) {
        append_plain_test(sql, condition); // every text is above a number
    } else {
        sqlite3_str_appendall(sql, "(");
        append_plain_test(sql, condition);
        sqlite3_str_appendall(sql, " OR ");
        if (has_built_in_collation(condition->rules))
            sqlite3_str_appendf(sql, "key%d BETWEEN '' AND ':' AND ", condition->key + 1);
        append_numeric_test(sql, condition);
        sqlite3_str_appendall(sql, ")");
    }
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

static bool bind_key_value(sqlite3_stmt *scan, const struct key_condition *condition,
                           struct call *call) {
    struct item number = {.type = ITEM_NULL};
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

void append_key_source(sqlite3_str *sql, const struct key_index *index) {
    sqlite3_str_appendf(sql, " FROM \"%w\".\"%w%w\" WHERE ", index->schema, index->name,
                        index->suffix);
}

// Whether a text may pass the numeric test and not the plain one, among the rows that meet
// `earlier`: the conditions on the keys before this one.
static bool find_odd_spelling(const struct key_index *index, const struct keys *keys,
                              const char *earlier, sqlite3_value **argv,
                              const struct key_condition *condition, bool *may_exist,
                              struct call *call) {
    int key_number = condition->key + 1, start = condition->parameter + 1;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "SELECT key%d, ", key_number);
    append_numeric_test(sql, condition);
    sqlite3_str_appendall(sql, " AND NOT ");
    append_plain_test(sql, condition);
    append_key_source(sql, index);
    append_key_conditions(sql, keys, earlier, argv);
    sqlite3_str_appendf(sql, " AND key%d > ?%d ORDER BY 1", key_number, start);
    sqlite3_stmt *texts = take_or_prepare(index->spares, index->db, sql, call);
    double number = sqlite3_value_double(condition->value);
    bool is_equality = condition->comparison->bound == BOTH_BOUNDS;
    struct key_seeker seeker = {texts, start, key_number == keys->count};
    bool ok = texts && bind_key_values(texts, keys, earlier, argv, call) &&
              bind_key_value(texts, condition, call) &&
              seek_spellings(seeker, is_equality ? &number : NULL, may_exist, call);
    keep_spare_statement(index->spares, texts);
    return ok;
}

// The index can seek on a key only if each key before it is fixed to one value.
bool narrow_key_plan(const struct key_index *index, const struct keys *keys, const char *plan,
                     sqlite3_value **argv, char narrowed[KEY_PLAN_SIZE], struct call *call) {
    char earlier[KEY_PLAN_SIZE] = "";
    struct key_condition condition;
    int fixed_keys = 0, last_key = 0;
    memcpy(narrowed, plan, strlen(plan) + 1);
    for (int at = 0; read_key_condition(keys, plan, argv, at, &condition); at++) {
        if (condition.key > fixed_keys)
            break;
        if (condition.key != last_key)
            memcpy(earlier, narrowed, 2 * (size_t)at);
        last_key = condition.key;
        bool may_exist = condition.is_ambiguous;
        bool can_search = may_exist && condition.comparison->bound != LOWER_BOUND &&
                          has_built_in_collation(condition.rules);
        if (can_search &&
            !find_odd_spelling(index, keys, earlier, argv, &condition, &may_exist, call))
            return false;
        if (may_exist)
            continue;
        narrowed[2 * (size_t)at] = (char)(NARROWED_KEY_LETTER + condition.key);
        if (condition.comparison->bound == BOTH_BOUNDS)
            fixed_keys = condition.key + 1;
    }
    return true;
}
