"""Every start of every job, with its cost. Time is counted in each firm's open cells."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from negsched.exact.lagrangian.grid import Grid, in_cells
from negsched.exact.lagrangian.windows import Windows
from negsched.model.numbers import FloatArray, IntArray
from negsched.model.problem import Plan, Problem

BARRED = 1e30


class Starts(NamedTuple):
    """A stage's last start stands for all from the horizon on, where time is free."""

    costs: FloatArray  # by firm (the manufacturer, or the job's distributor), job and start
    made_by: NDArray[np.int32]  # by job and start at the distributor: the last start that arrives by then
    length: IntArray  # by firm and job
    stage: IntArray  # by firm and job
    machines: FloatArray  # by stage and open cell
    last: IntArray  # by stage


def table_bytes(problem: Problem, grid: Grid) -> int:
    """Return about the memory that building a `StartTable` takes."""
    longest = max(stage.open_before(np.array(grid.horizon * grid.cell)) for stage in problem.stages)
    return 64 * problem.size * int(longest) // grid.cell


class StartTable:
    """`Starts`, with the ways in and out of its open cells."""

    def __init__(self, problem: Problem, grid: Grid) -> None:
        self.problem, self.cell = problem, grid.cell
        self._grid, self._shop = grid, in_cells(problem, grid)
        shop, size = self._shop, problem.size
        last = np.array([stage.open_before(np.array(grid.horizon)) for stage in shop.stages])
        self._cells = [stage.open_at(np.arange(last.max() + 1)) for stage in shop.stages]
        self._to_make = shop.made_at < 0
        self.starts = starts = Starts(
            np.zeros((2, size, last.max() + 1)),
            np.zeros((size, last.max() + 1), np.int32),
            np.array([shop.manufacturer_time * self._to_make, shop.distributor_time]),
            np.array([0 * shop.stage, shop.stage]),
            np.array(
                [
                    np.searchsorted(sorted(each.ready), cells, side="right")
                    for each, cells in zip(shop.stages, self._cells, strict=True)
                ],
                np.float64,
            ),
            last,
        )
        delivery, usable = self._ends(0, starts.length[0])
        usable &= (self._cells[0] >= shop.release_time[:, None]) | ~self._to_make[:, None]
        delivery = np.where(self._to_make[:, None], delivery, shop.made_at[:, None])
        usable[:, last[0]] = True
        starts.costs[0] = np.where(usable, shop.making_costs(delivery.T).T, BARRED)
        arrival, end = delivery[:, : last[0] + 1] + shop.transport_lag[:, None], np.empty_like(delivery)
        for stage in range(1, len(last)):
            own = np.flatnonzero(shop.stage == stage)
            end[own], usable[own] = self._ends(stage, starts.length[1, own])
            for job in own:
                starts.made_by[job] = np.searchsorted(arrival[job], self._cells[stage], side="right") - 1
            starts.made_by[own, last[stage]], usable[own, last[stage]] = last[0], True
        starts.costs[1] = np.where(usable, shop.tardiness_costs(end.T).T, BARRED)

    def _ends(self, stage: int, lengths: IntArray) -> tuple[IntArray, NDArray[np.bool_]]:
        """Return, by length and start, the end, and whether the firm may start so."""
        firm = self._shop.stages[stage]
        cells, works = self._cells[stage], lengths[:, None] > 0
        moments = firm.open_at(np.arange(len(cells) + lengths.max(initial=0)))
        ends = moments[np.arange(len(cells)) + lengths[:, None] - works] + works
        return ends, (ends - cells == lengths[:, None]) | firm.pauses

    def _open_before(self, firm: int, ticks: IntArray) -> IntArray:
        cells, stages = self._grid.rounded(ticks), self.starts.stage[firm]
        return np.array([each.open_before(cells) for each in self._shop.stages])[
            stages, np.arange(len(cells))
        ]

    def ranges(self, windows: Windows) -> IntArray:
        """Return each job's first and last start within its windows, by end of the range, firm and job."""
        first = np.array([self._open_before(0, windows.make_from), self._open_before(1, windows.ship_from)])
        last = np.array([self._open_before(0, windows.make_by), self._open_before(1, windows.ship_by)])
        ranges = np.minimum(
            [first, np.maximum(last - self.starts.length, first)], self.starts.last[self.starts.stage]
        )
        ranges[:, 0, ~self._to_make] = 0
        return ranges

    def plan(self, choice: IntArray) -> Plan:
        """Order the jobs by these starts, by firm and job. On one machine, midpoints keep the order best."""
        starts, fixed = self.starts, self.problem.fixed_order
        made, shipped = np.argsort(
            choice + starts.length / 2 / starts.machines[starts.stage, -1], kind="stable"
        )
        return Plan(made if fixed is None else fixed, shipped)

    def tick(self, stage: int, start: int) -> int:
        return int(self._cells[stage][start]) * self._grid.cell

    def to_open(self, prices: FloatArray) -> FloatArray:
        """Turn prices by cell into prices by open cell."""
        padded = np.pad(prices, ((0, 0), (0, 1)))
        return np.array(
            [row.take(cells, mode="clip") for row, cells in zip(padded, self._cells, strict=True)]
        )

    def from_open(self, prices: FloatArray) -> FloatArray:
        by_cell = np.zeros((len(prices), self._grid.horizon))
        for row, own, cells, last in zip(by_cell, prices, self._cells, self.starts.last, strict=True):
            row[cells[:last]] = own[:last]
        return by_cell
