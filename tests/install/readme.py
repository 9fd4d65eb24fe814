"""Runs the statements on standard input, and prints their rows as the sqlite3 shell does."""

import sys

import sqlite_sketch

db = sqlite_sketch.connect(":memory:")
for statement in sys.stdin.read().split(";\n"):
    for row in db.execute(statement):
        print(*row, sep="|")
db.close()
