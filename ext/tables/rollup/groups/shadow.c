#include "tables/rollup/groups/shadow.h"

#include "base/invariants.h"

// A rollup keeps the first format until it has history that the releases which know only that one
// would erase or misread. They refuse the second.
enum { FIRST_ROLLUP_FORMAT = 1, FORMAT_WITH_HISTORY = 2 };

enum { GROUP_ID_BITS = 48 };

// The horizon is the state of a cell of its own, and so has a stamp.
static const struct rollup_group horizon_group = {.id = 0};

// In place of a refusal, it marks a cell that is absent.
static const struct bytes absence_mark = {(const uint8_t *)"", 1};

enum stored_statement {
    LOOK_AT_CONFIG,
    READ_NOTES,
    WRITE_NOTES,
    WRITE_GROUP_COUNT,
    FIND_STORED_GROUP,
    ADD_STORED_GROUP,
    WIDEN_STORED_GROUP,
    DELETE_STORED_GROUP,
    READ_CELL,
    WRITE_CELL,
    DELETE_CELL,
    COUNT_CELLS,
};

static void append_key_collation(sqlite3_str *sql, const void *rollup, int key) {
    sqlite3_str_appendf(sql, " COLLATE \"%w\"",
                        ((const struct rollup *)rollup)->key_collators[key].name);
}

static const struct shadow_layout rollup_layout = {
    .noun = "rollup",
    .newest_format = FORMAT_WITH_HISTORY,
    .first_with_virtual_tables = MOST_SHADOW_STATEMENTS,
    .append_key_type = append_key_collation,
    .templates =
        {
            [LOOK_AT_CONFIG] = "SELECT format, group_count FROM @config",
            [READ_NOTES] = "SELECT types, insert_trigger FROM @config",
            [WRITE_NOTES] = "UPDATE @config SET types = ?1, insert_trigger = ?2",
            [WRITE_GROUP_COUNT] = "UPDATE @config SET group_count = ?1",
            [FIND_STORED_GROUP] = ("SELECT {key#, }first_row, last_row, id, stamp FROM @groups "
                                   "WHERE {key# IS ? AND }1"),
            [ADD_STORED_GROUP] =
                "INSERT INTO @groups({key#, }first_row, last_row, stamp) VALUES ({?, }?, ?, ?)",
            [WIDEN_STORED_GROUP] =
                "UPDATE @groups SET first_row = ?1, last_row = ?2, stamp = ?3 WHERE id = ?4",
            [DELETE_STORED_GROUP] = "DELETE FROM @groups WHERE id = ?1",
            [READ_CELL] = "SELECT stamp, refusal, state FROM @cells WHERE id = ?1",
            [WRITE_CELL] = "REPLACE INTO @cells(id, stamp, refusal, state) VALUES (?1, ?2, ?3, ?4)",
            [DELETE_CELL] = "DELETE FROM @cells WHERE id = ?1",
            [COUNT_CELLS] = "SELECT count(*) FROM @cells WHERE id <> 0",
        },
};

void stored_start(struct rollup *rollup) {
    rollup->tables = (struct shadow_tables){
        &rollup_layout,           rollup, rollup->db, rollup->schema, rollup->name,
        rollup->select.key_count, {0}};
}

int is_rollup_shadow_name(const char *suffix) {
    return token_is_among((struct token){TOKEN_WORD, bytes_of(suffix)}, "config groups cells");
}

// The index has every column, so that a scan in the order of the keys needs no other.
bool stored_create_groups(struct rollup *rollup, struct call *call) {
    return shadow_run(
        &rollup->tables,
        "CREATE TABLE @groups(id INTEGER PRIMARY KEY, {key#^, }first_row INTEGER,"
        " last_row INTEGER, stamp INTEGER, UNIQUE ({key#, }first_row, last_row, stamp))",
        call);
}

bool stored_create(struct rollup *rollup, struct call *call) {
    _Static_assert(FIRST_ROLLUP_FORMAT == 1, "the text below has the format");
    return shadow_run(&rollup->tables,
                      "CREATE TABLE @config(format INTEGER, group_count INTEGER,"
                      " types TEXT, insert_trigger TEXT)",
                      call) &&
           shadow_run(&rollup->tables, "INSERT INTO @config VALUES (1, 0, '', '')", call) &&
           shadow_run(&rollup->tables,
                      "CREATE TABLE @cells(id INTEGER PRIMARY KEY, stamp INTEGER,"
                      " refusal BLOB, state BLOB)",
                      call) &&
           stored_create_groups(rollup, call);
}

bool stored_read_notes(struct rollup *rollup, struct call *call) {
    struct survey *survey = &rollup->survey;
    sqlite3_stmt *notes = shadow_statement(&rollup->tables, READ_NOTES, call);
    if (notes && next_row(notes, call)) {
        survey->stored_types = keep_text_column(&survey->pool, notes, 0, call);
        survey->stored_trigger = keep_text_column(&survey->pool, notes, 1, call);
    } else {
        fail_damaged_rollup(call, "its row of settings is missing");
    }
    sqlite3_reset(notes);
    return call->status == STATUS_OK;
}

bool stored_write_notes(struct rollup *rollup, const char *types, const char *trigger,
                        struct call *call) {
    sqlite3_stmt *notes = shadow_statement(&rollup->tables, WRITE_NOTES, call);
    return notes &&
           bind_item(notes, 1, &(struct item){ITEM_TEXT, .bytes = bytes_of(types)}, call) &&
           bind_item(notes, 2, &(struct item){ITEM_TEXT, .bytes = bytes_of(trigger)}, call) &&
           run_statement(notes, call);
}

// A key must match its stamp even after .dump, which cuts a text at a NUL, turns -0.0 into 0.0, and
// may change the last digit of a REAL. So only the upper half of a REAL counts, rounded.
static uint64_t hash_with_key(uint64_t hash, const struct item *key) {
    uint64_t start = hash + key->type;
    if (item_has_bytes(key)) {
        struct bytes bytes = key->bytes;
        const uint8_t *end = key->type == ITEM_TEXT ? memchr(bytes.data, '\0', bytes.size) : NULL;
        bytes.size = end ? (size_t)(end - bytes.data) : bytes.size;
        return murmur3(bytes, start).first;
    }
    uint64_t word = key->type == ITEM_INTEGER ? (uint64_t)key->integer : 0;
    if (key->type == ITEM_REAL && key->real != 0)
        word = (double_to_bits(key->real) + (UINT64_C(1) << 31)) >> 32;
    return murmur3_word(word, start).first;
}

static uint64_t hash_of_keys(struct bytes packed) {
    uint64_t hash = 0;
    for (struct item key; unpack_item_or_null(&packed, &key);)
        hash = hash_with_key(hash, &key);
    return hash;
}

static int64_t stamp_of_group(const struct rollup_group *group) {
    uint64_t with_first = murmur3_word((uint64_t)group->rowids.first, group->key_hash).first;
    return (int64_t)murmur3_word((uint64_t)group->rowids.last, with_first).first;
}

static bool check_group_id(int64_t id, struct call *call) {
    return (id > 0 && id >> GROUP_ID_BITS == 0) ||
           fail_damaged_rollup(call, "a group's id is out of range");
}

bool read_group_row(const struct rollup *rollup, sqlite3_stmt *row, struct bytes keys,
                    struct rollup_group *group, struct call *call) {
    int after_keys = rollup->select.key_count;
    group->id = sqlite3_column_int64(row, after_keys + GROUP_ID_COLUMN);
    group->key_hash = hash_of_keys(keys);
    group->rowids.first = sqlite3_column_int64(row, after_keys + FIRST_ROW_COLUMN);
    group->rowids.last = sqlite3_column_int64(row, after_keys + LAST_ROW_COLUMN);
    if (sqlite3_column_int64(row, after_keys + GROUP_STAMP_COLUMN) != stamp_of_group(group))
        return fail_damaged_rollup(call, "a group does not match its stamp");
    return check_group_id(group->id, call);
}

static sqlite3_stmt *stored_statement_on_keys(struct rollup *rollup, int which, struct bytes keys,
                                              struct call *call) {
    sqlite3_stmt *statement = shadow_statement(&rollup->tables, which, call);
    return statement && bind_packed_keys(rollup, statement, keys, call) ? statement : NULL;
}

// The stored keys may be spelled otherwise: as 'A' for 'a', or 1.0 for 1.
bool stored_find_group(struct rollup *rollup, struct bytes keys, struct rollup_group *group,
                       struct call *call) {
    sqlite3_stmt *found = stored_statement_on_keys(rollup, FIND_STORED_GROUP, keys, call);
    struct buffer stored_keys = {0};
    group->id = 0;
    if (found && next_row(found, call) && pack_row_keys(rollup, found, &stored_keys, call))
        read_group_row(rollup, found, buffer_bytes(&stored_keys), group, call);
    sqlite3_reset(found);
    buffer_free(&stored_keys, call);
    return call->status == STATUS_OK;
}

// A trigger of someone else's on a shadow table can make a write do nothing.
static bool write_one_row(sqlite3_stmt *statement, struct call *call) {
    if (!run_statement(statement, call))
        return false;
    return sqlite3_changes(sqlite3_db_handle(statement)) == 1 ||
           fail_damaged_rollup(call, "a row of a shadow table is missing, or was not written");
}

static void bind_rowids_and_stamp(sqlite3_stmt *statement, int first,
                                  const struct rollup_group *group) {
    sqlite3_bind_int64(statement, first, group->rowids.first);
    sqlite3_bind_int64(statement, first + 1, group->rowids.last);
    sqlite3_bind_int64(statement, first + 2, stamp_of_group(group));
}

bool stored_add_group(struct rollup *rollup, struct bytes keys, struct range rowids,
                      struct rollup_group *group, struct call *call) {
    sqlite3_stmt *insert = stored_statement_on_keys(rollup, ADD_STORED_GROUP, keys, call);
    if (!insert)
        return false;
    *group = (struct rollup_group){0, hash_of_keys(keys), rowids};
    bind_rowids_and_stamp(insert, rollup->select.key_count + 1, group);
    if (!write_one_row(insert, call))
        return false;
    group->id = sqlite3_last_insert_rowid(rollup->db);
    rollup->group_count++;
    return check_group_id(group->id, call);
}

bool stored_widen_group(struct rollup *rollup, struct rollup_group *group, struct range rowids,
                        struct call *call) {
    if (rowids.first >= group->rowids.first && rowids.last <= group->rowids.last)
        return true;
    sqlite3_stmt *update = shadow_statement(&rollup->tables, WIDEN_STORED_GROUP, call);
    if (!update)
        return false;
    group->rowids = range_over(group->rowids, rowids);
    bind_rowids_and_stamp(update, 1, group);
    sqlite3_bind_int64(update, 4, group->id);
    return write_one_row(update, call);
}

static int64_t id_of_cell(int64_t group_id, int measure) {
    assert(group_id >= 0 && group_id >> GROUP_ID_BITS == 0);
    return (int64_t)measure << GROUP_ID_BITS | group_id;
}

bool stored_delete_group(struct rollup *rollup, int64_t id, struct call *call) {
    for (int measure = 0; measure < rollup->select.measure_count; measure++) {
        sqlite3_stmt *deletion =
            shadow_statement_on(&rollup->tables, DELETE_CELL, id_of_cell(id, measure), call);
        if (!run_statement(deletion, call))
            return false;
    }
    rollup->group_count--;
    return write_one_row(shadow_statement_on(&rollup->tables, DELETE_STORED_GROUP, id, call), call);
}

// The stamps are not checked, so that damaged groups go too.
static bool delete_unfrozen_groups(struct rollup *rollup, struct call *call) {
    sqlite3_str *sql = shadow_sql(&rollup->tables, "SELECT id FROM @groups WHERE ");
    append_horizon_test(sql, rollup, UNFROZEN_GROUPS);
    sqlite3_stmt *ids = prepare_rows(rollup, sql, false, WHOLE_ROLLUP, call);
    while (call->status == STATUS_OK && next_row(ids, call)) {
        int64_t id = sqlite3_column_int64(ids, 0);
        if (check_group_id(id, call))
            stored_delete_group(rollup, id, call);
    }
    sqlite3_finalize(ids);
    return call->status == STATUS_OK;
}

bool stored_delete_unfrozen(struct rollup *rollup, struct call *call) {
    if (rollup->horizon.key_number)
        return delete_unfrozen_groups(rollup, call);
    rollup->group_count = 0;
    bool has_horizon_cell = rollup->horizon.packed.size;
    return shadow_run(&rollup->tables,
                      has_horizon_cell ? "DELETE FROM @cells WHERE id <> 0" : "DELETE FROM @cells",
                      call) &&
           shadow_run(&rollup->tables, "DELETE FROM @groups", call);
}

bool stored_mend(struct rollup *rollup, struct call *call) {
    _Static_assert(GROUP_ID_BITS == 48, "the text below has that number");
    if (!shadow_run(
            &rollup->tables,
            "DELETE FROM @cells WHERE id <> 0 AND id % (1 << 48) NOT IN (SELECT id FROM @groups)",
            call))
        return false;
    sqlite3_stmt *count = shadow_prepare(&rollup->tables, "SELECT count(*) FROM @groups", call);
    bool found;
    read_integers(count, &rollup->group_count, &found, call);
    sqlite3_finalize(count);
    return call->status == STATUS_OK && stored_write_count(rollup, call);
}

bool stored_write_count(struct rollup *rollup, struct call *call) {
    return write_one_row(
        shadow_statement_on(&rollup->tables, WRITE_GROUP_COUNT, rollup->group_count, call), call);
}

// Fletcher's checksum, in words of 8 bytes: the sum of the words, and the sum of those sums, which
// depends on their order. A read checks every cell, and this is several times as fast as a hash.
static uint64_t checksum_of_state(struct bytes state, uint64_t start) {
    uint64_t sum = state.size, sum_of_sums = 0;
    size_t at = 0;
    for (; state.size - at >= sizeof sum; at += sizeof sum) {
        sum += load64(state.data + at);
        sum_of_sums += sum;
    }
    sum += load_partial(state.data + at, state.size - at);
    return murmur3_word(sum_of_sums, murmur3_word(sum, start).first).first;
}

// It starts from the keys and the measure, so that a cell in the wrong place does not match.
static int64_t stamp_of_cell(const struct rollup_group *group, int measure,
                             struct stored_cell cell) {
    uint64_t with_refusal = murmur3(cell.refusal, group->key_hash + (uint64_t)measure).first;
    return (int64_t)checksum_of_state(cell.state, with_refusal);
}

static bool read_blob_column(sqlite3_stmt *row, int column, struct bytes *blob, struct call *call) {
    struct item item;
    if (!read_column(row, column, &item, call))
        return false;
    *blob = item.bytes;
    return item.type == ITEM_BLOB || fail_damaged_rollup(call, "a cell is not a BLOB");
}

static bool take_cell_row(sqlite3_stmt *row, const struct rollup_group *group, int measure,
                          struct stored_cell *cell, struct call *call) {
    if (!read_blob_column(row, 1, &cell->refusal, call) ||
        !read_blob_column(row, 2, &cell->state, call))
        return false;
    if (sqlite3_column_int64(row, 0) != stamp_of_cell(group, measure, *cell))
        return fail_damaged_rollup(call, "a cell does not match its stamp");
    cell->is_absent = bytes_equal(cell->refusal, absence_mark);
    cell->refusal.size = cell->is_absent ? 0 : cell->refusal.size;
    return true;
}

bool stored_open_cell(struct rollup *rollup, const struct rollup_group *group, int measure,
                      struct stored_cell *cell, struct call *call) {
    sqlite3_stmt *row =
        shadow_statement_on(&rollup->tables, READ_CELL, id_of_cell(group->id, measure), call);
    if (!row || !next_row(row, call))
        return fail_damaged_rollup(call, "a cell is missing");
    return take_cell_row(row, group, measure, cell, call);
}

void stored_close_cell(struct rollup *rollup) {
    sqlite3_reset(rollup->tables.statements[READ_CELL]);
}

bool stored_merge_cell(struct rollup *rollup, const struct rollup_group *group, int measure,
                       struct cell *cell, struct call *call) {
    struct stored_cell stored;
    bool ok = stored_open_cell(rollup, group, measure, &stored, call) &&
              cell_merge(&rollup->select.measures[measure], cell, stored, call);
    stored_close_cell(rollup);
    return ok;
}

static struct bytes bytes_with_address(const struct buffer *buffer) {
    return buffer->data ? buffer_bytes(buffer) : bytes_of("");
}

static bool write_cell_row(struct rollup *rollup, const struct rollup_group *group, int measure,
                           struct stored_cell cell, struct call *call) {
    sqlite3_stmt *row =
        shadow_statement_on(&rollup->tables, WRITE_CELL, id_of_cell(group->id, measure), call);
    if (!row)
        return false;
    sqlite3_bind_int64(row, 2, stamp_of_cell(group, measure, cell));
    return bind_item(row, 3, &(struct item){ITEM_BLOB, .bytes = cell.refusal}, call) &&
           bind_item(row, 4, &(struct item){ITEM_BLOB, .bytes = cell.state}, call) &&
           write_one_row(row, call);
}

bool stored_write_cell(struct rollup *rollup, const struct rollup_group *group, int measure,
                       struct cell *cell, struct call *call) {
    struct buffer state = {0};
    if (cell_write(&rollup->select.measures[measure], cell, &state, call)) {
        struct stored_cell stored = {.state = bytes_with_address(&state),
                                     .refusal = bytes_with_address(&cell->refusal)};
        if (cell->presence == CELL_IS_ABSENT)
            stored.refusal = absence_mark;
        write_cell_row(rollup, group, measure, stored, call);
    }
    buffer_free(&state, call);
    return call->status == STATUS_OK;
}

bool stored_count_cells(struct rollup *rollup, int64_t *count, struct call *call) {
    bool found;
    return read_integers(shadow_statement(&rollup->tables, COUNT_CELLS, call), count, &found, call);
}

// The key's number, or 0 for none, and then any value.
static bool adopt_horizon(struct rollup *rollup, struct bytes packed, struct call *call) {
    struct horizon *horizon = &rollup->horizon;
    uint64_t number;
    horizon->key_number = 0;
    horizon->packed.size = 0;
    if (!buffer_append(&horizon->packed, packed.data, packed.size, call))
        return false;
    packed = buffer_bytes(&horizon->packed);
    if (!unpack_varint(&packed, &number) || number > (uint64_t)rollup->select.key_count ||
        (number && !unpack_item(&packed, &horizon->value)) || packed.size)
        return fail_damaged_rollup(call, "its horizon does not decode");
    horizon->key_number = (int)number;
    return true;
}

// The cell is sought in the first format too. If only that number were damaged, a refresh would
// erase the history.
static bool read_horizon(struct rollup *rollup, int format, struct call *call) {
    struct stored_cell cell;
    sqlite3_stmt *row = shadow_statement_on(&rollup->tables, READ_CELL, horizon_group.id, call);
    bool has_cell = row && next_row(row, call);
    rollup->horizon.key_number = 0;
    rollup->horizon.packed.size = 0;
    if (has_cell != (format == FORMAT_WITH_HISTORY))
        record_failure(call, STATUS_CORRUPT,
                       "the rollup is damaged: its horizon does not suit its format");
    else if (has_cell && take_cell_row(row, &horizon_group, 0, &cell, call))
        adopt_horizon(rollup, cell.state, call);
    stored_close_cell(rollup);
    return call->status == STATUS_OK;
}

bool stored_look(struct rollup *rollup, int *schema_age, struct call *call) {
    struct shadow_config config;
    if (!shadow_read_config(&rollup->tables, &config, call))
        return false;
    rollup->group_count = config.number;
    *schema_age = config.schema_age;
    if ((uint64_t)rollup->group_count >> GROUP_ID_BITS)
        return fail_damaged_rollup(call, "its number of groups is impossible");
    return read_horizon(rollup, config.format, call);
}

bool stored_write_horizon(struct rollup *rollup, int key_number, const struct item *value,
                          struct call *call) {
    _Static_assert(FORMAT_WITH_HISTORY == 2, "the text below has the format");
    struct buffer packed = {0};
    if (append_varint(&packed, (uint64_t)key_number, call) &&
        (!key_number || append_item(&packed, value, call)) &&
        adopt_horizon(rollup, buffer_bytes(&packed), call)) {
        struct stored_cell cell = {buffer_bytes(&packed), .refusal = bytes_of("")};
        if (write_cell_row(rollup, &horizon_group, 0, cell, call))
            shadow_run(&rollup->tables, "UPDATE @config SET format = 2", call);
    }
    buffer_free(&packed, call);
    return call->status == STATUS_OK;
}
