"""Shows what a sketch holds, in a cell of one of Datasette's tables."""

from __future__ import annotations

import sqlite3
from typing import Any

from markupsafe import Markup

from .api import IS_TESTED, QueryInterrupted, ask, utilities
from .drawing import faint, histogram, lines, meter, rounded, shown, shown_apart, strong
from .figures import TOP_LISTS, Leader, Reading, read_sketch
from .schema import module_of

TOP_VALUES = 3


def quantile_chart(reading: Reading) -> Markup:
    bins = [
        (count, f"{rounded(low)} to {rounded(high)}: {count:,}")
        for low, high, count in reading.bins
    ]
    widths = [high - low for low, high, _ in reading.bins]
    scale = "uneven steps" if max(widths) > 1.5 * min(widths) else ""
    return histogram(bins, [shown(reading.numbers["min"]), scale, shown(reading.numbers["max"])])


def count_of(leader: Leader) -> str:
    """A key of which the sketch has missed rows has only a range."""
    return f"{leader.estimate:,}" if leader.complete else f"{leader.lower:,} to {leader.upper:,}"


def top_values(reading: Reading) -> list[str]:
    if not reading.leaders:
        return ["no value stands out"]
    # Rows add up to a total. Distinct counts do not, so their bars are set against the first.
    whole = reading.info["total"] if reading.kind == "topk" else reading.leaders[0].estimate
    names = shown_apart([leader.key for leader in reading.leaders])
    return [
        meter(leader.lower / whole, Markup("{} {}").format(name, faint(count_of(leader))))
        for name, leader in zip(names, reading.leaders)
    ]


def describe_hll(reading: Reading) -> list[str]:
    numbers = reading.numbers
    bounds = f"{numbers['lower']:,} to {numbers['upper']:,}, 95% sure"
    return [
        strong(f"{numbers['distinct']:,}") + " distinct",
        faint("exact" if reading.info["exact"] else bounds),
    ]


def describe_quantile(reading: Reading, names: tuple[str, ...] = ("median", "p95")) -> list[str]:
    as_text = shown if reading.info["exact"] else rounded
    figures = [f"{name} " + strong(as_text(reading.numbers[name])) for name in names]
    return [Markup(", ").join(figures), quantile_chart(reading)]


def describe_counts(reading: Reading) -> list[str]:
    total, error = reading.numbers["total"], reading.numbers["error"]
    return [strong(f"{total:,}") + " counted", faint(f"each likely within {error:,.0f}")]


def describe_filter(info: dict[str, Any]) -> list[str]:
    items, capacity = info["items"], info.get("capacity")
    parts: list[str] = [strong(f"{items:,}") + (" value" if items == 1 else " values")]
    if capacity:
        parts.append(meter(items / capacity, f"{items / capacity:.0%} of {capacity:,}"))
    return [*parts, faint(f"{100 * info['expected_fpr']:.2g}% false positives")]


def describe_any(info: dict[str, Any]) -> list[str]:
    """A kind that has no picture of its own shows what sketch_info says."""
    common = ("kind", "format", "bytes")
    return [faint(f"{key}: {shown(value)}") for key, value in info.items() if key not in common]


def describe(reading: Reading) -> list[str]:
    """Lines about a sketch."""
    if reading.kind == "hll":
        return describe_hll(reading)
    if reading.kind in ("cms", "cs"):
        return describe_counts(reading)
    if "expected_fpr" in reading.info:
        return describe_filter(reading.info)
    if reading.kind != "quantile" and reading.kind not in TOP_LISTS:
        return describe_any(reading.info)
    if reading.info["total"] == 0:
        return ["empty"]
    return describe_quantile(reading) if reading.kind == "quantile" else top_values(reading)


async def describe_stored(database: Any, sketch: bytes) -> tuple[str, list[str]]:
    """The kind of a sketch that may be damaged, and lines about it."""
    ((fault,),) = await ask(database, "SELECT sketch_check(:sketch)", {"sketch": sketch})
    if fault != "ok":
        warning = Markup('<strong style="color:#b00020">Damaged sketch</strong>')
        paragraph = Markup('<div style="white-space:normal;max-width:16em">{}</div>')
        return "sketch", [warning, paragraph.format(faint(fault))]
    reading = await read_sketch(database, sketch, TOP_VALUES)
    return reading.kind, describe(reading)


async def download_url(datasette: Any, database: Any, table: str, row: Any, column: str) -> str:
    """Where Datasette would have linked the BLOB, or "" for a row that has no address."""
    keys = await database.primary_keys(table)
    if not all(key in row.keys() and not isinstance(row[key], bytes) for key in keys or ["rowid"]):
        return ""
    path = utilities.path_from_row_pks(row, keys, not keys)
    return str(datasette.urls.row_blob(database.name, table, path, column))


async def other_blob_cell(database: Any, table: str | None, value: bytes) -> str | None:
    """Datasette would link it to its row, and fail where a row has no page."""
    return shown(value) if table and await module_of(database, table) else None


async def sketch_cell(
    datasette: Any, database_name: str, table: str | None, row: Any, column: str, sketch: bytes
) -> Markup:
    database = datasette.get_database(database_name)
    parts: list[str]
    try:
        kind, parts = await describe_stored(database, sketch)
    except QueryInterrupted:
        kind, parts = "sketch", ["not read within the time limit"]
    except sqlite3.Error as error:
        kind, parts = "sketch", [f"not read: {error}"]
    size = faint(f"{kind}, {len(sketch):,} bytes")
    url = await download_url(datasette, database, table, row, column) if table and IS_TESTED else ""
    if url:
        size = Markup('<a class="blob-download" href="{}">{}</a>').format(url, size)
    return Markup('<div class="sketch">{}</div>').format(lines([*parts, size]))
