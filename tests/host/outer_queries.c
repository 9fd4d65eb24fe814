// A rollup, a live table and a view have the same keys, and are asked the same seeded random
// queries, with mixed types, affinities and collations, joins and subqueries.
#include "database.h"

#include <stdlib.h>
#include <string.h>

#define PICK(list) (list)[random_below(&random_state, LENGTH_OF(list))]

enum { ROUNDS = 40, QUERIES = 120, ROWS = 14 };

static uint64_t random_state;

static const char *const values[] = {
    "8",     "17", "8.0", "2.5", "-1",   "'8'",  "'08'", "'8.0'", "' 8'", "'17'",  "'2.5'",
    "'1e1'", "10", "'a'", "'A'", "'a '", "'ab'", "'aB'", "'b'",   "''",   "x'38'", "NULL",
};
static const char *const types[] = {"", "TEXT", "INTEGER", "REAL", "NUMERIC"};
static const char *const collations[] = {"BINARY", "BINARY", "NOCASE", "RTRIM"};
static const char *const comparisons[] = {"=", "=", "IS", "<", "<=", ">", ">="};
static const char *const other_columns[] = {
    "o.plain",
    "o.text",
    "o.number",
    "o.caseless",
    "+o.number",
    "CAST(o.plain AS TEXT)",
    "o.plain COLLATE NOCASE",
    "o.text COLLATE RTRIM",
    "CAST(o.text AS NUMERIC)",
};

static void insert_rows(sqlite3 *db, int count) {
    for (int row = 0; row < count; row++)
        run(db, format_sql("INSERT INTO t VALUES (%s, %s)", PICK(values), PICK(values)).text);
}

// `t` has one spelling of each key, so that all three show the same one.
static sqlite3 *open_subjects(void) {
    struct sql keys = format_sql("a %s COLLATE %s, b %s COLLATE %s", PICK(types), PICK(collations),
                                 PICK(types), PICK(collations));
    sqlite3 *db = open_file(":memory:");
    check_case("%s", keys.text);
    run(db, format_sql("CREATE TABLE t(%s, UNIQUE (a, b) ON CONFLICT IGNORE);"
                       "CREATE VIRTUAL TABLE live USING hll(%s)",
                       keys.text, keys.text)
                .text);
    run(db, "CREATE VIEW plain AS SELECT a, b FROM t NOT INDEXED GROUP BY a, b LIMIT -1;"
            "CREATE TABLE others(plain, text TEXT, number INTEGER, caseless TEXT COLLATE NOCASE);"
            "CREATE TRIGGER one_spelling BEFORE INSERT ON t WHEN EXISTS"
            " (SELECT 1 FROM t WHERE a IS NEW.a AND b IS NEW.b) BEGIN SELECT RAISE(IGNORE); END;"
            "PRAGMA automatic_index = OFF");
    insert_rows(db, ROWS);
    run(db, "CREATE VIRTUAL TABLE rolled USING sketch_rollup("
            "SELECT a, b, count(*) AS n FROM t GROUP BY a, b)");
    insert_rows(db, (int)random_below(&random_state, 3) * 2);
    run(db, "INSERT INTO live(a, b, value) SELECT a, b, 1 FROM t");
    if (random_below(&random_state, 3) == 0) // so that a join keeps the groups in memory
        run(db, "DROP TRIGGER rolled_rollup_delete");
    for (int row = 0; row < 3; row++) {
        const char *value = PICK(values);
        run(db, format_sql("INSERT INTO others VALUES (%s, %s, %s, %s)", value, value, value, value)
                    .text);
    }
    return db;
}

static const char *random_key(void) {
    return random_below(&random_state, 3) ? "x.a" : "x.b";
}

static struct sql random_condition(const char *key, bool has_join) {
    switch (random_below(&random_state, has_join ? 6 : 4)) {
    case 0:
        return format_sql("%s %s %s", key, PICK(comparisons), PICK(values));
    case 1:
        return format_sql("%s IN (%s, %s, %s)", key, PICK(values), PICK(values), PICK(values));
    case 2:
        return format_sql("%s IN (SELECT %s FROM others AS o)", key, PICK(other_columns));
    case 3:
        return format_sql("%s %s (SELECT %s FROM others AS o)", key, PICK(comparisons),
                          PICK(other_columns));
    case 4:
        return format_sql("%s %s %s", key, PICK(comparisons), PICK(other_columns));
    default:
        return format_sql("%s %s %s", PICK(other_columns), PICK(comparisons), key);
    }
}

// Returns the number of rows that the view gave.
static long compare_answers(sqlite3 *db) {
    bool has_join = random_below(&random_state, 2);
    const char *join = has_join ? "others AS o CROSS JOIN" : "";
    struct sql where = random_condition(random_key(), has_join);
    uint64_t shape = random_below(&random_state, 6);
    if (shape < 2)
        where = format_sql("%s AND %s", where.text, random_condition(random_key(), has_join).text);
    if (shape == 2) // the second key is then searched under each member of a list
        where =
            format_sql("x.a IN (SELECT a FROM t) AND %s", random_condition("x.b", has_join).text);
    static const char *const subjects[] = {"plain", "rolled", "live"};
    struct outcome truth;
    for (size_t i = 0; i < LENGTH_OF(subjects); i++) {
        struct sql query = format_sql("SELECT count(*), total(sketch_hash(quote(a) || quote(b)) %% "
                                      "1000) FROM %s %s AS x WHERE %s",
                                      join, subjects[i], where.text);
        struct outcome got = attempt(db, query.text);
        truth = i ? truth : got;
        CHECK(got.code == SQLITE_OK && got.digest == truth.digest, "%s\n  wanted %s rows, got %s",
              query.text, truth.text, got.text);
    }
    return strtol(truth.text, NULL, 10);
}

// For a longer run, give the number of rounds.
int main(int argc, char **argv) {
    long rounds = argc > 1 ? strtol(argv[1], NULL, 10) : ROUNDS, answered = 0;
    for (long round = 0; round < rounds; round++) {
        sqlite3 *db = open_subjects();
        for (int query = 0; query < QUERIES; query++)
            answered += compare_answers(db) > 0;
        close_database(db);
    }
    CHECK_WITHIN(answered, rounds * QUERIES / 4.0, rounds * QUERIES);
    return check_finish();
}
