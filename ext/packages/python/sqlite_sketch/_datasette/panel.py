"""One aggregate of a rollup over the chosen groups: its figures, its trend, and their SQL."""

from __future__ import annotations

import sqlite3
from dataclasses import dataclass, field
from textwrap import indent
from typing import Any

from .api import ask
from .cells import describe, describe_quantile
from .choice import Choice
from .drawing import shown, shown_apart, with_commas
from .figures import HEADLINES, NUMBERS, TOP_LISTS, Leader, Reading, read_sketch, select_list
from .keys import Key
from .rollup import Aggregate
from .sql import literal, quoted
from .trend import COLOURS, draw_trend

MOST_LEADERS = 100

WHY_NOT_COMBINED = {
    "avg": "Averages cannot be combined. Store a sum and a count, and divide them.",
    "approx_quantile": "Percentiles cannot be combined. Store quantile_build.",
    "topk": "Top lists cannot be combined. Store topk_build.",
    "topk_distinct": "Top lists cannot be combined. Store topk_distinct_build.",
    "hll_count": "Distinct counts cannot be combined. Store hll_build.",
    "approx_count_distinct": "Distinct counts cannot be combined. Store hll_build.",
}


@dataclass
class Panel:
    aggregate: Aggregate
    value: object = None  # of a plain aggregate
    reading: Reading | None = None  # of a sketch
    notes: list[str] = field(default_factory=list)
    problem: str = ""
    queries: list[str] = field(default_factory=list)
    series: list[str] = field(default_factory=list)
    points: list[Any] = field(default_factory=list)  # a value of the key, and one for each series
    trend: str = ""

    @property
    def leaders(self) -> list[tuple[str, Leader]]:
        leaders = self.reading.leaders if self.reading else []
        return list(zip(shown_apart([leader.key for leader in leaders]), leaders))

    @property
    def lines(self) -> list[str]:
        """All that it shows but a top list, a plain value and the trend."""
        if not self.reading or self.reading.leaders:
            return []
        if self.reading.bins:
            return describe_quantile(self.reading, ("median", "p95", "p99"))
        return describe(self.reading)

    @property
    def plain_value(self) -> str:
        is_extreme = self.aggregate.function in ("min", "max")
        return shown(self.value) if is_extreme else with_commas(self.value)


def headlines(aggregate: Aggregate, value: str) -> dict[str, str]:
    """The SQL for the main numbers of an aggregate, by name, given the SQL for its value."""
    if aggregate.kind is None:
        return {aggregate.name: value}
    names = HEADLINES.get(aggregate.kind, [])
    return {
        aggregate.name if len(names) == 1 else f"{aggregate.name} {name}": (
            NUMBERS[aggregate.kind][name].format(value)
        )
        for name in names
    }


def queries_behind(reading: Reading, aggregate: Aggregate, groups: str) -> list[str]:
    """The page merges once and asks the result. These do both, so each can be run by itself."""
    merged = "(\n" + indent(f"SELECT {aggregate.combined} {groups}", "  ") + ")"
    queries = [query.format(merged) for query in reading.queries]
    if reading.numbers:
        figures = select_list(NUMBERS[reading.kind]).format(aggregate.combined)
        queries.insert(0, f"SELECT {figures}\n{groups}")
    return queries or [f"SELECT sketch_info({aggregate.combined})\n{groups}"]


async def add_figures(database: Any, panel: Panel, groups: str, group_count: int) -> None:
    aggregate = panel.aggregate
    if not aggregate.combines and group_count > 1:
        advice = WHY_NOT_COMBINED.get(aggregate.function, "It cannot be combined.")
        panel.notes.append(f"Each group has its own {aggregate.function}. {advice}")
        return
    sql = f"SELECT {aggregate.combined}, count({quoted(aggregate.name)}) {groups}"
    ((value, with_a_value),) = await ask(database, sql)
    missing = group_count - with_a_value
    if missing > 0:
        panel.notes.append(f"It has no value in {missing:,} of the {group_count:,} groups.")
    if aggregate.kind is None or value is None:
        panel.value = value
        panel.queries.append(f"SELECT {aggregate.combined}\n{groups}")
        return
    panel.reading = reading = await read_sketch(database, value, MOST_LEADERS)
    panel.queries += queries_behind(reading, aggregate, groups)
    info = reading.info
    if reading.leaders and len(reading.leaders) < min(MOST_LEADERS, info["k"], info["items"]):
        panel.notes.append("The other keys are too much alike to be ranked.")


def series_of(panel: Panel) -> dict[str, str]:
    aggregate = panel.aggregate
    if aggregate.kind not in TOP_LISTS:
        return headlines(aggregate, aggregate.combined)
    count_of = TOP_LISTS[aggregate.kind].count_of
    return {
        name: count_of.format(aggregate.combined, literal(leader.key))
        for name, leader in panel.leaders[: len(COLOURS)]
    }


async def add_trend(database: Any, panel: Panel, groups: str, key: Key) -> None:
    series = series_of(panel)
    if not series:
        return
    column = quoted(key.name)
    figures = "".join(f",\n       {sql}" for sql in series.values())
    sql = f"SELECT {column}{figures}\n{groups}\nGROUP BY {column} ORDER BY {column}"
    panel.series, panel.points = list(series), await ask(database, sql)
    drawn = [tuple(row) for row in panel.points if row[0] is not None]
    if len(drawn) > 1:
        panel.trend = draw_trend(key, panel.aggregate.name, panel.series, drawn)
    if panel.trend:
        panel.queries.append(sql)


async def make_panel(
    database: Any, choice: Choice, aggregate: Aggregate, group_count: int, along: Key | None
) -> Panel:
    """A value that an aggregate has refused spoils only its own panel."""
    panel = Panel(aggregate)
    try:
        await add_figures(database, panel, choice.groups(), group_count)
        if along:
            await add_trend(database, panel, choice.groups(), along)
    except sqlite3.Error as error:
        panel.problem = str(error)
    return panel
