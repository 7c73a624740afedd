"""Finds good prices, coarse to fine: each round softens the jobs' choices less and sets knots closer."""

import math
import sys
from typing import NamedTuple

import numpy as np

from negsched.exact.lagrangian.ascent import Ascent, Surface, climb, sum_prices
from negsched.exact.lagrangian.choices import Scratch, Shortlists, likely_cells
from negsched.exact.lagrangian.grid import in_cells, make_grid
from negsched.exact.lagrangian.shortlists import CellShop, renew_shortlists
from negsched.exact.lagrangian.slots import Slots
from negsched.model.numbers import FloatArray, IntArray
from negsched.model.problem import Plan, Problem
from negsched.runtime.budget import Budget

_USUAL_ROOM = 96
_MARGIN = 12.0
"""A cell this many softnesses dearer than a job's best gets no weight worth listing."""
_KNOTS_PER_SPREAD = 8
_FINE = 3e-4
"""Below this softness, as a share of the cost scale, a round moves the prices too little to do harm."""
_DAMPING, _MOST_DAMPING = 0.02, 1.0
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


class Round(NamedTuple):
    """Where a round began, and the softened bound that it reached."""

    knots: IntArray
    prices: FloatArray
    softness: float
    reached: float
    copies: float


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
        self._shop = None if problem.classic else in_cells(problem, grid)
        self._knots = np.array([0, grid.horizon], np.int64)
        self._damping = _DAMPING
        self._before: Round | None = None
        self._stages = len(problem.stages)
        self._prices = np.zeros(2 * self._stages)
        length = grid.horizon + int(grid.manufacturer_time.max() + grid.distributor_time.max()) + 2
        self._paid, self._arrivals = np.zeros((2, self._stages, length))
        self._scratch = Scratch.empty(length)
        self._lists = self._empty_lists(problem.size, 0)
        self.is_open = None
        """By stage and cell, in a real shop."""
        if self._shop is not None:
            cells = np.arange(grid.horizon + 2)
            self.is_open = np.array([np.diff(stage.open_before(cells)) > 0 for stage in self._shop.stages])
            self._scanned = Slots.empty(1, length)

    def refine(self, budget: Budget, effort: Effort) -> None:
        """Run one round. An expired budget cuts it short."""
        steps, room, cooling, most_jobs = effort
        sample = self.grid.sample(most_jobs) if most_jobs < self.problem.size else None
        grid = self.grid if sample is None else self.grid.subset(sample)
        softness, detail = self.softness * cooling, room / _USUAL_ROOM
        spread = self.grid.horizon * math.sqrt(softness / self.cost_scale)
        spacing = max(int(spread / _KNOTS_PER_SPREAD / detail), 1)
        self._move_knots(_knots(self.grid.horizon, spacing))
        lists = self._renewed_shortlists(
            sample, budget, room, _MARGIN * softness * detail**0.5, max(spacing // 2, 1)
        )
        if lists is None:
            return
        self._lists, self.softness, self.rounds = lists, softness, self.rounds + 1
        gaps = np.diff(self._knots)
        width = np.maximum(np.append(gaps + 1, 0) + np.append(0, gaps - 1), 1) / 2
        surface = Surface(
            grid,
            lists,
            self._scratch,
            self._knots,
            width=width,
            capacity=np.array([width, width]) if self._shop is None else self._capacity(self._shop),
            is_open=self.is_open,
            softness=softness,
            idle_softness=softness / self._mean_time,
            spread=spread,
            anchor=self._prices.copy(),
            damping=self._damping * self._mean_time / softness / detail**2,
            paid=self._paid,
            arrivals=self._arrivals,
        )
        ascent = Ascent.at(self._prices)
        per_step = int(lists.length.sum()) + (self.grid.horizon // 8 + 4 * len(self._knots)) * self._stages
        per_call = max(_CELLS_PER_CALL // per_step, 1)
        climb(surface, ascent, 0)
        if self._undo_overfit(ascent.value[0], grid.copies):
            return
        for done in range(0, steps, per_call):
            if budget.expired or not climb(surface, ascent, min(per_call, steps - done)):
                break
        self.work += per_step * int(ascent.taken[0] + 1)
        self._before = Round(self._knots, surface.anchor, softness / cooling, ascent.value[0], grid.copies)

    def cell_prices(self) -> FloatArray:
        """Return each firm's price of every cell up to the horizon, none of them negative."""
        cells = np.arange(self.grid.horizon)
        prices = np.array(
            [np.interp(cells, self._knots, row) for row in self._prices.reshape(self._stages, -1)]
        )
        return np.nan_to_num(np.maximum(prices, 0.0), posinf=0.0)

    def suggest(self, quantile: FloatArray) -> Plan:
        """Order the jobs by the times that they would buy; `quantile` settles each job's doubts."""
        if len(self._lists.length) < self.problem.size:
            # The prices came from a sample. One coarse look is enough to put all jobs in order.
            stride = self.grid.horizon // _SUGGESTION_CELLS + 1
            lists = self._renewed_shortlists(None, Budget(), 32, _MARGIN * self.softness, stride)
            self._lists = lists or self._lists
        cells = np.zeros((2, self.problem.size))
        sum_prices(self._knots, self._prices, self.is_open, self._paid)
        likely_cells(self.grid, self._paid, self._lists, self.softness, self._scratch, quantile, cells)
        # On one machine the midpoints keep the order best. On several, the order is that of the starts.
        lean = np.array([1 / 2 / len(stage.ready) for stage in self.problem.stages])
        if self._shop is not None:
            cells[0] = self._shop.stages[0].open_before(cells[0] - self._shop.transport_lag)
            for index, stage in enumerate(self._shop.stages[1:], 1):
                own = self.problem.stage == index
                cells[1, own] = stage.open_before(cells[1, own])
        made = np.argsort(cells[0] - self.grid.manufacturer_time * (1 - lean[0]), kind="stable")
        shipped = np.argsort(cells[1] + self.grid.distributor_time * lean[self.problem.stage], kind="stable")
        return Plan(made if self.problem.fixed_order is None else self.problem.fixed_order, shipped)

    def _undo_overfit(self, value: float, copies: float) -> bool:
        """Take back the last round, and damp more, if its prices fitted the shortlists rather than the jobs.

        With less softness, the bound should start out at a higher `value` than that round reached.
        """
        last, self._before = self._before, None
        if last is None or last.copies != copies or self._damping > _MOST_DAMPING:
            return False
        if (
            value > last.reached + self.softness * self.problem.size / 2
            or self.softness < _FINE * self.cost_scale
        ):
            return False
        self._knots, self._prices, self.softness = last[:3]
        self._damping *= 5
        return True

    def _move_knots(self, knots: IntArray) -> None:
        rows = self._prices.reshape(self._stages, -1)
        self._prices = np.concatenate([np.interp(knots, self._knots, row) for row in rows])
        self._knots = knots

    def _capacity(self, shop: Problem) -> FloatArray:
        """Share out each cell's open machines between the knots on either side of it."""
        assert self.is_open is not None
        cells, count = np.arange(self.grid.horizon), len(self._knots)
        left = np.repeat(np.arange(count - 1), np.diff(self._knots))
        lean = (cells - self._knots[left]) / np.diff(self._knots)[left]
        rows = []
        for stage, is_open in zip(shop.stages, self.is_open, strict=True):
            machines = np.searchsorted(sorted(stage.ready), cells, side="right") * is_open[: len(cells)]
            rows.append(
                np.bincount(left, machines * (1 - lean), count)
                + np.bincount(left + 1, machines * lean, count)
            )
        return np.array(rows)

    def _empty_lists(self, size: int, room: int) -> Shortlists:
        slots = None if self._shop is None else Slots.empty(size, room)
        return Shortlists(np.zeros((size, room), np.int32), np.zeros(size, np.int64), slots)

    def _renewed_shortlists(
        self, sample: IntArray | None, budget: Budget, room: int, margin: float, stride: int
    ) -> Shortlists | None:
        grid, real = self.grid if sample is None else self.grid.subset(sample), None
        if self._shop is not None:
            shop = self._shop if sample is None else self._shop.subset(sample)
            assert shop.shop is not None
            real = CellShop(shop.jobs, shop.shop, self._scanned)
        size = len(grid.due)
        lists = self._empty_lists(size, room)
        sum_prices(self._knots, self._prices, self.is_open, self._paid)
        per_call = max(_CELLS_PER_CALL // (self.grid.horizon // stride + room), 1)
        for first in range(0, size, per_call):
            if budget.expired:
                return None
            stop = min(first + per_call, size)
            renew_shortlists(
                grid, real, self._paid, lists, margin, stride, self.rounds, self._scratch, first, stop
            )
        self.work += size * (self.grid.horizon // stride) * (1 if real is None else 4) // 2
        return lists


def _knots(horizon: int, spacing: int) -> IntArray:
    """Space knots evenly, but closer near time 0, where the shortest jobs make prices fall steeply."""
    early = [0]
    while (step := max(spacing // 16, 1) + early[-1] // 4) < spacing and early[-1] + step < horizon:
        early.append(early[-1] + step)
    return np.array([*early[:-1], *range(early[-1], horizon, spacing), horizon], np.int64)
