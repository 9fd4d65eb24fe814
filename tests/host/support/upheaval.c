#include "upheaval.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define GIVEN_COLUMNS "id, code, day, kind, visitor, ms, note"
#define OTHER_COLUMNS "kind COLLATE NOCASE, visitor INTEGER, ms REAL, note TEXT"
#define PLAIN_COLUMNS OTHER_COLUMNS ", band AS (visitor % 3)"

// They change the row in hand, before and after, and reach other rows.
#define USERS_TRIGGERS                                                                             \
    "CREATE TRIGGER marking BEFORE DELETE ON events WHEN OLD.visitor % 2 BEGIN"                    \
    " UPDATE events SET kind = 'deleting' WHERE rowid = OLD.rowid; END;"                           \
    "CREATE TRIGGER touching BEFORE UPDATE OF visitor ON events BEGIN"                             \
    " UPDATE events SET day = 2, ms = 8 WHERE rowid = OLD.rowid; END;"                             \
    "CREATE TRIGGER stamping AFTER INSERT ON events WHEN NEW.visitor % 3 = 0 BEGIN"                \
    " UPDATE events SET kind = 'stamped' WHERE rowid = NEW.rowid; END;"                            \
    "CREATE TRIGGER cascading AFTER UPDATE OF day ON events BEGIN"                                 \
    " DELETE FROM events WHERE visitor = NEW.visitor + 1 AND ms = 2; END;"

const struct shape shapes[] = {
    {"an INTEGER PRIMARY KEY", "(id INTEGER PRIMARY KEY, code UNIQUE, day, " PLAIN_COLUMNS ")", ""},
    {"no primary key", "(id, code, day, " PLAIN_COLUMNS ")",
     "CREATE UNIQUE INDEX by_id ON events(id)"},
    {"WITHOUT ROWID",
     "(id, code, day, " PLAIN_COLUMNS ", PRIMARY KEY (id DESC, visitor)) WITHOUT ROWID",
     "CREATE UNIQUE INDEX by_code ON events(code % 40, lower(kind)) WHERE ms > 3"},
    {"a generated unique column",
     "(id TEXT PRIMARY KEY, code, day, " PLAIN_COLUMNS ", twice AS (code * 2) STORED UNIQUE)",
     "CREATE UNIQUE INDEX by_band ON events(band, kind COLLATE BINARY, ms)"},
    {"cascades and defaults",
     "(id INTEGER PRIMARY KEY ON CONFLICT REPLACE,"
     " code NOT NULL ON CONFLICT REPLACE DEFAULT 7 UNIQUE ON CONFLICT REPLACE,"
     " day REFERENCES days ON DELETE CASCADE ON UPDATE SET NULL, " PLAIN_COLUMNS ")",
     ""},
    {"a user's triggers", "(id INTEGER PRIMARY KEY, code, day, " PLAIN_COLUMNS ")", USERS_TRIGGERS},
    {"a user's triggers and no primary key", "(id NOT NULL UNIQUE, code, day, " PLAIN_COLUMNS ")",
     USERS_TRIGGERS},
    {0},
};

// The reals are halves, so their sums are exact in any order. A top-k sketch this small is exact,
// and gives its values in an order of their own.
#define MEASURES                                                                                   \
    "count(*) AS n, count(ms) AS timed, sum(typeof(day) = 'real') AS reals, sum(visitor) AS "      \
    "total, avg(ms) AS mean,"                                                                      \
    " min(kind COLLATE NOCASE) AS least, max(ms) FILTER (WHERE band) AS most,"                     \
    " hll_build(visitor, 8) AS visitors,"                                                          \
    " cms_build_weighted(visitor, band, 'width=8') AS counts, approx_quantile(ms, 0.5) AS median," \
    " topk(band, 3) AS bands"

#define ERA "nullif(visitor, 11) / 10"
#define KEPT_COLUMNS                                                                               \
    ERA " AS era, kind, count(*) AS n, total(ms) AS ms, max(visitor) AS most,"                     \
        " hll_build(visitor, 8) AS visitors"
#define KEPT_SELECT "SELECT " KEPT_COLUMNS " FROM events GROUP BY era, kind"

// The model of `kept`: a copy of each row that is frozen, and the source's rows from the horizon
// on.
#define KEPT_ROWS                                                                                  \
    "(SELECT kind, visitor, ms FROM frozen UNION ALL SELECT kind, visitor, ms FROM events"         \
    " WHERE (" ERA " < (SELECT era FROM horizon)) IS NOT 1)"

static const struct {
    const char *name;
    const char *settings;
    const char *truth;
    const char *columns;
    const char *rest;
} rollups[] = {
    {"daily", "", "events", "day, kind, " MEASURES, "WHERE visitor % 7 GROUP BY day, kind"},
    {"whole", "", "events", "count(*) AS n, hll_count(kind) AS kinds, total(ms) AS ms", ""},
    {"ever", "follow=inserts, ", "arrivals",
     "day, count(*) AS n, hll_build(visitor, 8) AS visitors", "GROUP BY 1"},
    {"kept", "", KEPT_ROWS, KEPT_COLUMNS, "GROUP BY era, kind COLLATE NOCASE"},
};

static void add_extras(sqlite3 *db, const struct shape *shape) {
    run(db, shape->extras);
    run(db, "CREATE TRIGGER arrival AFTER INSERT ON events BEGIN"
            " INSERT INTO arrivals VALUES (NEW.day, NEW.visitor); END");
}

void create_upheaval_file(const struct shape *shape, const char *journal_mode) {
    remove_database(UPHEAVAL_FILE);
    sqlite3 *db = open_file(UPHEAVAL_FILE);
    run(db, format_sql("PRAGMA synchronous = OFF; PRAGMA journal_mode = %s", journal_mode).text);
    run(db, "CREATE TABLE days(day PRIMARY KEY); CREATE TABLE arrivals(day, visitor INTEGER)");
    run(db, "CREATE TABLE frozen(kind COLLATE NOCASE, visitor INTEGER, ms REAL);"
            "CREATE TABLE horizon(era); INSERT INTO horizon VALUES (0)");
    run(db, format_sql("CREATE TABLE events%s", shape->definition).text);
    add_extras(db, shape);
    for (size_t i = 0; i < LENGTH_OF(rollups); i++)
        run(db,
            format_sql("CREATE VIRTUAL TABLE %s USING sketch_rollup(%sSELECT %s FROM events %s)",
                       rollups[i].name, rollups[i].settings, rollups[i].columns, rollups[i].rest)
                .text);
    run(db, "INSERT INTO kept(kept, era) VALUES ('force freeze', 0)");
    close_database(db);
}

void recreate_events(sqlite3 *db, const struct shape *shape) {
    run(db, format_sql("BEGIN; CREATE TABLE new_events%s;"
                       " INSERT INTO new_events(" GIVEN_COLUMNS ") SELECT " GIVEN_COLUMNS
                       " FROM events WHERE visitor <> 5; DROP TABLE events;"
                       " ALTER TABLE new_events RENAME TO events",
                       shape->definition)
                .text);
    add_extras(db, shape);
    run(db, "COMMIT");
}

struct writer writer_open(bool has_library, uint64_t seed) {
    struct writer writer = {has_library ? open_file(UPHEAVAL_FILE) : NULL, has_library, seed};
    if (!has_library && sqlite3_open(UPHEAVAL_FILE, &writer.db) != SQLITE_OK)
        abort();
    sqlite3_db_config(writer.db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(writer.db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_db_config(writer.db, SQLITE_DBCONFIG_ENABLE_FKEY, 1, NULL);
    attempt(writer.db, "PRAGMA synchronous = OFF");
    return writer;
}

// One of the choices, which | separates.
static void append_choice(sqlite3_str *sql, const char *choices, uint64_t *random) {
    uint64_t count = 1;
    for (const char *bar = choices; (bar = strchr(bar, '|')); bar++)
        count++;
    for (uint64_t skipped = random_below(random, count); skipped > 0; skipped--)
        choices = strchr(choices, '|') + 1;
    sqlite3_str_append(sql, choices, (int)strcspn(choices, "|"));
}

// In a pattern, # is a small number, D a day, K a kind, M a time, and C a way to meet a conflict.
// Each follows a $.
static void append_filled(sqlite3_str *sql, const char *pattern, uint64_t *random) {
    for (; *pattern; pattern++) {
        if (*pattern != '$') {
            sqlite3_str_appendchar(sql, 1, *pattern);
            continue;
        }
        pattern++;
        if (*pattern == '#')
            sqlite3_str_appendf(sql, "%d", (int)random_below(random, 60));
        else if (*pattern == 'D')
            append_choice(sql, "1|1.0|'1'|2|2.5|x'31'|NULL", random);
        else if (*pattern == 'K')
            append_choice(sql, "'a'|'A'|'b'|''|0|NULL", random);
        else if (*pattern == 'M')
            append_choice(sql, "0|0.5|2|'4'|8.5|-3|100|NULL", random);
        else
            append_choice(sql, "|OR REPLACE|OR REPLACE|OR IGNORE|OR FAIL|OR ROLLBACK", random);
    }
}

#define ROW "($#, nullif($#, 9), $D, $K, $#, $M, 'note')"
#define INTO_EVENTS " INTO events(" GIVEN_COLUMNS ") "

static const char *const writes[] = {
    "INSERT $C" INTO_EVENTS "VALUES " ROW,
    "INSERT $C" INTO_EVENTS "VALUES " ROW ", " ROW ", " ROW,
    "INSERT OR IGNORE" INTO_EVENTS "VALUES " ROW ", " ROW ", " ROW ", " ROW ", " ROW,
    "REPLACE" INTO_EVENTS "VALUES " ROW ", " ROW,
    "INSERT $C" INTO_EVENTS "VALUES (NULL, $#, $D, $K, $#, $M, 'the next rowid')",
    "INSERT" INTO_EVENTS "VALUES " ROW ", " ROW " ON CONFLICT DO NOTHING",
    "INSERT" INTO_EVENTS "VALUES " ROW " ON CONFLICT (id) DO UPDATE SET ms = excluded.ms, day = $D",
    "INSERT $C" INTO_EVENTS "SELECT " GIVEN_COLUMNS " FROM events WHERE visitor < $# / 4",
    "UPDATE $C events SET day = $D WHERE visitor % 20 = $# / 3",
    "UPDATE $C events SET kind = $K, ms = $M WHERE code % 20 = $# / 3",
    "UPDATE $C events SET visitor = $# WHERE id % 20 = $# / 3",
    "UPDATE $C events SET id = $# WHERE id % 20 = $# / 3",
    "UPDATE $C events SET code = nullif($#, 9) WHERE id % 20 = $# / 3",
    "UPDATE $C events SET code = NULL WHERE id % 20 = $# / 3",
    "UPDATE $C events SET day = day + 0.0 WHERE day = 2",
    "UPDATE events SET note = '$#'",
    "DELETE FROM events WHERE id % 30 = $# / 2",
    "DELETE FROM events WHERE id = (SELECT max(id) FROM events)",
    "DELETE FROM events WHERE day IS $D AND kind IS $K",
    "INSERT OR IGNORE INTO days VALUES (1), ('1'), (2), (2.5), (x'31')",
    "DELETE FROM days WHERE day = $D AND $# < 20",
    "UPDATE OR IGNORE days SET day = $D WHERE day = $D",
    "DELETE FROM events WHERE $# < 15 AND " ERA " < (SELECT era FROM horizon)",
    "PRAGMA recursive_triggers = $#",
    "PRAGMA recursive_triggers = 0",
    "SAVEPOINT point",
    "ROLLBACK TO point",
    "RELEASE point",
    "COMMIT",
    "COMMIT",
};

static const char *const rare_writes[] = {
    "BEGIN",
    "ROLLBACK",
    "DELETE FROM events",
    "VACUUM",
    "CREATE UNIQUE INDEX later ON events(visitor, day, kind)",
    "DROP INDEX later",
    "DROP INDEX later",
};

static const char *const commands[] = {
    "INSERT INTO daily(daily) VALUES ('refresh')", "INSERT INTO daily(daily) VALUES ('refresh')",
    "INSERT INTO whole(whole) VALUES ('refresh')", "INSERT INTO ever(ever) VALUES ('refresh')",
    "INSERT INTO daily(daily) VALUES ('check')",
};

#define REDEFINE(settings)                                                                         \
    "CREATE VIRTUAL TABLE heir USING sketch_rollup(history=kept, " settings KEPT_SELECT ");"       \
    "DROP TABLE kept; ALTER TABLE heir RENAME TO kept"

// Each changes `kept` and its model alike. @ is one era throughout.
static const char *const history_scripts[] = {
    "INSERT INTO kept(kept, era) VALUES ('force freeze', @);"
    "INSERT INTO frozen SELECT kind, visitor, ms FROM events, horizon WHERE " ERA
    " BETWEEN era AND @ - 1;"
    "UPDATE horizon SET era = max(era, @)",

    "INSERT INTO kept(kept, era) VALUES ('thaw', '@' + 1);"
    "DELETE FROM frozen WHERE " ERA " > @; UPDATE horizon SET era = min(era, @ + 1)",

    "DELETE FROM kept WHERE era = @ AND era < (SELECT era FROM horizon) AND kind = 'A';"
    "DELETE FROM frozen WHERE " ERA " = @ AND kind = 'a'",

    "INSERT INTO kept SELECT @, 'b', 1, 2.5, 10 * @ + 3, hll_add(hll_new(8), 10 * @ + 3)"
    " FROM horizon WHERE @ < era;"
    "INSERT INTO frozen SELECT 'b', 10 * @ + 3, 2.5 FROM horizon WHERE @ < era",

    "INSERT INTO kept(kept) VALUES ('rebuild')",
    "INSERT INTO kept(kept) VALUES ('check'), ('refresh')",
    REDEFINE(""),
    REDEFINE("refresh=3, "),
};

#define PICK(list, random) (list)[random_below(random, LENGTH_OF(list))]

static struct outcome attempt_filled(struct writer *writer, const char *pattern) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    append_filled(sql, pattern, &writer->random);
    char *text = sqlite3_str_finish(sql);
    struct outcome outcome = attempt(writer->db, text);
    sqlite3_free(text);
    return outcome;
}

static struct outcome attempt_history_script(struct writer *writer) {
    struct sql script = format_sql("%s", PICK(history_scripts, &writer->random));
    char era = (char)('0' + random_below(&writer->random, 5));
    for (char *at = script.text; (at = strchr(at, '@'));)
        *at = era;
    bool was_in_transaction = !sqlite3_get_autocommit(writer->db);
    struct outcome outcome = attempt(writer->db, "SAVEPOINT script");
    if (outcome.code != SQLITE_OK)
        return outcome;
    outcome.code = sqlite3_exec(writer->db, script.text, NULL, NULL, NULL);
    if (outcome.code == SQLITE_OK)
        outcome.code = sqlite3_exec(writer->db, "RELEASE script", NULL, NULL, NULL);
    snprintf(outcome.text, sizeof outcome.text, "%s", sqlite3_errmsg(writer->db));
    if (outcome.code != SQLITE_OK)
        sqlite3_exec(writer->db,
                     was_in_transaction ? "ROLLBACK TO script; RELEASE script" : "ROLLBACK", NULL,
                     NULL, NULL);
    return outcome;
}

struct outcome writer_step(struct writer *writer) {
    uint64_t *random = &writer->random;
    uint64_t percent = random_below(random, 100);
    if (percent < 15 && writer->has_library)
        return attempt_history_script(writer);
    if (percent < 40 && writer->has_library)
        return attempt_filled(writer, PICK(commands, random));
    return attempt_filled(writer, percent < 96 ? PICK(writes, random) : PICK(rare_writes, random));
}

// EXCEPT compares as GROUP BY does, and the counts catch a group that is given twice.
static struct outcome compare_rollup(struct writer *writer, size_t index, const char *condition) {
    char *pattern = sqlite3_mprintf(
        "WITH ours AS (SELECT * FROM %s WHERE %s),"
        " truth AS (SELECT * FROM (SELECT %s FROM %s %s) WHERE %s)"
        " SELECT CASE WHEN (SELECT count(*) FROM ours) = (SELECT count(*) FROM truth) AND NOT "
        "EXISTS"
        " (SELECT * FROM truth EXCEPT SELECT * FROM ours) THEN '' ELSE '%s WHERE %q' END",
        rollups[index].name, condition, rollups[index].columns, rollups[index].truth,
        rollups[index].rest, condition, rollups[index].name, condition);
    struct outcome outcome = attempt(writer->db, pattern);
    sqlite3_free(pattern);
    return outcome;
}

struct outcome compare_with_selects(struct writer *writer) {
    static const char *const conditions[] = {
        "day = 1",    "day IS NULL", "day IN ('1', 2.5)", "day >= 2", "day = 2 AND kind = 'A'",
        "kind < 'b'",
    };
    struct outcome outcome = compare_rollup(writer, 0, "1");
    if (!*outcome.text)
        outcome = compare_rollup(writer, LENGTH_OF(rollups) - 1,
                                 random_below(&writer->random, 3) ? "1" : "era > 1");
    if (*outcome.text)
        return outcome;
    size_t other = random_below(&writer->random, LENGTH_OF(rollups) - 1);
    return compare_rollup(writer, other, other ? "1" : PICK(conditions, &writer->random));
}
