"""What the address of a rollup's summary asks for. The names follow Datasette's own:

    ?_along=day&day__gte=2026-12-01&day__lte=2026-12-30&day__unit=days&country=DE&country=NL
     &_by=browser&_sort_desc=visitors
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Sequence
from urllib.parse import urlencode

from .drawing import shown
from .keys import NO_UNIT, UNITS, BadChoice, Key
from .rollup import Rollup
from .sql import literal, quoted, spellings

OPTIONS = ("_along", "_by", "_sort", "_sort_desc", "_csv")
KEY_FIELDS = ("gte", "lte", "exact", "unit")
RECENT_VALUES = 30


@dataclass
class Choice:
    rollup: Rollup
    # The texts that were given, under their full names. One that was left blank has none.
    fields: dict[str, list[str]] = field(default_factory=dict)

    def option(self, name: str) -> str:
        return (self.fields.get(name) or [""])[-1]

    def texts(self, key: Key, part: str) -> list[str]:
        return self.fields.get(f"{key.name}__{part}", [])

    @property
    def along(self) -> Key | None:
        """The key of the range, and of the trends."""
        keys = self.rollup.keys
        return keys.get(self.option("_along")) or next(iter(keys.values()), None)

    @property
    def by(self) -> Key | None:
        return self.rollup.keys.get(self.option("_by"))

    def query_string(self, changes: dict[str, str | None]) -> str:
        """The same choice, with some fields changed, or left out."""
        pairs = [
            (name, text)
            for name, texts in self.fields.items()
            if name not in changes
            for text in texts or [""]
            if text or name.endswith("__gte")
        ]
        pairs += [(name, text) for name, text in changes.items() if text is not None]
        return "?" + urlencode(pairs)

    def groups(self) -> str:
        """The chosen groups, as the FROM and WHERE of a query."""
        conditions = [each for key in self.rollup.keys.values() for each in self.conditions_on(key)]
        where = "\nWHERE " + " AND ".join(conditions) if conditions else ""
        return f"FROM {quoted(self.rollup.name)}{where}"

    def conditions_on(self, key: Key) -> list[str]:
        column = quoted(key.name)
        firsts = [key.span_of(text)[0] for text in self.texts(key, "gte")]
        lasts = [key.span_of(text)[1] for text in self.texts(key, "lte")]
        conditions = [f"{column} >= {literal(first)}" for first in firsts]
        conditions += [f"{column} <= {literal(last)}" for last in lasts]
        values = [value for text in self.texts(key, "exact") for value in values_of(key, text)]
        if values:
            conditions.append(f"{column} IN ({', '.join(map(literal, values))})")
        return conditions


def values_of(key: Key, text: str) -> Sequence[object]:
    dated = key.counts_of_date(text)
    if dated:
        return range(dated[0], dated[1] + 1)
    return spellings(text, key.declared_type)


def full_name(rollup: Rollup, name: str) -> str:
    key, _, part = name.rpartition("__")
    if name in OPTIONS or (key in rollup.keys and part in KEY_FIELDS):
        return name
    if name in rollup.keys:
        return f"{name}__exact"
    raise no_such_key(rollup, key or name if part in KEY_FIELDS else name)


def no_such_key(rollup: Rollup, name: str) -> BadChoice:
    keys = f"Its keys are: {', '.join(rollup.keys)}." if rollup.keys else "It has no keys."
    return BadChoice(f"“{shown(name)}” is not a key of this rollup. {keys}")


def start_with_recent(choice: Choice) -> None:
    """Years of history would not fit the time limit. A start that was left blank asks for them."""
    key = choice.along
    if not key or not key.is_first or not key.is_time or len(key.samples) <= RECENT_VALUES:
        return
    if not any(f"{key.name}__{part}" in choice.fields for part in ("gte", "lte", "exact")):
        choice.fields[f"{key.name}__gte"] = [key.typed(key.samples[RECENT_VALUES - 1])]


def read_choice(choice: Choice, arguments: list[tuple[str, str]]) -> None:
    """Fills in the choice, as far as it makes sense, so that the form can show it for mending."""
    rollup = choice.rollup
    for name, text in arguments:
        texts = choice.fields.setdefault(full_name(rollup, name), [])
        if text:
            texts.append(text)
    for option in ("_along", "_by"):
        if choice.option(option) and choice.option(option) not in rollup.keys:
            raise no_such_key(rollup, choice.option(option))
    for key in rollup.keys.values():
        for unit in choice.texts(key, "unit"):
            if unit != NO_UNIT and unit not in UNITS:
                raise BadChoice(f"A unit is days, hours or number, and not “{shown(unit)}”.")
            key.unit = unit
    start_with_recent(choice)
