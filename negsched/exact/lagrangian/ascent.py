"""Quasi-Newton ascent (L-BFGS) on the softened bound, over piecewise-linear prices."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from negsched.exact.lagrangian.choices import Scratch, Shortlists, soft_purchases
from negsched.exact.lagrangian.grid import Grid
from negsched.model.numbers import FloatArray, IntArray
from negsched.runtime.kernel import float_kernel, inlined, subkernel

MEMORY = 12


class Surface(NamedTuple):
    """The softened bound as a function of all firms' prices at the knots, the manufacturer's first."""

    grid: Grid
    lists: Shortlists
    scratch: Scratch
    knots: IntArray
    width: FloatArray  # the cells that each knot stands for
    capacity: FloatArray  # by stage and knot: the machines' open time in those cells
    is_open: NDArray[np.bool_] | None  # by stage and cell, in a real shop
    softness: float
    idle_softness: float
    spread: float  # how many cells a job's soft choice typically spans
    anchor: FloatArray
    damping: float
    paid: FloatArray
    arrivals: FloatArray


class Ascent(NamedTuple):
    """Where the ascent stands, so that it can go on after a return to Python."""

    prices: FloatArray
    gradient: FloatArray
    direction: FloatArray
    work: FloatArray
    steps: FloatArray  # a ring of the last changes of the prices
    bends: FloatArray  # and of the gradient, negated
    curvature: FloatArray
    overlap: FloatArray
    value: FloatArray  # one number
    taken: IntArray  # one number

    @staticmethod
    def at(prices: FloatArray) -> "Ascent":
        gradient, direction, work = np.zeros((3, len(prices)))
        steps, bends = np.zeros((2, MEMORY, len(prices)))
        curvature, overlap = np.zeros((2, MEMORY))
        return Ascent(
            prices,
            gradient,
            direction,
            work,
            steps,
            bends,
            curvature,
            overlap,
            np.zeros(1),
            np.zeros(1, np.int64),
        )


@float_kernel
def sum_prices(
    knots: IntArray, prices: FloatArray, is_open: NDArray[np.bool_] | None, paid: FloatArray
) -> None:
    """Fill `paid[firm, cell]` with the sum of the prices of the open cells before."""
    for firm in range(len(paid)):
        total = 0.0
        for knot in range(len(knots) - 1):
            price = prices[firm * len(knots) + knot]
            slope = (prices[firm * len(knots) + knot + 1] - price) / (knots[knot + 1] - knots[knot])
            row = paid[firm, knots[knot] : knots[knot + 1] + 1]
            if is_open is None:
                for offset in range(len(row)):
                    row[offset] = total + offset * (price + slope * 0.5 * (offset - 1))
            else:
                opens = is_open[firm, knots[knot] :]
                for offset in range(len(row)):
                    row[offset] = total
                    total += opens[offset] * (price + slope * offset)
            total = row[len(row) - 1]
        row = paid[firm, knots[-1] :]
        for offset in range(len(row)):
            row[offset] = total


@inlined
def _if_open(is_open: NDArray[np.bool_] | None, firm: int, cell: int, load: float) -> float:
    return load if is_open is None else load * is_open[firm, np.uint64(cell)]


@subkernel
def _evaluate(surface: Surface, prices: FloatArray, gradient: FloatArray) -> float:
    knots, arrivals = surface.knots, surface.arrivals
    sum_prices(knots, prices, surface.is_open, surface.paid)
    value = soft_purchases(
        surface.grid, surface.paid, surface.lists, surface.softness, surface.scratch, arrivals
    )
    for firm in range(len(arrivals)):
        load = from_left = 0.0
        for knot in range(len(knots)):
            total = moment = 0.0
            if knot + 1 < len(knots):
                row = arrivals[firm, knots[knot] : knots[knot + 1]]
                for offset in range(len(row)):
                    load += row[offset]
                    used = _if_open(surface.is_open, firm, knots[knot] + offset, load)
                    total += used
                    moment += used * offset
                    row[offset] = 0.0
                moment /= len(row)
            # Time is charged for only where its price is positive: a soft max(price, 0).
            index = firm * len(knots) + knot
            level = prices[index] / surface.idle_softness
            charged, sold = max(level, 0.0), 1.0 if level > 0 else 0.0
            if abs(level) < 30:
                tail = np.exp(-abs(level))
                charged, sold = charged + np.log(1 + tail), (1.0 if level > 0 else tail) / (1 + tail)
            value -= surface.capacity[firm, knot] * surface.idle_softness * charged
            gradient[index] = from_left + total - moment - surface.capacity[firm, knot] * sold
            from_left = moment
            if firm == 0 and surface.grid.fixed:
                value += surface.capacity[firm, knot] * surface.idle_softness * charged
                gradient[index] = 0.0
        for knot in range(len(knots) - 1):
            index = firm * len(knots) + knot
            ripple = prices[index + 1] - surface.anchor[index + 1] - prices[index] + surface.anchor[index]
            pull = surface.damping * (knots[knot + 1] - knots[knot]) * ripple
            value -= 0.5 * pull * ripple
            gradient[index + 1] -= pull
            gradient[index] += pull
    return value


@subkernel
def _dot(one: FloatArray, other: FloatArray) -> float:
    total = 0.0
    for index in range(len(one)):
        total += one[index] * other[index]
    return total


@subkernel
def _add(target: FloatArray, factor: float, source: FloatArray, keep: float) -> None:
    for index in range(len(target)):
        target[index] = keep * target[index] + factor * source[index]


@subkernel
def _precondition(surface: Surface, vector: FloatArray, out: FloatArray, work: FloatArray) -> None:
    """Apply a guess at the inverse curvature.

    Over spans longer than `spread`, load answers to prices like heat to temperature, so the guess adds
    the solution of a heat equation (one tridiagonal system) to the local answer.
    """
    knots, width = surface.knots, surface.width
    count, stiffness = len(knots), surface.spread**2
    leak = stiffness * (4.0 / knots[-1]) ** 2
    for firm in range(len(surface.paid)):
        source, target = vector[firm * count :], out[firm * count :]
        link = solved = ratio = 0.0
        for knot in range(count):
            onward = stiffness / (knots[knot + 1] - knots[knot]) if knot + 1 < count else 0.0
            inverse = 1 / (leak * width[knot] + onward + link * (1 - ratio))
            solved, ratio, link = (source[knot] + link * solved) * inverse, onward * inverse, onward
            target[knot], work[knot] = solved, ratio
        solved = 0.0
        for knot in range(count - 1, -1, -1):
            solved = target[knot] + work[knot] * solved
            target[knot] = solved + source[knot] / width[knot]


@subkernel
def _find_direction(surface: Surface, ascent: Ascent, spare: FloatArray) -> None:
    """The two-loop recursion of L-BFGS."""
    taken, direction = ascent.taken[0], ascent.direction
    scale = surface.idle_softness
    if taken:
        newest = (taken - 1) % MEMORY
        _precondition(surface, ascent.bends[newest], direction, ascent.work)
        scale = ascent.curvature[newest] / _dot(ascent.bends[newest], direction)
    _add(spare, 1.0, ascent.gradient, 0.0)
    for step in range(taken - 1, max(taken - MEMORY, -1), -1):
        slot = step % MEMORY
        ascent.overlap[slot] = _dot(ascent.steps[slot], spare) / ascent.curvature[slot]
        _add(spare, -ascent.overlap[slot], ascent.bends[slot], 1.0)
    _precondition(surface, spare, direction, ascent.work)
    _add(direction, 0.0, spare, scale)
    for step in range(max(taken - MEMORY + 1, 0), taken):
        slot = step % MEMORY
        share = ascent.overlap[slot] - _dot(ascent.bends[slot], direction) / ascent.curvature[slot]
        _add(direction, share, ascent.steps[slot], 1.0)


@float_kernel
def climb(surface: Surface, ascent: Ascent, steps: int) -> bool:
    """Take up to `steps` steps. Return False once no step gains anything."""
    if ascent.taken[0] == 0:
        ascent.value[0] = _evaluate(surface, ascent.prices, ascent.gradient)
    for _ in range(steps):
        slot = ascent.taken[0] % MEMORY
        trial, bend = ascent.steps[slot], ascent.bends[slot]
        _find_direction(surface, ascent, trial)
        slope, length = _dot(ascent.gradient, ascent.direction), 1.0
        while True:
            if not slope * length > 1e-7 * surface.softness or length < 1e-6:
                return False
            _add(trial, 1.0, ascent.prices, 0.0)
            _add(trial, length, ascent.direction, 1.0)
            gain = _evaluate(surface, trial, bend) - ascent.value[0]
            if gain > 1e-4 * slope * length:
                break
            length *= min(max(0.5 * slope * length / (slope * length - gain), 0.1), 0.5)
        ascent.value[0] += gain
        _add(trial, length, ascent.direction, 0.0)
        _add(ascent.prices, 1.0, trial, 1.0)
        _add(bend, 1.0, ascent.gradient, -1.0)
        _add(ascent.gradient, -1.0, bend, 1.0)
        ascent.curvature[slot] = _dot(trial, bend)
        if not ascent.curvature[slot] > 1e-9 * slope * length:
            return False
        ascent.taken[0] += 1
    return True
