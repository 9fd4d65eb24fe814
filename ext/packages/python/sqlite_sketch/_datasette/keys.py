"""A rollup's keys, as the reader of its summary sees and types them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from .drawing import shown
from .sql import number_in

EPOCH = datetime(1970, 1, 1)
DAY, HOUR = timedelta(days=1), timedelta(hours=1)

# What a number can count, by its name in an address.
UNITS = {"days": DAY, "hours": HOUR}
NO_UNIT = "number"

# A key is taken for a time unasked if it has such a name, and its values fall in these years.
NAMES_OF_UNITS = {"days": re.compile("day|date", re.I), "hours": re.compile("hour", re.I)}
LIKELY_YEARS = range(1990, 2100)

DATE = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})(?:[ T]([0-9]{2})(?::00)?)?")


class BadChoice(Exception):
    """Its text is for the reader."""


def moment(count: object, unit: timedelta) -> datetime | None:
    if not isinstance(count, (int, float)) or count % 1:
        return None
    try:
        return EPOCH + count * unit
    except OverflowError:
        return None


@dataclass
class Key:
    name: str
    declared_type: str
    is_first: bool  # so that the rollup's index finds its values
    samples: list[Any] = field(default_factory=list)  # some of its values, none of them NULL
    unit: str = NO_UNIT

    @property
    def holds_numbers(self) -> bool:
        return any(isinstance(value, (int, float)) for value in self.samples)

    @property
    def holds_texts(self) -> bool:
        return any(isinstance(value, str) for value in self.samples)

    @property
    def is_time(self) -> bool:
        is_dated = (isinstance(value, str) and DATE.match(value) for value in self.samples)
        return self.unit in UNITS or any(is_dated)

    def likely_unit(self) -> str:
        for unit, names in NAMES_OF_UNITS.items():
            moments = [moment(value, UNITS[unit]) for value in self.samples]
            if names.search(self.name) and any(at and at.year in LIKELY_YEARS for at in moments):
                return unit
        return NO_UNIT

    def as_date(self, value: object) -> str | None:
        at = moment(value, UNITS[self.unit]) if self.unit in UNITS else None
        if at is None:
            return None
        return at.date().isoformat() if self.unit == "days" else at.isoformat(" ", "minutes")

    def label(self, value: object) -> str:
        return "NULL" if value is None else self.as_date(value) or shown(value)

    def typed(self, value: object) -> str:
        """What the reader would type for a value."""
        return self.as_date(value) or str(value)

    def counts_of_date(self, text: str) -> tuple[int, int] | None:
        """The first and the last value of the key within a date, if the text is one."""
        unit = UNITS.get(self.unit) or UNITS.get(self.likely_unit())
        match = DATE.fullmatch(text.strip())
        if not unit or not match:
            return None
        year, month, day, hour = (int(part or 0) for part in match.groups())
        try:
            start = datetime(year, month, day, hour) - EPOCH
        except ValueError as error:
            raise BadChoice(f"{shown(text)} is not a date: {error}.") from None
        return start // unit, (start if match[4] else start + DAY - HOUR) // unit

    def span_of(self, text: str) -> tuple[object, object]:
        """The first and the last value that a text of the reader's stands for."""
        dated, number = self.counts_of_date(text), number_in(text)
        if dated:
            return dated
        if self.holds_numbers and number is not None:
            return number, number
        # SQLite would put the text after every number, and answer with all groups or with none.
        if self.holds_numbers and not self.holds_texts:
            wanted = "a date such as 2026-12-01, or a number" if self.unit in UNITS else "a number"
            raise BadChoice(f"{self.name} needs {wanted}, and not “{shown(text)}”.")
        return text, text
