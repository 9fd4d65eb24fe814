"""The page that shows sketch_profile of a table in Datasette."""

from __future__ import annotations

import sqlite3
from typing import Any

from .api import QueryInterrupted, datasette_api, tilde_decode
from .cells import quantile_chart, top_values
from .drawing import histogram, lines, shown

PROFILE = """SELECT name, types, count, nulls, distinct_count, min, max, median, p95, shape,
                    quantile, topk FROM sketch_profile('main.' || ?)"""

# The heights of a `shape`.
BLOCKS = " ▁▂▃▄▅▆▇█"

# Datasette's templates escape every value that is not Markup.
PAGE = """{% extends "base.html" %}
{% block title %}{{ database }}: profile of {{ table }}{% endblock %}
{% block crumbs %}{{ crumbs.nav(request=request, database=database, table=table) }}{% endblock %}
{% block content %}
<h1>Profile of {{ table }}</h1>
{% if problem %}<p class="message-error">{{ problem }}</p>{% else %}
<p>{{ row_count }}. A distinct count over 2,048, a median and a p95 can be estimates.</p>
<div class="table-wrapper"><table class="rows-and-columns sketch-profile">
<thead><tr>{% for heading in rows[0] %}<th>{{ heading }}</th>{% endfor %}</tr></thead>
<tbody>{% for row in rows %}
<tr>{% for cell in row.values() %}<td>{{ cell }}</td>{% endfor %}</tr>
{% endfor %}</tbody>
</table></div>
{% endif %}
{% endblock %}"""


async def chart_of(database: Any, column: Any) -> str:
    """A histogram of numbers or dates, and for anything else the most frequent values."""
    if column["quantile"] is not None:
        return lines([await quantile_chart(database, column["quantile"])])
    if column["shape"]:
        bins = [(BLOCKS.index(block), "") for block in column["shape"]]
        return lines([histogram(bins)])
    return lines(await top_values(database, column["topk"])) if column["count"] else ""


async def row_of(database: Any, column: Any) -> dict[str, str]:
    return {
        "column": column["name"],
        "types": column["types"] or "",
        "nulls": f"{column['nulls']:,}",
        "distinct": f"{column['distinct_count']:,}",
        **{name: shown(column[name]) for name in ("min", "median", "p95", "max")},
        "values": await chart_of(database, column),
    }


async def permitted_table(datasette: Any, request: Any) -> tuple[Any, str]:
    """The database and the table of the URL, after the checks of Datasette's own table page."""
    table = tilde_decode(request.url_vars["table"])
    try:
        database = datasette.get_database(route=tilde_decode(request.url_vars["database"]))
    except KeyError:
        raise datasette_api.NotFound("Database not found") from None
    await datasette.ensure_permissions(
        request.actor,
        [("view-table", (database.name, table)), ("view-database", database.name), "view-instance"],
    )
    # SQLite would take the name in any case, and permissions know only one.
    if table not in await database.table_names() + await database.view_names():
        raise datasette_api.NotFound("Table not found")
    return database, table


async def profile_page(datasette: Any, request: Any) -> Any:
    database, table = await permitted_table(datasette, request)
    context: dict[str, object] = {"database": database.name, "table": table}
    try:
        columns = (await database.execute(PROFILE, [table], log_sql_errors=False)).rows
        row_count = columns[0]["count"] + columns[0]["nulls"]
        context["row_count"] = "1 row" if row_count == 1 else f"{row_count:,} rows"
        context["rows"] = [await row_of(database, column) for column in columns]
    except QueryInterrupted:
        context["problem"] = (
            f"The profile took longer than the time limit of {datasette.sql_time_limit_ms:,} ms. "
            "To allow more, start Datasette with --setting sql_time_limit_ms and a larger number."
        )
    except sqlite3.Error as error:
        context["problem"] = str(error)
    template = datasette.jinja_env.from_string(PAGE)
    page = await datasette.render_template(template, context, request=request)
    return datasette_api.Response.html(page, status=400 if "problem" in context else 200)
