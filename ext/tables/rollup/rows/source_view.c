#include "tables/rollup/rows/source_view.h"

#include "tables/rollup/rows/queries.h"

static bool create_source_view(struct rollup *rollup, struct call *call) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    append_own_sql(sql, rollup, "CREATE VIEW @rollup_source AS ");
    append_typed_rows(sql, rollup);
    if (!run_one_statement(rollup->db, sql, call))
        return false;
    rollup->reads_through_view = true;

    sql = sqlite3_str_new(NULL);
    append_typed_rows(sql, rollup);
    sqlite3_finalize(prepare_sql(rollup->db, sql, call));
    return call->status == STATUS_OK;
}

static bool names_other_database(const struct call *call) {
    return has_sql_error(call) && (strstr(call->message, "cannot reference objects") ||
                                   strstr(call->message, "no such table"));
}

bool open_source_view(struct rollup *rollup, bool may_read_other_databases, struct call *call) {
    if (rollup->follow->follows_additions || is_temporary(rollup) ||
        create_source_view(rollup, call))
        return true;
    if (!names_other_database(call))
        return false;
    if (!may_read_other_databases)
        return fail_anew(call,
                         "%.120s; a stored rollup reads another database only for your own INSERT, "
                         "not for a trigger's, and not under trusted_schema=OFF",
                         call->message);
    call->status = STATUS_OK;
    close_source_view(rollup, call);
    return call->status == STATUS_OK;
}

// After a failure the view is undone with the rest of the statement.
void close_source_view(struct rollup *rollup, struct call *call) {
    if (rollup->reads_through_view && call->status == STATUS_OK) {
        sqlite3_str *sql = sqlite3_str_new(NULL);
        append_own_sql(sql, rollup, "DROP VIEW @rollup_source");
        run_one_statement(rollup->db, sql, call);
    }
    if (!rollup->follow->follows_additions)
        free_spare_statements(&rollup->spares);
    rollup->reads_through_view = false;
}
