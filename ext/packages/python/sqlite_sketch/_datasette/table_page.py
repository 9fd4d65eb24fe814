"""Keeps Datasette's own page for a table from giving wrong rows, and adds to that page."""

from __future__ import annotations

import json
import sqlite3
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Iterator

from . import question
from .api import QUERY_FAILURES, BadRequest, QueryInterrupted
from .api import ask, explained, filters, page_url, utilities
from .figures import MAGIC
from .schema import LIVE_MODULES, ROLLUP_MODULE, column_types, module_of
from .sql import converts_nothing, literal, number_in, quoted

# Datasette's names for the conditions of a filter.
EQUALITIES = ("exact", "not", "in", "notin")
RANGES = ("gt", "gte", "lt", "lte")
NULL_TESTS = ("isnull", "notnull", "isblank", "notblank")

SAMPLED_VALUES = 20
GLANCE_MS = 25


@dataclass
class Request:
    """What one hook has learnt, for others that Datasette calls later in the same request."""

    metadata: dict[str, Any] = field(default_factory=dict)
    exported_view: str | None = None  # whose next rows go into a CSV file


REQUEST: ContextVar[Request] = ContextVar("request")


@contextmanager
def one_request() -> Iterator[None]:
    token = REQUEST.set(Request())
    try:
        yield
    finally:
        REQUEST.reset(token)


def this_request() -> Request:
    return REQUEST.get(Request())


def metadata() -> dict[str, Any]:
    """Only this request sees it, so it tells nobody of a private table."""
    return this_request().metadata


def filters_in(request: Any) -> list[tuple[str, str]]:
    """In the order in which Datasette numbers their parameters."""
    keys = [key for key in request.args if not key.startswith("_") or "__" in key]
    return sorted((key, value) for key in keys for value in request.args.getlist(key))


def faceted_column(facet: str) -> str:
    """A facet is a column's name, or JSON that has one."""
    try:
        settings = json.loads(facet) if facet.startswith("{") else {}
    except ValueError:
        return facet
    return str(settings.get("column", settings.get("simple", facet)))


def compared_columns(request: Any) -> set[str]:
    """Those that the request sorts, filters or facets by, in lower case."""
    selections = filters.Filters(filters_in(request)).selections()
    names = [column for column, lookup, _ in selections if lookup not in NULL_TESTS]
    for key in request.args:
        if key in ("_sort", "_sort_desc"):
            names += request.args.getlist(key)
        elif key in ("_facet", "_facet_array", "_facet_date"):
            names += map(faceted_column, request.args.getlist(key))
    return {name.lower() for name in names}


async def find_sketches(database: Any, table: str, columns: list[str], ms: int | None) -> list[str]:
    """As far as that can be told in time. A view may be quick only with the page's filters."""
    found = []
    for column in columns:
        sql = f"""SELECT 1 FROM (SELECT {quoted(column)} AS cell FROM {quoted(table)}
                                 WHERE {quoted(column)} IS NOT NULL LIMIT {SAMPLED_VALUES})
                  WHERE substr(cell, 1, {len(MAGIC)}) = {literal(MAGIC)} LIMIT 1"""
        try:
            found += [column] if await ask(database, sql, ms=ms) else []
        except QueryInterrupted:
            break
        except sqlite3.Error:
            continue  # the page's own query will say why, if it matters
    return found


async def refuse_comparing(database: Any, table: str, candidates: list[str], request: Any) -> None:
    """SQLite would compare a sketch's bytes, and not the figure that its cell shows."""
    compared = compared_columns(request)
    suspects = [column for column in candidates if column.lower() in compared]
    for column in await find_sketches(database, table, suspects, None):
        raise BadRequest(
            f"The column {column} holds sketches, so it cannot sort, filter or facet. Write a "
            f"query with the figure that you mean, such as hll_estimate({quoted(column)}). "
            "A rollup's summary page sorts by any figure."
        )


async def holds(database: Any, table: str, condition: str) -> bool:
    return bool(await ask(database, f"SELECT 1 FROM {quoted(table)} WHERE {condition} LIMIT 1"))


async def means_a_number(database: Any, table: str, column: str, lookup: str, text: str) -> bool:
    """Every number sorts before every text."""
    if lookup in EQUALITIES:
        return not await holds(database, table, f"{quoted(column)} = {literal(text)}")
    return lookup in RANGES and await holds(database, table, f"{quoted(column)} < ''")


async def numeric_parameters(
    database: Any, table: str, types: dict[str, str], request: Any
) -> dict[str, object]:
    """The parameters of a page's filters that must be numbers.

    Datasette binds them as text. A column such as `max(ms)` has no affinity that would convert
    them, so ?slowest=7 would match nothing.
    """
    numbers: dict[str, object] = {}
    position = 0
    for pair in filters_in(request):
        condition = filters.Filters([pair])
        ((column, lookup, _),) = condition.selections()
        is_untyped = column in types and converts_nothing(types[column])
        for value in condition.build_where_clauses(table)[1].values():
            number = number_in(value) if is_untyped and isinstance(value, str) else None
            if number is not None and await means_a_number(database, table, column, lookup, value):
                numbers[f"p{position}"] = number
            position += 1
    return numbers


def offer_only_comparable(database: Any, table: str, comparable: list[str]) -> None:
    tables = {table: {"sortable_columns": comparable}}
    this_request().metadata = {"databases": {database.name: {"tables": tables}}}


def templates_around_rows(database: Any, table: str) -> dict[str, list[str]]:
    """Ours takes the place of the template of the rows, and then includes that."""
    names = f"{utilities.to_css_class(database.name)}-{utilities.to_css_class(table)}"
    return {
        "custom_table_templates": ["sketch_table.html"],
        "row_templates": [f"_table-{names}.html", f"_table-table-{names}.html", "_table.html"],
    }


async def prepare(datasette: Any, database: Any, table: str, request: Any) -> object:
    """The conditions, parameters and template variables to add to the page of any table or view."""
    module = await module_of(database, table)
    types = await column_types(database, table)
    columns = await database.table_columns(table)
    candidates = [column for column in columns if converts_nothing(types[column])]
    additions = filters.FilterArguments([])
    await refuse_comparing(database, table, candidates, request)
    try:
        if module:
            additions.params.update(await numeric_parameters(database, table, types, request))
        if module in LIVE_MODULES:
            await question.add_to_page(database, table, module, types, request, additions)
    except QUERY_FAILURES as failure:
        raise BadRequest(explained(datasette, failure)) from None

    file_format = request.url_vars.get("format")
    if file_format == "csv" and await database.get_view_definition(table):
        this_request().exported_view = table
    sketches = [] if file_format else await find_sketches(database, table, candidates, GLANCE_MS)
    if sketches:
        comparable = [column for column in columns if column not in sketches]
        offer_only_comparable(database, table, comparable)
        additions.extra_context.update(filter_columns=comparable, sketch_columns=sketches)
    if module == ROLLUP_MODULE:
        url = page_url(datasette, "sketch-rollup", database.name, table)
        additions.extra_context.update(summary_url=url)
    if module or sketches:
        additions.extra_context.update(templates_around_rows(database, table))
    return additions
