"""A site's dashboard, whose panels are each the top ten of a dimension by different visitors.

All times here are processor time, and SQLite has its default cache."""

from pathlib import Path

from data import Database
from race import Outcome, Runner, Target, race, show_progress
from rollups import bytes_in_use, duckdb, leaders, query

DIMENSIONS = "path", "referrer", "country", "browser", "device"
DUCKDB_COLUMNS = """id bigint, ts bigint, visitor bigint, path text, referrer text, country text,
                    browser text, device text, ms double"""
FIRST_DAY = 1790812800 // 86400
FIRST_RECENT_DAY = FIRST_DAY + 60
SKETCHES = ", ".join(f"topk_distinct_build({name}, visitor) AS {name}" for name in DIMENSIONS)
DASHBOARD = f"""SELECT ts / 86400 AS day, count(*) AS views, hll_build(visitor) AS visitors,
                {SKETCHES} FROM events GROUP BY day"""
ONE_ROLLUP = {"daily": DASHBOARD}
FIVE_ROLLUPS = {f"by_{name}": f"""SELECT ts / 86400 AS day, {name}, count(*) AS views,
                                  hll_build(visitor) AS visitors FROM events GROUP BY day, {name}"""
                for name in DIMENSIONS}

TOP_TEN = "GROUP BY 1 ORDER BY 2 DESC LIMIT 10"
RECENT_ROWS = f"FROM events WHERE ts >= {FIRST_RECENT_DAY * 86400}"
EXACT = f"SELECT {{0}}, count(DISTINCT visitor) {RECENT_ROWS} {TOP_TEN}"
APPROXIMATE = f"SELECT {{0}}, approx_count_distinct(visitor) {RECENT_ROWS} {TOP_TEN}"
FROM_ONE = f"""SELECT key, estimate FROM topk_distinct_items(
               (SELECT topk_distinct_merge({{0}}) FROM daily WHERE day >= {FIRST_RECENT_DAY}))"""
FROM_FIVE = f"""SELECT {{0}}, hll_estimate(hll_merge(visitors)) FROM by_{{0}}
                WHERE day >= {FIRST_RECENT_DAY} {TOP_TEN}"""


def database_of_site(other, rows, suffix="site"):
    show_progress(f"making {rows:,} page views")
    db = Database(f"{other.path}-{suffix}", other.extension, rows, large_cache=False)
    db.execute(f"CREATE TEMP TABLE site AS SELECT {rows} AS row_count")
    db.connection.executescript(Path(__file__).with_name("site.sql").read_text())
    return db


def builder(db, name, rollups):
    """The rollups of its last turn stay."""
    def run():
        for table in rollups:
            db.execute(f"DROP TABLE IF EXISTS {table}")
        before = bytes_in_use(db)
        outcomes = [db.processor_time_of(f"CREATE VIRTUAL TABLE {table} USING sketch_rollup({sql})")
                    for table, sql in rollups.items()]
        runner.stored_bytes = bytes_in_use(db) - before
        return Outcome(None, max(each.peak_bytes for each in outcomes),
                       sum(each.seconds for each in outcomes))

    runner = Runner(name, run)
    return runner


def compare_panels(db, rivals, title, dimensions):
    def each(pattern):
        return " UNION ALL ".join(f"SELECT * FROM ({pattern.format(name)})" for name in dimensions)

    judge = leaders(db.execute(each(EXACT)))
    one = query(db, "one rollup, of topk_distinct", each(FROM_ONE), judge=judge)
    peer = duckdb(rivals, "approx_count_distinct", each(APPROXIMATE), judge=judge)
    race(title, [one, peer, query(db, "a rollup for each dimension", each(FROM_FIVE), judge=judge),
                 query(db, "exact", each(EXACT), judge=judge)], [Target(one, peer, most=0.25)])


def compare_aggregate(db, dimension, most):
    floor = query(db, f"count({dimension}), count(visitor)",
                  f"SELECT count({dimension}), count(visitor) FROM events")
    ours = query(db, f"topk_distinct({dimension}, visitor)",
                 f"SELECT topk_distinct({dimension}, visitor) FROM events")
    exact = query(db, "exact", f"SELECT {dimension}, count(DISTINCT visitor) FROM events {TOP_TEN}")
    race(f"The top ten of {dimension} in one query", [floor, ours, exact],
         [Target(ours, floor, most=most)])


def site(other, rivals):
    """There are five times as many rows as in the other comparisons."""
    db = database_of_site(other, 5 * other.rows)
    source_size = bytes_in_use(db)
    rivals.fill_duckdb(db, "events", DUCKDB_COLUMNS)
    five, one = builder(db, "five rollups", FIVE_ROLLUPS), builder(db, "one rollup", ONE_ROLLUP)
    race(f"Building from {db.rows:,} page views", [five, one], [Target(one, five, most=0.4)])
    print(f"The source takes {source_size / 1e6:,.0f} MB, and the one rollup "
          f"{one.stored_bytes / source_size:.3f} of that.\n")
    compare_panels(db, rivals, "Top ten pages by visitors, over 30 days", ["path"])
    compare_panels(db, rivals, "All five panels", DIMENSIONS)
    compare_aggregate(db, "path", 3)
    compare_aggregate(db, "country", 1.7)
    db.connection.close()
