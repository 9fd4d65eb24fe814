"""Values and small charts as HTML, with no script and no style sheet.

All of it is made by Markup's format() and join(), which escape whatever is not Markup already.
"""

from __future__ import annotations

from typing import Iterable, Sequence

from markupsafe import Markup

LONGEST_TEXT = 40
BAR_COLOUR = "#5b8fd0"
CHART_WIDTH, CHART_HEIGHT = 180, 28


def shown(value: object) -> str:
    """A value of SQLite's, as short plain text."""
    if value is None:
        return ""
    if isinstance(value, bytes):
        return f"BLOB of {len(value):,} bytes"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:.5g}"
    text = str(value)
    return text if len(text) <= LONGEST_TEXT else text[: LONGEST_TEXT - 1] + "…"


def lines(parts: Iterable[str]) -> Markup:
    line = Markup('<div style="white-space:nowrap">{}</div>')
    return Markup().join(line.format(part) for part in parts if part)


def strong(text: str) -> Markup:
    return Markup("<strong>{}</strong>").format(text)


def faint(text: str) -> Markup:
    return Markup('<small style="color:#666">{}</small>').format(text)


def histogram(bins: Sequence[tuple[float, str]], labels: Sequence[object] = ()) -> Markup:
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
        '<svg role="img" aria-label="histogram" width="{width}" height="{height}" fill="{colour}" '
        'style="display:block">{bars}</svg>'
        '<div style="display:flex;justify-content:space-between;gap:.5em;width:min-content;'
        'min-width:{width}px">{labels}</div>'
    ).format(
        width=CHART_WIDTH,
        height=CHART_HEIGHT,
        colour=BAR_COLOUR,
        bars=bars,
        labels=Markup(" ").join(faint(shown(label)) for label in labels),
    )


def meter(share: float, label: str) -> Markup:
    """A label, after a bar that is filled to a share from 0 to 1."""
    return Markup(
        '<svg aria-hidden="true" width="40" height="9"><rect width="40" height="9" fill="#e3e8ef"/>'
        '<rect width="{:.1f}" height="9" fill="{}"/></svg> {}'
    ).format(40 * min(share, 1), BAR_COLOUR, label)
