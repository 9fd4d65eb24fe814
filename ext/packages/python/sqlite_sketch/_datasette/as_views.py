"""Presents live tables and rollups to Datasette as views.

Datasette pages through a table by its primary key, which it carries in a URL as text. The key of
ours is a BLOB, so it would show the first page for ever. It pages through a view by counting rows.
No hook can turn a table into a view, or change a CSV file: TablesAsViews overrides the methods by
which Datasette asks a database about its tables.
"""

from __future__ import annotations

import functools
from typing import Any

from .api import utilities
from .schema import inner_tables, module_of
from .table_page import this_request


@functools.lru_cache(maxsize=None)
def with_tables_as_views(base: Any) -> Any:
    class TablesAsViews(base):  # type: ignore[misc]
        knows_sketch_tables = True

        # Metadata can hide a table too, but it is public, and hiding `visits_log` there would also
        # hide a user's `visits_logins`.
        async def hidden_table_names(self) -> list[str]:
            hidden = await super().hidden_table_names()
            return list(dict.fromkeys([*hidden, *await inner_tables(self)]))

        async def get_view_definition(self, view: str) -> Any:
            if await module_of(self, view):
                return "-- This virtual table is shown as a view."
            return await super().get_view_definition(view)

        async def primary_keys(self, table: str) -> Any:
            return [] if await module_of(self, table) else await super().primary_keys(table)

        async def table_columns(self, table: str) -> Any:
            """Those of SELECT *, and a live table's sketch."""
            if not await module_of(self, table):
                return await super().table_columns(table)
            columns = await self.table_column_details(table)
            return [each.name for each in columns if not each.hidden or each.name == "sketch"]

        async def execute(self, sql: str, *arguments: Any, **options: Any) -> Any:
            """In a view's CSV file, a BLOB is hex. Datasette would link to a row with no page."""
            results = await super().execute(sql, *arguments, **options)
            view = this_request().exported_view
            if view is not None and f" from {utilities.escape_sqlite(view)} " in sql:
                this_request().exported_view = None
                results.rows = [with_hex(results.columns, row) for row in results.rows]
            return results

    return TablesAsViews


def with_hex(columns: list[str], row: Any) -> Any:
    cells = [cell.hex() if isinstance(cell, bytes) else cell for cell in row]
    return utilities.CustomRow(columns, dict(zip(columns, cells)))


def adapt(database: Any) -> None:
    if not hasattr(database, "knows_sketch_tables"):
        database.__class__ = with_tables_as_views(database.__class__)
