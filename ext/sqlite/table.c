#include "sqlite/table.h"

// Opening copies or parses a whole sketch. At this price the planner does that in its outermost
// loop, once, however the FROM clause is ordered.
#define OPENING_COST 1e12

// SQLite leaves only this many of a table's constraints to it. An argument comes after the WHERE
// clause's, and past this point SQLite compares it with the hidden column, which must then hold it.
enum { OMITTED_CONSTRAINTS = 16 };

struct virtual_table {
    sqlite3_vtab base;
    const struct table *table;
};

struct table_cursor {
    sqlite3_vtab_cursor base;
    const struct table *table;
    sqlite3_value *argument; // only if SQLite will ask for it
    int64_t row;
    int64_t row_count;
    uint64_t state[];
};

static int table_connect(sqlite3 *db, void *table, int argc, const char *const *argv,
                         sqlite3_vtab **connected, char **error) {
    (void)argc, (void)argv, (void)error;
    int code = sqlite3_declare_vtab(db, ((const struct table *)table)->schema);
    if (code != SQLITE_OK)
        return code;
    sqlite3_vtab_config(db, SQLITE_VTAB_INNOCUOUS);
    struct virtual_table *vtab = sqlite3_malloc64(sizeof *vtab);
    if (!vtab)
        return SQLITE_NOMEM;
    *vtab = (struct virtual_table){.table = table};
    *connected = &vtab->base;
    return SQLITE_OK;
}

static int table_disconnect(sqlite3_vtab *vtab) {
    sqlite3_free(vtab);
    return SQLITE_OK;
}

static int table_raise(sqlite3_vtab *vtab, const char *message) {
    sqlite3_free(vtab->zErrMsg);
    vtab->zErrMsg = sqlite3_mprintf("%s: %s", ((struct virtual_table *)vtab)->table->name, message);
    return vtab->zErrMsg ? SQLITE_ERROR : SQLITE_NOMEM;
}

static int table_plan(sqlite3_vtab *vtab, sqlite3_index_info *plan) {
    const struct table *table = ((struct virtual_table *)vtab)->table;
    bool has_argument = false;
    for (int i = 0; i < plan->nConstraint; i++) {
        if (plan->aConstraint[i].iColumn != table->visible_columns ||
            plan->aConstraint[i].op != SQLITE_INDEX_CONSTRAINT_EQ)
            continue;
        has_argument = true;
        if (plan->aConstraint[i].usable) {
            plan->aConstraintUsage[i].argvIndex = 1;
            plan->aConstraintUsage[i].omit = true;
            plan->idxNum = i >= OMITTED_CONSTRAINTS;
            plan->estimatedCost = OPENING_COST;
            plan->estimatedRows = table->expected_rows;
            return SQLITE_OK;
        }
    }
    // SQLite also asks for plans without the argument when it weighs the branches of an OR, so a
    // call that really lacks one is refused only when it runs.
    plan->estimatedCost = OPENING_COST * OPENING_COST;
    return has_argument ? SQLITE_CONSTRAINT : SQLITE_OK;
}

static int table_open(sqlite3_vtab *vtab, sqlite3_vtab_cursor **opened) {
    const struct table *table = ((struct virtual_table *)vtab)->table;
    struct call call;
    call_start(&call, &sqlite_host, NULL);
    struct table_cursor *cursor = allocate_zeroed(&call, sizeof *cursor + table->state_size);
    if (!cursor)
        return SQLITE_NOMEM;
    cursor->table = table;
    *opened = &cursor->base;
    return SQLITE_OK;
}

static void reset_cursor(struct table_cursor *cursor, struct call *call) {
    call_start(call, &sqlite_host, NULL);
    cursor->table->close(cursor->state, call);
    memset(cursor->state, 0, cursor->table->state_size);
    sqlite3_value_free(cursor->argument);
    cursor->argument = NULL;
    cursor->row = cursor->row_count = 0;
}

static int table_close(sqlite3_vtab_cursor *cursor) {
    struct call call;
    reset_cursor((struct table_cursor *)cursor, &call);
    sqlite3_free(cursor);
    return SQLITE_OK;
}

static int table_filter(sqlite3_vtab_cursor *base, int keeps_argument, const char *plan_text,
                        int argc, sqlite3_value **argv) {
    (void)plan_text;
    struct table_cursor *cursor = (struct table_cursor *)base;
    const struct table *table = cursor->table;
    struct call call;
    reset_cursor(cursor, &call);
    if (argc == 0)
        return table_raise(base->pVtab, "needs a sketch as its argument");
    cursor->argument = keeps_argument ? sqlite3_value_dup(argv[0]) : NULL;
    if (keeps_argument && !cursor->argument)
        return SQLITE_NOMEM;

    struct item item;
    if (read_item(argv[0], &item, &call) &&
        (item.type == ITEM_NULL ||
         check_sketch(&item, table->kind, "argument 1", table->name, &call)) &&
        table->open(cursor->state, item.type == ITEM_NULL ? (struct bytes){NULL, 0} : item.bytes,
                    &cursor->row_count, &call))
        return SQLITE_OK;
    return call.status == STATUS_NO_MEMORY ? SQLITE_NOMEM : table_raise(base->pVtab, call.message);
}

static int table_next(sqlite3_vtab_cursor *cursor) {
    ((struct table_cursor *)cursor)->row++;
    return SQLITE_OK;
}

static int table_at_end(sqlite3_vtab_cursor *base) {
    const struct table_cursor *cursor = (struct table_cursor *)base;
    return cursor->row >= cursor->row_count;
}

static int table_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column) {
    struct table_cursor *cursor = (struct table_cursor *)base;
    if (column < cursor->table->visible_columns)
        cursor->table->column(cursor->state, cursor->row, column, context);
    else if (cursor->argument)
        sqlite3_result_value(context, cursor->argument);
    return SQLITE_OK;
}

static int table_rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *rowid) {
    *rowid = ((struct table_cursor *)cursor)->row + 1;
    return SQLITE_OK;
}

int register_table(sqlite3 *db, const struct table *table) {
    static const sqlite3_module module = {
        .xConnect = table_connect,
        .xBestIndex = table_plan,
        .xDisconnect = table_disconnect,
        .xOpen = table_open,
        .xClose = table_close,
        .xFilter = table_filter,
        .xNext = table_next,
        .xEof = table_at_end,
        .xColumn = table_column,
        .xRowid = table_rowid,
    };
    return sqlite3_create_module(db, table->name, &module, (void *)table);
}
