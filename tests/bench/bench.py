"""The benchmark. docs/speed.md has its method and its results."""

import argparse
import os
import sqlite3
import tempfile

from csv_files import csv_files
from data import KEYS, SKETCH_ITEMS, SKETCHES, Database
from growth import growth
from live import live
from profiles import profile
from race import Target, race
from rivals import Rivals
from rollups import rollup_extras, rollups
from short import short_connections
from site_panels import site
from upkeep import history, neglect, small_groups


def distinct(db, rivals):
    truth = db.rows // 2
    for table, most in ("integers", 1.10), ("texts", 1.15):
        floor = db.runner("count(x)", f"SELECT count(x) FROM {table}")
        size = db.value(f"SELECT length(hll_compact(hll_build(x))) FROM {table}")
        ours = db.runner("hll_count(x)", f"SELECT hll_count(x) FROM {table}",
                         truth=truth, stored_bytes=size)
        settings = db.runner("hll_count(x, 14)", f"SELECT hll_count(x, 14) FROM {table}")
        exact = db.runner("count(DISTINCT x)", f"SELECT count(DISTINCT x) FROM {table}",
                          truth=truth)
        postgres, *others = rivals.counters(db, table, truth)
        targets = [Target(ours, floor, most=most), Target(postgres, ours, least=2)]
        if truth >= 5_000_000:
            targets.append(Target(exact, ours, least=30))
        race(f"Distinct count of {db.rows:,} {table}",
             [floor, ours, settings, exact, postgres, *others], targets)


def groups(db, rivals):
    for title, source in (
            (f"{KEYS:,} groups of one row", "keys GROUP BY x"),
            (f"{KEYS:,} groups of one row that need no sort", "keys GROUP BY rowid")):
        floor, count, build = (
            db.runner(call, f"SELECT sum(r) FROM (SELECT {call} AS r FROM {source})")
            for call in ("count(x)", "hll_count(x)", "length(hll_build(x))"))
        race(title, [floor, count, build], [Target(count, floor, most=1.3)])


def builds(db, rivals):
    floor = db.runner("count(x)", "SELECT count(x) FROM integers")
    runners = {}
    for call in ("hll_build(x)", "cms_build(x)", "cms_build(x, 'conservative=on')", "cs_build(x)",
                 "topk_build(x)", "cf_build(x)", "cf_build(x % 100)", "bf_build(x)",
                 f"bf_build(x, 0.01, {db.rows // 2})"):
        sql = f"SELECT length({call}) FROM integers"
        runners[call] = db.runner(call, sql, stored_bytes=db.value(sql))
    race(f"Building from {db.rows:,} integers", [floor, *runners.values()],
         [Target(runners["cms_build(x)"], floor, most=1.3)])


def top(db, rivals):
    floor = db.runner("count(x)", "SELECT count(x) FROM zipf")
    ours = db.runner("topk(x)", "SELECT topk(x) FROM zipf")
    exact = db.runner("GROUP BY x ORDER BY count(*) DESC LIMIT 10",
                      "SELECT x FROM zipf GROUP BY x ORDER BY count(*) DESC LIMIT 10")
    race(f"Top ten of {db.rows:,} Zipf values", [floor, ours, exact],
         [Target(ours, floor, most=2.5), Target(exact, ours, least=4)])


def quantiles(db, rivals):
    floor = db.runner("count(x)", "SELECT count(x) FROM latencies")
    sort = f"SELECT x FROM latencies ORDER BY x LIMIT 1 OFFSET {db.rows * 95 // 100 - 1}"
    truth = db.value(sort)
    ours = db.runner("approx_quantile(x, 0.95)", "SELECT approx_quantile(x, 0.95) FROM latencies",
                     truth=truth,
                     stored_bytes=db.value("SELECT length(quantile_build(x)) FROM latencies"))
    rivals.fill_duckdb(db, "latencies", "x double")
    race(f"The 95th percentile of {db.rows:,} values",
         [floor, ours, db.runner("ORDER BY x", sort, truth=truth),
          rivals.duckdb_runner("approx_quantile", "SELECT approx_quantile(x, 0.95) FROM latencies",
                               truth)],
         [Target(ours, floor, most=1.3)])


def lookup(db, rivals):
    for table, keys, layout in (("integers", "keys", "(x INTEGER PRIMARY KEY)"),
                                ("texts", "text_keys", "(x TEXT PRIMARY KEY) WITHOUT ROWID")):
        db.execute(f"CREATE TABLE indexed_{keys}{layout}")
        db.execute(f"INSERT INTO indexed_{keys} SELECT x FROM {keys}")
        floor = db.runner("abs(x)", f"SELECT sum(abs(x)) FROM {table}")
        exact = db.runner("x IN an indexed table", f"SELECT sum(x IN indexed_{keys}) FROM {table}")
        runners, targets = [floor, exact], []
        for kind in "cf", "bf":
            stored = f"{kind}_of_{keys}"
            db.execute(f"CREATE TABLE {stored} AS SELECT {kind}_build(x) AS filter FROM {keys}")
            blob = db.value(f"SELECT filter FROM {stored}")
            bound = db.runner(f"{kind}_contains(?, x)",
                              f"SELECT sum({kind}_contains(?, x)) FROM {table}", blob,
                              stored_bytes=len(blob))
            pinned = db.runner(f"{kind}_contains(pin.sketch, x)",
                               f"""SELECT sum({kind}_contains(pin.sketch, x))
                                   FROM {stored}, sketch_pin(filter) pin, {table}""")
            runners += [bound, pinned]
            targets += [Target(bound, floor, most=1.5), Target(pinned, floor, most=2),
                        Target(exact, bound, least=5), Target(exact, pinned, least=5)]
        runners.append(db.runner("cms_estimate(?, x)",
                                 f"SELECT sum(cms_estimate(?, x)) FROM {table}",
                                 db.value(f"SELECT cms_build(x) FROM {keys}")))
        race(f"{db.rows:,} {table} looked up among {KEYS:,}", runners, targets)


def filters(db, rivals):
    kinds = "cf", "bf", "rf", "qf", "cbf", "mf"
    floor = db.runner("count(x)", "SELECT count(x) FROM keys")
    blobs = {kind: db.value(f"SELECT {kind}_build(x) FROM keys") for kind in kinds}
    build = {kind: db.runner(f"{kind}_build(x)", f"SELECT length({kind}_build(x)) FROM keys",
                             stored_bytes=len(blobs[kind])) for kind in kinds}
    digest = db.runner("sketch_digest(x, key)", "SELECT count(sketch_digest(x, 'key')) FROM keys")
    race(f"A filter of {KEYS:,} distinct keys", [floor, *build.values(), digest],
         [Target(build["cf"], floor, most=3), Target(build["rf"], build["cf"], most=2),
          Target(digest, floor, most=6)])

    calls = [(kind, "contains") for kind in kinds] + [("qf", "count"), ("cbf", "count")]
    cf, bf, rf, qf, cbf, mf, *counts = (
        db.runner(f"{kind}_{verb}(?, x)", f"SELECT sum({kind}_{verb}(?, x)) FROM integers",
                  blobs[kind]) for kind, verb in calls)
    race(f"{db.rows:,} integers looked up in each", [cf, bf, rf, qf, cbf, mf, *counts],
         [Target(rf, cf, most=1.4), Target(qf, cf, most=1.9), Target(cbf, bf, most=1.05),
          Target(mf, cf, most=1.5)])


def merge(db, rivals):
    truth = SKETCHES * SKETCH_ITEMS
    peers = rivals.mergers(db, truth)
    for place, source in ("the file", db.with_default_cache()), ("SQLite's cache", db):
        # A comparison needs the BLOB's bytes, where length() would not read them.
        floor = source.runner("reading the dense BLOBs", "SELECT sum(s > x'00') FROM dense")
        dense, compact = (
            source.runner(f"hll_merge, {form}", f"SELECT hll_estimate(hll_merge(s)) FROM {form}",
                          truth=truth, stored_bytes=db.value(f"SELECT length(s) FROM {form}"))
            for form in ("dense", "compact"))
        targets = [Target(dense, floor, most=1.25), Target(compact, floor, most=4)]
        targets += [Target(peer, dense, least=1) for peer in peers]
        race(f"Merging {SKETCHES:,} sketches from {place}", [floor, dense, compact, *peers],
             targets)
        peers = []


def overlaps(db, rivals):
    for source in "days", "small_days":
        days = [f"(SELECT s FROM {source} WHERE rowid = (a.rowid + {step}) % 100 + 1)"
                for step in range(5)]
        two, five = ", ".join(days[:2]), ", ".join(days)
        estimate, pair, many, pair_venn, many_venn = (
            db.runner(name, f"SELECT sum({call}) FROM {source} a") for name, call in (
                ("hll_estimate", f"hll_estimate({days[0]})"),
                ("hll_intersection of two", f"hll_intersection({two})"),
                ("hll_intersection of five", f"hll_intersection({five})"),
                ("hll_venn of two", f"(SELECT sum(upper) FROM hll_venn({two}))"),
                ("hll_venn of five", f"(SELECT sum(upper) FROM hll_venn({five}))")))
        race(f"Set algebra, 100 times, on {source}",
             [estimate, pair, many, pair_venn, many_venn],
             [Target(pair, estimate, most=40), Target(pair_venn, estimate, most=40),
              Target(many, pair, most=500), Target(many_venn, pair_venn, most=500)])


def windows(db, rivals):
    for call, table, lengths in (("hll_count(x)", "keys", (100, 10_000, 100_000, 500_000)),
                                 ("hll_merge(s)", "dense", (6, 60, 600))):
        frames = [("count(*)", lengths[0])] + [(call, length) for length in lengths]
        race(f"Sliding windows over {db.value(f'SELECT count(*) FROM {table}'):,} rows", [
            db.runner(f"{function} OVER (ROWS {length} PRECEDING)",
                      f"""SELECT count(r) FROM (SELECT {function} OVER (ROWS {length} PRECEDING) r
                                                FROM {table})""")
            for function, length in frames])


AT_EACH_SIZE = [distinct, builds, top, quantiles, lookup, profile, rollups, site, csv_files]
ONCE = [groups, filters, merge, overlaps, windows, live, short_connections, rollup_extras, history,
        neglect, small_groups, growth]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library")
    parser.add_argument("--rows", nargs="+", type=float, default=[1e6, 1e7])
    parser.add_argument("--only", nargs="+", choices=[f.__name__ for f in AT_EACH_SIZE + ONCE])
    arguments = parser.parse_args()

    print(f"SQLite {sqlite3.sqlite_version}. Times are medians; a ratio is to the first row.\n")
    for index, rows in enumerate(arguments.rows):
        with tempfile.TemporaryDirectory() as folder, Rivals(folder) as rivals:
            db = Database(f"{folder}/bench.db", os.path.abspath(arguments.library), int(rows))
            for comparison in AT_EACH_SIZE + (ONCE if index == 0 else []):
                if not arguments.only or comparison.__name__ in arguments.only:
                    comparison(db, rivals)
            db.connection.close()


if __name__ == "__main__":
    main()
