// A live table's keys are read as an ordinary table's are: the same rows, in the same order, and by
// the index. Work is counted in the steps of all statements, the table's own among them.
#include "database.h"

#include <string.h>

enum { SMALL_TABLES = 60, QUERIES = 10 };

static const char *const key_types[] = {"",
                                        "TEXT",
                                        "INTEGER",
                                        "REAL",
                                        "TEXT COLLATE NOCASE",
                                        "COLLATE RTRIM",
                                        "TEXT COLLATE backwards"};

// Few are in any one table, so that each is often the only spelling of its number.
static const char key_values[] =
    "CREATE TABLE pool(x); INSERT INTO pool VALUES (NULL), (0), (1), (5), (50), (500), (501),"
    " (-501), (0.25), (501.0), (1000), (9007199254740993), (9e999), ('501'), ('0501'), (' 501'),"
    " ('+501'), ('501 '), ('501.'), ('5.01e2'), ('50.1E1'), ('5010e-1'), ('.501e3'), ('5e2'),"
    " ('50E1'), ('500.99999999999999999'), ('50099999999999999999e-17'), ('-0501'), ('-5.01e2'),"
    " (' -501'), ('-501.0'), ('25e-2'), ('2.5e-1'), ('1e3'), ('999.99999999999999999'),"
    " ('9.9999999999999999999e2'), ('7e-999'), ('7e999'), ('1.0'), ('9007199254740993'), ('a'),"
    " ('A'), ('5' || char(305)), (char(256)), (x'35');"
    "CREATE TABLE operands(x, i INTEGER, t TEXT);"
    "INSERT INTO operands SELECT x, iif(x = CAST(x AS NUMERIC), x, 7), x FROM pool";

static const char *const operands[] = {"o.x", "+o.i", "o.i", "o.t", "CAST(+o.i AS NUMERIC)"};
static const char *const constants[] = {"501", "'501'", "CAST(501 AS INTEGER)",
                                        "CAST(500 AS REAL)"};
static const char *const operators[] = {"=", "=", "=", "IS", "<", "<=", ">", ">="};
static const char *const orders[] = {"a, b", "a DESC, b DESC", "a DESC, b",
                                     "b, a", "b DESC, a",      "a, a DESC, b DESC"};

#define PICK(list, random) (list)[random_below(random, LENGTH_OF(list))]

static int compare_backwards(void *unused, int size, const void *text, int other_size,
                             const void *other) {
    (void)unused;
    int order = memcmp(other, text, (size_t)(size < other_size ? size : other_size));
    return order ? order : other_size - size;
}

static struct sql random_condition(const char *key, uint64_t *random) {
    const char *comparison = PICK(operators, random);
    switch (random_below(random, 8)) {
    case 0:
        return format_sql("true");
    case 1:
        return format_sql("%s IS NULL", key);
    case 2:
        return format_sql("%s IN (501, 'a', 5, +o.x)", key);
    case 3:
        return format_sql("%s %s %s", key, comparison, PICK(constants, random));
    default:
        return format_sql("%s %s %s", key, comparison, PICK(operands, random));
    }
}

// Given `b = number`, SQLite would take all b for equal and not sort by them. IS TRUE stops that.
static void check_same_rows(sqlite3 *db, const char *condition, const char *order) {
    const char *query = "SELECT (SELECT group_concat(quote(a) || quote(b)) FROM";
    struct sql ours =
        format_sql("%s (SELECT a, b FROM live WHERE %s ORDER BY %s LIMIT 99)) FROM operands o",
                   query, condition, order);
    struct sql plain = format_sql(
        "%s (SELECT a, b FROM plain WHERE (%s) IS TRUE ORDER BY %s LIMIT 99)) FROM operands o",
        query, condition, order);
    struct outcome outcome = attempt(db, ours.text);
    CHECK(outcome.code == SQLITE_OK && outcome.digest == attempt(db, plain.text).digest, "%s",
          ours.text);
}

static void check_small_table(sqlite3 *db, uint64_t *random) {
    const char *first = PICK(key_types, random), *second = PICK(key_types, random);
    check_case("a %s, b %s", first, second);
    run(db, format_sql("CREATE VIRTUAL TABLE live USING hll(a %s, b %s); CREATE TABLE plain(a %s,"
                       " b %s)",
                       first, second, first, second)
                .text);
    for (int row = 0; row < 6; row++) {
        int one = 1 + (int)random_below(random, 45), other = 1 + (int)random_below(random, 45);
        run(db, format_sql("INSERT INTO live(a, b, value) SELECT p.x, q.x, 1 FROM pool p, pool q"
                           " WHERE p.rowid IN (%d, 7) AND q.rowid IN (%d, 7)",
                           one, other)
                    .text);
    }
    run(db, "INSERT INTO plain SELECT key1, key2 FROM live_groups");
    for (int query = 0; query < QUERIES; query++) {
        struct sql on_a = random_condition("a", random), on_b = random_condition("b", random);
        check_same_rows(db, format_sql("%s AND %s", on_a.text, on_b.text).text,
                        PICK(orders, random));
    }
    check_same_rows(db, "a = o.i", "a, b");
    check_same_rows(db, "a = 501 AND b = o.i", "a, b");
    run(db, "DROP TABLE live; DROP TABLE plain");
}

// Each value in turn is the only odd one, among plain numerals that the search must pass.
static void check_lone_spellings(sqlite3 *db) {
    for (int row = 1; row <= 45; row++) {
        check_case("value %d of the pool", row);
        run(db,
            format_sql(
                "CREATE VIRTUAL TABLE live USING hll(a TEXT, b TEXT); INSERT INTO live(a, b, value)"
                " SELECT x, x, 1 FROM pool WHERE rowid = %d OR typeof(x) = 'integer';"
                "CREATE TABLE plain(a TEXT, b TEXT); INSERT INTO plain SELECT key1, key2 FROM "
                "live_groups",
                row)
                .text);
        check_same_rows(db, "a = o.i", "a, b");
        check_same_rows(db, "a = o.t AND b = o.i", "a, b");
        run(db, "DROP TABLE live; DROP TABLE plain");
    }
}

static int count_step(void *steps) {
    ++*(int *)steps;
    return 0;
}

// A scan of the 10,000 groups takes at least 30,000 steps.
static void check_seeks(const char *type) {
    static const char *const cases[][2] = {
        {"WHERE a = 1 AND b = 51", "1"},
        {"WHERE a IS 20 AND b = CAST(100 AS INTEGER)", "1"},
        {"WHERE a IN (3, 4) AND b IN (7, 8)", "4"},
        {"WHERE a IN (3, 4, 5, 6, 7, 8) AND b = 9", "6"},
        {"JOIN numbers ON a = n AND b = n WHERE n BETWEEN 8 AND 9", "2"},
        {"WHERE a IS NULL", "1"},
        {"WHERE a = 7 AND b BETWEEN 98 AND 99", "2"},
        {"ORDER BY a DESC, b DESC LIMIT 1", "1"},
        {"WHERE a = 7 ORDER BY b DESC LIMIT 1", "1"},
        {"GROUP BY a LIMIT 2", "2"},
    };
    sqlite3 *db = open_database();
    run(db,
        format_sql("CREATE VIRTUAL TABLE live USING hll(a %s, b %s); INSERT INTO live(a, b, value)"
                   " SELECT p.n, q.n, 1 FROM numbers p, numbers q WHERE p.n <= 100 AND q.n <= 100"
                   " UNION ALL SELECT NULL, 1, 1",
                   type, type)
            .text);
    for (size_t i = 0; i < LENGTH_OF(cases); i++) {
        int steps = 0;
        check_case("%s keys, %s", type, cases[i][0]);
        sqlite3_progress_handler(db, 1, count_step, &steps);
        CHECK_ANSWER(db,
                     format_sql("SELECT count(*) FROM (SELECT a FROM live %s)", cases[i][0]).text,
                     cases[i][1]);
        sqlite3_progress_handler(db, 0, NULL, NULL);
        CHECK_WITHIN(steps, 1, 5000);
    }
    close_database(db);
}

int main(void) {
    uint64_t random = 1;
    for (int is_utf16 = 0; is_utf16 <= 1; is_utf16++) {
        sqlite3 *db = open_database_in(is_utf16 ? "UTF-16le" : "UTF-8");
        sqlite3_create_collation(db, "backwards", SQLITE_UTF8, NULL, compare_backwards);
        run(db, key_values);
        for (int table = 0; table < SMALL_TABLES; table++)
            check_small_table(db, &random);
        check_lone_spellings(db);
        close_database(db);
    }
    check_seeks("");
    check_seeks("TEXT");
    check_seeks("INTEGER");
    return check_finish();
}
