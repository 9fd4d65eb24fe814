"""The page that shows sketch_profile of a table in Datasette."""

from __future__ import annotations

from typing import Any

from .api import QUERY_FAILURES, ask, datasette_api, explained
from .cells import TOP_VALUES, quantile_chart, top_values
from .drawing import histogram, lines, rounded, shown
from .figures import read_sketch
from .permissions import permitted_table

PROFILE = """SELECT name, types, count, nulls, distinct_count, min, max, median, p95, shape,
                    quantile, topk FROM sketch_profile('main.' || :table)"""

# The heights of a `shape`.
BLOCKS = " ▁▂▃▄▅▆▇█"


async def chart_of(database: Any, column: Any) -> str:
    """A histogram of numbers or dates, and for anything else the most frequent values."""
    if column["quantile"] is not None:
        return lines([quantile_chart(await read_sketch(database, column["quantile"], 0))])
    if column["shape"]:
        bins = [(BLOCKS.index(block), "") for block in column["shape"]]
        return lines([histogram(bins, [shown(column["min"]), "to", shown(column["max"])])])
    if not column["count"]:
        return ""
    return lines(top_values(await read_sketch(database, column["topk"], TOP_VALUES)))


async def row_of(database: Any, column: Any) -> dict[str, str]:
    return {
        "column": column["name"],
        "types": column["types"] or "",
        "nulls": f"{column['nulls']:,}",
        "distinct": f"{column['distinct_count']:,}",
        "min": shown(column["min"]),
        "median": rounded(column["median"]),
        "p95": rounded(column["p95"]),
        "max": shown(column["max"]),
        "values": await chart_of(database, column),
    }


async def profile_page(datasette: Any, request: Any) -> Any:
    database, table = await permitted_table(datasette, request)
    context: dict[str, object] = {"database": database.name, "table": table}
    try:
        columns = await ask(database, PROFILE, {"table": table})
        row_count = columns[0]["count"] + columns[0]["nulls"]
        context["row_count"] = "1 row" if row_count == 1 else f"{row_count:,} rows"
        context["rows"] = [await row_of(database, column) for column in columns]
    except QUERY_FAILURES as failure:
        context["problem"] = explained(datasette, failure)
    page = await datasette.render_template("sketch_profile.html", context, request=request)
    return datasette_api.Response.html(page, status=400 if "problem" in context else 200)
