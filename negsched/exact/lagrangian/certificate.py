"""Turns any prices into a lower bound. Every step is in whole numbers, so rounding cannot spoil it."""

from typing import NamedTuple

import numpy as np

from negsched.model.numbers import FloatArray, IntArray
from negsched.model.problem import Problem
from negsched.runtime.budget import Budget
from negsched.runtime.kernel import inlined, lean_kernel
from negsched.runtime.threads import side_by_side

_LIMIT = 2**62
_FINEST_SCALE = 2**24
_CELLS_PER_CALL = 1_000_000


class Multipliers(NamedTuple):
    """Prices that are constant within each cell of `cell` ticks, in 1/`scale` of a cost unit per tick."""

    cell: int
    scale: int
    price: IntArray  # by firm and cell; the last cell is free and never ends
    paid: IntArray  # by firm and cell: the price of all time before the cell


class Buyers(NamedTuple):
    """The jobs, with costs in the multipliers' scale."""

    manufacturer_time: IntArray
    distributor_time: IntArray
    due: IntArray
    weight: IntArray
    manufacturer_rate: int
    earliest: IntArray  # the earliest delivery, which is the only one if `fixed`
    fixed: bool


class Outlook(NamedTuple):
    """By cell and job: the least that the job pays, in costs and prices, if it starts there or later."""

    making: IntArray  # at the manufacturer alone
    shipping: IntArray  # at the distributor alone
    both: IntArray  # at both, starting at the manufacturer


def zero_multipliers() -> Multipliers:
    return Multipliers(1, 1, np.zeros((2, 1), np.int64), np.zeros((2, 1), np.int64))


def round_multipliers(problem: Problem, cell_prices: FloatArray, cell: int, most_cells: int) -> Multipliers:
    """Round prices per cell of `cell` ticks, merging cells down to `most_cells`.

    The scale is the finest at which no sum in the bound or the dynamic program can overflow.
    """
    merged = -(-cell_prices.shape[1] // most_cells)
    padded = np.pad(cell_prices, ((0, 0), (0, -cell_prices.shape[1] % merged + merged)))
    per_tick, cell = padded.reshape(2, -1, merged).mean(axis=2) / cell, cell * merged
    if problem.fixed_order is not None:
        per_tick[0] = 0.0
    work = int(problem.manufacturer_time.sum()) + int(problem.distributor_time.sum())
    end = per_tick.shape[1] * cell + work
    overdue = np.maximum(-problem.due, 0).astype(float)
    largest = (problem.manufacturer_rate * problem.size + 3 * (per_tick.max() + 1)) * float(end)
    largest += float((problem.weight * (overdue + end)).sum())
    if 2 * largest > _LIMIT:
        return zero_multipliers()
    scale = min(int(_LIMIT / (2 * largest)), _FINEST_SCALE)
    price = np.rint(per_tick * scale).astype(np.int64)
    return Multipliers(cell, scale, price, (np.cumsum(price, axis=1) - price) * cell)


def buyers_of(problem: Problem, multipliers: Multipliers) -> Buyers:
    fixed = problem.fixed_order
    return Buyers(
        problem.manufacturer_time,
        problem.distributor_time,
        problem.due,
        problem.weight * multipliers.scale,
        problem.manufacturer_rate * multipliers.scale,
        problem.manufacturer_time if fixed is None else problem.deliveries(fixed),
        fixed is not None,
    )


def lagrangian_bound(problem: Problem, multipliers: Multipliers, budget: Budget) -> int:
    """Return a cost that no plan goes below: all purchases less all prices."""
    buyers, no_outlook = buyers_of(problem, multipliers), Outlook(*np.zeros((3, 0, 0), np.int64))
    per_call = max(_CELLS_PER_CALL // multipliers.price.shape[1], 1)

    def purchases(first: int) -> int:
        stop = min(first + per_call, problem.size)
        return 0 if budget.expired else _purchases(buyers, multipliers, first, stop, no_outlook, _scratch())

    # No purchase is negative, so one that is left out for want of time only weakens the bound.
    total = sum(side_by_side(purchases, range(0, problem.size, per_call), budget.workers))
    return max(
        -((int(multipliers.paid[0, -1]) + int(multipliers.paid[1, -1]) - total) // multipliers.scale), 0
    )


def outlook_of(problem: Problem, multipliers: Multipliers) -> Outlook:
    outlook = Outlook(*np.zeros((3, multipliers.price.shape[1], problem.size), np.int64))
    _purchases(buyers_of(problem, multipliers), multipliers, 0, problem.size, outlook, _scratch())
    return outlook


def _scratch() -> IntArray:
    return np.zeros((5, 5), np.int64)


@inlined
def paid_until(multipliers: Multipliers, firm: int, cell: int, ticks: int) -> int:
    """Return the price of all the firm's time before `ticks` into `cell`."""
    cell = min(cell, multipliers.price.shape[1] - 1)
    return multipliers.paid[firm, cell] + multipliers.price[firm, cell] * ticks


@inlined
def _find_corners(buyers: Buyers, job: int, cell: int, corners: IntArray) -> int:
    """List, latest first, the offsets into a cell at which the job's costs can bend. Return their number.

    Between these the costs are linear, so a least cost over all times is met at one of them. A row holds
    the offset, then the job's start at the manufacturer and end at the distributor as (cells on, ticks).
    """
    made, shipped = buyers.manufacturer_time[job], buyers.distributor_time[job]
    count, previous = 0, cell
    while previous > 0:
        offset = 0
        for bend in (made, -shipped, buyers.due[job] - shipped, buyers.earliest[job]):
            if offset < bend % cell < previous:
                offset = bend % cell
        corners[count, 0] = offset
        corners[count, 1], corners[count, 2] = divmod(offset - made, cell)
        corners[count, 3], corners[count, 4] = divmod(offset + shipped, cell)
        count, previous = count + 1, offset
    return count


@lean_kernel
def _purchases(
    buyers: Buyers,
    multipliers: Multipliers,
    first_job: int,
    stop_job: int,
    outlook: Outlook,
    corners: IntArray,
) -> int:
    """Sum the jobs' cheapest purchases, scanning time backwards, and fill `outlook` unless it is empty."""
    total, free_cell, rows = 0, multipliers.price.shape[1] - 1, len(outlook.both)
    for job in range(first_job, stop_job):
        count = _find_corners(buyers, job, multipliers.cell, corners)
        earliest, weight = buyers.earliest[job], buyers.weight[job]
        slack = buyers.due[job] - buyers.distributor_time[job]
        first_cell = earliest // multipliers.cell
        # Once the job lies wholly in free time, starting later only costs more.
        last_cell = max(first_cell, free_cell) if buyers.fixed else first_cell + free_cell
        making = shipping = both = _LIMIT
        for cell in range(last_cell, first_cell - 1, -1):
            for corner in range(count):
                offset = corners[corner, 0]
                time = cell * multipliers.cell + offset
                if time < earliest:
                    break
                rent = paid_until(multipliers, 1, cell + corners[corner, 3], corners[corner, 4])
                rent -= paid_until(multipliers, 1, cell, offset)
                shipping = min(shipping, rent + weight * max(time - slack, 0))
                if buyers.fixed:
                    continue
                start_cell, start_ticks = cell + corners[corner, 1], corners[corner, 2]
                rent = paid_until(multipliers, 0, cell, offset) - paid_until(
                    multipliers, 0, start_cell, start_ticks
                )
                cost = rent + buyers.manufacturer_rate * time
                making, both = min(making, cost), min(both, cost + shipping)
                if start_cell < rows:
                    outlook.making[start_cell, job], outlook.both[start_cell, job] = making, both
            if cell < rows:
                outlook.shipping[cell, job] = shipping
        for cell in range(min(first_cell, rows)):
            outlook.shipping[cell, job] = shipping
        total += buyers.manufacturer_rate * earliest + shipping if buyers.fixed else both
    return total
