"""A rollup's figures for each value of one key, over the chosen groups."""

from __future__ import annotations

from dataclasses import dataclass
from textwrap import indent
from typing import Any, Callable

from .api import ask
from .choice import Choice
from .drawing import rounded, shown, shown_apart, with_commas
from .figures import TOP_LISTS
from .keys import BadChoice, Key
from .panel import headlines
from .rollup import Aggregate
from .sql import quoted

MOST_ROWS = 100


@dataclass(frozen=True)
class Column:
    heading: str
    sql: str
    as_text: Callable[[object], str]
    combines: bool = True


@dataclass
class Breakdown:
    key: Key
    columns: list[Column]  # the key's is the first
    sorted_by: str
    is_descending: bool
    sql: str
    rows: list[Any]

    @property
    def shown_rows(self) -> list[tuple[Any, str, list[str]]]:
        """Each has the key's value, its label, and the figures."""
        rows = self.rows[:MOST_ROWS]
        labels = shown_apart([row[0] for row in rows])
        return [
            (row[0], self.key.as_date(row[0]) or label, [
                column.as_text(value) if value is not None or column.combines else "not combined"
                for column, value in zip(self.columns[1:], tuple(row)[1:])
            ])
            for row, label in zip(rows, labels)
        ]

    @property
    def is_cut(self) -> bool:
        return len(self.rows) > MOST_ROWS


def columns_of(aggregate: Aggregate) -> list[Column]:
    value = f"merged.{quoted(aggregate.name)}"
    if aggregate.kind in TOP_LISTS:
        top = TOP_LISTS[aggregate.kind]
        stands_out = top.stands_out.format(floor=f"json_extract(sketch_info({value}), '$.floor')")
        sql = f"(SELECT {top.key} FROM {top.items}({value}, 1) WHERE {stands_out})"
        return [Column(f"{aggregate.name} leader", sql, shown)]
    as_text = {"min": shown, "max": shown, "avg": rounded, "quantile": rounded}.get(
        aggregate.kind or aggregate.function, with_commas
    )
    figures = headlines(aggregate, value).items()
    return [Column(name, sql, as_text, aggregate.combines) for name, sql in figures]


def order_of(choice: Choice, columns: list[Column]) -> tuple[str, bool]:
    """The heading to sort by, and whether from the top. By default it is the first figure's."""
    headings = [column.heading for column in columns]
    first = next((column for column in columns[1:] if column.combines), columns[0])
    asked = choice.option("_sort_desc") or choice.option("_sort")
    if asked and asked not in headings:
        raise BadChoice(f"It cannot sort by “{shown(asked)}”, but by: {', '.join(headings)}.")
    return asked or first.heading, bool(choice.option("_sort_desc")) or not asked


async def break_down(
    database: Any, choice: Choice, key: Key, aggregates: list[Aggregate], is_whole: bool
) -> Breakdown:
    name = quoted(key.name)
    columns = [Column(key.name, f"merged.{name}", shown)]
    columns += [column for aggregate in aggregates for column in columns_of(aggregate)]
    headings = [column.heading for column in columns]
    sorted_by, is_descending = order_of(choice, columns)

    merges = "".join(f",\n       {each.combined} AS {quoted(each.name)}" for each in aggregates)
    merged = f"SELECT {name}{merges}\n{choice.groups()}\nGROUP BY {name}"
    figures = ",\n       ".join(f"{column.sql} AS {quoted(column.heading)}" for column in columns)
    order = f"{headings.index(sorted_by) + 1}{' DESC' if is_descending else ''}"
    sql = f"SELECT {figures}\nFROM (\n{indent(merged, '  ')}) AS merged\nORDER BY {order}, 1"
    rows = await ask(database, sql if is_whole else f"{sql} LIMIT {MOST_ROWS + 1}")
    return Breakdown(key, columns, sorted_by, is_descending, sql, rows)
