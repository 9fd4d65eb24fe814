#include "vandal.h"

#include "base/hash.h"
#include "forms.h"
#include "history.h"

#include <stdlib.h>

enum { MOST_KINDS = 16 };

#define FIRST_LOG_ROW " WHERE id = (1 << 20) + 1"

// A table, a column, and a row.
static const char *const cells[TARGET_COUNT][3] = {
    {"log", "events", FIRST_LOG_ROW},
    {"groups", "snapshot", " WHERE id = 1"},
    {"log", "events", FIRST_LOG_ROW},
    {"groups", "snapshot", " WHERE id = 1"},
    {"log", "stamp", FIRST_LOG_ROW},
    {"groups", "stamp", " WHERE id = 1"},
    {"log", "id", FIRST_LOG_ROW},
    {"log", "size", FIRST_LOG_ROW},
    {"groups", "id", " WHERE id = 2"},
    {"groups", "key1", " WHERE id = 1"},
    {"groups", "roomy", " WHERE id = 1"},
    {"groups", "snapshot", " WHERE id = 2"},
    {"config", "format", ""},
    {"config", "empty_size", ""},
};

static size_t count_live_kinds(void) {
    size_t count = 1;
    while (live_kinds[count].name)
        count++;
    return count;
}

struct bytes close_to_image(sqlite3 *db) {
    sqlite3_int64 size;
    const uint8_t *data = sqlite3_serialize(db, "main", &size, 0);
    close_database(db);
    return (struct bytes){data, (size_t)size};
}

sqlite3 *open_image(struct bytes image) {
    sqlite3 *db = open_file(":memory:");
    unsigned char *copy = sqlite3_malloc64(image.size);
    if (!copy)
        abort();
    memcpy(copy, image.data, image.size);
    sqlite3_deserialize(db, "main", copy, (int64_t)image.size, (int64_t)image.size,
                        SQLITE_DESERIALIZE_FREEONCLOSE | SQLITE_DESERIALIZE_RESIZEABLE);
    return db;
}

struct bytes make_input(uint8_t kind, uint8_t target, struct bytes content) {
    uint8_t *input = malloc(2 + content.size);
    if (!input)
        abort();
    input[0] = kind;
    input[1] = target;
    memcpy(input + 2, content.data, content.size);
    return (struct bytes){input, 2 + content.size};
}

bool check_expected_of_live(const char *statement, struct outcome outcome) {
    bool is_refusal = outcome.code == SQLITE_CORRUPT || outcome.code == SQLITE_ERROR;
    return outcome.code == SQLITE_OK || (is_refusal && strncmp(outcome.text, "live: ", 6) == 0) ||
           CHECK(false, "%s\n  got: code %d, %s", statement, outcome.code, outcome.text);
}

// The first group has a snapshot and one row of log.
static sqlite3 *open_victim(size_t kind) {
    static struct bytes images[MOST_KINDS];
    if (!images[kind].data) {
        sqlite3 *db = open_file(":memory:");
        const struct live_kind *live = &live_kinds[kind];
        run(db, format_sql("PRAGMA page_size = 512; CREATE VIRTUAL TABLE live USING %s(g, %s);"
                           "WITH up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up LIMIT 40)"
                           " INSERT INTO live(g, sketch) SELECT 1, %s_build(1.0 / n, '%s') FROM up;"
                           "INSERT INTO live(g, value) VALUES (1, 0.5), (2, 7)",
                           live->name, live->settings, live->name, live->settings)
                    .text);
        images[kind] = close_to_image(db);
    }
    return open_image(images[kind]);
}

static sqlite3_stmt *read_cell(sqlite3 *db, enum target target) {
    const char *const *cell = cells[target];
    sqlite3_stmt *statement =
        prepare(db, format_sql("SELECT %s FROM live_%s%s", cell[1], cell[0], cell[2]).text);
    if (sqlite3_step(statement) != SQLITE_ROW)
        abort();
    return statement;
}

struct bytes sound_input(size_t kind, enum target target) {
    sqlite3 *db = open_victim(kind);
    sqlite3_stmt *cell = read_cell(db, target);
    uint8_t number[8];
    struct bytes content = {number, sizeof number};
    if (sqlite3_column_type(cell, 0) == SQLITE_BLOB)
        content =
            (struct bytes){sqlite3_column_blob(cell, 0), (size_t)sqlite3_column_bytes(cell, 0)};
    else
        store64(number, (uint64_t)sqlite3_column_int64(cell, 0));
    struct bytes input = make_input((uint8_t)kind, (uint8_t)target, content);
    sqlite3_finalize(cell);
    close_database(db);
    return input;
}

// Eight bytes are an INTEGER, and none NULL.
static void write_cell(sqlite3 *db, enum target target, struct bytes content) {
    const char *const *cell = cells[target];
    sqlite3_stmt *statement =
        prepare(db, format_sql("UPDATE live_%s SET %s = ?%s", cell[0], cell[1], cell[2]).text);
    if (content.size == 8 && target > FORGED_SNAPSHOT)
        sqlite3_bind_int64(statement, 1, (int64_t)load64(content.data));
    else if (content.size)
        sqlite3_bind_blob64(statement, 1, content.data, content.size, SQLITE_STATIC);
    outcome_of(statement);
    sqlite3_finalize(statement);
}

static void forge_stamp(sqlite3 *db, enum target target, struct bytes content) {
    sqlite3_stmt *before = read_cell(db, SNAPSHOT_STAMP);
    uint64_t start = target == FORGED_LOG ? (uint64_t)sqlite3_column_int64(before, 0) : 0;
    uint8_t stamp[8];
    sqlite3_finalize(before);
    store64(stamp, murmur3(content, start).first);
    write_cell(db, target == FORGED_LOG ? LOG_STAMP : SNAPSHOT_STAMP, (struct bytes){stamp, 8});
    if (target == FORGED_SNAPSHOT)
        run(db, "DELETE FROM live_log");
}

bool vandalise(struct bytes input, int *code) {
    static const char *const uses[] = {
        "SELECT g, estimate, sketch_check(sketch) FROM live",
        "INSERT OR IGNORE INTO live(g, value) VALUES (1, 5), (2, 5), (3, 5)",
        "SELECT estimate FROM live WHERE value = 5",
        "DELETE FROM live WHERE value = 5",
        "INSERT INTO live(g, sketch) SELECT 1, sketch FROM live",
        "DELETE FROM live WHERE g > 1",
    };
    *code = SQLITE_OK;
    if (input.size < 2)
        return true;
    sqlite3 *db = open_victim(input.data[0] % count_live_kinds());
    enum target target = (enum target)(input.data[1] % TARGET_COUNT);
    struct bytes content = {input.data + 2, input.size - 2};
    write_cell(db, target, content);
    if (target <= FORGED_SNAPSHOT)
        forge_stamp(db, target, content);
    bool ok = true;
    for (size_t i = 0; ok && i < LENGTH_OF(uses); i++) {
        struct outcome outcome = attempt(db, uses[i]);
        *code = i == 0 ? outcome.code : *code;
        ok = check_expected_of_live(uses[i], outcome);
    }
    run(db, "DROP TABLE live");
    close_database(db);
    return ok;
}
