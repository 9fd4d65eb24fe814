#include "sqlite/table_plan.h"

#include <stddef.h>
#include <string.h>

int declare_table(sqlite3 *db, sqlite3_str *schema) {
    char *text = sqlite3_str_finish(schema);
    int code = text ? sqlite3_declare_vtab(db, text) : SQLITE_NOMEM;
    sqlite3_free(text);
    // sqlite3_declare_vtab() keeps the message of an interrupt, but not its code.
    if (code == SQLITE_ERROR && strcmp(sqlite3_errmsg(db), sqlite3_errstr(SQLITE_INTERRUPT)) == 0)
        return SQLITE_INTERRUPT;
    return code;
}

int declare_with_arguments(sqlite3 *db, const char *columns, int argument_count) {
    sqlite3_str *schema = sqlite3_str_new(NULL);
    sqlite3_str_appendall(schema, "CREATE TABLE x(");
    for (int number = 1; number <= argument_count; number++)
        sqlite3_str_appendf(schema, "\"argument %d\" HIDDEN, ", number);
    sqlite3_str_appendf(schema, "%s)", columns);
    return declare_table(db, schema);
}

// A usable equality on the column if there is one, or else any, or else -1.
static int find_equality(const sqlite3_index_info *plan, int column) {
    int found = -1;
    for (int i = 0; i < plan->nConstraint; i++) {
        if (plan->aConstraint[i].iColumn == column &&
            plan->aConstraint[i].op == SQLITE_INDEX_CONSTRAINT_EQ &&
            (found < 0 || !plan->aConstraint[found].usable))
            found = i;
    }
    return found;
}

// SQLite also asks for plans without the arguments when it weighs the branches of an OR, so a call
// that really lacks them can be refused only when it runs.
int plan_arguments(sqlite3_index_info *plan, int argument_count, double cost) {
    plan->estimatedCost = argument_count ? UNUSABLE_COST : cost;
    for (int argument = 0; argument < argument_count; argument++) {
        int found = find_equality(plan, argument);
        if (found < 0)
            break;
        if (!plan->aConstraint[found].usable)
            return SQLITE_CONSTRAINT;
        plan->aConstraintUsage[found].argvIndex = argument + 1;
        plan->aConstraintUsage[found].omit = true;
        plan->idxNum |= found >= OMITTED_CONSTRAINTS ? READS_ARGUMENTS_BACK : 0;
        plan->estimatedCost = cost;
    }
    return SQLITE_OK;
}
