"""Draws figures along a key, as a line chart in SVG."""

from __future__ import annotations

import math
from datetime import datetime
from typing import Any, Sequence

from markupsafe import Markup

from .drawing import BAR_COLOUR, with_commas
from .keys import DATE, EPOCH, Key

WIDTH, HEIGHT = 360, 150
LEFT, RIGHT, TOP, BOTTOM = 46, 352, 22, 118  # the edges of the plot
COLOURS = (BAR_COLOUR, "#d9822b", "#3d9970")
MOST_DOTS = 100
SHORT_LABEL, LONGEST_LABEL = 12, 20

TEXT = Markup('<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>')
LINE = Markup('<polyline points="{}" fill="none" stroke="{}"/>')
DOT = Markup('<circle cx="{:.1f}" cy="{:.1f}" r="2" fill="{}"><title>{}</title></circle>')
LEGEND_ENTRY = Markup('<span><span style="color:{}">●</span> {}</span> ')
CHART = Markup(
    f'<svg class="trend" role="img" aria-label="{{}} along {{}}" viewBox="0 0 {WIDTH} {HEIGHT}" '
    'font-size="11" fill="#555" stroke-width="1.5">{}</svg><div class="legend">{}</div>'
)


def is_finite(value: object) -> bool:
    return isinstance(value, (int, float)) and math.isfinite(value)


def places_of(values: Sequence[Any]) -> list[float]:
    """Numbers and dates are to scale, so that a missing day shows. Others are evenly spaced."""
    if all(is_finite(value) for value in values):
        return list(values)
    dates = [DATE.fullmatch(value) if isinstance(value, str) else None for value in values]
    try:
        parts = [[int(part or 0) for part in date.groups()] for date in dates if date]
        moments = [datetime(year, month, day, hour) for year, month, day, hour in parts]
    except ValueError:
        moments = []
    if len(moments) == len(values):
        return [(moment - EPOCH).total_seconds() for moment in moments]
    return list(range(len(values)))


def ticks_for(values: Sequence[float]) -> list[float]:
    """Round numbers that span the values, and 0."""
    low, high = min(0, *values), max(0, *values)
    rough_step = high / 3 - low / 3
    if not 1e-300 < rough_step < 1e300:
        return [low, high if high > low else 1]
    power = 10.0 ** math.floor(math.log10(rough_step))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= rough_step)
    if all(isinstance(value, int) for value in values):
        step = max(step, 1)
    return [step * count for count in range(math.floor(low / step), math.ceil(high / step) + 1)]


def tick_label(value: float) -> str:
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if size <= abs(value) < 1e12:
            return f"{value / size:.4g}{letter}"
    return f"{value:.4g}"


def scaled(value: float, low: float, high: float, start: float, end: float) -> float:
    share = (value / 2 - low / 2) / (high / 2 - low / 2) if high / 2 > low / 2 else 0.5
    return start + share * (end - start)


def vertical_axis(name: str, ticks: list[float]) -> Markup:
    drawn = TEXT.format(0, 9, "start", name)
    for tick in ticks:
        y = scaled(tick, ticks[0], ticks[-1], BOTTOM, TOP)
        drawn += Markup('<path d="M{} {:.1f}H{}" stroke="#e3e8ef"/>').format(LEFT, y, RIGHT)
        drawn += TEXT.format(LEFT - 5, y + 3, "end", tick_label(tick))
    return drawn


def horizontal_axis(key: Key, keys: Sequence[object], xs: list[float]) -> Markup:
    """Labels the first point, the last, and one in the middle if there is one."""
    drawn = TEXT.format((LEFT + RIGHT) / 2, HEIGHT - 3, "middle", key.name)
    anchors = {0: "start", len(keys) - 1: "end"} if len(keys) > 1 else {0: "middle"}
    middle = min(range(len(xs)), key=lambda index: abs(xs[index] - (LEFT + RIGHT) / 2))
    has_room = all(len(key.label(keys[index])) <= SHORT_LABEL for index in (0, middle, -1))
    if has_room and abs(xs[middle] - (LEFT + RIGHT) / 2) < 15:
        anchors[middle] = "middle"
    for index, anchor in anchors.items():
        label = key.label(keys[index])
        label = label if len(label) <= LONGEST_LABEL else label[: LONGEST_LABEL - 1] + "…"
        drawn += Markup('<path d="M{:.1f} {}v4" stroke="#999"/>').format(xs[index], BOTTOM)
        drawn += TEXT.format(xs[index], BOTTOM + 15, anchor, label)
    return drawn


def runs_of(xs: list[float], values: Sequence[Any]) -> list[list[int]]:
    """The points that one stroke joins. It stops at a missing value, and at a gap in the key."""
    steps = sorted(right - left for left, right in zip(xs, xs[1:]))
    widest = 1.5 * steps[(len(steps) - 1) // 2] if steps else 0
    runs: list[list[int]] = []
    for index in (index for index, value in enumerate(values) if is_finite(value)):
        if runs and runs[-1][-1] == index - 1 and xs[index] - xs[index - 1] <= widest:
            runs[-1].append(index)
        else:
            runs.append([index])
    return runs


def draw_trend(key: Key, name: str, series: Sequence[str], rows: Sequence[Sequence[Any]]) -> Markup:
    """Each row has a value of the key, and then one for each series. Empty if none is a number."""
    numbers = [value for row in rows for value in row[1:] if is_finite(value)]
    if not numbers:
        return Markup()
    keys = [row[0] for row in rows]
    places, ticks = places_of(keys), ticks_for(numbers)
    xs = [scaled(place, places[0], places[-1], LEFT + 4, RIGHT) for place in places]
    drawn, legend = vertical_axis(name, ticks) + horizontal_axis(key, keys, xs), Markup()
    for column, (label, colour) in enumerate(zip(series, COLOURS), 1):
        values = [row[column] for row in rows]
        for run in runs_of(xs, values):
            ys = {index: scaled(values[index], ticks[0], ticks[-1], BOTTOM, TOP) for index in run}
            points = " ".join(f"{xs[index]:.1f},{ys[index]:.1f}" for index in run)
            drawn += LINE.format(points, colour)
            for index in run if len(rows) <= MOST_DOTS or len(run) == 1 else []:
                tooltip = f"{label}, {key.label(keys[index])}: {with_commas(values[index])}"
                drawn += DOT.format(xs[index], ys[index], colour, tooltip)
        if label != name or len(series) > 1:
            legend += LEGEND_ENTRY.format(colour, label)
    return CHART.format(name, key.name, drawn, legend)
