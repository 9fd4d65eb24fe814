"""Values and small charts as HTML, with no script and no style sheet.

All of it is made by Markup's format() and join(), which escape whatever is not Markup already.
"""

from __future__ import annotations

import math
from os.path import commonprefix
from typing import Iterable, Sequence

from markupsafe import Markup

LONGEST_TEXT = 40
KEPT_START = 12
BAR_COLOUR = "#5b8fd0"
CHART_WIDTH, CHART_HEIGHT = 180, 28


def cut(text: str) -> str:
    return text if len(text) <= LONGEST_TEXT else text[: LONGEST_TEXT - 1] + "…"


def spelled(value: object) -> str:
    """A value of SQLite's, whole. A text that could pass for another one is in quotes."""
    if isinstance(value, bytes):
        return f"x'{value.hex()}'"
    if isinstance(value, float):
        return repr(value)[:-2] if repr(value).endswith(".0") else repr(value)
    text = str(value)
    is_plain = text and text.isprintable() and text == " ".join(text.split())
    return text if is_plain else repr(text)


def shown(value: object) -> str:
    """A value of SQLite's, as short plain text. A number is not rounded."""
    if value is None:
        return ""
    if isinstance(value, bytes):
        return f"BLOB of {len(value):,} bytes"
    return cut(spelled(value))


def shown_apart(values: Sequence[object]) -> list[str]:
    """Different values, as short texts that differ too."""
    texts = ["NULL" if value is None else spelled(value) for value in values]
    texts = [
        repr(value) if isinstance(value, str) and texts.count(text) > 1 else text
        for value, text in zip(values, texts)
    ]
    short = [cut(text) for text in texts]
    for index, text in enumerate(texts):
        alike = [other for other in texts if other != text and cut(other) == cut(text)]
        if alike:
            # Show the part in which it differs from each of the others.
            splits = [len(commonprefix([text, other])) for other in alike]
            start, end = min(splits) - KEPT_START, max(splits) + KEPT_START
            short[index] = f"{text[:KEPT_START]}…{text[start:end]}{'…' if text[end:] else ''}"
    return short


def rounded(estimate: object) -> str:
    """A number that was computed, without the digits that mean nothing."""
    if not isinstance(estimate, float) or len(spelled(estimate)) <= 8:
        return shown(estimate)
    return f"{estimate:.0f}" if 1e4 <= abs(estimate) < 1e15 else f"{estimate:.5g}"


def with_commas(value: object) -> str:
    """A sum or a count. Adding REALs leaves noise in the last digits."""
    if isinstance(value, float) and math.isfinite(value):
        return f"{value:,.14g}"
    return f"{value:,}" if isinstance(value, int) else shown(value)


def lines(parts: Iterable[str]) -> Markup:
    line = Markup('<div style="white-space:nowrap">{}</div>')
    return Markup().join(line.format(part) for part in parts if part)


def strong(text: str) -> Markup:
    return Markup("<strong>{}</strong>").format(text)


def faint(text: str) -> Markup:
    return Markup('<small style="color:#666">{}</small>').format(text)


def histogram(bins: Sequence[tuple[float, str]], labels: Sequence[str]) -> Markup:
    """A bar for each (count, tooltip), over labels that are spread from left to right."""
    tallest = max(count for count, _ in bins)
    step = CHART_WIDTH / len(bins)
    bars = Markup()
    for index, (count, tooltip) in enumerate(bins):
        height = max(CHART_HEIGHT * count / tallest, 1) if count else 0
        bars += Markup(
            '<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"><title>{}</title></rect>'
        ).format(index * step, CHART_HEIGHT - height, step - 1, height, tooltip)
    return Markup(
        '<svg class="histogram" role="img" aria-label="histogram" width="{width}" '
        'height="{height}" viewBox="0 0 {width} {height}" preserveAspectRatio="none" '
        'fill="{colour}" style="display:block">{bars}</svg>'
        '<div class="histogram-labels" style="display:flex;justify-content:space-between;gap:.5em;'
        'width:min-content;min-width:{width}px">{labels}</div>'
    ).format(
        width=CHART_WIDTH,
        height=CHART_HEIGHT,
        colour=BAR_COLOUR,
        bars=bars,
        labels=Markup(" ").join(faint(label) for label in labels),
    )


def meter(share: float, label: str) -> Markup:
    """A label, after a bar that is filled to a share from 0 to 1."""
    return Markup(
        '<svg aria-hidden="true" width="40" height="9"><rect width="40" height="9" fill="#e3e8ef"/>'
        '<rect width="{:.1f}" height="9" fill="{}"/></svg> {}'
    ).format(40 * min(share, 1), BAR_COLOUR, label)
