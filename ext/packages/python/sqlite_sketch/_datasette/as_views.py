"""Makes live tables and rollups behave in Datasette, and finds the tables that store them.

Datasette pages through a table by its primary key, which it carries in a URL as text. The key of
ours is a BLOB, so it would show the first page for ever. It pages through a view by counting rows,
and so these tables are presented to it as views. No hook can do that: TablesAsViews overrides the
methods by which Datasette asks a database about its tables.
"""

from __future__ import annotations

import functools
import re
from contextvars import ContextVar
from typing import Any

from .api import Filters, utilities

ROLLUP_MODULE = "sketch_rollup"
LIVE_MODULES = ("hll", "cms", "cs", "topk", "quantile", "bf", "cf", "mf", "qf", "cbf")

# What follows a table's name and `_` in the names of its inner tables.
ROLLUP_SUFFIXES = "config|groups|cells|pending|rollup_retired_[0-9]+"
LIVE_SUFFIXES = "config|groups|log"

# SQLite stores the statement from the table's name on as it was written.
NAME = r"""(?:"(?:[^"]|"")*"|'(?:[^']|'')*'|`(?:[^`]|``)*`|\[[^]]*]|[^\s"'`[/-]+(?![^\s/-]))"""
GAP = r"(?:\s|/\*(?:(?!\*/).)*\*/|--[^\n]*\n)*"
MODULE = re.compile(rf"""CREATE VIRTUAL TABLE {NAME}{GAP}USING{GAP}["'`[]?(\w+)""", re.I | re.S)

NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?")

# The table whose next rows go into a CSV file, in the request that is being served.
EXPORTED_TABLE: ContextVar[str | None] = ContextVar("exported_table", default=None)


def suffixes_of(statement: str | None) -> str:
    """The pattern of a table's inner tables, or "" if its statement makes none of ours."""
    match = MODULE.match(statement or "")
    module = match[1].lower() if match else ""
    if module == ROLLUP_MODULE:
        return ROLLUP_SUFFIXES
    return LIVE_SUFFIXES if module in LIVE_MODULES else ""


async def is_sketch_table(database: Any, table: str) -> bool:
    return bool(suffixes_of(await database.get_table_definition(table)))


def may_be_inner(table: str) -> bool:
    return bool(re.search(f"_({LIVE_SUFFIXES}|{ROLLUP_SUFFIXES})$", table, re.I))


async def inner_tables(database: Any) -> list[str]:
    rows = await database.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'")
    patterns = [f"{re.escape(name)}_({suffixes_of(sql)})" for name, sql in rows if suffixes_of(sql)]
    inner = re.compile("|".join(patterns))
    return [name for name, _ in rows if patterns and inner.fullmatch(name)]


@functools.lru_cache(maxsize=None)
def with_tables_as_views(base: Any) -> Any:
    class TablesAsViews(base):  # type: ignore[misc]
        knows_sketch_tables = True

        # Metadata can hide a table too, but it is public, and hiding `visits_log` there would also
        # hide a user's `visits_logins`.
        async def hidden_table_names(self) -> list[str]:
            hidden = await super().hidden_table_names()
            return list(dict.fromkeys(hidden + await inner_tables(self)))

        async def get_view_definition(self, view: str) -> Any:
            if await is_sketch_table(self, view):
                return "-- This virtual table is shown as a view."
            return await super().get_view_definition(view)

        async def primary_keys(self, table: str) -> Any:
            return [] if await is_sketch_table(self, table) else await super().primary_keys(table)

        async def table_columns(self, table: str) -> Any:
            """Those of SELECT *, and a live table's sketch."""
            if not await is_sketch_table(self, table):
                return await super().table_columns(table)
            columns = await self.table_column_details(table)
            return [each.name for each in columns if not each.hidden or each.name == "sketch"]

        async def execute(self, sql: str, *arguments: Any, **options: Any) -> Any:
            """In a CSV file, a BLOB is hex. Datasette would link to its row, which has no page."""
            results = await super().execute(sql, *arguments, **options)
            table = EXPORTED_TABLE.get()
            if table is not None and f" from {utilities.escape_sqlite(table)} " in sql:
                EXPORTED_TABLE.set(None)
                results.rows = [with_hex(results.columns, row) for row in results.rows]
            return results

    return TablesAsViews


def with_hex(columns: list[str], row: Any) -> Any:
    cells = [cell.hex() if isinstance(cell, bytes) else cell for cell in row]
    return utilities.CustomRow(columns, dict(zip(columns, cells)))


def adapt(database: Any) -> None:
    if not hasattr(database, "knows_sketch_tables"):
        database.__class__ = with_tables_as_views(database.__class__)


async def holds_numbers(database: Any, table: str, column: str) -> bool:
    if column not in await database.table_columns(table):
        return False
    table, column = ('"' + name.replace('"', '""') + '"' for name in (table, column))
    sql = f"SELECT {column} FROM {table} WHERE {column} IS NOT NULL LIMIT 1"
    return any(isinstance(value, (int, float)) for value, in await database.execute(sql))


async def numeric_parameters(database: Any, table: str, request: Any) -> dict[str, float]:
    """The parameters of a page's filters that must be numbers.

    Datasette binds them as text. A column such as `count(*)` has no affinity that would convert
    them, so ?views=7 would match nothing.
    """
    keys = [key for key in request.args if not key.startswith("_") or "__" in key]
    pairs = sorted((key, value) for key in keys for value in request.args.getlist(key))
    numbers: dict[str, float] = {}
    position = 0
    for pair in pairs:
        filters = Filters([pair])
        ((column, _, _),) = filters.selections()
        for value in filters.build_where_clauses(table)[1].values():
            if NUMBER.fullmatch(str(value)) and await holds_numbers(database, table, column):
                is_integer = re.fullmatch("-?[0-9]+", str(value)) and abs(int(value)) < 2**63
                numbers[f"p{position}"] = int(value) if is_integer else float(value)
            position += 1
    return numbers
