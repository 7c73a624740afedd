"""The geometry of two costs, the manufacturer's across and the distributors' upward, in whole numbers."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from negsched.model.front import Cut
from negsched.model.numbers import NEVER, FloatArray, IntArray

Pair = Sequence[int]


def staircase(pairs: IntArray) -> IntArray:
    """Return the rows that no other beats in both costs, from left to right."""
    order = np.lexsort(pairs.T[::-1])
    heights = pairs[order, 1]
    return order[heights < np.minimum.accumulate(np.append(NEVER, heights[:-1]))]


def hull(pairs: IntArray) -> list[int]:
    """Return the rows that are the best at some rate, from left to right (Andrew's monotone chain)."""
    points = pairs.tolist()
    rows: list[int] = []
    for row in staircase(pairs).tolist():
        while len(rows) > 1 and rate_between(*(points[each] for each in rows[-2:])) < rate_between(
            points[rows[-1]], points[row]
        ):
            rows.pop()
        rows.append(row)
    return rows


def rate_between(left: Pair, right: Pair) -> Fraction:
    """Return the weight on the manufacturer's cost at which both points are equally good."""
    return Fraction(left[1] - right[1], right[0] - left[0])


def rate_at(pairs: IntArray, across: int) -> Fraction:
    """Return the fall of the convex hull at this cost to the manufacturer, or of its nearest edge."""
    bends = pairs[hull(pairs)]
    edge = max(int(np.searchsorted(bends[:-1, 0], across, side="right")) - 1, 0)
    return rate_between(*bends[edge : edge + 2].tolist()) if len(bends) > 1 else Fraction(0)


def distances(steps: IntArray) -> FloatArray:
    """Return how far along a staircase each point is, from 0 to 1, with both costs scaled alike."""
    spans = np.maximum(np.ptp(steps, axis=0), 1)
    travelled = np.append(0, np.cumsum(np.hypot(*(np.diff(steps, axis=0) / spans).T)))
    return travelled / (travelled[-1] or 1)


def corners(steps: IntArray) -> list[tuple[int, int]]:
    """Return a staircase's local nadir points. A plan that adds to it is within one of them in both costs."""
    across, upward = (steps - 1).T.tolist()
    return list(zip([*across, NEVER], [NEVER, *upward], strict=True))


def excluded(point: Pair, cuts: Iterable[Cut]) -> bool:
    """Whether the cuts leave no plan that is within `point` in both costs."""
    return min(point) < 0 or any(cut.making * point[0] + cut.shipping * point[1] < cut.least for cut in cuts)


def hull_cuts(pairs: IntArray) -> list[Cut]:
    """Return the tightest cuts, given that these are all the non-dominated points."""
    points = pairs[hull(pairs)].tolist()
    cuts = [Cut(1, 0, points[0][0]), Cut(0, 1, points[-1][1])]
    for left, right in pairwise(points):
        making, shipping = rate_between(left, right).as_integer_ratio()
        cuts.append(Cut(making, shipping, making * left[0] + shipping * left[1]))
    return cuts


def least_shipping(cuts: Iterable[Cut], making: int | Fraction) -> Fraction:
    """Return a bound on the distributors' cost in any plan that costs the manufacturer at most `making`."""
    bounds = (Fraction(cut.least - cut.making * making, cut.shipping) for cut in cuts if cut.shipping)
    return max([Fraction(0), *bounds])


def lower_curve(cuts: Sequence[Cut]) -> list[tuple[Fraction, Fraction]]:
    """Return the bends of the cuts' envelope. No plan is left of the first, or under the line onward."""
    across = max(
        [Fraction(0), *(Fraction(cut.least, cut.making) for cut in cuts if cut.making and not cut.shipping)]
    )
    sloped = [cut for cut in (*cuts, Cut(0, 1, 0)) if cut.shipping]
    lines = [(Fraction(cut.making, cut.shipping), Fraction(cut.least, cut.shipping)) for cut in sloped]
    bends = []
    while True:
        fall, top = max(lines, key=lambda line: (line[1] - line[0] * across, -line[0]))
        bends.append((across, top - fall * across))
        if not fall:
            return bends
        across = min((top - other_top) / (fall - other) for other, other_top in lines if other < fall)


def least_total(cuts: Sequence[Cut], rate: int | Fraction) -> Fraction:
    """Return a bound on `rate` times the manufacturer's cost plus the distributors'."""
    return min(rate * across + upward for across, upward in lower_curve(cuts))


def thinned(costs: IntArray, most: int) -> list[int]:
    """Return, rising, at most `most` evenly spread rows of costs by firm. Each firm's best is preferred."""
    if len(costs) <= most:
        return list(range(len(costs)))
    if costs.shape[1] == 2 and most > 1:
        return _evenly(distances(costs), most)
    pairs = np.column_stack([costs[:, 0], costs[:, 1:].sum(axis=1)])
    steps = staircase(pairs)
    joint = steps[thinned(pairs[steps], max(most // 2, 2))].tolist()
    bests = (int(np.lexsort((pairs[:, 1], own))[0]) for own in costs.T[1:])
    chosen = list(dict.fromkeys([joint[0], joint[-1], *bests, *joint]))[:most]
    # The rest are chosen one by one, each as far as can be from all before it (Gonzalez 1985).
    places, apart = costs / np.maximum(np.ptp(costs, axis=0), 1), np.full(len(costs), math.inf)
    for turn in range(most):
        if turn == len(chosen):
            chosen.append(int(apart.argmax()))
        apart = np.minimum(apart, np.linalg.norm(places - places[chosen[turn]], axis=1))
        apart[chosen[turn]] = -1
    return sorted(chosen)


def _evenly(places: FloatArray, most: int) -> list[int]:
    """Take the point nearest to each of `most` even marks, and give any spare to the widest gaps."""
    marks = np.linspace(0, 1, most)
    chosen = np.unique(np.searchsorted((places[1:] + places[:-1]) / 2, marks)).tolist()
    while len(chosen) < most:
        apart = np.abs(places[:, None] - places[chosen]).min(axis=1)
        apart[chosen] = -1
        chosen.append(int(apart.argmax()))
    return sorted(chosen)
