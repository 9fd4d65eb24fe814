"""The Python loader, with and without enable_load_extension."""

from __future__ import annotations

import ctypes.util
import sqlite3
import sys
import unittest
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any
from unittest import mock

import sqlite_sketch


def count_two(db: sqlite3.Connection) -> Any:
    with closing(db):
        return db.execute("SELECT hll_count(column1) FROM (VALUES (1), (2), (1))").fetchone()[0]


class Load(unittest.TestCase):
    def test_adds_the_functions(self) -> None:
        db = sqlite3.connect(":memory:")
        sqlite_sketch.load(db)
        self.assertEqual(count_two(db), 2)

    def test_leaves_sql_unable_to_load_libraries(self) -> None:
        db = sqlite3.connect(":memory:")
        sqlite_sketch.load(db)
        with self.assertRaisesRegex(sqlite3.OperationalError, "not authorized"):
            db.execute("SELECT load_extension(?)", (sqlite_sketch.loadable_path(),))

    def test_names_the_cure_without_enable_load_extension(self) -> None:
        with self.assertRaisesRegex(sqlite3.NotSupportedError, r"sqlite_sketch\.connect\(path\)"):
            sqlite_sketch.load(mock.Mock(spec=["execute"]))


class Connect(unittest.TestCase):
    def test_takes_a_path_object(self) -> None:
        self.assertEqual(count_two(sqlite_sketch.connect(Path("some.db"))), 2)

    def test_passes_its_options_on(self) -> None:
        db = sqlite_sketch.connect(":memory:", isolation_level="EXCLUSIVE")
        self.assertEqual(db.isolation_level, "EXCLUSIVE")

    def test_leaves_other_connections_alone(self) -> None:
        sqlite_sketch.connect(":memory:").close()
        with self.assertRaisesRegex(sqlite3.OperationalError, "no such function"):
            count_two(sqlite3.connect(":memory:"))

    def test_leaves_them_alone_after_a_failure(self) -> None:
        with self.assertRaisesRegex(sqlite3.OperationalError, "unable to open"):
            sqlite_sketch.connect("no/such/folder.db")
        with self.assertRaisesRegex(sqlite3.OperationalError, "no such function"):
            count_two(sqlite3.connect(":memory:"))

    def test_works_in_many_threads(self) -> None:
        with ThreadPoolExecutor(8) as pool:
            counts = pool.map(lambda _: count_two(sqlite_sketch.connect(":memory:")), range(400))
        self.assertEqual(list(counts), [2] * 400)


class ConnectThroughCtypes(Connect):
    def setUp(self) -> None:
        without_enable_load_extension = mock.patch("sqlite3.Connection", object)
        without_enable_load_extension.start()
        self.addCleanup(without_enable_load_extension.stop)

    def assert_names_the_cure(self, reason: str) -> None:
        with self.assertRaisesRegex(sqlite3.NotSupportedError, f"{reason}.*--enable-loadable"):
            sqlite_sketch.connect(":memory:")

    def test_without_ctypes(self) -> None:
        with mock.patch.dict(sys.modules, ctypes=None):
            self.assert_names_the_cure("no ctypes")

    def test_with_sqlite_out_of_reach(self) -> None:
        with mock.patch("_sqlite3.__file__", ctypes.util.find_library("m"), create=True):
            self.assert_names_the_cure("built without extensions")

    def test_with_a_sqlite_that_ignores_the_registration(self) -> None:
        with mock.patch("ctypes.CDLL"):
            self.assert_names_the_cure("did not take the extension")


if __name__ == "__main__":
    unittest.main()
