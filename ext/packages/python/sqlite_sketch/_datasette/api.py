"""What the plugin takes from Datasette. It has no types, and the package does not depend on it."""

from __future__ import annotations

import sqlite3
from importlib import import_module
from typing import Any, Callable, Mapping

datasette_api: Any = import_module("datasette")
utilities: Any = import_module("datasette.utils")
BadRequest: Any = import_module("datasette.utils.asgi").BadRequest
QueryInterrupted: Any = import_module("datasette.database").QueryInterrupted
filters: Any = import_module("datasette.filters")

tilde_encode: Callable[[str], str] = utilities.tilde_encode
tilde_decode: Callable[[str], str] = utilities.tilde_decode

TESTED_VERSION = "0.65"
VERSION: str = import_module("datasette.version").__version__
IS_TESTED = VERSION.split(".")[:2] == TESTED_VERSION.split(".")

QUERY_FAILURES = (QueryInterrupted, sqlite3.Error)


async def ask(
    database: Any, sql: str, parameters: Mapping[str, object] | None = None, ms: int | None = None
) -> Any:
    """The rows of a query, within Datasette's time limit, or within a shorter one."""
    results = await database.execute(sql, parameters, custom_time_limit=ms, log_sql_errors=False)
    return results.rows


def explained(datasette: Any, failure: Exception) -> str:
    """One of the QUERY_FAILURES, for the reader of a page."""
    if not isinstance(failure, QueryInterrupted):
        return str(failure)
    return (
        f"This took longer than the time limit of {datasette.sql_time_limit_ms:,} ms. "
        "To allow more, start Datasette with --setting sql_time_limit_ms and a larger number."
    )


def page_url(datasette: Any, page: str, database: str, table: str) -> str:
    """The address of one of the plugin's pages about a table."""
    route = datasette.get_database(database).route
    return str(datasette.urls.path(f"/-/{page}/{tilde_encode(route)}/{tilde_encode(table)}"))
