// The queries for the rows that a rollup is made of. All have the same columns, so that several can
// be the arms of one UNION ALL:
//
//                    key1, key2, …   first_row, last_row    id, stamp   the measures' inputs
//   a stored group   its keys        the span of its rowids its own     NULL
//   a row            its keys        its rowid, NULL        NULL        its own
//
// No query for rows gives those of frozen groups.
//
// The rowids are only there if the source has an INTEGER PRIMARY KEY.
#ifndef SKETCH_ROLLUP_QUERIES_H
#define SKETCH_ROLLUP_QUERIES_H

#include "base/ranges.h"
#include "tables/rollup/table.h"

// They follow the keys.
enum { FIRST_ROW_COLUMN, LAST_ROW_COLUMN, GROUP_ID_COLUMN, GROUP_STAMP_COLUMN, FIRST_INPUT_COLUMN };

static inline bool is_stored_group(const struct rollup *rollup, sqlite3_stmt *row) {
    return sqlite3_column_type(row, rollup->select.key_count + GROUP_ID_COLUMN) != SQLITE_NULL;
}

// Which groups are wanted, and which of their measures.
struct selection {
    const char *plan;          // from plan_keys()
    sqlite3_value **arguments; // NULL if the plan has no conditions
    uint64_t columns;          // a bit for each, of which the last also stands for all after it
};

#define ALL_COLUMNS UINT64_MAX
#define WHOLE_ROLLUP ((struct selection){"", NULL, ALL_COLUMNS})

static inline bool is_selected(uint64_t columns, const struct measure *measure) {
    return columns >> smaller((uint64_t)measure->column, 63) & 1;
}

// What the log has for the selected groups.
struct pending {
    bool is_log_empty;
    int64_t entry_count;
    bool needs_whole_source; // or that is quicker. Nothing below is then known
    bool has_added_rows;
    bool has_other_rows;
    int64_t stale_count;        // of groups
    struct ranges stale_rowids; // cover every row of those groups, if the source has rowids to use
};

// Rows of the source: all, or those of stale groups.
void append_all_rows(sqlite3_str *sql, const struct rollup *rollup, struct selection selection);
void append_stale_rows(sqlite3_str *sql, const struct rollup *rollup, struct selection selection,
                       const struct pending *pending);

enum staleness { STALE_OR_NOT, ONLY_STALE, NOT_STALE };

static inline enum staleness fresh_groups_in(const struct pending *pending) {
    return pending->stale_count ? NOT_STALE : STALE_OR_NOT;
}

// Rows of the log.
void append_added_rows(sqlite3_str *sql, const struct rollup *rollup, struct selection selection,
                       enum staleness staleness);
void append_lost_rows(sqlite3_str *sql, const struct rollup *rollup, struct selection selection);

// Those that are lost, and those that may be. It is quicker to tell.
void append_rows_not_added(sqlite3_str *sql, const struct rollup *rollup);

// `seeking_plan` is the selection's plan, narrowed for the stored groups. The query ends with a
// WHERE.
void append_stored_groups(sqlite3_str *sql, const struct rollup *rollup, struct selection selection,
                          const char *seeking_plan, enum staleness staleness);

// For typing.c: the source's rows, with two columns for each typed expression. Those are the keys,
// and then the values of the measures, which are empty but for min() and max().
#define TYPED_COLUMN "\"" OWN_PREFIX "typed %d\""
#define BARE_COLUMN "\"" OWN_PREFIX "bare %d\""
void append_typed_rows(sqlite3_str *sql, const struct rollup *rollup);
struct bytes typed_expression(const struct select *select, int index);

// Checks the functions that the SELECT calls, and evaluates the measures' settings.
bool vet_rollup(struct rollup *rollup, struct call *call);
bool evaluate_all_settings(struct rollup *rollup, struct call *call);

// Prepares a query made of the above, or takes a spare one, and binds the selection's arguments.
// `has_expressions` is false if it reads only stored groups. Frees `sql`.
sqlite3_stmt *prepare_rows(struct rollup *rollup, sqlite3_str *sql, bool has_expressions,
                           struct selection selection, struct call *call);

// Runs such a query for its first value, which is 0 if there is no row.
bool ask_for_number(struct rollup *rollup, sqlite3_str *sql, bool has_expressions,
                    struct selection selection, int64_t *number, struct call *call);

#endif
