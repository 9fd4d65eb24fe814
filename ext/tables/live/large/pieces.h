// What a group with a large sketch stores, as numbered pieces that each fit a page. One BLOB would
// not do: SQLite walks its chain of pages to reach any byte.
//
//   | 0: the list of the log's runs | 1 and up: the snapshot | then the runs, one after another |
//
// Pieces are rows of the log's table, with negative ids, so that a table of format 1 takes them
// with no change of schema. A piece's stamp is the hash of its bytes, its number and a salt. The
// salt is the stamp of what it belongs to, so a piece that is left from another time is damage too.
#ifndef SKETCH_LIVE_PIECES_H
#define SKETCH_LIVE_PIECES_H

#include "tables/live/shadow_sql.h"

// With its row's other columns, this is the most that a page of 4,096 bytes holds.
enum { PIECE_SIZE = 4032 };

// A smaller sketch is read whole in about the time that a connection takes to open.
enum { LARGE_SKETCH = 128 * 1024 };

enum { RUN_LIST_PIECE, FIRST_SNAPSHOT_PIECE };

struct piece_name {
    int64_t group;
    uint64_t number;
    uint64_t salt;
};

static inline uint64_t first_run_piece(const struct stored_group *stored) {
    return FIRST_SNAPSHOT_PIECE + (stored->snapshot_size + PIECE_SIZE - 1) / PIECE_SIZE;
}

// The bytes hold until the next piece is read or release_piece() is called, which it must be.
bool read_piece(struct shadow *shadow, struct piece_name name, struct bytes *bytes,
                struct call *call);
void release_piece(struct shadow *shadow);

bool write_piece(struct shadow *shadow, struct piece_name name, struct bytes bytes,
                 struct call *call);
bool delete_pieces_from(struct shadow *shadow, int64_t id, uint64_t first, struct call *call);

bool read_snapshot_bytes(struct shadow *shadow, int64_t id, const struct stored_group *stored,
                         uint64_t offset, size_t size, uint8_t *into, struct call *call);
bool write_snapshot_pieces(struct shadow *shadow, int64_t id, const struct stored_group *stored,
                           struct bytes snapshot, struct call *call);

#endif
