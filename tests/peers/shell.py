"""The extension in the sqlite3 shell, since many builds of Python cannot load one."""

import os

import sample
from servers import run


def blob(data):
    return f"x'{data.hex()}'"


def build(column, positions, settings):
    """SQL for our sketch of some of the sample. With no rows it is empty, and not NULL."""
    return (f"(SELECT coalesce(hll_build({column}, '{settings}'), hll_new('{settings}'))"
            f" FROM {sample.rows(positions)})")


class Sqlite:
    def __init__(self, library, folder):
        self.folder = folder
        self.command = [os.environ.get("SQLITE3", "sqlite3"), "-batch", "-bail", "-init",
                        os.devnull, "-cmd", f".load '{library}'", folder / "sample.db"]

    def load_sample(self, csv):
        path = self.folder / "sample.csv"
        path.write_text(csv, encoding="utf-8")
        self.query(f"{sample.SCHEMA};\n.import --csv '{path}' sample")

    def query(self, sql):
        return run(self.command, input=sql)

    def estimate(self, sketch):
        return int(self.query(f"SELECT hll_estimate({sketch})"))

    def export(self, sketch, system, settings=""):
        return bytes.fromhex(
            self.query(f"SELECT hex(hll_export({sketch}, '{system}', '{settings}'))"))
