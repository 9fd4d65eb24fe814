#include "tables/live/shadow.h"

#include "tables/live/large/pieces.h"

static const char *const shadow_suffixes[] = {"config", "groups", "log"};

// On the rows of a group's log after the first `skipped`.
static sqlite3_stmt *statement_on_log(struct shadow *shadow, int which, int64_t id,
                                      uint64_t skipped, struct call *call) {
    sqlite3_stmt *statement = shadow_statement_on(
        &shadow->tables, which, (id << LOG_ROW_BITS) + (int64_t)skipped + 1, call);
    if (statement)
        sqlite3_bind_int64(statement, 2, id << LOG_ROW_BITS | MOST_LOG_ROWS);
    return statement;
}

int is_shadow_name(const char *suffix) {
    bool found = false;
    for (size_t i = 0; i < LENGTH_OF(shadow_suffixes); i++)
        found |= sqlite3_stricmp(suffix, shadow_suffixes[i]) == 0;
    return found;
}

// A table with no keys always has its one group.
static bool start_only_group(struct shadow *shadow, struct call *call) {
    if (shadow->definition->key_count)
        return true;
    int64_t id;
    return shadow_insert_group(shadow, NULL, &id, call);
}

bool shadow_create(struct shadow *shadow, uint64_t empty_size, struct call *call) {
    const struct shadow_tables *tables = &shadow->tables;
    sqlite3_str *sql = shadow_sql(tables, "CREATE TABLE @groups(id INTEGER PRIMARY KEY{, key#^},"
                                          " stamp INTEGER, roomy INTEGER, snapshot BLOB");
    append_shadow_sql(sql, tables, tables->key_count ? ", UNIQUE ({key#|, }));" : ");");
    append_shadow_sql(
        sql, tables,
        "CREATE TABLE @log(id INTEGER PRIMARY KEY, stamp INTEGER, size INTEGER, events BLOB);"
        "CREATE TABLE @config(format INTEGER, empty_size INTEGER);"
        "INSERT INTO @config VALUES ");
    sqlite3_str_appendf(sql, "(%d, %lld)", FIRST_LIVE_FORMAT, (long long)empty_size);
    if (!run_sql(tables->db, sql, call))
        return false;
    return start_only_group(shadow, call);
}

bool shadow_rename(struct shadow *shadow, const char *name, struct call *call) {
    for (size_t i = 0; call->status == STATUS_OK && i < LENGTH_OF(shadow_suffixes); i++)
        shadow_rename_table(&shadow->tables, shadow_suffixes[i], name, shadow_suffixes[i], call);
    return call->status == STATUS_OK;
}

bool shadow_drop(struct shadow *shadow, struct call *call) {
    for (size_t i = 0; call->status == STATUS_OK && i < LENGTH_OF(shadow_suffixes); i++)
        shadow_drop_table(&shadow->tables, shadow_suffixes[i], call);
    return call->status == STATUS_OK;
}

bool shadow_open(struct shadow *shadow, uint64_t *empty_size, struct call *call) {
    struct shadow_config config;
    if (!shadow_read_config(&shadow->tables, &config, call))
        return false;
    *empty_size = (uint64_t)config.number;
    return *empty_size <= INT32_MAX || fail_damaged_table(call, "its empty size is impossible");
}

bool shadow_restore_changes(struct shadow *shadow, int changes, struct call *call) {
    if (changes > 1 || changes == sqlite3_changes(shadow->tables.db))
        return true;
    int which = changes ? CHANGE_ONE_ROW : CHANGE_NO_ROW;
    return run_statement(shadow_statement(&shadow->tables, which, call), call);
}

static sqlite3_stmt *statement_on_keys(struct shadow *shadow, int which, const struct item *keys,
                                       struct call *call) {
    sqlite3_stmt *statement = shadow_statement(&shadow->tables, which, call);
    for (int index = 0; statement && keys && index < shadow->definition->key_count; index++) {
        if (!bind_item(statement, index + 1, &keys[index], call))
            return NULL;
    }
    return statement;
}

bool shadow_check_id(int64_t id, struct call *call) {
    return (id > 0 && id < INT64_MAX >> LOG_ROW_BITS) ||
           fail_damaged_table(call, "a group's id is out of range");
}

bool shadow_find_group(struct shadow *shadow, const struct item *keys, int64_t *id,
                       struct call *call) {
    bool found;
    *id = 0;
    if (!read_integers(statement_on_keys(shadow, FIND_GROUP, keys, call), id, &found, call))
        return false;
    return !found || shadow_check_id(*id, call);
}

bool shadow_insert_group(struct shadow *shadow, const struct item *keys, int64_t *id,
                         struct call *call) {
    const struct definition *definition = shadow->definition;
    sqlite3_stmt *statement = statement_on_keys(shadow, INSERT_GROUP, keys, call);
    if (statement)
        sqlite3_bind_int(statement, definition->key_count + 1,
                         definition->kind->live->largest_count != NULL);
    if (!change_rows(statement, 1, call))
        return false;
    *id = sqlite3_last_insert_rowid(shadow->tables.db);
    return shadow_check_id(*id, call);
}

bool shadow_delete_group(struct shadow *shadow, int64_t id, struct call *call) {
    struct stored_group left;
    bool exists;
    if (!run_statement(statement_on_log(shadow, CLEAR_LOG, id, 0, call), call))
        return false;
    if (!delete_pieces_from(shadow, id, 0, call))
        return false;
    if (!run_statement(shadow_statement_on(&shadow->tables, DELETE_GROUP, id, call), call))
        return false;
    if (!shadow_read_group(shadow, id, &left, &exists, call))
        return false;
    if (exists || left.end.rows)
        return fail_skipped_write(call);
    return start_only_group(shadow, call);
}

static struct log_position position_of(int64_t rowid, int64_t stamp, int64_t size) {
    return (struct log_position){(uint64_t)rowid & MOST_LOG_ROWS, (uint64_t)stamp,
                                 smaller((uint64_t)size, INT32_MAX)};
}

bool is_size_for_pieces(const struct shadow *shadow, uint64_t size) {
    return shadow->definition->kind->live->elements && size >= LARGE_SKETCH && size <= INT32_MAX;
}

bool shadow_read_group(struct shadow *shadow, int64_t id, struct stored_group *stored, bool *exists,
                       struct call *call) {
    int64_t row[4] = {0};
    bool has_log;
    if (!read_integers(shadow_statement_on(&shadow->tables, READ_GROUP, id, call), row, exists,
                       call))
        return false;
    stored->snapshot_stamp = (uint64_t)row[0];
    stored->is_far_from_overflow = row[1] && shadow->definition->kind->live->largest_count;
    stored->is_in_pieces = row[3] != 0;
    stored->snapshot_size = (uint64_t)(stored->is_in_pieces ? row[3] : row[2]);
    if (stored->is_in_pieces && !is_size_for_pieces(shadow, stored->snapshot_size))
        return fail_damaged_table(call, "a snapshot's size is impossible");
    if (!read_integers(statement_on_log(shadow, READ_LOG_END, id, 0, call), row, &has_log, call))
        return false;
    stored->end = has_log ? position_of(row[0], row[1], row[2]) : log_start(stored);
    return true;
}

bool check_snapshot_header(const struct definition *definition, struct bytes snapshot,
                           struct call *call) {
    const struct kind *kind = definition->kind;
    struct item item = {ITEM_BLOB, .bytes = snapshot};
    if (!check_sketch(&item, kind, "a snapshot", kind->query, call))
        return blame_damage(call);
    if (!check_same_rules(definition->settings.rules, header_rules(snapshot), call))
        return blame_damage(call);
    return true;
}

static bool merge_snapshot(const struct definition *definition, struct bytes snapshot, void *state,
                           struct call *call) {
    if (!check_snapshot_header(definition, snapshot, call))
        return false;
    return definition->kind->live->holder->merge(state, snapshot, call) || blame_damage(call);
}

static bool open_snapshot(const struct definition *definition, const struct item *snapshot,
                          uint64_t stamp, void *state, struct call *call) {
    if (snapshot->type == ITEM_NULL && stamp == 0)
        return definition->kind->live->holder->start(state, &definition->settings, call);
    if (snapshot->type != ITEM_BLOB || stamp_of(snapshot->bytes, 0) != stamp)
        return fail_damaged_table(call, "a snapshot does not match its stamp");
    return merge_snapshot(definition, snapshot->bytes, state, call);
}

// The last byte is read first, so that a damaged size takes no memory.
static bool read_snapshot_in_pieces(struct shadow *shadow, int64_t id,
                                    const struct stored_group *stored, void *state,
                                    struct call *call) {
    size_t size = (size_t)stored->snapshot_size;
    uint8_t last;
    if (!read_snapshot_bytes(shadow, id, stored, size - 1, 1, &last, call))
        return false;
    uint8_t *data = allocate(call, size);
    if (!data)
        return false;
    bool ok = read_snapshot_bytes(shadow, id, stored, 0, size, data, call);
    if (ok)
        ok = merge_snapshot(shadow->definition, (struct bytes){data, size}, state, call);
    deallocate(call, data);
    return ok;
}

static bool shadow_read_snapshot(struct shadow *shadow, int64_t id,
                                 const struct stored_group *stored, void *state,
                                 struct call *call) {
    if (stored->is_in_pieces)
        return read_snapshot_in_pieces(shadow, id, stored, state, call);
    struct item snapshot = {.type = ITEM_NULL};
    sqlite3_stmt *statement = shadow_statement_on(&shadow->tables, READ_SNAPSHOT, id, call);
    if (statement && stored->snapshot_size && next_row(statement, call))
        read_column(statement, 0, &snapshot, call);
    bool ok = call->status == STATUS_OK &&
              open_snapshot(shadow->definition, &snapshot, stored->snapshot_stamp, state, call);
    sqlite3_reset(statement);
    return ok;
}

bool shadow_follow_log(struct shadow *shadow, int64_t id, struct log_position *at,
                       struct event_taker taker, struct call *call) {
    sqlite3_stmt *statement = statement_on_log(shadow, READ_LOG, id, at->rows, call);
    struct item events;
    while (statement && next_row(statement, call)) {
        if (!read_column(statement, 3, &events, call))
            break;
        struct log_position next =
            position_of(sqlite3_column_int64(statement, 0), sqlite3_column_int64(statement, 1),
                        sqlite3_column_int64(statement, 2));
        bool follows = events.type == ITEM_BLOB &&
                       stamp_of(events.bytes, at->stamp) == next.stamp &&
                       next.size == at->size + ROW_OVERHEAD + events.bytes.size;
        if (!follows)
            break;
        if (!events_read(shadow->definition->kind, events.bytes, taker, call)) {
            blame_damage(call);
            break;
        }
        *at = next;
    }
    sqlite3_reset(statement);
    return call->status == STATUS_OK;
}

bool shadow_read_log(struct shadow *shadow, int64_t id, const struct stored_group *stored,
                     struct log_position at, struct event_taker taker, struct call *call) {
    if (at.rows < stored->end.rows && !shadow_follow_log(shadow, id, &at, taker, call))
        return false;
    return (at.rows == stored->end.rows && at.stamp == stored->end.stamp) ||
           fail_damaged_table(call, "a log does not match its stamps");
}

bool shadow_read_sketch(struct shadow *shadow, int64_t id, const struct stored_group *stored,
                        void *state, struct call *call) {
    struct replay replay = {shadow->definition->kind->live, state};
    if (!shadow_read_snapshot(shadow, id, stored, state, call))
        return false;
    return shadow_read_log(shadow, id, stored, log_start(stored), replay_taker(&replay), call);
}

bool shadow_append_log(struct shadow *shadow, int64_t id, struct bytes events,
                       struct stored_group *stored, struct call *call) {
    stored->end = (struct log_position){stored->end.rows + 1, stamp_of(events, stored->end.stamp),
                                        log_size_with(stored, events)};
    int64_t rowid = id << LOG_ROW_BITS | (int64_t)stored->end.rows;
    return write_row(shadow_statement_on(&shadow->tables, APPEND_LOG, rowid, call),
                     stored->end.stamp, stored->end.size, events, call);
}

// In place of the snapshot, the group's row has its size. The pieces of old runs stay, as far as
// new ones may reach: to overwrite a page costs less than to free it and take it again.
static bool write_snapshot_in_pieces(struct shadow *shadow, int64_t id, struct bytes snapshot,
                                     const struct stored_group *stored, struct call *call) {
    sqlite3_stmt *statement = shadow_statement_on(&shadow->tables, WRITE_SNAPSHOT, id, call);
    if (!statement)
        return false;
    sqlite3_bind_int64(statement, 2, (int64_t)stored->snapshot_stamp);
    sqlite3_bind_int(statement, 3, stored->is_far_from_overflow);
    sqlite3_bind_int64(statement, 4, (int64_t)snapshot.size);
    if (!change_rows(statement, 1, call))
        return false;
    if (!change_rows(shadow_statement_on(&shadow->tables, SET_FORMAT, LIVE_FORMAT, call), 1, call))
        return false;
    if (!delete_pieces_from(shadow, id, 2 * first_run_piece(stored), call))
        return false;
    return write_snapshot_pieces(shadow, id, stored, snapshot, call);
}

// The log goes first, so that the snapshot can have its pages.
bool shadow_write_snapshot(struct shadow *shadow, int64_t id, struct bytes snapshot,
                           bool is_far_from_overflow, struct stored_group *stored,
                           struct call *call) {
    if (stored->end.rows &&
        !change_rows(statement_on_log(shadow, CLEAR_LOG, id, 0, call), stored->end.rows, call))
        return false;
    bool was_in_pieces = stored->is_in_pieces,
         is_in_pieces = is_size_for_pieces(shadow, snapshot.size);

    // The same bytes get another stamp in pieces, so that an older release that has them in
    // memory does not go on with the log.
    uint64_t stamp = stamp_of(snapshot, is_in_pieces ? LIVE_FORMAT : 0);
    *stored =
        (struct stored_group){stamp, snapshot.size, is_in_pieces, is_far_from_overflow, {0, 0, 0}};
    stored->end = log_start(stored);
    if (is_in_pieces)
        return write_snapshot_in_pieces(shadow, id, snapshot, stored, call);
    if (was_in_pieces && !delete_pieces_from(shadow, id, 0, call))
        return false;
    return write_row(shadow_statement_on(&shadow->tables, WRITE_SNAPSHOT, id, call),
                     stored->snapshot_stamp, is_far_from_overflow, snapshot, call);
}
