"""The page that sums up a range of a rollup, and its CSV files."""

from __future__ import annotations

from dataclasses import astuple, dataclass, field
from typing import Any, Iterator, Sequence
from urllib.parse import parse_qsl

from .api import QUERY_FAILURES, QueryInterrupted, ask, datasette_api, explained, page_url
from .breakdown import Breakdown, break_down
from .choice import Choice, read_choice
from .drawing import shown
from .export import csv_file, figures_in
from .keys import BadChoice, Key
from .panel import Panel, make_panel
from .permissions import may_run_sql, permitted_table
from .rollup import read_rollup, sample_keys
from .schema import ROLLUP_MODULE, module_of
from .sql import quoted

MOST_POINTS = 5000


@dataclass
class Summary:
    choice: Choice
    group_count: int = 0
    extent: Sequence[Any] = ()  # the least and the greatest value of the key, among those groups
    has_too_many_points: bool = False
    panels: list[Panel] = field(default_factory=list)
    breakdown: Breakdown | None = None


async def sum_up(database: Any, summary: Summary) -> None:
    choice, key = summary.choice, summary.choice.along
    along = quoted(key.name) if key else "NULL"
    sql = f"SELECT count(*), count(DISTINCT {along}), min({along}), max({along}) {choice.groups()}"
    ((summary.group_count, point_count, *summary.extent),) = await ask(database, sql)
    if summary.group_count == 0:
        return
    summary.has_too_many_points = point_count > MOST_POINTS
    drawn_along = None if summary.has_too_many_points else key
    for aggregate in choice.rollup.aggregates:
        panel = await make_panel(database, choice, aggregate, summary.group_count, drawn_along)
        summary.panels.append(panel)
    if choice.by:
        readable = [panel.aggregate for panel in summary.panels if not panel.problem]
        is_whole = choice.option("_csv") == "breakdown"
        summary.breakdown = await break_down(database, choice, choice.by, readable, is_whole)


def figure_rows(panel: Panel) -> Iterator[Sequence[object]]:
    name, reading = panel.aggregate.name, panel.reading
    if reading is None:
        yield name, panel.aggregate.function, None, panel.value, None, None, None
    elif reading.leaders:
        for rank, leader in enumerate(reading.leaders, 1):
            yield (name, f"top {rank}", *astuple(leader))
    else:
        for figure, value in figures_in(reading).items():
            yield name, figure, None, value, None, None, None


def figures_file(name: str, panels: list[Panel]) -> Any:
    headings = ["column", "figure", "key", "value", "lower", "upper", "complete"]
    return csv_file(name, headings, (row for panel in panels for row in figure_rows(panel)))


def trends_file(name: str, key: Key, panels: list[Panel]) -> Any:
    """Rows may arrive between two queries, so the panels need not have the same points."""
    headings = [key.name]
    rows: dict[object, dict[int, object]] = {}
    for panel in panels:
        for at, *values in panel.points:
            row = rows.setdefault(at, {0: key.as_date(at) or at})
            row.update(enumerate(values, len(headings)))
        prefix = f"{panel.aggregate.name} " if panel.leaders else ""
        headings += [prefix + series for series in panel.series]
    columns = range(len(headings))
    return csv_file(name, headings, ([row.get(at) for at in columns] for row in rows.values()))


def breakdown_file(name: str, breakdown: Breakdown) -> Any:
    rows = [[breakdown.key.as_date(at) or at, *values] for at, *values in breakdown.rows]
    return csv_file(name, [column.heading for column in breakdown.columns], rows)


def file_of(summary: Summary, part: str) -> Any:
    key, name = summary.choice.along, f"{summary.choice.rollup.name}-{part}"
    for panel in summary.panels:
        if panel.problem:
            raise BadChoice(panel.problem)
    if part == "figures":
        return figures_file(name, summary.panels)
    if part == "trends" and key and not summary.has_too_many_points:
        return trends_file(name, key, summary.panels)
    if part == "breakdown" and summary.breakdown:
        return breakdown_file(name, summary.breakdown)
    raise BadChoice(
        f"This page has no CSV file of “{shown(part)}”. There are figures, trends where it draws "
        "them, and a breakdown where it has one."
    )


async def summary_page(datasette: Any, request: Any) -> Any:
    database, table = await permitted_table(datasette, request)
    if await module_of(database, table) != ROLLUP_MODULE:
        raise datasette_api.NotFound("This table is not a rollup")
    context: dict[str, object] = {
        "database": database.name,
        "table": table,
        "page_url": page_url(datasette, "sketch-rollup", database.name, table),
        "may_run_sql": await may_run_sql(datasette, request.actor, database),
    }
    try:
        context["rollup"] = rollup = await read_rollup(database, table)
        await sample_keys(database, rollup)
        context["choice"] = choice = Choice(rollup)
        read_choice(choice, parse_qsl(request.query_string, keep_blank_values=True))
        summary = Summary(choice)
        await sum_up(database, summary)
        if choice.option("_csv"):
            return file_of(summary, choice.option("_csv"))
        context["summary"] = summary
    except BadChoice as error:
        context["problem"] = str(error)
    except QUERY_FAILURES as failure:
        is_slow = isinstance(failure, QueryInterrupted)
        advice = " Or choose a shorter range, or refresh the rollup." if is_slow else ""
        context["problem"] = explained(datasette, failure) + advice
    page = await datasette.render_template("sketch_rollup.html", context, request=request)
    return datasette_api.Response.html(page, status=400 if "problem" in context else 200)
