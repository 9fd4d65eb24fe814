"""The Datasette plugin, which Datasette finds through the package's entry point."""

from __future__ import annotations

import sqlite3
import warnings
from typing import Any, Awaitable, Callable, TypeVar

from . import load, loadable_path
from ._datasette import as_views as tables
from ._auto_extension import register_for_good
from ._datasette.api import FilterArguments, datasette_api, tilde_encode
from ._datasette.cells import MAGIC, other_blob_cell, sketch_cell
from ._datasette.profile import profile_page

Hook = TypeVar("Hook")
hookimpl: Callable[[Hook], Hook] = datasette_api.hookimpl

# Such a Python cannot add the extension to a connection that Datasette has opened.
if not hasattr(sqlite3.Connection, "enable_load_extension"):
    try:
        register_for_good(loadable_path())
    except sqlite3.NotSupportedError as error:
        warnings.warn(f"sqlite-sketch is not loaded: {error}")


@hookimpl
def startup(datasette: Any) -> None:
    for database in datasette.databases.values():
        tables.adapt(database)


@hookimpl
def prepare_connection(conn: sqlite3.Connection, database: str, datasette: Any) -> None:
    if hasattr(conn, "enable_load_extension"):
        load(conn)
    # It may have been added since the start.
    if database in datasette.databases:
        tables.adapt(datasette.databases[database])


@hookimpl
async def permission_allowed(
    datasette: Any, actor: object, action: str, resource: Any
) -> bool | None:
    """Inner tables hold values from tables that may be private, so they take the right to SQL."""
    if action != "view-table":
        return None
    database, table = resource
    if not tables.may_be_inner(table) or database not in datasette.databases:
        return None
    if table not in await tables.inner_tables(datasette.databases[database]):
        return None
    may_query = await datasette.permission_allowed(actor, "execute-sql", database, default=True)
    return None if may_query else False


@hookimpl
async def filters_from_request(request: Any, database: str, table: str, datasette: Any) -> object:
    source = datasette.get_database(database)
    if not await tables.is_sketch_table(source, table):
        return None
    numbers = await tables.numeric_parameters(source, table, request)
    tables.EXPORTED_TABLE.set(table if request.url_vars.get("format") == "csv" else None)
    return FilterArguments([], numbers)


@hookimpl
def render_cell(
    row: Any, value: object, column: str, table: str | None, database: str, datasette: Any
) -> Awaitable[str | None] | None:
    if not isinstance(value, bytes):
        return None
    if value.startswith(MAGIC):
        return sketch_cell(datasette, database, table, row, column, value)
    return other_blob_cell(datasette.get_database(database), table, value)


@hookimpl
def table_actions(datasette: Any, database: str, table: str) -> list[dict[str, str]]:
    route = datasette.get_database(database).route
    path = f"/-/sketch-profile/{tilde_encode(route)}/{tilde_encode(table)}"
    return [{"href": datasette.urls.path(path), "label": "Profile this table"}]


@hookimpl
def register_routes() -> list[tuple[str, object]]:
    return [(r"^/-/sketch-profile/(?P<database>[^/]+)/(?P<table>[^/]+)$", profile_page)]
