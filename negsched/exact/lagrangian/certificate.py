"""Turns any prices into a lower bound. Every step is in whole numbers, so rounding cannot spoil it."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from negsched.exact.lagrangian.multipliers import Multipliers, Outlook, round_multipliers, zero_multipliers
from negsched.exact.lagrangian.purchases import Market, shop_purchases
from negsched.exact.lagrangian.windows import Windows, widest_windows
from negsched.model.numbers import NEVER, IntArray
from negsched.model.problem import Problem
from negsched.runtime.budget import Budget
from negsched.runtime.kernel import inlined, lean_kernel
from negsched.runtime.threads import side_by_side

__all__ = ["Multipliers", "Outlook", "round_multipliers", "zero_multipliers"]
_CELLS_PER_CALL = 1_000_000


class Buyers(NamedTuple):
    """The jobs, with costs in the multipliers' scale."""

    manufacturer_time: IntArray
    distributor_time: IntArray
    due: IntArray
    weight: IntArray
    manufacturer_rate: int
    earliest: IntArray  # the earliest delivery, which is the only one if `fixed`
    fixed: bool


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


class Evaluation:
    """The bound that some multipliers prove: all purchases less the prices of all machines' time."""

    def __init__(self, problem: Problem, multipliers: Multipliers, windows: Windows | None = None) -> None:
        self._purchases = _purchaser(problem, multipliers, Outlook(*np.zeros((3, 0, 0), np.int64)), windows)
        points = (
            multipliers.price.shape[1]
            if problem.classic
            else 8 * (multipliers.price.shape[1] + breaks(problem))
        )
        edges = [*range(0, problem.size, max(_CELLS_PER_CALL // points, 1)), problem.size]
        self.left = list(pairwise(edges))
        """The runs of jobs whose purchases are still to be found."""
        self._scale, self._total = multipliers.scale, 0
        for stage, price, paid in zip(problem.stages, multipliers.price, multipliers.paid, strict=True):
            ready = np.array(stage.ready, np.int64)
            cell = np.minimum(ready // multipliers.cell, len(price) - 1)
            ticks = stage.open_before(ready) - stage.open_before(cell * multipliers.cell)
            self._total -= int((paid[-1] - paid[cell] - price[cell] * ticks).sum())

    def run(self, budget: Budget) -> int:
        """Go on for as long as the budget allows. No purchase is negative, so the bound so far is valid."""
        found = side_by_side(
            lambda jobs: None if budget.expired else self._purchases(*jobs), self.left, budget.workers
        )
        self._total += sum(filter(None, found))
        self.left = [jobs for jobs, total in zip(self.left, found, strict=True) if total is None]
        return max(-(-self._total // self._scale), 0)


def breaks(problem: Problem) -> int:
    """Return about how many closing times a job's purchase must look past."""
    return (
        len(problem.stages[0].stretches)
        - 1
        + min(len(each.stretches) - 1 for each in problem.stages[1:]) // 4
    )


def lagrangian_bound(
    problem: Problem, multipliers: Multipliers, budget: Budget, windows: Windows | None = None
) -> int:
    """Return a cost that no plan within the `windows` goes below."""
    return Evaluation(problem, multipliers, windows).run(budget)


def outlook_of(problem: Problem, multipliers: Multipliers, windows: Windows | None = None) -> Outlook:
    outlook = Outlook(*np.zeros((3, multipliers.price.shape[1], problem.size), np.int64))
    _purchaser(problem, multipliers, outlook, windows)(0, problem.size)
    return outlook


def _purchaser(
    problem: Problem, multipliers: Multipliers, outlook: Outlook, windows: Windows | None
) -> Callable[[int, int], int]:
    if problem.shop is None:
        buyers = buyers_of(problem, multipliers)
        return lambda first, stop: _purchases(buyers, multipliers, first, stop, outlook, _scratch())
    market = Market(
        problem.jobs, problem.shop, multipliers, widest_windows(problem) if windows is None else windows
    )
    notes = np.zeros(len(outlook.both), np.int64)
    return lambda first, stop: shop_purchases(market, first, stop, outlook, notes)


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
        making = shipping = both = NEVER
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
