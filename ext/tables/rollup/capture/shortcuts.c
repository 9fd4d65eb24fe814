#include "tables/rollup/capture/shortcuts.h"

// Below this many rows, either way takes a few milliseconds.
enum { ROWS_WORTH_WEIGHING = 4096 };

// A lost row costs about as much as this many rows of the source.
enum { COST_OF_LOST_ROW = 16 };

// The span of the ids takes no time to find. It is 0 if there are none, or if they are too far
// apart to be counted off one by one.
static bool find_span_of_ids(struct rollup *rollup, int64_t *span, struct call *call) {
    const struct source *source = &rollup->survey.source;
    *span = 0;
    if (!source->rowid)
        return true;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    for (int end = 0; end < 2; end++)
        sqlite3_str_appendf(sql, "%s(source.\"%w\") FROM \"%w\".\"%w\" AS source)",
                            end ? " - (SELECT min" : "SELECT 1 + (SELECT max", source->rowid,
                            rollup->schema, source->name);
    bool ok = ask_for_number(rollup, sql, false, WHOLE_ROLLUP, span, call);
    *span = *span > INT32_MAX ? 0 : *span;
    return ok;
}

static bool count_source_rows(struct rollup *rollup, int64_t *count, struct call *call) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "SELECT count(*) FROM \"%w\".\"%w\"", rollup->schema,
                        rollup->survey.source.name);
    return ask_for_number(rollup, sql, false, WHOLE_ROLLUP, count, call);
}

// Takes a query that starts with "SELECT 1 FROM (", and stops at the row that decides.
static bool has_more_rows_than(struct rollup *rollup, sqlite3_str *sql, bool has_expressions,
                               struct selection selection, int64_t count, bool *has_more,
                               struct call *call) {
    int64_t found;
    sqlite3_str_appendf(sql, ") LIMIT 1 OFFSET %lld", (long long)count);
    bool ok = ask_for_number(rollup, sql, has_expressions, selection, &found, call);
    *has_more = found != 0;
    return ok;
}

// Those of frozen groups, as a purge leaves, do not count.
static bool has_more_lost_rows_than(struct rollup *rollup, int64_t count, bool *has_more,
                                    struct call *call) {
    sqlite3_str *sql = shadow_sql(&rollup->tables, "SELECT 1 FROM (");
    append_rows_not_added(sql, rollup);
    return has_more_rows_than(rollup, sql, true, WHOLE_ROLLUP, count, has_more, call);
}

bool weigh_lost_rows(struct rollup *rollup, struct pending *pending, struct call *call) {
    int64_t source_rows;
    bool has_many = pending->entry_count > ROWS_WORTH_WEIGHING;
    if (!has_many || !find_span_of_ids(rollup, &source_rows, call))
        return call->status == STATUS_OK;
    if (!source_rows && has_more_lost_rows_than(rollup, ROWS_WORTH_WEIGHING, &has_many, call) &&
        has_many)
        count_source_rows(rollup, &source_rows, call);
    int64_t enough = source_rows / COST_OF_LOST_ROW;
    if (call->status != STATUS_OK || !has_many || pending->entry_count <= enough)
        return call->status == STATUS_OK;
    return has_more_lost_rows_than(rollup, enough, &pending->needs_whole_source, call);
}

int64_t count_rows_to_scan(const struct rollup *rollup, const struct pending *pending) {
    const struct ranges *ranges = &pending->stale_rowids;
    uint64_t covered = 0;
    if (pending->needs_whole_source ||
        (pending->stale_count && !rollup->survey.source.has_integer_key))
        return INT64_MAX;
    for (size_t index = 0; index < ranges->count; index++)
        covered += smaller((uint64_t)ranges->list[index].last - (uint64_t)ranges->list[index].first,
                           INT32_MAX) +
                   1;
    return (int64_t)covered;
}

// To tell each row's group from the fresh ones about doubles its cost, and takes more passes over
// the log. That is wasted if it costs as much as most of the source, and most groups are stale.
bool weigh_stale_groups(struct rollup *rollup, struct selection selection, int64_t stale_and_stored,
                        struct pending *pending, struct call *call) {
    int64_t scanned = count_rows_to_scan(rollup, pending), source_rows;
    if (!add_count(&scanned,
                   COST_OF_LOST_ROW * (int64_t)smaller((uint64_t)pending->entry_count, INT32_MAX)))
        scanned = INT64_MAX;
    if (scanned <= ROWS_WORTH_WEIGHING || !find_span_of_ids(rollup, &source_rows, call))
        return call->status == STATUS_OK;
    if (!source_rows && !count_source_rows(rollup, &source_rows, call))
        return false;
    if (source_rows <= ROWS_WORTH_WEIGHING || scanned < source_rows / 2)
        return true;
    bool has_more_fresh;
    sqlite3_str *sql = shadow_sql(&rollup->tables, "SELECT 1 FROM (");
    append_stored_groups(sql, rollup, selection, selection.plan, STALE_OR_NOT);
    sqlite3_str_appendall(sql, " AND ");
    append_horizon_test(sql, rollup, UNFROZEN_GROUPS);
    if (!has_more_rows_than(rollup, sql, false, selection, stale_and_stored + pending->stale_count,
                            &has_more_fresh, call))
        return false;
    pending->needs_whole_source = !has_more_fresh;
    return true;
}
