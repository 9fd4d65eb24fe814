"""The figures that each kind of sketch gives, and the SQL for them.

Cells, exports and a rollup's summary all take them from here. In each piece of SQL, {0} stands
for the sketch. A kind that is in no table here is described by sketch_info alone.
"""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from .api import ask

MAGIC = b"\x89SK"

TOTAL = "json_extract(sketch_info({0}), '$.total')"

NUMBERS = {
    "hll": {
        "distinct": "hll_estimate({0})",
        "lower": "hll_lower_bound({0})",
        "upper": "hll_upper_bound({0})",
    },
    "quantile": {
        "median": "quantile_estimate({0}, 0.5)",
        "p95": "quantile_estimate({0}, 0.95)",
        "p99": "quantile_estimate({0}, 0.99)",
        "min": "quantile_estimate({0}, 0)",
        "max": "quantile_estimate({0}, 1)",
    },
    "cms": {"total": TOTAL, "error": "cms_error_bound({0})"},
    "cs": {"total": TOTAL, "error": "cs_error_bound({0})"},
}

# Those that are worth a line in a chart, or a column in a table.
HEADLINES = {"hll": ["distinct"], "quantile": ["median", "p95"], "cms": ["total"], "cs": ["total"]}

BINS = 12
HISTOGRAM = f"SELECT low, high, count\nFROM quantile_histogram({{0}}, {BINS})"


@dataclass(frozen=True)
class TopList:
    """How to read a kind that ranks keys."""

    items: str  # its table-valued function
    columns: str  # as the fields of a Leader
    key: str
    stands_out: str  # true of a key that surely is a leader
    count_of: str  # one key, {1}


TOP_LISTS = {
    "topk": TopList(
        items="topk_items",
        columns="value, count, count - error AS lower, count AS upper, error = 0 AS complete",
        key="value",
        stands_out="error = 0 OR count - error > error",
        count_of="topk_estimate({0}, {1})",
    ),
    "topk_distinct": TopList(
        items="topk_distinct_items",
        columns="key, estimate, lower, upper, complete",
        key="key",
        stands_out="lower > {floor}",
        count_of="topk_distinct_estimate({0}, {1})",
    ),
}


@dataclass(frozen=True)
class Leader:
    key: object
    estimate: int
    lower: int
    upper: int
    complete: bool  # the sketch has seen all its rows


@dataclass
class Reading:
    """What a sketch says. Each query is as it was run, with {0} for the sketch."""

    info: dict[str, Any]
    numbers: dict[str, Any]
    bins: list[tuple[Any, Any, int]]  # low, high, count
    leaders: list[Leader]
    queries: list[str]

    @property
    def kind(self) -> str:
        return str(self.info["kind"])


def is_sketch(value: object) -> bool:
    return isinstance(value, bytes) and value.startswith(MAGIC)


def select_list(numbers: dict[str, str]) -> str:
    return ",\n       ".join(f'{sql} AS "{name}"' for name, sql in numbers.items())


async def read_sketch(database: Any, sketch: bytes, most_leaders: int) -> Reading:
    async def rows_of(query: str) -> Any:
        return await ask(database, query.format(":sketch"), {"sketch": sketch})

    ((info,),) = await rows_of("SELECT sketch_info({0})")
    reading = Reading(json.loads(info), {}, [], [], [])
    if reading.kind in NUMBERS:
        (row,) = await rows_of("SELECT " + select_list(NUMBERS[reading.kind]))
        reading.numbers = dict(zip(NUMBERS[reading.kind], row))
    if reading.kind == "quantile":
        reading.queries.append(HISTOGRAM)
        reading.bins = [(low, high, count) for low, high, count in await rows_of(HISTOGRAM)]
    if reading.kind in TOP_LISTS:
        top = TOP_LISTS[reading.kind]
        count = min(most_leaders, reading.info["k"])
        query = (
            f"SELECT {top.columns}\nFROM {top.items}({{0}}, {count})\n"
            f"WHERE {top.stands_out.format(floor=reading.info.get('floor'))}"
        )
        reading.queries.append(query)
        reading.leaders = [Leader(*row) for row in await rows_of(query)]
    return reading
