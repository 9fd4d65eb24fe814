"""Shows what a sketch holds, in a cell of one of Datasette's tables."""

from __future__ import annotations

import json
import sqlite3
from typing import Any

from markupsafe import Markup

from .api import QueryInterrupted, utilities
from .as_views import is_sketch_table
from .drawing import faint, histogram, lines, meter, shown, strong

MAGIC = b"\x89SK"
BINS = 12
TOP_VALUES = 3


async def ask(database: Any, sql: str, sketch: bytes) -> Any:
    """The rows of a query in which :s is the sketch, within Datasette's time limit."""
    return (await database.execute(sql, {"s": sketch}, log_sql_errors=False)).rows


async def quantile_chart(database: Any, sketch: bytes) -> Markup:
    sql = f"SELECT low, high, count FROM quantile_histogram(:s, {BINS})"
    rows = await ask(database, sql, sketch)
    bins = [(count, f"{shown(low)} to {shown(high)}: {count:,}") for low, high, count in rows]
    widths = [high - low for low, high, _ in rows]
    scale = "uneven steps" if max(widths) > 1.5 * min(widths) else ""
    sql = "SELECT quantile_estimate(:s, 0), quantile_estimate(:s, 1)"
    ((least, greatest),) = await ask(database, sql, sketch)
    return histogram(bins, [least, scale, greatest])


async def top_values(database: Any, sketch: bytes) -> list[str]:
    """A count that is not exact is given as its range. A value that may be unique is left out."""
    sql = f"""SELECT value, count - error, count, json_extract(sketch_info(:s), '$.total')
              FROM topk_items(:s, {TOP_VALUES}) WHERE error = 0 OR count - error > error"""
    meters: list[str] = []
    for value, least, most, total in await ask(database, sql, sketch):
        count = f"{most:,}" if least == most else f"{least:,} to {most:,}"
        meters.append(meter(least / total, Markup("{} {}").format(shown(value), faint(count))))
    return meters or ["no value stands out"]


async def describe_hll(database: Any, sketch: bytes, info: dict[str, Any]) -> list[str]:
    sql = "SELECT hll_estimate(:s), hll_lower_bound(:s), hll_upper_bound(:s)"
    ((estimate, lower, upper),) = await ask(database, sql, sketch)
    bounds = "exact" if info["exact"] else f"{lower:,} to {upper:,}, 95% sure"
    return [strong(f"{estimate:,}") + " distinct", faint(bounds)]


async def describe_quantile(database: Any, sketch: bytes) -> list[str]:
    sql = "SELECT quantile_estimate(:s, 0.5), quantile_estimate(:s, 0.95)"
    ((median, p95),) = await ask(database, sql, sketch)
    figures = Markup("median {}, p95 {}").format(strong(shown(median)), strong(shown(p95)))
    return [figures, await quantile_chart(database, sketch)]


async def describe_counts(database: Any, sketch: bytes, info: dict[str, Any]) -> list[str]:
    function = "cms_error_bound" if info["kind"] == "cms" else "cs_error_bound"
    ((bound,),) = await ask(database, f"SELECT {function}(:s)", sketch)
    return [strong(f"{info['total']:,}") + " counted", faint(f"each likely within {bound:,.0f}")]


def describe_filter(info: dict[str, Any]) -> list[str]:
    items, capacity = info["items"], info.get("capacity")
    parts: list[str] = [strong(f"{items:,}") + " values"]
    if capacity:
        parts.append(meter(items / capacity, f"{items / capacity:.0%} of {capacity:,}"))
    return [*parts, faint(f"{100 * info['expected_fpr']:.2g}% false positives")]


def describe_any(info: dict[str, Any]) -> list[str]:
    """A kind that has no picture of its own shows what sketch_info says."""
    common = ("kind", "format", "bytes")
    return [faint(f"{key}: {shown(value)}") for key, value in info.items() if key not in common]


async def describe(database: Any, sketch: bytes) -> tuple[str, list[str]]:
    """The sketch's kind, and lines about it."""
    ((fault,),) = await ask(database, "SELECT sketch_check(:s)", sketch)
    if fault != "ok":
        warning = Markup('<strong style="color:#b00020">Damaged sketch</strong>')
        paragraph = Markup('<div style="white-space:normal;max-width:16em">{}</div>')
        return "sketch", [warning, paragraph.format(faint(fault))]
    ((text,),) = await ask(database, "SELECT sketch_info(:s)", sketch)
    info = json.loads(text)
    kind = info["kind"]
    if kind == "hll":
        return kind, await describe_hll(database, sketch, info)
    if kind in ("cms", "cs"):
        return kind, await describe_counts(database, sketch, info)
    if "expected_fpr" in info:
        return kind, describe_filter(info)
    if kind not in ("quantile", "topk"):
        return kind, describe_any(info)
    if info["total"] == 0:
        return kind, ["empty"]
    return kind, await (describe_quantile if kind == "quantile" else top_values)(database, sketch)


async def download_url(datasette: Any, database: Any, table: str, row: Any, column: str) -> str:
    """Where Datasette would have linked the BLOB, or "" for a row that has no address."""
    keys = await database.primary_keys(table)
    if not all(key in row.keys() and not isinstance(row[key], bytes) for key in keys or ["rowid"]):
        return ""
    path = utilities.path_from_row_pks(row, keys, not keys)
    return str(datasette.urls.row_blob(database.name, table, path, column))


async def other_blob_cell(database: Any, table: str | None, value: bytes) -> str | None:
    """Datasette would link it to its row, and fail where a row has no page."""
    return shown(value) if table and await is_sketch_table(database, table) else None


async def sketch_cell(
    datasette: Any, database_name: str, table: str | None, row: Any, column: str, sketch: bytes
) -> Markup:
    database = datasette.get_database(database_name)
    parts: list[str]
    try:
        kind, parts = await describe(database, sketch)
    except QueryInterrupted:
        kind, parts = "sketch", ["not read within the time limit"]
    except sqlite3.Error as error:
        kind, parts = "sketch", [f"not read: {error}"]
    size = faint(f"{kind}, {len(sketch):,} bytes")
    url = await download_url(datasette, database, table, row, column) if table else ""
    if url:
        size = Markup('<a class="blob-download" href="{}">{}</a>').format(url, size)
    return Markup('<div class="sketch">{}</div>').format(lines([*parts, size]))
