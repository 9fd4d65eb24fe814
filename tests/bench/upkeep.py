"""What a rollup costs when it has a long history, or when nobody has looked after it.

All times here are processor time, and SQLite has its default cache."""

from data import Database
from race import Target, race, show_progress
from rollups import REFRESH, after_change, query
from site_panels import FIRST_DAY, FIRST_RECENT_DAY, FIVE_ROLLUPS, FROM_ONE, database_of_site

PAGES = """SELECT ts / 86400 AS day, count(*) AS views, hll_build(visitor) AS visitors,
           topk_distinct_build(path, visitor) AS path FROM events GROUP BY day"""
BY_COUNTRY = """SELECT ts / 86400 AS day, country, count(*) AS views, hll_count(visitor) AS visitors
                FROM events GROUP BY day, country"""
FREEZE = "INSERT INTO daily(daily, day) VALUES ('freeze', {})"
PURGE = "DELETE FROM events WHERE ts < 86400 * (SELECT horizon FROM sketch_rollups)"


def script(db, sql):
    return lambda: [db.execute(statement) for statement in sql.split(";")]


def history(other, rivals):
    """The source has 31 days. The history before those is copies of its first day."""
    db = database_of_site(other, 5 * other.rows, "history")
    db.execute(f"DELETE FROM events WHERE ts < {86400 * (FIRST_RECENT_DAY - 1)}")
    db.execute(f"CREATE VIRTUAL TABLE daily USING sketch_rollup({PAGES})")
    db.execute(FREEZE.format(FIRST_RECENT_DAY - 1))
    db.execute("PRAGMA journal_mode=MEMORY")
    freeze = FREEZE.format(FIRST_RECENT_DAY)
    night = script(db, f"{freeze}; {PURGE}")
    visitors = f"""SELECT sum(views), hll_estimate(hll_merge(visitors)) FROM daily
                   WHERE day >= {FIRST_RECENT_DAY}"""
    for years in 1, 10:
        show_progress(f"making {years} years of history")
        db.execute(f"""
            WITH RECURSIVE past(day) AS (SELECT (SELECT min(day) FROM daily) - 1 UNION ALL
              SELECT day - 1 FROM past WHERE day > {FIRST_DAY + 90 - 365 * years})
            INSERT INTO daily SELECT past.day, views, visitors, path
            FROM daily CROSS JOIN past WHERE daily.day = {FIRST_RECENT_DAY - 1}""")
        an_hour = script(db, """INSERT INTO events(ts, visitor, path) SELECT ts, -visitor, path
                                FROM events ORDER BY id DESC LIMIT 2300""")
        refresh = after_change(db, "a refresh, with an hour's rows pending", an_hour, REFRESH)
        freezing = after_change(db, "a freeze, with the same", an_hour, freeze)
        scan = query(db, "one scan of the source", "SELECT count(visitor) FROM events")
        purged = after_change(db, "a refresh after a day's purge", night, REFRESH)
        race(f"With {years} years of history", [refresh, freezing, purged, scan],
             [Target(freezing, refresh, most=1.25), Target(purged, scan, most=0.5)])
        for title, sql in ("top pages", FROM_ONE.format("path")), ("visitors", visitors):
            idle = after_change(db, "nothing pending", script(db, freeze), sql)
            pending = after_change(db, "a day's purge pending", night, sql)
            race(f"... reading 30 days' {title}", [idle, pending], [Target(pending, idle, most=3)])
    db.connection.close()


def compare_with_view(db, state, change):
    days = ", ".join(str(FIRST_DAY + 3 * step) for step in range(30))
    reads = {
        "all groups": "SELECT sum(views), sum(visitors) FROM {}",
        "30 days by IN": f"SELECT sum(views), sum(visitors) FROM {{}} WHERE day IN ({days})",
        "a join of 300 rows": """SELECT sum(views), sum(visitors) FROM probes
                                 CROSS JOIN {} USING (day, country)""",
    }
    db.execute("BEGIN")
    script(db, change)()
    for title, sql in reads.items():
        view, rollup = (query(db, name, sql.format(table))
                        for name, table in (("a view", "plain"), ("the rollup", "daily")))
        race(f"{state}: {title}", [view, rollup], [Target(rollup, view, most=1.5)])
    db.execute("ROLLBACK")
    create = f"CREATE VIRTUAL TABLE built USING sketch_rollup({BY_COUNTRY})"
    build = after_change(db, "building anew", script(db, change), create)
    refresh = after_change(db, "a refresh", script(db, change), REFRESH)
    race(f"{state}: a refresh", [build, refresh], [Target(refresh, build, most=1.25)])


def neglect(other, rivals):
    db = database_of_site(other, other.rows, "neglect")
    db.execute(f"CREATE VIRTUAL TABLE daily USING sketch_rollup({BY_COUNTRY})")
    db.execute(f"CREATE TEMP VIEW plain AS {BY_COUNTRY}")
    db.execute("""CREATE TABLE probes AS
                  SELECT day, country FROM daily ORDER BY sketch_hash(day || country) LIMIT 300""")
    db.execute("PRAGMA journal_mode=MEMORY")
    for state, change in {
        "No triggers": "DROP TRIGGER daily_rollup_insert",
        "Every row updated": "UPDATE events SET visitor = -visitor",
        "1 row in 20 updated": "UPDATE events SET visitor = -visitor WHERE id % 20 = 0",
        "1 row in 1,000 deleted": "DELETE FROM events WHERE id % 1000 = 0",
        "As many rows inserted": """INSERT INTO events(ts, visitor, country)
                                    SELECT ts + 90 * 86400, visitor, country FROM events""",
    }.items():
        compare_with_view(db, state, change)
    db.connection.close()


def small_groups(other, rivals):
    source = database_of_site(other, 5 * other.rows, "groups")
    source.execute(f"CREATE VIRTUAL TABLE by_path USING sketch_rollup({FIVE_ROLLUPS['by_path']})")
    source.execute("CREATE TABLE copy(day, path, views, visitors, PRIMARY KEY (day, path))"
                   " WITHOUT ROWID")
    source.execute("INSERT INTO copy SELECT * FROM by_path")
    source.connection.close()
    db = Database(source.path, source.extension, source.rows, large_cache=False)
    groups = db.value("SELECT count(*) FROM copy")
    recent = f"FROM {{}} WHERE day >= {FIRST_RECENT_DAY}"
    for title, sql in {
        f"Top pages from {groups:,} small groups": f"""
            SELECT path, hll_estimate(hll_merge(visitors))
            {recent} GROUP BY path ORDER BY 2 DESC LIMIT 10""",
        "... their views, added up": f"SELECT sum(views) {recent}",
    }.items():
        table, rollup = (query(db, name, sql.format(name)) for name in ("copy", "by_path"))
        race(title, [table, rollup], [Target(rollup, table, most=2)])
    last, first, sought = (query(db, sql, sql) for sql in (
        "SELECT max(day) FROM by_path", "SELECT min(day) FROM by_path",
        "SELECT day FROM by_path ORDER BY day LIMIT 1"))
    race("... the first day", [last, first, sought], [Target(first, last, most=2)])
    db.connection.close()
