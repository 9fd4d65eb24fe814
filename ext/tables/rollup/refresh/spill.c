#include "tables/rollup/refresh/spill.h"

enum { PARCEL_FIRST_ROW, PARCEL_LAST_ROW, PARCEL_INPUTS }; // the columns after the keys
enum { TEMP_STORE_IN_MEMORY = 2 };

static bool keeps_temporaries_in_memory(sqlite3 *db, struct call *call) {
    sqlite3_stmt *pragma = prepare_text(db, "PRAGMA temp_store", call);
    bool has_row = pragma && next_row(pragma, call);
    bool is_in_memory = has_row && sqlite3_column_int(pragma, 0) == TEMP_STORE_IN_MEMORY;
    sqlite3_finalize(pragma);
    return is_in_memory;
}

// The connection's own temporary files go through this VFS, which may encrypt them.
static const char *name_of_vfs(sqlite3 *db) {
    sqlite3_vfs *vfs = NULL;
    sqlite3_file_control(db, "main", SQLITE_FCNTL_VFS_POINTER, &vfs);
    return vfs ? vfs->zName : NULL;
}

// The user may have asked for no temporary files. The transaction is never committed.
static bool open_spill(struct spill *spill, const struct rollup *rollup, struct call *call) {
    bool is_in_memory = keeps_temporaries_in_memory(rollup->db, call);
    if (call->status != STATUS_OK)
        return false;
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    int code =
        sqlite3_open_v2(is_in_memory ? ":memory:" : "", &spill->db, flags, name_of_vfs(rollup->db));
    if (code != SQLITE_OK)
        return fail_in_sqlite(spill->db, code, call);
    sqlite3_str *start =
        shadow_sql(&rollup->tables, is_in_memory ? "PRAGMA temp_store = MEMORY;" : "");
    append_own_sql(start, rollup,
                   "BEGIN; CREATE TABLE parcels({key#, }first_row, last_row, inputs)");
    if (!run_sql(spill->db, start, call))
        return false;
    sqlite3_str *insert = shadow_sql(&rollup->tables, "INSERT INTO parcels VALUES ({?, }?, ?, ?)");
    spill->statement = prepare_sql(spill->db, insert, call);
    return spill->statement != NULL;
}

bool spill_put(struct spill *spill, const struct rollup *rollup, const struct parcel *parcel,
               struct call *call) {
    if (!spill->db && !open_spill(spill, rollup, call))
        return false;
    sqlite3_stmt *insert = spill->statement;
    int after_keys = rollup->select.key_count + 1;
    sqlite3_bind_int64(insert, after_keys + PARCEL_FIRST_ROW, parcel->rowids.first);
    sqlite3_bind_int64(insert, after_keys + PARCEL_LAST_ROW, parcel->rowids.last);
    struct item inputs = {ITEM_BLOB, .bytes = parcel->inputs.size ? parcel->inputs : bytes_of("")};
    return bind_packed_keys(rollup, insert, parcel->keys, call) &&
           bind_item(insert, after_keys + PARCEL_INPUTS, &inputs, call) &&
           run_statement(insert, call);
}

bool spill_sort(struct spill *spill, const struct rollup *rollup, struct call *call) {
    sqlite3_finalize(spill->statement);
    spill->statement = prepare_sql(
        spill->db, shadow_sql(&rollup->tables, "SELECT * FROM parcels ORDER BY {key#, }rowid"),
        call);
    return spill->statement != NULL;
}

bool spill_take(struct spill *spill, const struct rollup *rollup, struct buffer *keys,
                struct parcel *parcel, struct call *call) {
    sqlite3_stmt *row = spill->statement;
    int after_keys = rollup->select.key_count;
    struct item inputs;
    if (!next_row(row, call) || !pack_row_keys(rollup, row, keys, call) ||
        !read_column(row, after_keys + PARCEL_INPUTS, &inputs, call))
        return false;
    parcel->keys = buffer_bytes(keys);
    parcel->rowids.first = sqlite3_column_int64(row, after_keys + PARCEL_FIRST_ROW);
    parcel->rowids.last = sqlite3_column_int64(row, after_keys + PARCEL_LAST_ROW);
    parcel->inputs = inputs.bytes;
    return true;
}

void spill_close(struct spill *spill) {
    sqlite3_finalize(spill->statement);
    sqlite3_close(spill->db);
}
