"""`make demo` on CSV files of each kind, against the shell's .import alone, in processor time."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from race import Outcome, Runner, Target, race

SHELL = os.environ.get("SQLITE3", "sqlite3")
DEMO = Path(__file__).parents[2] / "sql/demo/run.sh"
CELLS_IN_A_ROW = 6

MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


def draw(salt, count):
    return f"sketch_bucket(value || '{salt}', {count})"


def time_as(spelling):
    return f"strftime('{spelling}', 1735689600 + value * 3, 'unixepoch')"


ISO_TIME = time_as("%Y-%m-%d %H:%M:%S")
PRICE = f"{draw('p', 100000)} / 100.0"
USUAL = ["value", f"'user' || {draw('u', 200000)}", f"'/page/' || {draw('g', 5000)}",
         draw("m", 900)]
HOUR = f"({time_as('%H')} + 11) % 12 + 1"
HALF = f"iif({time_as('%H')} < '12', ' AM', ' PM')"
AMERICAN_TIME = f"{time_as('%m/%d/%Y ')} || ({HOUR}) || {time_as(':%M:%S')} || {HALF}"
LETTER = f"'Dear \"' || {draw('d', 9999)} || '\",' || char(10) || 'hi'"

# The separator and the columns of each.
KINDS = {
    "clean": (",", [*USUAL, ISO_TIME, PRICE]),
    "AM and PM": (",", [*USUAL, AMERICAN_TIME, f"'$' || ({PRICE})"]),
    "German": (";", [*USUAL, time_as("%d.%m.%Y"), f"replace({PRICE}, '.', ',') || ' €'"]),
    "cells of several lines": (",", [*USUAL, ISO_TIME, LETTER]),
    "mixed units and NA": (",", [*USUAL, f"{draw('t', 900)} || iif(value % 7, ' ms', ' s')",
                                 f"iif(value % 9, {PRICE}, 'NA')"]),
    "long texts": (",", [*USUAL, ISO_TIME, f"printf('%.300c', 'x') || {draw('l', 10 ** 6)}"]),
    "numbers only": (",", [draw(salt, 10 ** (salt + 1)) for salt in range(5)] + [PRICE]),
    "one column": (",", [PRICE]),
    "500 columns": (",", [draw(salt, 1000) for salt in range(500)]),
}


def processor_time(command):
    """Of a command and all that it starts, with the peak memory of the largest.

    A process starts with its parent's peak, so a small one measures it.
    """
    report = subprocess.check_output([sys.executable, "-I", "-S", "-c", MEASURE, *command])
    seconds, kilobytes = report.split()
    return Outcome(None, int(kilobytes) * 1024, float(seconds))


def write_file(path, library, separator, columns, rows):
    names = ", ".join(f"{column} AS c{number}" for number, column in enumerate(columns))
    with open(path, "w") as file:
        subprocess.run([SHELL, "-init", os.devnull, "-bail", "-csv", "-header", "-separator",
                        separator, "-cmd", f".load {library}", ":memory:",
                        f"SELECT {names} FROM generate_series(1, {rows})"], stdout=file, check=True)


def csv_files(db, rivals):
    for kind, (separator, columns) in KINDS.items():
        rows = db.rows * CELLS_IN_A_ROW // max(len(columns), CELLS_IN_A_ROW)
        with tempfile.TemporaryDirectory() as folder:
            path, imported = f"{folder}/file.csv", Path(folder, "imported.db")
            write_file(path, db.extension, separator, columns, rows)

            def import_alone():
                imported.unlink(missing_ok=True)
                return processor_time([SHELL, "-init", os.devnull, "-csv", "-separator", separator,
                                       imported, f".import {path} sheet"])

            floor = Runner(".import", import_alone)
            demo = Runner("make demo", lambda: processor_time(["sh", DEMO, db.extension, path]))
            race(f"{rows:,} rows, {kind}", [floor, demo], [Target(demo, floor, most=4)],
                 rounds=3 if db.rows <= 10 ** 6 else 1)
