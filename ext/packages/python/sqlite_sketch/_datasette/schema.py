"""Finds live tables and rollups, and the inner tables that store them."""

from __future__ import annotations

import re
from typing import Any

from .api import ask

ROLLUP_MODULE = "sketch_rollup"
LIVE_MODULES = ("hll", "cms", "cs", "topk", "quantile", "bf", "cf", "mf", "qf", "cbf")

# What follows a table's name and `_` in the names of its inner tables.
ROLLUP_SUFFIXES = "config|groups|cells|pending|rollup_retired_[0-9]+"
LIVE_SUFFIXES = "config|groups|log"
ANY_SUFFIX = re.compile(f"_({LIVE_SUFFIXES}|{ROLLUP_SUFFIXES})", re.I)

# SQLite stores the statement from the table's name on as it was written.
NAME = r"""(?:"(?:[^"]|"")*"|'(?:[^']|'')*'|`(?:[^`]|``)*`|\[[^]]*]|[^\s"'`[/-]+(?![^\s/-]))"""
GAP = r"(?:\s|/\*(?:(?!\*/).)*\*/|--[^\n]*\n)*"
MODULE = re.compile(rf"""CREATE VIRTUAL TABLE {NAME}{GAP}USING{GAP}["'`[]?(\w+)""", re.I | re.S)


def module_in(statement: str | None) -> str:
    """The module of a CREATE statement if it is one of ours, and otherwise ""."""
    match = MODULE.match(statement or "")
    module = match[1].lower() if match else ""
    return module if module == ROLLUP_MODULE or module in LIVE_MODULES else ""


async def module_of(database: Any, table: str) -> str:
    return module_in(await database.get_table_definition(table))


async def inner_tables(database: Any) -> dict[str, str]:
    """The name of each, and that of the table which it stores."""
    rows = await ask(database, "SELECT name, sql FROM sqlite_master WHERE type = 'table'")
    owners = {}
    for owner, statement in rows:
        module = module_in(statement)
        if module:
            suffixes = ROLLUP_SUFFIXES if module == ROLLUP_MODULE else LIVE_SUFFIXES
            inner = re.compile(f"{re.escape(owner)}_({suffixes})", re.I | re.ASCII)
            owners.update({name: owner for name, _ in rows if inner.fullmatch(name)})
    return owners


async def real_name(database: Any, table: str) -> str | None:
    """How the schema spells a table or a view, which SQLite finds in any letter case."""
    sql = """SELECT name FROM sqlite_master
             WHERE name = :table COLLATE NOCASE AND type IN ('table', 'view')"""
    return next((str(name) for name, in await ask(database, sql, {"table": table})), None)


async def column_types(database: Any, table: str) -> dict[str, str]:
    """The declared type of each column, hidden ones too."""
    sql = "SELECT name, type FROM pragma_table_xinfo(:table)"
    return {name: declared for name, declared in await ask(database, sql, {"table": table})}
