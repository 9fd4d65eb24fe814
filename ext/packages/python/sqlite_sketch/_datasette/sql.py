"""Puts names and values into SQL, and reads the texts of an address as SQLite would."""

from __future__ import annotations

import math
import re

from .api import utilities

# What a numeric column would convert. SQLite allows spaces around it, and no hex.
NUMBER = re.compile(r"\s*[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?\s*", re.ASCII)
INTEGER = re.compile(r"\s*[-+]?[0-9]{1,19}\s*", re.ASCII)

# Keywords that cannot be a bare name, and that Datasette's list lacks.
NEWER_KEYWORDS = ("nothing", "returning")


def quoted(name: str) -> str:
    """A name as it must be written. A plain one stays plain, since people read this SQL."""
    is_plain = name.isascii() and name.isidentifier() and name.lower() not in NEWER_KEYWORDS
    if is_plain and utilities.escape_sqlite(name) == name:
        return name
    return '"' + name.replace('"', '""') + '"'


def literal(value: object) -> str:
    if isinstance(value, bytes):
        return f"x'{value.hex()}'"
    if isinstance(value, str):
        if "\0" in value:
            return f"CAST({literal(value.encode())} AS TEXT)"
        return "'" + value.replace("'", "''") + "'"
    if isinstance(value, float) and math.isinf(value):
        return "9e999" if value > 0 else "-9e999"
    return repr(value)


def number_in(text: str) -> int | float | None:
    """The number that a text spells, or None."""
    if INTEGER.fullmatch(text) and -(2**63) <= int(text) < 2**63:
        return int(text)
    return float(text) if NUMBER.fullmatch(text) else None


def converts_nothing(declared_type: str) -> bool:
    """Whether such a column has no affinity, so that 17 and '17' are different values in it."""
    return declared_type.upper() in ("", "BLOB", "ANY")


def spellings(text: str, declared_type: str) -> list[object]:
    """The values of a column that a text from an address may stand for."""
    number = number_in(text) if converts_nothing(declared_type) else None
    return [text] if number is None else [text, number]
