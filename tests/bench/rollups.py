"""Grouped questions: exact SQL, a plain sketch query, a rollup, and DuckDB.

All times here are processor time, and SQLite has its default cache."""

import gzip
import json
import math
import os
import re
import time

from data import Database
from live import Stream, compare
from race import Outcome, Runner, Target, race, show_progress
from short import visit

GCIDE = "/usr/share/dictd/gcide.dict.dz"
EVENTS = "id INTEGER PRIMARY KEY, ts INTEGER, country TEXT, visitor INTEGER, url TEXT, ms REAL"
DUCKDB_EVENTS = "id bigint, ts bigint, country text, visitor bigint, url text, ms double"
DAYS = 90
FIRST_RECENT_DAY = 60
RECENT_ROWS = f"events WHERE ts >= {FIRST_RECENT_DAY * 86400}"
RECENT_DAYS = f"daily WHERE day >= {FIRST_RECENT_DAY}"
THREE = "hll_build(visitor) AS visitors, quantile_build(ms) AS latency, topk_build(url) AS pages"
DAILY = f"""SELECT ts / 86400 AS day, country, count(*) AS views, {THREE}
            FROM events GROUP BY day, country"""
REFRESH = "INSERT INTO daily(daily) VALUES ('refresh')"
VISITORS = "SELECT country, hll_estimate(hll_merge(visitors)) FROM {} GROUP BY country"


def add_events(db, first, count, total):
    """Rows in order of time. A power of a uniform share gives the nth value a share near 1/n."""
    def share(stream):
        return f"((sketch_bucket(n * 8 + {stream}, 1e15) + 0.5) / 1e15)"

    db.execute(f"""
        WITH RECURSIVE series(n) AS
          (SELECT {first} UNION ALL SELECT n + 1 FROM series LIMIT {count})
        INSERT INTO events(ts, country, visitor, url, ms)
        SELECT min(n, {total - 1}) * {DAYS * 86400} / {total},
          'C' || CAST(pow(50, {share(0)}) AS INT), CAST(1e6 * {share(1)} AS INT),
          '/page/' || CAST(pow(17000, {share(2)}) AS INT),
          round(80 * exp(sqrt(-2 * ln({share(3)})) * cos(2 * pi() * {share(4)})), 1) FROM series""")


def query(db, name, sql, **figures):
    return Runner(name, lambda: db.processor_time_of(sql), **figures)


def duckdb(rivals, name, sql, **figures):
    return Runner(f"DuckDB {name}", rivals.duckdb and (lambda: rivals.duckdb.rows_of(sql)),
                  **figures)


def by_group(truth):
    """The root mean square of each group's relative error, in the last column."""
    wanted = {str(row[0]): row[-1] for row in truth}

    def judge(rows):
        errors = [float(row[-1]) / wanted[str(row[0])] - 1 for row in rows]
        return f"{math.sqrt(sum(error ** 2 for error in errors) / len(errors)):.2%} rms"
    return judge


def leaders(truth):
    wanted = {row[0] for row in truth}
    return lambda rows: f"{len(wanted - {row[0] for row in rows})} missed"


def bytes_in_use(db):
    pages = db.value("PRAGMA page_count") - db.value("PRAGMA freelist_count")
    return pages * db.value("PRAGMA page_size")


def builder(db, name, create):
    def run():
        before = bytes_in_use(db)
        outcome = db.processor_time_of(create)
        runner.stored_bytes = bytes_in_use(db) - before
        db.execute("DROP TABLE built")
        return outcome

    runner = Runner(name, run)
    return runner


def compare_builds(db, title, select, most, *others):
    plain = builder(db, "CREATE TABLE AS", f"CREATE TABLE built AS {select}")
    rollup = builder(db, "rollup", f"CREATE VIRTUAL TABLE built USING sketch_rollup({select})")
    race(title, [plain, rollup, *others], [Target(rollup, plain, most=most)])


def builds(db, rivals):
    by_country = "SELECT country, {} FROM events GROUP BY country"
    exact = by_country.format("count(DISTINCT visitor)")
    judge = by_group(db.execute(exact))
    compare_builds(
        db, f"Building from {db.rows:,} rows: one hll, by country",
        by_country.format("hll_build(visitor) AS visitors"), 0.4,
        query(db, "count(DISTINCT)", exact, judge=judge),
        query(db, "hll_count", by_country.format("hll_count(visitor)"), judge=judge),
        duckdb(rivals, "approx_count_distinct", by_country.format("approx_count_distinct(visitor)"),
               judge=judge))
    compare_builds(
        db, "... three sketches, by day and country", DAILY, 0.5,
        duckdb(rivals, "the same answers",
               """SELECT ts // 86400 AS day, country, count(*), approx_count_distinct(visitor),
                  approx_quantile(ms, 0.95), approx_top_k(url, 10) FROM events GROUP BY ALL"""))
    compare_builds(
        db, "... three sketches, 49,000 scattered groups",
        f"SELECT visitor % 1000 AS part, country, {THREE} FROM events GROUP BY part, country", 1.15)


def on_new_connection(db, sql, **figures):
    def run():
        start = time.process_time()
        short = db.with_default_cache()
        rows = short.execute(sql).fetchall()
        short.connection.close()
        return Outcome(rows, seconds=time.process_time() - start)

    return Runner("rollup, on a new connection", run, **figures)


def compare_answers(db, rivals, title, judge_of, queries, to_duckdb, to_exact=math.inf):
    """The queries are the exact one, the plain sketch query, the rollup's and DuckDB's."""
    judge = judge_of(db.execute(queries[0]))
    names = "exact", "plain sketch query", "rollup"
    exact, plain, rollup = (query(db, name, sql, judge=judge) for name, sql in zip(names, queries))
    peer = duckdb(rivals, "with sketches", queries[3], judge=judge)
    targets = [Target(rollup, peer, most=to_duckdb)]
    if to_exact < math.inf:
        targets.append(Target(exact, rollup, least=1 / to_exact))
    short = on_new_connection(db, queries[2], judge=judge)
    cached = Database(db.path, db.extension, db.rows)
    warm = query(cached, "rollup, with its pages in SQLite's cache", queries[2], judge=judge)
    race(title, [rollup, short, warm, peer, plain, exact], targets)
    cached.connection.close()


def dashboard(db, rivals):
    by_country = f"SELECT country, {{}} FROM {RECENT_ROWS} GROUP BY country"
    compare_answers(db, rivals, "Visitors by country, over 30 days", by_group, [
        by_country.format("count(DISTINCT visitor)"), by_country.format("hll_count(visitor)"),
        VISITORS.format(RECENT_DAYS), by_country.format("approx_count_distinct(visitor)")],
        to_duckdb=1 / 3, to_exact=1 / 150)

    sketches = by_country.format(
        "count(*), approx_count_distinct(visitor), approx_quantile(ms, 0.95)")
    compare_answers(db, rivals, "Views, visitors and p95 (with its error)", by_group, [
        f"""SELECT country, views, visitors, min(ms)
            FROM ({by_country.format("count(*) AS views, count(DISTINCT visitor) AS visitors")})
            JOIN (SELECT country, ms, sum(count(*)) OVER (PARTITION BY country ORDER BY ms) AS below
                  FROM {RECENT_ROWS} GROUP BY country, ms) USING (country)
            WHERE below >= 0.95 * views GROUP BY country""", sketches,
        f"""SELECT country, sum(views), hll_estimate(hll_merge(visitors)),
            quantile_estimate(quantile_merge(latency), 0.95) FROM {RECENT_DAYS} GROUP BY country""",
        sketches], to_duckdb=1 / 5)

    compare_answers(db, rivals, "Top ten pages over 30 days", leaders, [
        f"SELECT url FROM {RECENT_ROWS} GROUP BY url ORDER BY count(*) DESC LIMIT 10",
        f"SELECT value FROM topk_items((SELECT topk_build(url) FROM {RECENT_ROWS}))",
        f"SELECT value FROM topk_items((SELECT topk_merge(pages) FROM {RECENT_DAYS}))",
        f"SELECT unnest(approx_top_k(url, 10)) FROM {RECENT_ROWS}"], to_duckdb=2 / 3)


def after_change(db, name, change, sql):
    """The change and the statement are both undone."""
    def run():
        db.execute("BEGIN")
        change()
        outcome = db.processor_time_of(sql)
        db.execute("ROLLBACK")
        return outcome

    return Runner(name, run)


def upkeep(db):
    def inserting(count):
        return lambda: add_events(db, db.rows, count, db.rows)

    def deleting(condition):
        return lambda: db.execute(f"DELETE FROM events WHERE {condition}")

    db.execute("PRAGMA journal_mode=MEMORY")
    counts = 1000, 100_000, 1_000_000
    scan = query(db, "one scan of the source", "SELECT count(visitor) FROM events")
    one_lost = after_change(db, "one row deleted from the middle",
                            deleting(f"id = {db.rows // 2}"), REFRESH)
    race("Refreshing", [
        scan, one_lost,
        after_change(db, "a row deleted from every day", deleting(f"id % {db.rows // DAYS} = 7"),
                     REFRESH),
        *(after_change(db, f"{count:,} rows inserted", inserting(count), REFRESH)
          for count in counts)], [Target(one_lost, scan, most=0.2)])

    month, day = VISITORS.format(RECENT_DAYS), VISITORS.format("daily WHERE day = 70")
    for title, sql in ("Reading 30 days", month), ("Reading one earlier day", day):
        race(f"{title}, with rows pending", [
            query(db, "none", sql),
            *(after_change(db, f"{count:,} inserted", inserting(count), sql) for count in counts),
            after_change(db, "one deleted", deleting(f"id = {db.rows * 141 // 180}"), sql)])


def inserts(db):
    folder = os.path.dirname(db.path)
    table = f"CREATE TABLE events({EVENTS});"
    schemas = {"no rollup": table,
               "an index on visitor": table + "CREATE INDEX i ON events(visitor)"}
    for follow in "all", "inserts":
        schemas[f"follow={follow}"] = (
            f"{table} CREATE VIRTUAL TABLE daily USING sketch_rollup(follow={follow}, {DAILY})")
    streams = {name: Stream(db.extension, folder, schema) for name, schema in schemas.items()}
    sql = "INSERT INTO events VALUES (NULL, 1800000000, 'C17', ?2, '/page/1234', 87.5)"
    one_event = sql.replace("?2", "?1")
    for batch, events in (1000, 100_000), (1, 5000):
        runners = [stream.runner(name, sql, events, batch, 1_000_000)
                   for name, stream in streams.items()]
        compare(f"Inserting into the source, {batch:,} a transaction", events, runners,
                [Target(runners[2], runners[0], most=2.3)] if batch > 1 else [])
    for stream in streams.values():
        stream.disconnect()
        stream.is_live = False
    race("Inserting into the source, on a connection for each event", [
        Runner(name, lambda stream=stream: Outcome(None, seconds=visit(stream, one_event, 0)))
        for name, stream in streams.items()])
    for stream in streams.values():
        stream.close()


def guarded_inserts(db):
    """The guards search each unique index, whatever its collation."""
    table = """CREATE TABLE t(a, b, PRIMARY KEY (a COLLATE NOCASE)) WITHOUT ROWID;
               CREATE UNIQUE INDEX i ON t(b);"""
    rollup = "CREATE VIRTUAL TABLE r USING sketch_rollup(SELECT count(b) AS n FROM t)"
    insert = "INSERT INTO t VALUES ('key ' || ?1, ?1)"
    runners = []
    for name, schema in ("no rollup", table), ("a rollup", table + rollup):
        stream = Stream(db.extension, os.path.dirname(db.path), schema)
        stream.feed(insert, 100_000, 1000)
        runners.append(stream.runner(name, insert, 1000, 1000))
    compare("Inserting among 100,000 rows with two unique indexes", 1000, runners,
            [Target(runners[1], runners[0], most=3)])


def real_words(db, rivals):
    """A dictionary's words, in parts of 50,000, by their length."""
    if not os.path.exists(GCIDE):
        print("Skipping real words: dict-gcide is not installed\n")
        return
    with gzip.open(GCIDE, "rt", encoding="latin-1") as file:
        words = re.findall("[a-z]+", file.read().lower())
    db.execute("CREATE TABLE words(id INTEGER PRIMARY KEY, word TEXT)")
    db.execute("INSERT INTO words(word) SELECT value FROM json_each(?)", json.dumps(words))
    rivals.fill_duckdb(db, "words", "id bigint, word text")
    select = """SELECT id / 50000 AS part, min(length(word), 15) AS size, hll_build(word) AS kinds,
                topk_build(word) AS leaders FROM words GROUP BY part, size"""
    compare_builds(db, f"Building from {len(words):,} words of GCIDE", select, 0.5)
    db.execute(f"CREATE VIRTUAL TABLE parts USING sketch_rollup({select})")

    by_size = "SELECT {}(length(word), 15) AS size, {} FROM words GROUP BY size"
    compare_answers(db, rivals, "Different words of each length", by_group, [
        by_size.format("min", "count(DISTINCT word)"), by_size.format("min", "hll_count(word)"),
        "SELECT size, hll_estimate(hll_merge(kinds)) FROM parts GROUP BY size",
        by_size.format("least", "approx_count_distinct(word)")], to_duckdb=1 / 3)
    compare_answers(db, rivals, "Top ten words", leaders, [
        "SELECT word FROM words GROUP BY word ORDER BY count(*) DESC LIMIT 10",
        "SELECT value FROM topk_items((SELECT topk_build(word) FROM words))",
        "SELECT value FROM topk_items((SELECT topk_merge(leaders) FROM parts))",
        "SELECT unnest(approx_top_k(word, 10)) FROM words"], to_duckdb=2 / 3)


def database_of_events(other, rows):
    show_progress(f"making {rows:,} events")
    db = Database(f"{other.path}-events", other.extension, rows, large_cache=False)
    db.execute(f"CREATE TABLE events({EVENTS})")
    add_events(db, 0, rows, rows)
    print(f"{rows:,} events take {bytes_in_use(db) / 1e6:,.0f} MB.\n")
    return db


def rollups(other, rivals):
    """There are five times as many rows as in the other comparisons."""
    db = database_of_events(other, 5 * other.rows)
    rivals.fill_duckdb(db, "events", DUCKDB_EVENTS)
    builds(db, rivals)
    db.execute(f"CREATE VIRTUAL TABLE daily USING sketch_rollup({DAILY})")
    dashboard(db, rivals)
    upkeep(db)
    db.connection.close()


def rollup_extras(other, rivals):
    """Those that have one size."""
    db = Database(f"{other.path}-words", other.extension, other.rows, large_cache=False)
    inserts(db)
    guarded_inserts(db)
    real_words(db, rivals)
    db.connection.close()
