#include "tables/rollup/capture/survey.h"
#include "tables/rollup/methods.h"
#include "tables/rollup/read/memo.h"
#include "tables/rollup/refresh/automatic.h"

#include <stdlib.h>

// A plan's text starts with the columns that the query uses, in hexadecimal.
enum { USED_COLUMNS_DIGITS = 16 };

// A search whose argument is a pointer to a loan finds no row, and fills in the loan.
#define LOAN_POINTER "sketch_rollup_loan"
enum { PLAN_OF_LOAN = 1 };

struct rollup_cursor {
    sqlite3_vtab_cursor base;
    struct reader reader;
    struct memo memo;
    bool has_started;
    uint64_t writes; // of the rollup, when the reader started
    struct doubtful_bounds bounds;
};

static struct rollup *rollup_of_cursor(sqlite3_vtab_cursor *cursor, struct call *call) {
    struct rollup *rollup = (struct rollup *)cursor->pVtab;
    call_start(call, &connection_host, rollup->db);
    return rollup;
}

bool borrow_rollup(sqlite3 *db, const char *schema, const char *name, struct loan *loan,
                   struct call *call) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "SELECT 1 FROM \"%w\".\"%w\" WHERE `" ROLLUP_TOKEN_NAME "` MATCH ?1",
                        schema, name);
    *loan = (struct loan){.statement = prepare_sql(db, sql, call)};
    if (loan->statement)
        sqlite3_bind_pointer(loan->statement, 1, loan, LOAN_POINTER, NULL);
    if (!run_statement(loan->statement, call))
        return false;
    return loan->rollup || fail(call, "%.40s is no rollup", name);
}

static bool plan_loan(const struct rollup *rollup, sqlite3_index_info *plan) {
    const struct sqlite3_index_constraint *first = plan->aConstraint;
    if (plan->nConstraint != 1 || !first->usable || first->op != SQLITE_INDEX_CONSTRAINT_MATCH ||
        first->iColumn != rollup->select.column_count + ROLLUP_TOKEN)
        return false;
    plan->aConstraintUsage[0] = (struct sqlite3_index_constraint_usage){1, .omit = true};
    plan->idxNum = PLAN_OF_LOAN;
    return true;
}

int rollup_best_index(sqlite3_vtab *table, sqlite3_index_info *plan) {
    int argument_count;
    if (plan_loan((struct rollup *)table, plan))
        return SQLITE_OK;
    int code = plan_keys(&((struct rollup *)table)->keys, plan, &argument_count);
    if (code != SQLITE_OK)
        return code;
    plan->idxStr = sqlite3_mprintf("%0*llx%z", USED_COLUMNS_DIGITS, plan->colUsed, plan->idxStr);
    return plan->idxStr ? SQLITE_OK : SQLITE_NOMEM;
}

int rollup_open(sqlite3_vtab *table, sqlite3_vtab_cursor **opened) {
    struct rollup_cursor *cursor = sqlite3_malloc64(sizeof *cursor);
    if (!cursor)
        return SQLITE_NOMEM;
    *cursor = (struct rollup_cursor){.writes = 0};
    range_guard_open(&((struct rollup *)table)->range_guard);
    ((struct rollup *)table)->unstarted_cursor = cursor;
    *opened = &cursor->base;
    return SQLITE_OK;
}

// A subquery opens its next cursor and then closes the last, whose memo that one inherits.
int rollup_close(sqlite3_vtab_cursor *base) {
    struct rollup_cursor *cursor = (struct rollup_cursor *)base;
    struct call call;
    struct rollup *rollup = rollup_of_cursor(base, &call);
    struct rollup_cursor *heir = rollup->unstarted_cursor;
    range_guard_close(&rollup->range_guard);
    rollup->started_cursors -= cursor->has_started;
    rollup->unstarted_cursor = NULL;
    if (heir && heir != cursor && !heir->memo.plan)
        heir->memo = cursor->memo;
    else
        memo_free(&cursor->memo, &call);
    reader_free(&cursor->reader, &call);
    sqlite3_free(base);
    return SQLITE_OK;
}

// SQLite has planned the query by the types and collations that the table was declared with.
static bool check_declared_types(const struct rollup *rollup, struct call *call) {
    if (same_sql(bytes_of(rollup->typing.text), bytes_of(rollup->survey.present_types)))
        return true;
    return fail(
        call,
        "a type or a collation in its source has changed; open the database again, or run INSERT "
        "INTO %.40s(%.40s) VALUES ('refresh')",
        rollup->name, rollup->name);
}

bool enter_for_reading(struct rollup *rollup, struct call *call) {
    return enter_rollup(rollup, call) && check_not_lost(rollup, call) &&
           check_declared_types(rollup, call);
}

int rollup_filter(sqlite3_vtab_cursor *base, int purpose, const char *plan, int argc,
                  sqlite3_value **argv) {
    struct rollup_cursor *cursor = (struct rollup_cursor *)base;
    struct call call;
    struct rollup *rollup = rollup_of_cursor(base, &call);
    rollup->unstarted_cursor = NULL;
    if (purpose == PLAN_OF_LOAN) {
        struct loan *loan = sqlite3_value_pointer(argv[0], LOAN_POINTER);
        if (loan)
            loan->rollup = rollup;
        return SQLITE_OK;
    }
    char digits[USED_COLUMNS_DIGITS + 1] = "";
    memcpy(digits, plan, USED_COLUMNS_DIGITS);
    struct selection selection = {plan + USED_COLUMNS_DIGITS, argc ? argv : NULL,
                                  strtoull(digits, NULL, 16)};
    bool may_refresh = !cursor->has_started && !cursor->memo.plan;
    bool ok = enter_for_reading(rollup, &call) && (!may_refresh || refresh_if_due(rollup, &call));
    rollup->started_cursors += !cursor->has_started;
    cursor->has_started = true;
    cursor->writes = rollup->writes;
    if (ok && find_doubtful_bounds(&rollup->keys, selection.plan, argv, &cursor->bounds, &call))
        memo_start(&cursor->memo, &cursor->reader, rollup, plan, selection, &call);
    return rollup_status(rollup, &call);
}

// The reader would count the rows that it has taken from the log a second time.
static bool check_not_overtaken(const struct rollup_cursor *cursor, const struct rollup *rollup,
                                struct call *call) {
    return cursor->writes == rollup->writes ||
           fail(call, "it was refreshed or changed while this statement was reading it; fetch all "
                      "the rows first");
}

int rollup_next(sqlite3_vtab_cursor *base) {
    struct rollup_cursor *cursor = (struct rollup_cursor *)base;
    struct call call;
    struct rollup *rollup = rollup_of_cursor(base, &call);
    bool has_more =
        cursor->memo.is_searching ? cursor->memo.next != NULL : cursor->reader.has_next_part;
    if (!has_more || check_not_overtaken(cursor, rollup, &call))
        memo_next(&cursor->memo, &cursor->reader, &call);
    return rollup_status(rollup, &call);
}

int rollup_at_end(sqlite3_vtab_cursor *base) {
    return !((struct rollup_cursor *)base)->reader.has_group;
}

static bool fail_refused_value(struct reader *reader, struct bytes reason, struct call *call) {
    enum { LONGEST_REASON = 175 }; // leaves room in the message for the cure
    int size = (int)smaller(reason.size, LONGEST_REASON);
    struct rollup *rollup = reader->rollup;
    bool is_history;
    if (!is_history_group(rollup, reader->keys, &is_history, call))
        return false;
    if (is_history)
        return fail(call,
                    "%.*s. Run INSERT INTO %.30s(%.30s) VALUES ('resume') to keep the history, "
                    "and go on without that value",
                    size, (const char *)reason.data, rollup->name, rollup->name);
    return fail(call, "%.*s. You can correct that row of the source%s", size,
                (const char *)reason.data,
                !rollup->follow->follows_additions ? " and refresh" : "");
}

static bool give_stored_sketch(struct reader *reader, int measure, sqlite3_context *context,
                               struct call *call) {
    struct stored_cell cell;
    if (stored_open_cell(reader->rollup, &reader->stored, measure, &cell, call)) {
        if (cell.refusal.size)
            fail_refused_value(reader, cell.refusal, call);
        else if (cell.state.size)
            result_item(context, &(struct item){ITEM_BLOB, .bytes = cell.state});
    }
    stored_close_cell(reader->rollup);
    return call->status == STATUS_OK;
}

static bool give_measure(struct reader *reader, int index, sqlite3_context *context,
                         struct call *call) {
    const struct measure *measure = &reader->rollup->select.measures[index];
    if (gives_stored_sketch(measure) && reader->stored.id && !reader->has_rows)
        return give_stored_sketch(reader, index, context, call);
    struct cell cell = {0};
    if (reader_copy_cell(reader, index, &cell, call)) {
        if (cell.refusal.size)
            fail_refused_value(reader, buffer_bytes(&cell.refusal), call);
        else
            cell_result(measure, &cell, context, call);
    }
    cell_clear(measure, &cell, call);
    return call->status == STATUS_OK;
}

static const char *provenance_of_group(const struct reader *reader) {
    return !reader->stored.id ? "computed" : reader->has_rows ? "merged" : "stored";
}

int rollup_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column) {
    struct rollup_cursor *cursor = (struct rollup_cursor *)base;
    struct reader *reader = &cursor->reader;
    struct call call;
    struct rollup *rollup = rollup_of_cursor(base, &call);
    const struct select *select = &rollup->select;
    if (column == select->column_count + ROLLUP_COMMAND) {
        sqlite3_result_text(context, provenance_of_group(reader), -1, SQLITE_STATIC);
    } else if (column == select->column_count + ROLLUP_TOKEN) {
        struct bytes keys = select->key_count ? buffer_bytes(&reader->packed_keys) : bytes_of("");
        range_guard_see_row(&rollup->range_guard, &cursor->bounds, reader->keys);
        result_item(context, &(struct item){ITEM_BLOB, .bytes = keys});
    } else if (select->columns[column].is_key) {
        result_item(context, &reader->keys[select->columns[column].index]);
    } else if (check_not_overtaken(cursor, rollup, &call) &&
               !give_measure(reader, select->columns[column].index, context, &call) &&
               call.status == STATUS_INVALID) {
        fail_anew(&call, "column %.30s: %s", select->columns[column].name, call.message);
    }
    return rollup_status(rollup, &call);
}
