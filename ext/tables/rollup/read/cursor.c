#include "tables/rollup/capture/survey.h"
#include "tables/rollup/methods.h"
#include "tables/rollup/read/reader.h"

#include <stdlib.h>

// A plan's text starts with the columns that the query uses, in hexadecimal.
enum { USED_COLUMNS_DIGITS = 16 };

struct rollup_cursor {
    sqlite3_vtab_cursor base;
    struct reader reader;
    uint64_t writes; // of the rollup, when the reader started
    struct doubtful_bounds bounds;
};

static struct rollup *rollup_of_cursor(sqlite3_vtab_cursor *cursor, struct call *call) {
    struct rollup *rollup = (struct rollup *)cursor->pVtab;
    call_start(call, &connection_host, rollup->db);
    return rollup;
}

int rollup_best_index(sqlite3_vtab *table, sqlite3_index_info *plan) {
    int argument_count;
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
    *opened = &cursor->base;
    return SQLITE_OK;
}

int rollup_close(sqlite3_vtab_cursor *base) {
    struct call call;
    range_guard_close(&rollup_of_cursor(base, &call)->range_guard);
    reader_free(&((struct rollup_cursor *)base)->reader, &call);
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

int rollup_filter(sqlite3_vtab_cursor *base, int unused, const char *plan, int argc,
                  sqlite3_value **argv) {
    (void)unused;
    struct rollup_cursor *cursor = (struct rollup_cursor *)base;
    struct call call;
    struct rollup *rollup = rollup_of_cursor(base, &call);
    char digits[USED_COLUMNS_DIGITS + 1] = "";
    memcpy(digits, plan, USED_COLUMNS_DIGITS);
    struct selection selection = {plan + USED_COLUMNS_DIGITS, argc ? argv : NULL,
                                  strtoull(digits, NULL, 16)};
    cursor->writes = rollup->writes;
    if (enter_rollup(rollup, &call) && check_not_lost(rollup, &call) &&
        check_declared_types(rollup, &call) &&
        find_doubtful_bounds(&rollup->keys, selection.plan, argv, &cursor->bounds, &call))
        reader_start(&cursor->reader, rollup, READ_AS_IT_IS_NOW, selection, &call);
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
    if (!cursor->reader.has_next_part || check_not_overtaken(cursor, rollup, &call))
        reader_next(&cursor->reader, &call);
    return rollup_status(rollup, &call);
}

int rollup_at_end(sqlite3_vtab_cursor *base) {
    return !((struct rollup_cursor *)base)->reader.has_group;
}

static bool fail_refused_value(const struct rollup *rollup, struct bytes reason,
                               struct call *call) {
    enum { LONGEST_REASON = 175 }; // leaves room in the message for the cure
    int size = (int)smaller(reason.size, LONGEST_REASON);
    if (rollup->follow->outlives_rows)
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
            fail_refused_value(reader->rollup, cell.refusal, call);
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
            fail_refused_value(reader->rollup, buffer_bytes(&cell.refusal), call);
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
