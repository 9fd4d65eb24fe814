// A live table's large sketch, stored in pieces with an index of its log: what a short connection
// reads of it, and what damage and failed allocations do.
#include "base/hash.h"
#include "heap.h"

#include <stdlib.h>
#include <string.h>

#define PIECES_FILE "pieces.db"
#define ADD_UP_TO                                                                                  \
    "WITH up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up LIMIT %d)"                             \
    " INSERT INTO live(value) SELECT n FROM up"

enum { FIRST_PIECE_ID = -(1 << 20), LEAST_LARGE_SKETCH = 128 * 1024 };

static sqlite3 *open_pieces(void) {
    sqlite3 *db = open_file(PIECES_FILE);
    run(db, "PRAGMA synchronous = OFF; PRAGMA journal_mode = MEMORY");
    return db;
}

// Its snapshot has the values up to 100.
static sqlite3 *create_pieces(const char *definition) {
    remove_database(PIECES_FILE);
    sqlite3 *db = open_pieces();
    run(db, format_sql("CREATE VIRTUAL TABLE live USING %s;" ADD_UP_TO, definition, 100).text);
    check_case("%s", definition);
    return db;
}

static int64_t integer_from(sqlite3 *db, const char *query) {
    return strtoll(attempt(db, query).text, NULL, 10);
}

// Each event is a row of the log, and 960 rows make a run. So 35,000 make one run of 32 stretches,
// and 4 more. To read the log would take 230 pages, and the snapshot 1,000.
static void test_long_log(void) {
    enum { ROUNDS = 70, ROWS = 500, FEW_PAGES = 100 };
    sqlite3 *writer = create_pieces("cms(width=2000000, depth=2)");
    sqlite3_stmt *add = prepare(writer, "INSERT INTO live(value, weight) VALUES (?, ?)");
    for (int round = 1; round <= ROUNDS; round++) {
        run(writer, "BEGIN");
        for (int row = 0; row < ROWS; row++) {
            sqlite3_bind_int(add, 1, row % 100 ? round * ROWS + row : 7);
            sqlite3_bind_int(add, 2, row % 200 ? 1 : 1000);
            outcome_of(add);
            run(writer, "SAVEPOINT writes_the_queue; RELEASE writes_the_queue");
        }
        run(writer, "COMMIT");
        sqlite3 *reader = open_pieces();
        int pages, unused;
        CHECK_EQUAL(integer_from(reader, "SELECT estimate FROM live WHERE value = 7"),
                    1 + 3002 * round);
        sqlite3_db_status(reader, SQLITE_DBSTATUS_CACHE_MISS, &pages, &unused, false);
        CHECK_WITHIN(pages, 1, FEW_PAGES);
        close_database(reader);
    }
    CHECK_ANSWER(writer, "SELECT count(*) FROM live_log WHERE id > 0", "35000");
    CHECK_ANSWER(writer, "SELECT hex(substr(events, 9, 1)) FROM live_log ORDER BY id LIMIT 1",
                 "01");
    sqlite3_finalize(add);
    close_database(writer);
}

// With two probes, some values that were never added have both bits set, each by another run.
static void test_false_positives(void) {
    sqlite3 *writer = create_pieces("bf(capacity=4e6, fpr=0.25)");
    for (int row = 1; row <= 3; row++)
        run(writer, format_sql(ADD_UP_TO, 8300 * row).text);
    run(writer,
        "CREATE TABLE mistaken AS WITH up(n) AS (SELECT 1e6 UNION ALL SELECT n + 1 FROM up"
        " LIMIT 300000) SELECT n FROM up WHERE EXISTS (SELECT 1 FROM live WHERE value = n)");
    int64_t count = integer_from(writer, "SELECT count(*) FROM mistaken");
    CHECK_WITHIN(count, 5, 100);
    CHECK_ANSWER(writer, "SELECT count(*) FROM live_log WHERE id > 0", "3");
    for (int row = 1; row <= count; row++) {
        sqlite3 *reader = open_pieces();
        CHECK_ANSWER(
            reader,
            format_sql(
                "SELECT count(*) FROM live WHERE value = (SELECT n FROM mistaken WHERE rowid = %d)",
                row)
                .text,
            "1");
        close_database(reader);
    }
    close_database(writer);
}

// Short connections fill it until it refuses, and it takes exactly what a BLOB does.
static void test_full_filter(const char *kind, const char *settings, int nearly_full) {
    sqlite3 *db = create_pieces(format_sql("%s(%s)", kind, settings).text);
    run(db, format_sql("DELETE FROM live;" ADD_UP_TO, nearly_full).text);
    struct outcome outcome = {.code = SQLITE_OK};
    int taken = nearly_full - 1, in_place = 0;
    while (outcome.code == SQLITE_OK && ++taken < nearly_full + 2000) {
        sqlite3 *brief = open_pieces();
        heap_watch();
        outcome = attempt(brief, format_sql("INSERT INTO live(value) VALUES (%d)", taken + 1).text);
        in_place += heap_use_since_watch().largest < LEAST_LARGE_SKETCH;
        close_database(brief);
    }
    CHECK(strstr(outcome.text, "the filter is full"), "%s", outcome.text);
    CHECK_WITHIN(in_place, (taken - nearly_full) * 0.8, taken - nearly_full);
    for (int more = 0; more <= 1; more++) {
        outcome = attempt(
            db, format_sql("WITH up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up LIMIT %d)"
                           " SELECT %s_build(n, '%s') NOT NULL FROM up",
                           taken + more, kind, settings)
                    .text);
        CHECK_EQUAL(outcome.code, more ? SQLITE_ERROR : SQLITE_OK);
    }
    CHECK_ANSWER(db, format_sql("SELECT count(sketch) FROM live WHERE value = %d", taken).text,
                 "1");
    close_database(db);
}

// The statement is run on a new connection each time, and undone.
static void fail_each_allocation(const char *statement, const char *query, const char *answer) {
    int64_t allocation = 0, refusals = 0;
    for (bool was_short = true; was_short;) {
        sqlite3 *db = open_pieces();
        run(db, "SELECT 1 FROM live WHERE false; BEGIN");
        heap_fail_at(++allocation, SHORT_ONCE);
        int code = sqlite3_exec(db, statement, NULL, NULL, NULL);
        was_short = heap_recover();
        check_case("%s, with allocation %d failing", statement, (int)allocation);
        refusals += code == SQLITE_NOMEM;
        if (code == SQLITE_OK)
            CHECK_ANSWER(db, query, answer);
        else
            CHECK(was_short && code != SQLITE_CORRUPT, "code %d", code);
        attempt(db, "ROLLBACK");
        CHECK_ANSWER(db, "SELECT count(*) FROM live WHERE value IN (50, 'new') AND estimate", "1");
        close_database(db);
    }
    CHECK_WITHIN(refusals, 10, allocation);
}

static void test_failed_allocations(void) {
    const char *add = "INSERT OR IGNORE INTO live(value) VALUES ('new'); SAVEPOINT written";
    const char *find = "SELECT estimate FROM live WHERE value = 'new'";
    sqlite3 *db = create_pieces("cbf(capacity=400000)");
    run(db, format_sql(ADD_UP_TO "; DELETE FROM live WHERE value = 1", 8168).text);
    const char *list = "SELECT length(events) FROM live_log ORDER BY id LIMIT 1";
    CHECK_ANSWER(db, list, "8");
    run(db, format_sql("BEGIN; %s", add).text);
    CHECK(integer_from(db, list) > 8, "the next event makes no run");
    close_database(db);
    fail_each_allocation(add, find, "1");

    db = create_pieces("bf(capacity=120000)");
    close_database(db);
    fail_each_allocation(
        "INSERT INTO live(sketch) VALUES (bf_add(bf_new('capacity=120000'), 'new'))", find, "1");
}

// Changes a byte of a piece, or cuts it short. With a `salt`, its stamp is forged to match.
static void damage_piece(sqlite3 *db, int64_t number, const char *salt, uint64_t *random) {
    sqlite3_stmt *read =
        prepare(db, format_sql("SELECT events, %s FROM live_log WHERE id = %" PRId64,
                               salt ? salt : "0", FIRST_PIECE_ID + number)
                        .text);
    sqlite3_stmt *write =
        prepare(db, "UPDATE live_log SET events = ?, stamp = coalesce(?, stamp) WHERE id = ?");
    uint8_t data[4096] = {0};
    if (sqlite3_step(read) != SQLITE_ROW || !sqlite3_column_blob(read, 0))
        abort();
    struct bytes piece = {data, (size_t)sqlite3_column_bytes(read, 0)};
    memcpy(data, sqlite3_column_blob(read, 0), piece.size);
    size_t at = random_below(random, smaller(piece.size, random_below(random, 2) ? 40 : SIZE_MAX));
    if (random_below(random, 4))
        data[at] ^= (uint8_t)(1 + random_below(random, 255));
    else
        piece.size = at;
    sqlite3_bind_blob(write, 1, data, (int)piece.size, SQLITE_STATIC);
    if (salt)
        sqlite3_bind_int64(
            write, 2,
            (int64_t)murmur3(piece, (uint64_t)sqlite3_column_int64(read, 1) + (uint64_t)number)
                .first);
    sqlite3_bind_int64(write, 3, FIRST_PIECE_ID + number);
    sqlite3_finalize(read);
    CHECK_EQUAL(outcome_of(write).code, SQLITE_OK);
    sqlite3_finalize(write);
}

// The log has one row, and one run of that. Damage gives the right answer or an error, and never
// "absent". A forged piece may give any answer, but no crash.
static void test_damage(const char *definition, int events, uint64_t *random) {
    sqlite3 *db = create_pieces(definition);
    run(db, format_sql(ADD_UP_TO, events).text);
    int64_t first_run = 1 + (integer_from(db, "SELECT snapshot FROM live_groups") + 4031) / 4032;
    int64_t end = integer_from(db, "SELECT count(*) FROM live_log WHERE id < 0");
    CHECK(end > first_run, "it has no run");
    close_database(db);
    int noticed = 0;
    for (int change = 0; change < 120; change++) {
        bool is_forged = change % 2, is_in_run = change % 3 == 2;
        const char *salt = is_in_run ? "(SELECT stamp FROM live_log WHERE id > 0)"
                                     : "(SELECT stamp FROM live_groups)";
        db = open_pieces();
        run(db, "BEGIN");
        damage_piece(db, is_in_run ? first_run + change % (end - first_run) : change % 3,
                     is_forged ? salt : NULL, random);
        struct outcome got = attempt(
            db, format_sql("SELECT count(*) FROM live WHERE value = %d AND estimate", 200 + change)
                    .text);
        noticed += got.code == SQLITE_CORRUPT;
        CHECK(got.code == SQLITE_CORRUPT ||
                  (got.code == SQLITE_OK && (is_forged || strcmp(got.text, "1") == 0)),
              "code %d, %s", got.code, got.text);
        if (!is_forged && sqlite3_libversion_number() >= 3044000)
            CHECK(strstr(attempt(db, "PRAGMA integrity_check").text, "a piece does not match"),
                  "the check missed it");
        if (is_forged && change % 8 == 1)
            attempt(db, format_sql(ADD_UP_TO, events).text);
        close_database(db);
    }
    CHECK_WITHIN(noticed, 40, 120);
}

static void check_damaged_rows(const char *damage, const char *complaint) {
    sqlite3 *db = create_pieces("cms(width=450000, depth=1)");
    run(db, format_sql(ADD_UP_TO "; INSERT INTO live(value) VALUES (1); %s", 15600, damage).text);
    check_case("%s", damage);
    if (sqlite3_libversion_number() >= 3044000)
        CHECK(strstr(attempt(db, "PRAGMA integrity_check").text, complaint), "the check missed it");
    close_database(db);
    db = open_pieces();
    if (!strstr(complaint, "no group"))
        CHECK_ERROR(db, "SELECT estimate FROM live WHERE value = 1", SQLITE_CORRUPT, complaint);
    run(db, "DROP TABLE live");
    close_database(db);
}

// The first insert is as cheap as any other.
static void test_first_insert(const char *definition) {
    remove_database(PIECES_FILE);
    sqlite3 *db = open_pieces();
    check_case("%s", definition);
    run(db, format_sql("CREATE VIRTUAL TABLE live USING %s", definition).text);
    close_database(db);
    db = open_pieces();
    CHECK_WITHIN(heap_use_of(db, "INSERT OR IGNORE INTO live(value) VALUES (7)").peak, 1, MEGABYTE);
    CHECK_ANSWER(db, "SELECT group_concat(value) FROM live WHERE value IN (7, 8) AND estimate",
                 "7");
    close_database(db);
}

int main(void) {
    heap_install();
    sqlite3 *keeps_library_loaded = open_database();
    uint64_t random = 1;
    test_long_log();
    test_first_insert("cbf(capacity=4e6)");
    test_first_insert("cms(width=1e6)");
    test_false_positives();
    test_full_filter("cf", "capacity=32000, fpr=1e-9, grow=off", 31950);
    test_full_filter("bf", "capacity=25000, fpr=1e-9, grow=off", 25000);
    test_failed_allocations();
    test_damage("bf(capacity=400000)", 8400, &random);
    test_damage("mf(capacity=400000)", 8400, &random);
    test_damage("cms(width=250000, depth=2)", 15600, &random);
    check_damaged_rows("DELETE FROM live_log WHERE id = -1048576", "a piece is missing");
    check_damaged_rows("DELETE FROM live_log WHERE id = -1048575", "a piece is missing");
    check_damaged_rows("DELETE FROM live_log WHERE id > 0", "does not fit that log");
    check_damaged_rows("UPDATE live_log SET events = x'00' WHERE id = 1048578",
                       "a log does not match");
    check_damaged_rows("UPDATE live_groups SET snapshot = 5", "size is impossible");
    check_damaged_rows("UPDATE live_groups SET stamp = 5", "a piece does not match");
    check_damaged_rows("INSERT INTO live_log VALUES (-1048577, 0, 0, x'')", "belongs to no group");
    close_database(keeps_library_loaded);
    CHECK_EQUAL(sqlite3_memory_used(), 0);
    return check_finish();
}
