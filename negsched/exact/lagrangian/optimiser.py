"""Finds good prices, coarse to fine: each round softens the jobs' choices less and sets knots closer."""

import math
import sys
from typing import NamedTuple

import numpy as np

from negsched.exact.lagrangian.ascent import Ascent, Surface, climb, sum_prices
from negsched.exact.lagrangian.choices import Scratch, Shortlists, likely_cells, renew_shortlists
from negsched.exact.lagrangian.grid import Grid, make_grid
from negsched.model.numbers import FloatArray, IntArray
from negsched.model.problem import Plan, Problem
from negsched.runtime.budget import Budget

_USUAL_ROOM = 96
_MARGIN = 12.0
"""A cell this many softnesses dearer than a job's best gets no weight worth listing."""
_KNOTS_PER_SPREAD = 8
_DAMPING = 0.02
"""Holds back ripples in the prices, which would fit the shortlists rather than the jobs."""
_SUGGESTION_CELLS = 600
_CELLS_PER_CALL = 2_000_000
"""Keeps a kernel call to some hundredths of a second."""


class Effort(NamedTuple):
    """How hard one round works."""

    steps: int
    room: int  # cells on each job's shortlist
    cooling: float  # the factor by which the jobs' choices become less soft
    most_jobs: int = sys.maxsize  # a larger book is sampled


class DualOptimiser:
    """Prices for one problem, improved a round at a time. Without a deadline, rounds are deterministic."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.grid = grid = make_grid(problem)
        self.rounds = 0
        self.work = 0
        """Cells priced so far."""
        self.cost_scale = max((grid.manufacturer_rate + grid.weight.mean()) * grid.horizon / 4, 1e-9)
        self.softness = self.cost_scale / 4
        self._mean_time = max((grid.manufacturer_time.mean() + grid.distributor_time.mean()) / 2, 1e-3)
        self._knots = np.array([0, grid.horizon], np.int64)
        self._prices = np.zeros(4)
        length = grid.horizon + int(grid.manufacturer_time.max() + grid.distributor_time.max()) + 2
        self._paid, self._arrivals = np.zeros((2, 2, length))
        self._scratch = Scratch.empty(length)
        self._lists = Shortlists(np.zeros((problem.size, 0), np.int32), np.zeros(problem.size, np.int64))

    def refine(self, budget: Budget, effort: Effort) -> None:
        """Run one round. An expired budget cuts it short."""
        steps, room, cooling, most_jobs = effort
        grid = self.grid.sample(most_jobs)
        softness, detail = self.softness * cooling, room / _USUAL_ROOM
        spread = self.grid.horizon * math.sqrt(softness / self.cost_scale)
        spacing = max(int(spread / _KNOTS_PER_SPREAD / detail), 1)
        self._move_knots(_knots(self.grid.horizon, spacing))
        lists = self._renewed_shortlists(
            grid, budget, room, _MARGIN * softness * detail**0.5, max(spacing // 2, 1)
        )
        if lists is None:
            return
        self._lists, self.softness, self.rounds = lists, softness, self.rounds + 1
        gaps = np.diff(self._knots)
        surface = Surface(
            grid,
            lists,
            self._scratch,
            self._knots,
            width=np.maximum(np.append(gaps + 1, 0) + np.append(0, gaps - 1), 1) / 2,
            softness=softness,
            idle_softness=softness / self._mean_time,
            spread=spread,
            anchor=self._prices.copy(),
            damping=_DAMPING * self._mean_time / softness / detail**2,
            paid=self._paid,
            arrivals=self._arrivals,
        )
        ascent = Ascent.at(self._prices)
        per_step = int(lists.length.sum()) + self.grid.horizon // 4 + 8 * len(self._knots)
        per_call = max(_CELLS_PER_CALL // per_step, 1)
        for done in range(0, steps, per_call):
            if budget.expired or not climb(surface, ascent, min(per_call, steps - done)):
                break
        self.work += per_step * int(ascent.taken[0] + 1)

    def cell_prices(self) -> FloatArray:
        """Return each firm's price of every cell up to the horizon, none of them negative."""
        cells = np.arange(self.grid.horizon)
        prices = np.array([np.interp(cells, self._knots, row) for row in self._prices.reshape(2, -1)])
        return np.nan_to_num(np.maximum(prices, 0.0), posinf=0.0)

    def suggest(self, quantile: FloatArray) -> Plan:
        """Order the jobs by the times that they would buy; `quantile` settles each job's doubts."""
        if len(self._lists.length) < self.problem.size:
            # The prices came from a sample. One coarse look is enough to put all jobs in order.
            stride = self.grid.horizon // _SUGGESTION_CELLS + 1
            lists = self._renewed_shortlists(self.grid, Budget(), 32, _MARGIN * self.softness, stride)
            self._lists = lists or self._lists
        cells = np.zeros((2, self.problem.size))
        sum_prices(self._knots, self._prices, self._paid)
        likely_cells(self.grid, self._paid, self._lists, self.softness, self._scratch, quantile, cells)
        made = np.argsort(cells[0] - self.grid.manufacturer_time / 2, kind="stable")
        shipped = np.argsort(cells[1] + self.grid.distributor_time / 2, kind="stable")
        return Plan(made if self.problem.fixed_order is None else self.problem.fixed_order, shipped)

    def _move_knots(self, knots: IntArray) -> None:
        rows = self._prices.reshape(2, -1)
        self._prices = np.concatenate([np.interp(knots, self._knots, row) for row in rows])
        self._knots = knots

    def _renewed_shortlists(
        self, grid: Grid, budget: Budget, room: int, margin: float, stride: int
    ) -> Shortlists | None:
        size = len(grid.due)
        lists = Shortlists(np.zeros((size, room), np.int32), np.zeros(size, np.int64))
        sum_prices(self._knots, self._prices, self._paid)
        per_call = max(_CELLS_PER_CALL // (self.grid.horizon // stride + room), 1)
        for first in range(0, size, per_call):
            if budget.expired:
                return None
            stop = min(first + per_call, size)
            renew_shortlists(grid, self._paid, lists, margin, stride, self.rounds, self._scratch, first, stop)
        self.work += size * (self.grid.horizon // stride) // 2
        return lists


def _knots(horizon: int, spacing: int) -> IntArray:
    """Space knots evenly, but closer near time 0, where the shortest jobs make prices fall steeply."""
    early = [0]
    while (step := max(spacing // 16, 1) + early[-1] // 4) < spacing and early[-1] + step < horizon:
        early.append(early[-1] + step)
    return np.array([*early[:-1], *range(early[-1], horizon, spacing), horizon], np.int64)
