#include "tables/live/large/pieces.h"

static int64_t rowid_of_piece(int64_t id, uint64_t number) {
    return (int64_t)number - (id << LOG_ROW_BITS);
}

static uint64_t stamp_of_piece(struct piece_name name, struct bytes bytes) {
    return stamp_of(bytes, name.salt + name.number);
}

void release_piece(struct shadow *shadow) {
    sqlite3_reset(shadow->tables.statements[READ_PIECE]);
}

bool read_piece(struct shadow *shadow, struct piece_name name, struct bytes *bytes,
                struct call *call) {
    release_piece(shadow);
    sqlite3_stmt *statement = shadow_statement_on(&shadow->tables, READ_PIECE,
                                                  rowid_of_piece(name.group, name.number), call);
    struct item content;
    if (!statement)
        return false;
    if (!next_row(statement, call))
        return fail_damaged_table(call, "a piece is missing");
    if (!read_column(statement, 1, &content, call))
        return false;
    uint64_t stamp = (uint64_t)sqlite3_column_int64(statement, 0);
    if (content.type != ITEM_BLOB || stamp_of_piece(name, content.bytes) != stamp)
        return fail_damaged_table(call, "a piece does not match its stamp");
    *bytes = content.bytes;
    return true;
}

bool write_piece(struct shadow *shadow, struct piece_name name, struct bytes bytes,
                 struct call *call) {
    if (name.number > MOST_LOG_ROWS)
        return fail_damaged_table(call, "a group has too many pieces");
    sqlite3_stmt *statement = shadow_statement_on(&shadow->tables, WRITE_PIECE,
                                                  rowid_of_piece(name.group, name.number), call);
    return write_row(statement, stamp_of_piece(name, bytes), 0, bytes, call);
}

bool delete_pieces_from(struct shadow *shadow, int64_t id, uint64_t first, struct call *call) {
    sqlite3_stmt *statement =
        shadow_statement_on(&shadow->tables, CLEAR_LOG, rowid_of_piece(id, first), call);
    if (statement)
        sqlite3_bind_int64(statement, 2, rowid_of_piece(id, MOST_LOG_ROWS));
    return run_statement(statement, call);
}

static struct piece_name snapshot_piece_at(int64_t id, const struct stored_group *stored,
                                           uint64_t offset) {
    return (struct piece_name){id, FIRST_SNAPSHOT_PIECE + offset / PIECE_SIZE,
                               stored->snapshot_stamp};
}

bool read_snapshot_bytes(struct shadow *shadow, int64_t id, const struct stored_group *stored,
                         uint64_t offset, size_t size, uint8_t *into, struct call *call) {
    if (offset > stored->snapshot_size || size > stored->snapshot_size - offset)
        return fail_damaged_table(call, "a snapshot is shorter than its header says");
    struct bytes piece;
    while (size && read_piece(shadow, snapshot_piece_at(id, stored, offset), &piece, call)) {
        size_t start = (size_t)(offset % PIECE_SIZE),
               part = (size_t)smaller(size, PIECE_SIZE - start);
        if (piece.size == 0)
            memset(into, 0, part);
        else if (piece.size >= start + part)
            memcpy(into, piece.data + start, part);
        else
            break;
        into += part;
        offset += part;
        size -= part;
    }
    release_piece(shadow);
    return size == 0 || fail_damaged_table(call, "a piece is too short");
}

static bool is_all_zeros(struct bytes bytes) {
    return bytes.data[0] == 0 && memcmp(bytes.data, bytes.data + 1, bytes.size - 1) == 0;
}

// A piece of zeros is stored empty, so a sketch with few values takes little of the file.
bool write_snapshot_pieces(struct shadow *shadow, int64_t id, const struct stored_group *stored,
                           struct bytes snapshot, struct call *call) {
    for (size_t offset = 0; offset < snapshot.size; offset += PIECE_SIZE) {
        struct bytes piece = {snapshot.data + offset,
                              (size_t)smaller(snapshot.size - offset, PIECE_SIZE)};
        if (is_all_zeros(piece))
            piece.size = 0;
        if (!write_piece(shadow, snapshot_piece_at(id, stored, offset), piece, call))
            return false;
    }
    return true;
}
