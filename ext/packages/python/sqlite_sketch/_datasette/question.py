"""Asks a live table about a value, as in /site/seen?value=17.

An address has no types, and to a sketch 17 is not '17'. Datasette would ask only about the text,
and a filter would deny a number that it holds. So the question is set aside before Datasette sees
it, under a name that Datasette ignores, and is then asked in both spellings.
"""

from __future__ import annotations

import re
from typing import Any
from urllib.parse import parse_qsl, urlencode

from .api import ask, tilde_decode
from .drawing import shown
from .schema import LIVE_MODULES, module_of
from .sql import literal, quoted, spellings

SET_ASIDE = "_value"
TABLE_PATH = re.compile(r"/([^/.]+)/([^/.]+)(\.\w+)?$")

FILTERS = ("bf", "cf", "mf", "qf", "cbf")
COUNTED_AS = {"cms": "at most", "topk": "at most", "cs": "about"}


def asked_by(name: str, text: str) -> list[str]:
    """The values that one argument asks about. A list in JSON has its types, and stays as it is."""
    if name in ("value", "value__exact"):
        return [text]
    if name == "value__in" and not text.startswith("["):
        return [value.strip() for value in text.split(",")]
    return []


async def is_for_live_table(datasette: Any, scope: dict[str, Any]) -> bool:
    path = scope["raw_path"].decode("latin-1") if scope.get("raw_path") else scope["path"]
    match = TABLE_PATH.search(path.partition("?")[0])
    if not match:
        return False
    try:
        database = datasette.get_database(route=tilde_decode(match[1]))
    except KeyError:
        return False
    return await module_of(database, tilde_decode(match[2])) in LIVE_MODULES


async def set_aside(datasette: Any, scope: dict[str, Any]) -> dict[str, Any]:
    """An ASGI request, with any question to a live table renamed."""
    query = scope.get("query_string", b"").decode("latin-1")
    arguments = parse_qsl(query, keep_blank_values=True)
    if not any(asked_by(*argument) for argument in arguments):
        return scope
    if not await is_for_live_table(datasette, scope):
        return scope
    renamed = []
    for name, text in arguments:
        renamed += [(SET_ASIDE, value) for value in asked_by(name, text)] or [(name, text)]
    return {**scope, "query_string": urlencode(renamed).encode()}


def condition_for(table: str, keys: list[str], questions: list[list[object]]) -> str:
    """Gives one row for each group and question, in the spelling that has the higher estimate."""
    lists = [", ".join(map(literal, values)) for values in questions]
    asks_all = f"value IN ({', '.join(lists)})"
    if all(len(values) == 1 for values in questions):
        return asks_all
    other = quoted(f"other {table}")
    same_group = "".join(
        f"{other}.{quoted(key)} IS {quoted(table)}.{quoted(key)} AND " for key in keys
    )
    best = [
        f"value IS (SELECT value FROM {quoted(table)} AS {other} WHERE {same_group}"
        f"value IN ({values}) ORDER BY abs(estimate) DESC LIMIT 1)"
        for values in lists
    ]
    return f"{asks_all} AND ({' OR '.join(best)})"


def in_words(module: str, value: str, has_keys: bool, groups: int, total: int) -> str:
    """The answer over the whole table, from the groups whose estimate is not 0."""
    where = f", in {groups:,} group{'' if groups == 1 else 's'}" if has_keys and groups else ""
    if module == "quantile":
        return f"About {total:,} of the values are at most {value}{where}."
    if module in FILTERS:
        if groups == 0:
            return f"No: {value} is not in this filter."
        return f"Yes: {value} is probably in this filter{where}."
    times = "once" if total == 1 else f"{total:,} times"
    return f"{value} was counted {COUNTED_AS[module]} {times}{where}."


async def add_to_page(
    database: Any, table: str, module: str, types: dict[str, str], request: Any, additions: Any
) -> None:
    asked = request.args.getlist(SET_ASIDE)
    if module != "hll":
        additions.extra_context.update(asked_values=asked, answers=[], can_ask=True)
    if not asked:
        return
    names = list(types)
    keys = names[: names.index("estimate")]
    questions = [spellings(text, types["value"]) for text in asked]
    additions.where_clauses.append(condition_for(table, keys, questions))
    additions.human_descriptions.append("value = " + " or ".join(f'"{text}"' for text in asked))
    if request.url_vars.get("format"):
        return
    for text, values in zip(asked, questions):
        sql = f"""SELECT count(*), coalesce(sum(estimate), 0) FROM {quoted(table)}
                  WHERE {condition_for(table, keys, [values])} AND estimate <> 0"""
        ((groups, total),) = await ask(database, sql)
        answer = in_words(module, f"“{shown(text)}”", bool(keys), groups, total)
        additions.extra_context["answers"].append(answer)
