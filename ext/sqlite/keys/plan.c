// Chooses the conditions and the order that an index on the keys can serve.
#include "sqlite/keys/plan.h"

#include "sqlite/keys/condition.h"
#include "sqlite/keys/list.h"

// The planner cannot count the rows, and takes this many to be usual. Passing over one in the index
// costs much less than giving it.
#define USUAL_KEYED_ROWS 10000.0
#define COST_OF_GIVEN_ROW 10.0
#define COST_OF_PASSED_ROW 0.5

// SQLite can give a whole list only for this many of its constraints.
enum { CONSTRAINTS_WITH_LISTS = 32 };

const struct comparison key_comparisons[] = {
    {SQLITE_INDEX_CONSTRAINT_EQ, '=', BOTH_BOUNDS, "="},
    {SQLITE_INDEX_CONSTRAINT_IS, '~', BOTH_BOUNDS, "IS"},
    {SQLITE_INDEX_CONSTRAINT_ISNULL, '0', BOTH_BOUNDS, "IS"}, // whose argument is NULL
    {SQLITE_INDEX_CONSTRAINT_LT, '<', UPPER_BOUND, "<"},
    {SQLITE_INDEX_CONSTRAINT_LE, '[', UPPER_BOUND, "<="},
    {SQLITE_INDEX_CONSTRAINT_GT, '>', LOWER_BOUND, ">"},
    {SQLITE_INDEX_CONSTRAINT_GE, ']', LOWER_BOUND, ">="},
    {SQLITE_INDEX_CONSTRAINT_EQ, IN_LIST_SYMBOL, BOTH_BOUNDS, "="},
    {0},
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
    if (constraint->op == SQLITE_INDEX_CONSTRAINT_EQ && index >= CONSTRAINTS_WITH_LISTS)
        return NULL;
    bool needs_collation = constraint->op != SQLITE_INDEX_CONSTRAINT_ISNULL;
    for (const struct comparison *comparison = key_comparisons; comparison->text; comparison++) {
        if (comparison->op == constraint->op)
            return !needs_collation || compares_by(plan, index, key->collation) ? comparison : NULL;
    }
    return NULL;
}

// A text that is written in the query does not come from a numeric column.
static bool has_literal_text(sqlite3_index_info *plan, int index) {
    sqlite3_value *literal = NULL;
#if SQLITE_VERSION_NUMBER >= 3038000
    if (sqlite3_libversion_number() >= 3038000)
        sqlite3_vtab_rhs_value(plan, index, &literal);
#endif
    (void)plan, (void)index;
    return literal && sqlite3_value_type(literal) == SQLITE_TEXT;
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
            bool is_narrowed = comparison->bound == UPPER_BOUND && has_literal_text(plan, index);
            *text++ = (char)((is_narrowed ? NARROWED_KEY_LETTER : KEY_LETTER) + key);
            *text++ = (char)(ask_for_whole_list(plan, index) ? IN_LIST_SYMBOL : comparison->symbol);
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

// If SQLite runs a scan for each value of an IN, it then sorts, whatever orderByConsumed says.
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
