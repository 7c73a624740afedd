"""A report before it has a format, and how its numbers are written."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

NOTHING = "–"


class Bold(str):
    """A cell that stands out."""


@dataclass(frozen=True)
class Heading:
    kind = "heading"
    text: str


@dataclass(frozen=True)
class Paragraph:
    kind = "paragraph"
    text: str


@dataclass(frozen=True)
class SummaryTable:
    """The columns numbered in `left` hold words, and the rest figures."""

    kind = "table"
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    left: Sequence[int] = (0,)


@dataclass(frozen=True)
class StudyChart:
    """`draw` fills a Matplotlib figure of `size` inches. `name` is the stem of its file, if it gets one."""

    kind = "chart"
    name: str
    title: str
    note: str
    draw: Callable[[Any], None]
    size: tuple[float, float] = (9.0, 3.8)


Block = Heading | Paragraph | SummaryTable | StudyChart


def percent(share: float | None, signed: bool = False) -> str:
    """Show two decimals, or more where that would make a small share look like none."""
    if share is None:
        return NOTHING
    if abs(share) < 1e-13:
        return "0%"
    places = max(2, -math.floor(math.log10(abs(100 * share))))
    return f"{100 * share:{'+' if signed else ''},.{places}f}%"


def whole_percent(share: float | None) -> str:
    if share is None:
        return NOTHING
    return f"{share:.0%}" if share in (0, 1) or 0.01 <= share <= 0.99 else percent(share)


def money(value: float | None) -> str:
    """Show a cost in full."""
    return NOTHING if value is None else f"{value:,}" if isinstance(value, int) else f"{value:,.12g}"


def average(value: float | None) -> str:
    """Show a mean or a spread of costs."""
    if value is None:
        return NOTHING
    return f"{value:,.1f}" if abs(value) >= 100 else f"{value:.4g}"


def seconds(value: float | None) -> str:
    return NOTHING if value is None else f"{value:,.{2 if value >= 0.1 else 3}f}"


def probability(value: float | None) -> str:
    return NOTHING if value is None else "< 0.001" if value < 0.001 else f"{value:.3f}"
