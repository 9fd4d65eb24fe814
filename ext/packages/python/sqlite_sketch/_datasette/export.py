"""CSV files of figures, where Datasette's own would have links to BLOBs."""

from __future__ import annotations

import csv
import io
import sqlite3
from typing import Any, Iterable, Sequence

from .api import BadRequest, QueryInterrupted, datasette_api, explained, tilde_encode
from .cells import TOP_VALUES
from .figures import TOP_LISTS, Reading, is_sketch, read_sketch


def csv_file(name: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Any:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(headings)
    for row in rows:
        writer.writerow([cell.hex() if isinstance(cell, bytes) else cell for cell in row])
    return datasette_api.Response(
        text.getvalue(),
        content_type="text/csv; charset=utf-8",
        headers={"content-disposition": f'attachment; filename="{tilde_encode(name)}.csv"'},
    )


def figures_in(reading: Reading) -> dict[str, object]:
    if reading.numbers:
        return reading.numbers
    if reading.kind not in TOP_LISTS:
        return {name: value for name, value in reading.info.items() if name != "format"}
    return {
        f"{rank} {name}": value
        for rank, leader in enumerate(reading.leaders, 1)
        for name, value in vars(leader).items()
    }


async def parts_of(database: Any, cell: object) -> dict[str, object]:
    """What a cell becomes, by the ends of the headings."""
    if not isinstance(cell, bytes) or not is_sketch(cell):
        return {} if cell is None else {"": cell}
    try:
        figures = figures_in(await read_sketch(database, cell, TOP_VALUES))
    except sqlite3.Error as error:
        figures = {"problem": str(error)}
    return {f" {name}": value for name, value in figures.items()}


def has_figures(rows: Any) -> bool:
    return any(is_sketch(cell) for row in rows for cell in row)


async def figures_file(
    datasette: Any, database: str, table: str | None, columns: list[str], rows: Any
) -> Any:
    """The rows of one of Datasette's pages, with a column for each figure of a sketch."""
    source = datasette.get_database(database)
    try:
        expanded = [[await parts_of(source, cell) for cell in row] for row in rows]
    except QueryInterrupted as failure:
        raise BadRequest(explained(datasette, failure)) from None
    layout = [
        (index, ending)
        for index in range(len(columns))
        for ending in dict.fromkeys(ending for row in expanded for ending in row[index]) or [""]
    ]
    return csv_file(
        table or database,
        [columns[index] + ending for index, ending in layout],
        ([row[index].get(ending) for index, ending in layout] for row in expanded),
    )
