#include "pieces.h"

#include "base/hash.h"
#include "vandal.h"

#include <stdlib.h>

enum { FIRST_PIECE_ID = -(1 << 20), PIECE_BYTES = 4032, EVENTS_FOR_A_RUN = 1100 };

static const char *const large_tables[LARGE_KIND_COUNT] = {
    "cms(width=70000, depth=2)", "cs(width=140000, depth=1)", "bf(capacity=200000)",
    "cbf(capacity=200000)",      "cf(capacity=200000)",       "qf(capacity=200000)",
};

// It has a snapshot, a log with a run, and a short tail.
static sqlite3 *open_large_table(size_t kind) {
    static struct bytes images[LARGE_KIND_COUNT];
    if (!images[kind].data) {
        sqlite3 *db = open_file(":memory:");
        run(db, format_sql("CREATE VIRTUAL TABLE live USING %s", large_tables[kind]).text);
        run(db, "WITH up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up LIMIT 150000)"
                " INSERT INTO live(value) SELECT -n FROM up");
        for (int value = 0; value < EVENTS_FOR_A_RUN; value++)
            run(db, format_sql("INSERT INTO live(value) VALUES (%d)", value).text);
        images[kind] = close_to_image(db);
    }
    return open_image(images[kind]);
}

// The list of runs, the snapshot's first two pieces, or the last piece of all.
static sqlite3_stmt *read_chosen_piece(sqlite3 *db, size_t choice) {
    sqlite3_stmt *piece = prepare(
        db, format_sql("SELECT id, stamp, events FROM live_log WHERE id < 0 ORDER BY id %s LIMIT 1"
                       " OFFSET %zu",
                       choice == PIECE_CHOICES - 1 ? "DESC" : "", choice % (PIECE_CHOICES - 1))
                .text);
    if (sqlite3_step(piece) != SQLITE_ROW)
        abort();
    return piece;
}

static struct bytes content_of(sqlite3_stmt *piece) {
    const void *data = sqlite3_column_blob(piece, 2);
    return data ? (struct bytes){data, (size_t)sqlite3_column_bytes(piece, 2)} : bytes_of("");
}

struct bytes sound_piece_input(size_t kind, size_t choice) {
    sqlite3 *db = open_large_table(kind);
    sqlite3_stmt *piece = read_chosen_piece(db, choice);
    struct bytes input = make_input((uint8_t)kind, (uint8_t)choice, content_of(piece));
    sqlite3_finalize(piece);
    close_database(db);
    return input;
}

// A piece is salted with the stamp of the snapshot or of a row of the log. This finds which.
static uint64_t find_stamp_seed(sqlite3 *db, sqlite3_stmt *piece) {
    sqlite3_stmt *salts = prepare(
        db, "SELECT stamp FROM live_groups UNION ALL SELECT stamp FROM live_log WHERE id > 0");
    uint64_t number = (uint64_t)(sqlite3_column_int64(piece, 0) - FIRST_PIECE_ID), seed;
    do {
        if (sqlite3_step(salts) != SQLITE_ROW)
            abort();
        seed = (uint64_t)sqlite3_column_int64(salts, 0) + number;
    } while (murmur3(content_of(piece), seed).first != (uint64_t)sqlite3_column_int64(piece, 1));
    sqlite3_finalize(salts);
    return seed;
}

static void forge_piece(sqlite3 *db, size_t kind, size_t choice, struct bytes content) {
    static uint64_t seeds[LARGE_KIND_COUNT][PIECE_CHOICES];
    sqlite3_stmt *piece = read_chosen_piece(db, choice);
    if (!seeds[kind][choice])
        seeds[kind][choice] = find_stamp_seed(db, piece);
    sqlite3_stmt *update = prepare(db, "UPDATE live_log SET stamp = ?2, events = ?3 WHERE id = ?1");
    sqlite3_bind_int64(update, 1, sqlite3_column_int64(piece, 0));
    sqlite3_bind_int64(update, 2, (int64_t)murmur3(content, seeds[kind][choice]).first);
    sqlite3_bind_blob64(update, 3, content.data, content.size, SQLITE_STATIC);
    sqlite3_finalize(piece);
    outcome_of(update);
    sqlite3_finalize(update);
}

// The first lookups and changes work in place. The later uses read the whole sketch.
bool survives_forged_piece(struct bytes input) {
    static const char *const uses[] = {
        "SELECT estimate FROM live WHERE value = 5",
        "INSERT INTO live(value) VALUES (5)",
        "DELETE FROM live WHERE value = 1000",
        "SELECT estimate, sketch_check(sketch) FROM live",
    };
    if (input.size < 2 || input.size > 2 + 2 * PIECE_BYTES)
        return true;
    size_t kind = input.data[0] % LARGE_KIND_COUNT;
    sqlite3 *db = open_large_table(kind);
    forge_piece(db, kind, input.data[1] % PIECE_CHOICES,
                (struct bytes){input.data + 2, input.size - 2});
    bool ok = true;
    for (size_t i = 0; ok && i < LENGTH_OF(uses); i++)
        ok = check_expected_of_live(uses[i], attempt(db, uses[i]));
    close_database(db);
    return ok;
}
