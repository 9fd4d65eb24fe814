"""Who may open the plugin's pages, and the tables that store a rollup or a live table."""

from __future__ import annotations

from typing import Any

from .api import ask, datasette_api, tilde_decode
from .schema import ANY_SUFFIX, inner_tables, real_name


def rules_for(database: Any, table: str) -> list[object]:
    """Those of Datasette's own table page. The first that has an opinion decides."""
    return [
        ("view-table", (database.name, table)),
        ("view-database", database.name),
        "view-instance",
    ]


async def may_view(datasette: Any, actor: object, database: Any, table: str) -> bool:
    visible, _ = await datasette.check_visibility(actor, permissions=rules_for(database, table))
    return bool(visible)


async def may_run_sql(datasette: Any, actor: object, database: Any) -> bool:
    allowed = await datasette.permission_allowed(actor, "execute-sql", database.name, default=True)
    return bool(allowed)


async def source_of(database: Any, rollup: str) -> str | None:
    """The table that the rollup's trigger is on. None after a migration that has dropped it."""
    sql = """SELECT tbl_name FROM sqlite_master
             WHERE type = 'trigger' AND name = :rollup || '_rollup_insert' COLLATE NOCASE"""
    rows = await ask(database, sql, {"rollup": rollup})
    return await real_name(database, rows[0][0]) if rows else None


async def may_view_inner_table(datasette: Any, actor: object, database: Any, table: str) -> bool:
    """An inner table takes the rights to SQL and to its owner. Pending rows are the source's own,
    and take the right to that too. True of any table that is not an inner one."""
    if not ANY_SUFFIX.search(table):
        return True
    # Datasette's page for a row hands any name to SQLite, and its rules know only one spelling.
    if table != await real_name(database, table):
        return False
    owners = await inner_tables(database)
    if table not in owners:
        return True
    needed: list[str | None] = [owners[table]]
    if table.lower().endswith("_pending"):
        needed.append(await source_of(database, owners[table]))
    for other in needed:
        # No real source is an inner table, and a forged one must not send this round in a circle.
        if other is None or other in owners:
            return False
        if not await may_view(datasette, actor, database, other):
            return False
    return await may_run_sql(datasette, actor, database)


async def permitted_table(datasette: Any, request: Any) -> tuple[Any, str]:
    """The database and the table in the address of one of the plugin's pages."""
    table = tilde_decode(request.url_vars["table"])
    try:
        database = datasette.get_database(route=tilde_decode(request.url_vars["database"]))
    except KeyError:
        raise datasette_api.NotFound("Database not found") from None
    await datasette.ensure_permissions(request.actor, rules_for(database, table))
    if table != await real_name(database, table):
        raise datasette_api.NotFound("Table not found")
    return database, table
