"""What a rollup has: its keys, its aggregates and how each combines, and its state."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from typing import Any

from .api import QueryInterrupted, ask
from .keys import Key
from .schema import column_types
from .sql import quoted

# What combines the values that several groups have for a plain aggregate.
COMBINED_BY = {"count": "sum", "sum": "sum", "total": "total", "min": "min", "max": "max"}
SKETCH_FUNCTION = re.compile("(.+)_(build|build_weighted|merge)")

SAMPLED_VALUES = 50
SAMPLING_MS = 50


@dataclass(frozen=True)
class Aggregate:
    name: str
    function: str

    @property
    def kind(self) -> str | None:
        """That of its sketches, if it stores any."""
        match = SKETCH_FUNCTION.fullmatch(self.function)
        return match[1] if match else None

    @property
    def combines(self) -> bool:
        """False of avg, and of the final answers such as hll_count."""
        return self.kind is not None or self.function in COMBINED_BY

    @property
    def combined(self) -> str:
        """Its value over several groups, as SQL. One that does not combine has it for one only."""
        column = quoted(self.name)
        if not self.combines:
            return f"CASE WHEN count(*) = 1 THEN max({column}) END"
        function = f"{self.kind}_merge" if self.kind else COMBINED_BY[self.function]
        return f"{function}({column})"


@dataclass
class Rollup:
    name: str
    keys: dict[str, Key]
    aggregates: list[Aggregate]
    state: Any  # its row of sketch_rollups


async def sample(database: Any, table: str, key: Key) -> list[Any]:
    """Some of a key's values. The first key gives its highest, in order."""
    column = quoted(key.name)
    values = f"SELECT DISTINCT {column} FROM {quoted(table)} WHERE {column} IS NOT NULL"
    if key.is_first:
        rows = await ask(database, f"{values} ORDER BY {column} DESC LIMIT {SAMPLED_VALUES}")
        return [value for value, in rows]
    try:
        rows = await ask(database, f"{values} LIMIT {SAMPLED_VALUES}", ms=SAMPLING_MS)
    except QueryInterrupted:
        rows = await ask(database, f"{values} LIMIT 1")
    return [value for value, in rows]


async def read_rollup(database: Any, table: str) -> Rollup:
    """It has no columns if it is too broken to say. Its keys have no samples yet."""
    sql = """SELECT follow, pending, horizon_key, horizon, problem, aggregates
             FROM sketch_rollups(:table) WHERE schema = 'main'"""
    (state,) = await ask(database, sql, {"table": table})
    rollup = Rollup(table, {}, [], state)
    if state["aggregates"] is None:
        return rollup
    types = await column_types(database, table)
    for (name, declared_type), function in zip(types.items(), json.loads(state["aggregates"])):
        if function:
            rollup.aggregates.append(Aggregate(name, function))
        else:
            rollup.keys[name] = Key(name, declared_type, is_first=not rollup.keys)
    return rollup


async def sample_keys(database: Any, rollup: Rollup) -> None:
    for key in rollup.keys.values():
        key.samples = await sample(database, rollup.name, key)
        key.unit = key.likely_unit()
