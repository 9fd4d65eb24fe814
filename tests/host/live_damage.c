// Damage to a live table's shadow tables is an error, and never a crash.
#include "forms.h"
#include "history.h"
#include "vandal.h"

#include <stdlib.h>
#include <string.h>

enum { CHANGES = 40 };

static void damage_cell(size_t kind, enum target target, uint64_t *random) {
    struct bytes sound = sound_input(kind, target);
    bool is_guarded = target > FORGED_SNAPSHOT && target < FIRST_UNGUARDED;
    int code;
    check_case("%s, target %d", live_kinds[kind].name, target);
    if (target < FIRST_UNGUARDED && vandalise(sound, &code))
        CHECK_EQUAL(code, SQLITE_OK);
    for (int change = 0; change < CHANGES; change++) {
        uint8_t *data = copy_exactly(sound);
        size_t size = sound.size, reach = smaller(size - 2, change % 2 ? 40 : SIZE_MAX);
        size_t at = 2 + random_below(random, reach);
        if (change % 4 == 0)
            size = change ? at : 2;
        else
            data[at] ^= (uint8_t)(1 + random_below(random, 255));
        if (vandalise((struct bytes){data, size}, &code) && is_guarded)
            CHECK_EQUAL(code, SQLITE_CORRUPT);
        free(data);
    }
    free_bytes(sound);
}

// A table that is damaged in any of these ways can still be dropped.
static void damage_tables(const char *damage, int code, const char *complaint) {
    remove_database("damaged.db");
    sqlite3 *db = open_file("damaged.db");
    run(db, "CREATE VIRTUAL TABLE live USING cms(); INSERT INTO live(value) VALUES (1);"
            "INSERT INTO live(value) VALUES (2)");
    run(db, damage);
    close_database(db);
    db = open_file("damaged.db");
    check_case("%s", damage);
    CHECK_ERROR(db, "INSERT INTO live(value) SELECT estimate FROM live", code, complaint);
    run(db, "DROP TABLE live");
    close_database(db);
}

// A statement of the table's that named the table would keep the connection from closing.
static void test_view_in_place_of_config(void) {
    sqlite3 *db = open_database();
    run(db, "CREATE VIRTUAL TABLE live USING hll(); DROP TABLE live_config;"
            "CREATE VIEW live_config AS SELECT 1 AS format, estimate AS empty_size FROM live");
    check_case("a view in place of live_config");
    CHECK_ERROR(db, "SELECT estimate FROM live", SQLITE_ERROR, "no such table");
    CHECK_EQUAL(sqlite3_close(db), SQLITE_OK);
}

// The damage is done behind a connection that has the sound sketches in its cache.
static void check_integrity(const char *keys, const char *damage, const char *report) {
    sqlite3 *db = open_database();
    run(db, format_sql("CREATE VIRTUAL TABLE live USING cms(%s);"
                       "INSERT INTO live(sketch) VALUES (cms_add(NULL, 1));"
                       "INSERT INTO live(value) VALUES (1); INSERT INTO live(value) VALUES (2);"
                       "BEGIN; INSERT INTO live(value) VALUES (3)",
                       keys)
                .text);
    check_case("%s", damage);
    CHECK_ANSWER(db, "PRAGMA integrity_check", "ok");
    CHECK_ANSWER(db, "SELECT estimate FROM live", "4");
    run(db, format_sql("COMMIT; %s", damage).text);
    struct outcome got = attempt(db, "PRAGMA integrity_check");
    CHECK_EQUAL(got.code, SQLITE_OK);
    if (sqlite3_libversion_number() >= 3044000)
        CHECK(strstr(got.text, "main.live: ") && strstr(got.text, report), "%s", got.text);
    close_database(db);
}

static void test_integrity_check(void) {
    check_integrity("g", "UPDATE live_log SET events = x'00'", "a log does not match");
    check_integrity("g", "DELETE FROM live_log WHERE id % 2", "a log does not match");
    check_integrity("g", "UPDATE live_groups SET snapshot = zeroblob(99)", "a snapshot does not");
    check_integrity("g", "UPDATE live_groups SET snapshot = NULL", "a snapshot does not");
    check_integrity("g", "UPDATE live_groups SET id = -1", "out of range");
    check_integrity("g", "DELETE FROM live_groups", "belongs to no group");
    check_integrity("", "DELETE FROM live_groups", "the one group");
    check_integrity("", "DELETE FROM live_config", "its format is missing");
    check_integrity("", "DROP TABLE live_log", "no such table");
}

int main(void) {
    sqlite3 *keeps_library_loaded = open_database();
    uint64_t random = 1;
    for (size_t kind = 0; live_kinds[kind].name; kind++) {
        for (int target = 0; target < TARGET_COUNT; target++)
            damage_cell(kind, (enum target)target, &random);
    }
    damage_tables("UPDATE live_config SET format = 3", SQLITE_ERROR, "upgrade sqlite-sketch");
    damage_tables("DELETE FROM live_config", SQLITE_CORRUPT, "damaged");
    damage_tables("DELETE FROM live_groups", SQLITE_CORRUPT, "damaged");
    damage_tables("DELETE FROM live_log WHERE id % 2", SQLITE_CORRUPT, "damaged");
    damage_tables("DROP TABLE live_log", SQLITE_ERROR, "no such table");
    damage_tables("ALTER TABLE live_groups DROP COLUMN stamp", SQLITE_ERROR, "stamp");
    damage_tables("UPDATE live_config SET empty_size = -1", SQLITE_CORRUPT, "damaged");
    damage_tables("CREATE TRIGGER loop AFTER INSERT ON live_log BEGIN DELETE FROM live; END",
                  SQLITE_LOCKED, "locked");
    test_view_in_place_of_config();
    test_integrity_check();
    close_database(keeps_library_loaded);
    return check_finish();
}
