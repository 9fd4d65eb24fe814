// What concerns all the rollups of a connection: the table sketch_rollups, and sketch_refresh().
#include "tables/rollup/rollup.h"

#include "base/json.h"
#include "sqlite/integrity.h"
#include "tables/rollup/capture/pending.h"
#include "tables/rollup/groups/shadow.h"
#include "tables/rollup/methods.h"
#include "tables/rollup/refresh/automatic.h"
#include "tables/rollup/refresh/caller.h"

enum {
    LISTED_SCHEMA,
    LISTED_NAME,
    LISTED_SOURCE,
    LISTED_FOLLOW,
    LISTED_GROUP_COUNT,
    LISTED_PENDING,
    LISTED_HORIZON_KEY,
    LISTED_HORIZON,
    LISTED_PROBLEM,
    LISTED_AGGREGATES,
    LISTED_COLUMNS,
};

struct listed_rollup {
    struct item columns[LISTED_COLUMNS]; // each text has a NUL after it
};

struct rollup_listing {
    sqlite3 *db;
    const char *only_name; // or NULL, for every rollup
    struct pool pool;
    struct buffer rollups;
};

static size_t count_listed(const struct rollup_listing *listing) {
    return listing->rollups.size / sizeof(struct listed_rollup);
}

static struct item *listed_columns(const struct rollup_listing *listing, size_t index) {
    return ((struct listed_rollup *)(void *)listing->rollups.data)[index].columns;
}

static const char *text_of_listed(const struct item *columns, int column) {
    return (const char *)columns[column].bytes.data;
}

static void free_listing(void *state, struct call *call) {
    struct rollup_listing *listing = state;
    pool_free(&listing->pool, call);
    buffer_free(&listing->rollups, call);
}

static struct item listed_text(struct rollup_listing *listing, struct bytes text,
                               struct call *call) {
    const char *copy = pool_copy_text(&listing->pool, text, call);
    return (struct item){copy ? ITEM_TEXT : ITEM_NULL, .bytes = {(const uint8_t *)copy, text.size}};
}

// CREATE VIRTUAL TABLE name USING module
static bool creates_a_rollup(const char *statement) {
    struct bytes rest = bytes_of(statement);
    if (!skip_term(&rest, "create") || !skip_term(&rest, "virtual") || !skip_term(&rest, "table"))
        return false;
    next_term(&rest);
    return skip_term(&rest, "using") && token_spells(next_term(&rest), ROLLUP_MODULE);
}

static bool list_rollups_of(struct rollup_listing *listing, const char *schema, struct call *call) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(
        sql, "SELECT name, sql FROM \"%w\".sqlite_master WHERE type = 'table' ORDER BY name",
        schema);
    sqlite3_stmt *tables = prepare_sql(listing->db, sql, call);
    while (call->status == STATUS_OK && next_row(tables, call)) {
        const char *name = read_text_column(tables, 0, call),
                   *statement = read_text_column(tables, 1, call);
        if (!name || !statement || !creates_a_rollup(statement))
            continue;
        if (listing->only_name && sqlite3_stricmp(name, listing->only_name) != 0)
            continue;
        struct listed_rollup listed = {0};
        listed.columns[LISTED_SCHEMA] = listed_text(listing, bytes_of(schema), call);
        listed.columns[LISTED_NAME] = listed_text(listing, bytes_of(name), call);
        buffer_append(&listing->rollups, &listed, sizeof listed, call);
    }
    sqlite3_finalize(tables);
    return call->status == STATUS_OK;
}

// Fills in only the schemas and the names.
static bool list_rollups(struct rollup_listing *listing, struct call *call) {
    enum { DATABASE_LIST_NAME = 1 };
    sqlite3_stmt *databases = prepare_text(listing->db, "PRAGMA database_list", call);
    while (call->status == STATUS_OK && next_row(databases, call)) {
        const char *schema = read_text_column(databases, DATABASE_LIST_NAME, call);
        if (schema)
            list_rollups_of(listing, schema, call);
    }
    sqlite3_finalize(databases);
    return call->status == STATUS_OK;
}

// These make reads slow, and are no errors.
static bool check_is_quick(struct rollup *rollup, struct call *call) {
    bool never_waits = true;
    if (!rollup->survey.fits)
        return fail(
            call,
            "its triggers no longer fit its source, so each read runs its SELECT; run INSERT "
            "INTO %.40s(%.40s) VALUES ('refresh')",
            rollup->name, rollup->name);
    if (rollup->most_pending >= 0 && !commits_without_waiting(rollup, &never_waits, call))
        return false;
    return never_waits || fail(call, "no read refreshes it, since the commit would wait for other "
                                     "readers; run PRAGMA journal_mode = WAL, or sketch_refresh()");
}

// As in [null,"count","hll_build"]: the function behind each column, or null for a key.
static struct item listed_aggregates(struct rollup_listing *listing, const struct select *select,
                                     struct call *call) {
    struct json json = {.call = call};
    json_open(&json, '[');
    for (int column = 0; column < select->column_count; column++) {
        const struct result_column *result = &select->columns[column];
        if (result->is_key)
            json_item(&json, NULL, &(struct item){.type = ITEM_NULL});
        else
            json_word(&json, NULL, name_of_measure(&select->measures[result->index]));
    }
    json_close(&json, ']');
    struct item text = listed_text(listing, (struct bytes){json.text.data, json.text.size}, call);
    buffer_free(&json.text, call);
    return text;
}

static void describe_rollup(struct rollup_listing *listing, struct rollup *rollup,
                            struct item *columns, struct call *call) {
    const struct horizon *horizon = &rollup->horizon;
    int schema_age;
    columns[LISTED_FOLLOW] = listed_text(listing, bytes_of(rollup->follow->word), call);
    columns[LISTED_SOURCE] = listed_text(listing, rollup->select.from, call);
    columns[LISTED_AGGREGATES] = listed_aggregates(listing, &rollup->select, call);
    if (call->status != STATUS_OK || !stored_look(rollup, &schema_age, call))
        return;
    columns[LISTED_GROUP_COUNT] = (struct item){ITEM_INTEGER, .integer = rollup->group_count};
    if (horizon->key_number) {
        const char *key = name_of_key(rollup, horizon->key_number - 1);
        columns[LISTED_HORIZON_KEY] = listed_text(listing, bytes_of(key), call);
        columns[LISTED_HORIZON] = item_has_bytes(&horizon->value)
                                      ? listed_text(listing, horizon->value.bytes, call)
                                      : horizon->value;
    }
    bool is_readable = enter_for_reading(rollup, call);
    if (rollup->survey.is_done && rollup->survey.source.name)
        columns[LISTED_SOURCE] = listed_text(listing, bytes_of(rollup->survey.source.name), call);
    struct call counting; // which must not hide a problem, or be stopped by one
    call_start(&counting, call->host, call->handle);
    if (count_log_entries(rollup, &columns[LISTED_PENDING].integer, &counting))
        columns[LISTED_PENDING].type = ITEM_INTEGER;
    else if (!is_fault_of_table(&counting))
        *call = counting;
    if (is_readable && call->status == STATUS_OK)
        check_is_quick(rollup, call);
}

static bool open_listing(void *state, struct request *request, int64_t *row_count) {
    struct rollup_listing *listing = state;
    struct call *call = &request->call;
    listing->db = call->handle;
    if (request->argc) {
        listing->only_name = (const char *)sqlite3_value_text(request->argv[0]);
        if (!listing->only_name)
            return sqlite3_value_type(request->argv[0]) == SQLITE_NULL || fail_no_memory(call);
    }
    if (!list_rollups(listing, call))
        return false;
    for (size_t index = 0; call->status == STATUS_OK && index < count_listed(listing); index++) {
        struct item *columns = listed_columns(listing, index);
        struct loan loan;
        if (borrow_rollup(listing->db, text_of_listed(columns, LISTED_SCHEMA),
                          text_of_listed(columns, LISTED_NAME), &loan, call))
            describe_rollup(listing, loan.rollup, columns, call);
        sqlite3_finalize(loan.statement);
        if (call->status != STATUS_OK && is_fault_of_table(call)) {
            call->status = STATUS_OK;
            columns[LISTED_PROBLEM] = listed_text(listing, bytes_of(call->message), call);
        }
    }
    *row_count = (int64_t)count_listed(listing);
    return call->status == STATUS_OK;
}

static void give_listed_column(void *state, int64_t row, int column, sqlite3_context *context) {
    result_item(context, &listed_columns(state, (size_t)row)[column]);
}

const struct table rollup_listing_table = {
    .signature = {.name = "sketch_rollups", .most = 1},
    .columns = "schema TEXT, name TEXT COLLATE NOCASE, source TEXT COLLATE NOCASE, follow TEXT,"
               " group_count INTEGER, pending INTEGER, horizon_key TEXT, horizon, problem TEXT,"
               " aggregates TEXT HIDDEN",
    .column_count = LISTED_COLUMNS,
    .expected_rows = 10,
    .reads_a_table = true,
    .state_size = sizeof(struct rollup_listing),
    .open = open_listing,
    .column = give_listed_column,
    .close = free_listing,
};

// False if it has no triggers, too.
static bool refresh_listed(sqlite3 *db, const struct item *columns, struct call *call) {
    const char *schema = text_of_listed(columns, LISTED_SCHEMA),
               *name = text_of_listed(columns, LISTED_NAME);
    struct loan loan;
    bool has_triggers =
        borrow_rollup(db, schema, name, &loan, call) && loan.rollup->follow->follows_additions;
    sqlite3_finalize(loan.statement);
    if (!has_triggers || sqlite3_db_readonly(db, schema))
        return false;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "INSERT INTO \"%w\".\"%w\"(\"%w\") VALUES ('refresh')", schema, name,
                        name);
    return run_sql(db, sql, call);
}

// A rollup that cannot be refreshed does not keep the others from it. The first error is raised.
static bool sql_sketch_refresh(struct request *request) {
    struct rollup_listing listing = {.db = sqlite3_context_db_handle(request->context)};
    int64_t count = 0;
    if (is_any_in_mid_write(listing.db))
        return fail(&request->call, "it cannot be a part of a statement that writes, or of a "
                                    "trigger; write SELECT sketch_refresh()");
    bool may_go_on = list_rollups(&listing, &request->call);
    for (size_t index = 0; may_go_on && index < count_listed(&listing); index++) {
        struct call call;
        call_start(&call, &connection_host, listing.db);
        count += refresh_listed(listing.db, listed_columns(&listing, index), &call);
        may_go_on = call.status == STATUS_OK || is_fault_of_table(&call);
        if (call.status != STATUS_OK && (request->call.status == STATUS_OK || !may_go_on))
            request->call = call;
    }
    free_listing(&listing, &request->call);
    return request->call.status == STATUS_OK && result_integer(request, count);
}

const struct function *rollup_functions(void) {
    static const struct function functions[] = {
        {"sketch_refresh", 0, 0, .scalar = sql_sketch_refresh, .writes = true},
        {0},
    };
    return functions;
}
