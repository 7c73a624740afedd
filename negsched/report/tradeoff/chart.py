"""The curve's panels: all fees against the payment, and then each distributor's on the same scale across."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from negsched.files.numerals import amount
from negsched.model.numbers import Exact, exact
from negsched.report.figures import clipped, printable
from negsched.report.gantt.axis import round_step
from negsched.report.tradeoff import wording
from negsched.solving.tradeoff.result import Tradeoff

MOST_PANELS = 12
_MULTIPLES = ((10**9, "bn"), (10**6, "M"), (10**3, "k"))
Place = tuple[float, float]
"""Shares of a panel's width and height, from its lower left corner."""
Tick = tuple[float, str]


class Panel(NamedTuple):
    title: str
    points: list[Place]
    leading: list[bool]  # by point: whether no cheaper point has lower fees in this panel
    steps: list[Place]  # the least fees for each payment
    lower: list[Place]
    baseline: Place
    across: list[Tick]
    upward: list[Tick]


class _Axis:
    def __init__(self, values: Sequence[Fraction], ticks: int) -> None:
        span = max(values) - min(values) or abs(values[0]) or Fraction(1)
        self._step, self._start, self.end = (
            exact(round_step(float(span) / ticks)),
            min(values),
            min(values) + span,
        )

    def __call__(self, value: Exact) -> float:
        return float((value - self._start) / (self.end - self._start))

    def ticks(self) -> list[Tick]:
        counts = range(math.ceil(self._start / self._step), math.floor(self.end / self._step) + 1)
        fitting = (
            each for each in _MULTIPLES if each[0] <= min(10 * self._step, max(self.end, -self._start) / 2)
        )
        size, suffix = next(fitting, (1, ""))
        values = (count * self._step for count in counts)
        return [(self(each), amount(Fraction(each, size)) + suffix * bool(each)) for each in values]


def panels(tradeoff: Tradeoff) -> list[Panel]:
    outcomes, before = (tradeoff.baseline, *tradeoff.points), tradeoff.baseline.exact_costs.manufacturer
    paid = [each.exact_costs.manufacturer - before for each in outcomes]
    lower = [(across - before, upward) for across, upward in tradeoff.lower_curve] * (not tradeoff.proved)
    fees = [each.exact_costs.distributor for each in outcomes]
    first = _panel("All distributors' fees" if wording.names(tradeoff) else "Fees", paid, fees, lower, 8)
    return [first] + [
        _panel(
            clipped(printable(name), 30),
            paid,
            [each.exact_distributor_costs[name] for each in outcomes],
            [],
            5,
        )
        for name in wording.names(tradeoff)[:MOST_PANELS]
    ]


def _panel(
    title: str, paid: list[Fraction], fees: list[Fraction], lower: list[tuple[Fraction, Fraction]], ticks: int
) -> Panel:
    """The baseline comes first in `paid` and `fees`."""
    across = _Axis(paid, ticks)
    lower += [(max(across.end, lower[-1][0]), lower[-1][1])] if lower else []
    lower = _between(lower, min(paid), across.end)
    upward = _Axis([*fees, *(height for _, height in lower[-1:])], ticks)
    baseline, *points = ((across(pay), upward(fee)) for pay, fee in zip(paid, fees, strict=True))
    steps: list[Place] = []
    for place in sorted(points):
        if not steps or place[1] < steps[-1][1]:
            steps += [(place[0], steps[-1][1]), place] if steps else [place]
    bound = [(across(pay), upward(fee)) for pay, fee in lower]
    leading = [place in steps[::2] for place in points]
    return Panel(title, points, leading, steps, bound, baseline, across.ticks(), upward.ticks())


def _between(
    line: list[tuple[Fraction, Fraction]], first: Fraction, last: Fraction
) -> list[tuple[Fraction, Fraction]]:
    """Cut a line to the stretch that the panel shows."""
    return [
        (place, high + (low - high) * (place - left) / (right - left))
        for (left, high), (right, low) in pairwise(line)
        if max(left, first) < min(right, last)
        for place in (max(left, first), min(right, last))
    ]
