"""Tracks: ever wider sweeps of one problem by one program."""

import math

from negsched.exact.dp.backward.sweeper import BackwardSweeper
from negsched.exact.dp.forward.sweeper import ForwardSweeper
from negsched.exact.dp.shop.sweeper import ShopSweeper
from negsched.exact.dp.sweep import Sweeper, SweepResult
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.lagrangian.certificate import Multipliers
from negsched.exact.state_space.certificate import certify
from negsched.exact.state_space.optimiser import LagOptimiser, step_count
from negsched.model.problem import Problem
from negsched.runtime import clock
from negsched.runtime.budget import Budget
from negsched.runtime.memory import memory_in_use

_LEAST_MEMORY, _USUAL_MEMORY, _MOST_MEMORY = 2**22, 2**28, 2**32
_TABLE_ENTRIES = 3_000_000
_FIRST_WIDTH = 64
_WIDTH_TO_SKIP_FROM = 4_096
_STALLED = 30
"""Sweeps to go, at the last pace, beyond which one track is as hopeless as another."""
_SECONDS_PER_STEP = 3e-8
_LAG_ITERATIONS = 30
_SECONDS_PER_LAG_STEP = 1e-10


def forward_sweeper(problem: Problem, multipliers: Multipliers) -> Sweeper:
    return ForwardSweeper(problem, multipliers) if problem.classic else ShopSweeper(problem, multipliers)


class Track:
    """The forward program under the prices."""

    def __init__(self, lagrangian: LagrangianBound, most_width: float) -> None:
        self.lagrangian = lagrangian
        self.bound = 0
        self.work = 0.0
        self.exhausted = False
        self._most_width = most_width
        self._sweeper: Sweeper | None = None
        self._priced_at = self._width = 0
        self._seconds = 0.0
        self._sweeps_to_go = math.inf

    @property
    def stalled(self) -> bool:
        return self.exhausted or (self._width > 0 and self._sweeps_to_go > 2 * _STALLED)

    def distance(self, ceiling: int) -> float:
        """Rate how far the track is from a proof, by the gap that it leaves and its pace in closing it."""
        return float(ceiling - self.bound) * min(self._sweeps_to_go, _STALLED)

    def sweep(self, ceiling: int, budget: Budget) -> SweepResult:
        before = max(self.bound, self.lagrangian.bound)
        self._prepare(ceiling, budget)
        if self._sweeper is None or budget.expired:
            return SweepResult(self.bound, None, 0, complete=False)
        sweeper, memory = self._sweeper, _memory(budget)
        widest = min(self._most_width, sweeper.widest(memory, budget.workers))
        width = min(self._next_width(budget), widest)
        started = clock.now()
        swept = sweeper.sweep(ceiling, int(width), budget, memory)
        self.exhausted = swept.complete or width == widest or width < 2 * self._width
        self._width, self._seconds = int(width), clock.now() - started
        self.bound = bound = max(swept.bound, self.lagrangian.bound, self.bound)
        self._sweeps_to_go = (ceiling - bound) / (bound - before) if before < bound else math.inf
        if self.exhausted:
            self._sweeper = None
        steps = swept.labels * sweeper.problem.size * (1 if sweeper.problem.classic else 3)
        self.work += steps * _SECONDS_PER_STEP + 2e-4 * sweeper.layers
        return swept._replace(bound=bound)

    def _prepare(self, ceiling: int, budget: Budget) -> None:
        if self._sweeper is None or self._priced_at < self.lagrangian.bound:
            self._priced_at, self._sweeper = self.lagrangian.bound, self._new_sweeper(self.lagrangian.problem)

    def _new_sweeper(self, problem: Problem) -> Sweeper:
        return forward_sweeper(problem, self.lagrangian.multipliers(_TABLE_ENTRIES // problem.size))

    def _multipliers_by_tick(self) -> Multipliers:
        return self.lagrangian.multipliers(self.lagrangian.optimiser.grid.horizon)

    def _next_width(self, budget: Budget) -> float:
        """Widen fourfold, but skip ahead where the end of the gap or of the time is near."""
        if not self._width:
            return _FIRST_WIDTH
        fits = self._width * budget.seconds_to_plan_for / max(self._seconds, 1e-6)
        # Each fourfold widening closes about the same amount, and a sweep that closes the gap wastes nothing.
        if self._width >= _WIDTH_TO_SKIP_FROM and self._sweeps_to_go <= 3.5:
            needed = self._width * 4**self._sweeps_to_go
            if needed <= 2 * fits:
                return min(4 * needed, 1.5 * fits)
        return max(0.8 * fits if fits < 10 * self._width else 4 * self._width, 1)


class BackwardTrack(Track):
    def _new_sweeper(self, problem: Problem) -> Sweeper:
        return BackwardSweeper(problem, self._multipliers_by_tick())


class LagTrack(Track):
    """The forward program under the lag bound, which is improved before each sweep."""

    _optimiser: LagOptimiser | None = None

    def _prepare(self, ceiling: int, budget: Budget) -> None:
        problem = self.lagrangian.problem
        if self._optimiser is None:
            self._optimiser = LagOptimiser(problem, self._multipliers_by_tick(), ceiling, budget.workers)
        optimiser = self._optimiser
        if not optimiser.settled:
            optimiser.improve(_LAG_ITERATIONS, budget.portion(0.5) if budget.iterations is None else budget)
            self.work += lag_round_work(problem)
            if forecast := certify(problem, optimiser.multipliers, optimiser.potential(budget), budget):
                self._sweeper, self.bound = ForwardSweeper(problem, forecast), max(self.bound, forecast.bound)


def lag_round_work(problem: Problem) -> float:
    """Return about the seconds that one round of the lag bound takes; certifying it is a third of that."""
    return 1.5 * _LAG_ITERATIONS * step_count(problem) * _SECONDS_PER_LAG_STEP


def _memory(budget: Budget) -> int:
    """Return the bytes that a sweep may take. With an iteration budget, what is in use must not shape it."""
    in_use = memory_in_use() if budget.iterations is None else _USUAL_MEMORY
    return min(max((budget.memory - in_use) // 2, _LEAST_MEMORY), _MOST_MEMORY)
