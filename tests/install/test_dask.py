"""merge_files on a cluster of worker processes, against one database that holds all the rows."""

from __future__ import annotations

import os
import random
import re
import shutil
import sqlite3
import subprocess
import sys
import unittest
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Any

from cluster import PATIENCE_SECONDS, Cluster, wait_until

import sqlite_sketch
from sqlite_sketch.dask import merge_files

PAGE_SIZE = 4096
FILES = [Path(f"logs/part {number:02} #?%.db").absolute() for number in range(32)]
BY_DAY = "SELECT day, hll_build(visitor), cms_build(url), cs_build(url) FROM hits GROUP BY day"
VISITORS = "SELECT hll_build(visitor) FROM hits"

hits: list[tuple[object, int, str]] = []
whole = sqlite_sketch.connect(":memory:")
cluster: Cluster


def store(db: sqlite3.Connection, rows: list[Any]) -> None:
    with db:
        db.execute(f"PRAGMA page_size = {PAGE_SIZE}")
        db.execute("CREATE TABLE hits(day, visitor, url)")
        db.executemany("INSERT INTO hits VALUES (?, ?, ?)", rows)


def setUpModule() -> None:
    # One file has no rows. A day is in a few files or in all, so that some sketches stay exact.
    draw = random.Random(1)
    Path("logs").mkdir()
    for number, path in enumerate(FILES):
        days = ["always", None, number // 3]
        rows = [
            (draw.choice(days), draw.randrange(20_000), f"/page/{int(draw.paretovariate(1))}")
            for _ in range(0 if number == 5 else 1000)
        ]
        with closing(sqlite3.connect(path)) as db:
            store(db, rows)
        hits.extend(rows)
    store(whole, hits)

    global cluster
    cluster = Cluster()
    unittest.addModuleCleanup(cluster.close)
    cluster.start_worker("first")
    cluster.start_worker("second")


def run(files: Any, query: str, *parameters: Any, **options: Any) -> Any:
    future = merge_files(cluster.client, files, query, *parameters, **options)
    return future.result(PATIENCE_SECONDS)


def value(expression: str, *parameters: object) -> Any:
    return whole.execute(f"SELECT {expression}", parameters).fetchone()[0]


class FailsOnce:
    """A query parameter that cannot be bound the first time, in whichever process that is."""

    def __init__(self, marker: str) -> None:
        self.marker = Path(marker).absolute()

    def __conform__(self, protocol: object) -> int:
        if not self.marker.exists():
            self.marker.touch()
            raise OSError("a passing fault")
        return 1


class Results(unittest.TestCase):
    def assert_as_one_build(self, rows: list[Any], query: str, *parameters: object) -> None:
        expected = whole.execute(query, parameters).fetchall()
        self.assertTrue(expected)
        self.assertTrue(Counter(rows) == Counter(expected), "the rows or their bytes differ")

    def test_32_files_give_the_bytes_of_one_build(self) -> None:
        self.assert_as_one_build(run(FILES, BY_DAY, keys=1), BY_DAY)

    def test_so_they_do_when_a_worker_is_killed_midway(self) -> None:
        # The job cannot end before the worker for the last file starts, which is after the kill.
        victim = cluster.start_worker("victim")
        files = [*FILES[:-1], ("late", FILES[-1])]
        future = merge_files(cluster.client, files, BY_DAY, keys=1)
        wait_until(lambda: cluster.client.has_what()[victim])
        cluster.kill_worker("victim")
        self.assertFalse(future.done())
        cluster.start_worker("late")
        self.assert_as_one_build(future.result(PATIENCE_SECONDS), BY_DAY)

    def test_a_failed_task_is_retried_on_request(self) -> None:
        query = f"{VISITORS} WHERE ?"
        with self.assertRaisesRegex(OSError, "a passing fault"):
            run(FILES[:1], query, [FailsOnce("unretried")])
        self.assert_as_one_build(run(FILES, query, [FailsOnce("retried")], retries=1), VISITORS)

    def test_quantiles(self) -> None:
        query = "SELECT day, quantile_build(visitor, 64) FROM hits GROUP BY day"
        self.assert_as_one_build(run(FILES, query, keys=1), query)

    def test_rollups_with_rows_pending(self) -> None:
        months = [f"month {number}.db" for number in range(3)]
        for number, path in enumerate(months):
            with closing(sqlite_sketch.connect(path)) as db, db:
                store(db, hits[number::6])
                db.execute("CREATE VIRTUAL TABLE daily USING sketch_rollup(SELECT day,"
                           " hll_build(visitor) AS visitors, cms_build(url) AS urls,"
                           " cs_build(url) AS signed FROM hits GROUP BY day)")
                db.executemany("INSERT INTO hits VALUES (?, ?, ?)", hits[number + 3::6])
        self.assert_as_one_build(run(months, "SELECT * FROM daily", keys=1), BY_DAY)

    def test_no_key(self) -> None:
        self.assert_as_one_build(run(FILES, VISITORS), VISITORS)

    def test_two_keys_and_a_parameter(self) -> None:
        query = "SELECT day, visitor % 2, hll_build(url) FROM hits WHERE visitor < ? GROUP BY 1, 2"
        self.assert_as_one_build(run(FILES, query, [500], keys=2), query, 500)

    def test_a_key_may_repeat_within_a_file(self) -> None:
        query = "SELECT day, hll_build(visitor) FROM hits GROUP BY day"
        self.assert_as_one_build(run(FILES, f"{query}, visitor % 3", keys=1), query)

    def test_keys_are_equal_as_in_sql(self) -> None:
        query = "SELECT column1, hll_add(NULL, column2) FROM (VALUES (1, 1), (1.0, 2), ('1', 3))"
        rows = run(FILES[:2], query, keys=1)
        counts = [(key, value("hll_estimate(?)", sketch)) for key, sketch in rows]
        self.assertEqual(counts, [(1, 2), ("1", 1)])

    def test_no_rows(self) -> None:
        self.assertEqual(run([FILES[5]], BY_DAY, keys=1), [])
        self.assertEqual(run([FILES[5]], VISITORS), [(None,)])

    def test_the_other_kinds_keep_their_promises(self) -> None:
        [(top, cuckoo, bloom)] = run(FILES, """
            SELECT topk_build(url, 3), cf_build(url, 0.01, 5000), bf_build(url, 0.01, 5000)
            FROM hits""")
        counts = Counter(url for _, _, url in hits)
        items = whole.execute("SELECT value, count FROM topk_items(?)", (top,)).fetchall()
        self.assertEqual(items, counts.most_common(3))
        for url in counts:
            self.assertTrue(value("cf_contains(?, ?)", cuckoo, url), url)
            self.assertTrue(value("bf_contains(?, ?)", bloom, url), url)

    def test_top_keys_by_distinct_count(self) -> None:
        [(top,)] = run(FILES, "SELECT topk_distinct_build(day, url) FROM hits")
        items = whole.execute("SELECT key, estimate FROM topk_distinct_items(?, 999)", (top,))
        exact = whole.execute("SELECT day, count(DISTINCT url) FROM hits WHERE day NOT NULL"
                              " GROUP BY day")
        self.assertEqual(dict(items), dict(exact))

    def test_filters_that_count_or_cannot_merge(self) -> None:
        [(quotient, counting, morton)] = run(FILES, """
            SELECT qf_build(url, 1e-6, 5000), cbf_build(url, 1e-6, 5000), mf_build(url, 0.01, 5000)
            FROM hits""")
        for url, count in Counter(url for _, _, url in hits).items():
            self.assertEqual(value("qf_count(?, ?)", quotient, url), count, url)
            self.assertEqual(value("cbf_count(?, ?)", counting, url), count, url)
            self.assertTrue(value("mf_contains(?, ?)", morton, url), url)
        [(ribbon,)] = run(FILES[:1], "SELECT rf_build('/')")
        self.assertTrue(value("rf_contains(?, '/')", ribbon))
        with self.assertRaisesRegex(sqlite3.DataError, "ribbon filters cannot be merged"):
            run(FILES, "SELECT rf_build(url) FROM hits")

    def test_a_changed_file_is_read_again(self) -> None:
        shutil.copy(FILES[0], "changing.db")
        earlier = merge_files(cluster.client, ["changing.db"], VISITORS)
        before = earlier.result(PATIENCE_SECONDS)
        shutil.copy(FILES[5], "changing.db")
        self.assertNotEqual(before, [(None,)])
        self.assertEqual(run(["changing.db"], VISITORS), [(None,)])

    def test_the_documented_example(self) -> None:
        printed = subprocess.check_output([sys.executable, "example.py", cluster.address])
        self.assertEqual(int(printed), value("hll_count(visitor) FROM hits"))


class Errors(unittest.TestCase):
    def setUp(self) -> None:
        self.bad = Path(f"{self.id()}.db").absolute()
        self.sound = FILES[0].read_bytes()

    def assert_blamed(self, reason: str, query: str = VISITORS, **options: Any) -> None:
        with self.assertRaisesRegex(sqlite3.Error, f"(?s){re.escape(str(self.bad))}.*{reason}"):
            run([FILES[1], FILES[2], FILES[3], self.bad], query, **options)

    def alter(self, script: str) -> None:
        self.bad.write_bytes(self.sound)
        with closing(sqlite3.connect(self.bad)) as db:
            db.executescript(script)

    def test_a_missing_file(self) -> None:
        self.assert_blamed("unable to open")
        self.assertFalse(self.bad.exists())

    def test_an_empty_file(self) -> None:
        self.bad.touch()
        self.assert_blamed("no such table")

    def test_a_file_that_is_no_database(self) -> None:
        self.bad.write_text("day,visitor,url\n" * 100)
        self.assert_blamed("not a database")

    def test_a_file_without_its_last_page(self) -> None:
        self.bad.write_bytes(self.sound[:-PAGE_SIZE])
        self.assert_blamed("malformed")

    def test_a_file_without_its_last_byte(self) -> None:
        self.bad.write_bytes(self.sound[:-1])
        self.assert_blamed("damaged")

    def test_a_page_that_lost_rows(self) -> None:
        damaged = bytearray(self.sound)
        cell_count = 2 * PAGE_SIZE + 3
        damaged[cell_count:cell_count + 2] = (1).to_bytes(2, "big")
        self.bad.write_bytes(damaged)
        self.assert_blamed("damaged")
        self.assertNotEqual(run([self.bad], VISITORS, check=False), run([FILES[0]], VISITORS))

    def test_a_damaged_sketch(self) -> None:
        self.alter("DELETE FROM hits WHERE rowid > 10")
        query = "SELECT iif(count(*) = 10, substr(hll_build(1), 1, 14), hll_build(1)) FROM hits"
        self.assert_blamed("must be a sketch", query)

    def test_sketches_that_cannot_merge(self) -> None:
        self.alter("PRAGMA user_version = 7")
        query = "SELECT hll_new('seed=' || user_version) FROM pragma_user_version"
        self.assert_blamed("differ in seed", query)

    def test_files_with_other_columns(self) -> None:
        self.alter("ALTER TABLE hits RENAME url TO page")
        self.assert_blamed("columns differ", "SELECT *, hll_new() FROM hits LIMIT 1", keys=3)

    def test_a_file_on_a_named_worker(self) -> None:
        with self.assertRaisesRegex(sqlite3.Error, r"\.db on second: unable to open"):
            run([("second", self.bad)], VISITORS)

    def test_a_query_that_writes(self) -> None:
        self.bad.write_bytes(self.sound)
        with self.assertRaisesRegex(sqlite3.Error, "readonly"):
            run([self.bad], "DROP TABLE hits")
        self.assertEqual(self.bad.read_bytes(), self.sound)

    def test_a_wrong_number_of_keys(self) -> None:
        with self.assertRaisesRegex(sqlite3.Error, "after the keys must be a sketch"):
            run(FILES[:1], "SELECT count(*), hll_build(url) FROM hits")
        with self.assertRaisesRegex(sqlite3.Error, "with keys=1, no column"):
            run(FILES[:1], VISITORS, keys=1)
        with self.assertRaisesRegex(ValueError, "cannot be -1"):
            run(FILES[:1], VISITORS, keys=-1)

    def test_a_wrong_list_of_files(self) -> None:
        with self.assertRaisesRegex(ValueError, "empty"):
            run([], VISITORS)
        with self.assertRaisesRegex(ValueError, r"a\.db is listed 2 times"):
            run(["a.db", "b.db", Path("a.db").absolute()], VISITORS)
        for names in (["logs/a.db", "logs/../logs/a.db"],
                      [("node", "/logs/a.db"), ("node", "/logs/../logs/./a.db")]):
            with self.assertRaisesRegex(ValueError, r"listed 2 times \(also as .*\.\./logs"):
                run(names, VISITORS)
        Path("original.db").touch()
        Path("soft.db").symlink_to("original.db")
        os.link("original.db", "hard.db")
        with self.assertRaisesRegex(ValueError, r"original\.db is listed 3 times"):
            run(["original.db", "soft.db", "hard.db"], VISITORS)
        with self.assertRaisesRegex(TypeError, "a list of paths"):
            run("a.db", VISITORS)


if __name__ == "__main__":
    unittest.main()
