"""Attempts by the dynamic programs: ever wider sweeps of one problem, in one direction."""

import math

from negsched.exact.attempts import ProofAttempt, spare_memory
from negsched.exact.dp.backward.sweeper import BackwardSweeper, table_bytes
from negsched.exact.dp.forward.sweeper import ForwardSweeper
from negsched.exact.dp.shop.sweeper import ShopSweeper
from negsched.exact.dp.sweep import Sweeper, SweepResult
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.lagrangian.multipliers import Multipliers
from negsched.exact.state_space.guide import StateSpaceGuide
from negsched.model.numbers import NEVER
from negsched.model.problem import Problem
from negsched.runtime import clock
from negsched.runtime.budget import Budget

_TABLE_ENTRIES, _BYTES_PER_ENTRY = 3_000_000, 24
_MOST_TABLE_BYTES = 2**28
_FIRST_WIDTH = 64
_WIDTH_TO_SKIP_FROM = 4_096
_PROOF_BEAM_WIDTH = 1_024
_TIME_EXPONENT = 1.35
"""Time grows faster than width, since a wider sweep also fills more of its layers."""


def forward_sweeper(problem: Problem, multipliers: Multipliers) -> Sweeper:
    return ForwardSweeper(problem, multipliers) if problem.classic else ShopSweeper(problem, multipliers)


class ForwardAttempt(ProofAttempt):
    _seconds_per_step = 3e-8

    def __init__(self, lagrangian: LagrangianBound, most_width: float) -> None:
        super().__init__(lagrangian)
        self._most_width = most_width
        self._guide: StateSpaceGuide | None = None
        self._sweeper: Sweeper | None = None
        self._priced_at = self._width = 0
        self._best = NEVER  # A relaxation has plans below the ceiling that no other attempt knows.
        self._guide_gain = self._seconds = self._sweep_work = 0.0

    @property
    def work_to_go(self) -> float:
        """About the seconds to a proof, at the last pace."""
        return math.inf if self.exhausted else self._sweep_work * 4 ** min(self._rounds_to_go, 99)

    def follow(self, guide: StateSpaceGuide) -> None:
        """Go on under the state-space bound, a step narrower, since its estimates prune more."""
        self._guide, self._sweeper, self.exhausted = guide, None, False
        self._width, self._seconds, self._sweep_work = (
            self._width // 8,
            self._seconds / 16,
            self._sweep_work / 8,
        )

    def advance(self, ceiling: int, budget: Budget) -> SweepResult:
        before = max(self.bound, self.lagrangian.bound)
        if self._guide is not None:
            # What the guide adds will not come again, so it is no part of the pace.
            before += self._take_from(self._guide, ceiling, budget) // 2
        elif self._sweeper is None or self._priced_at < self.lagrangian.bound:
            self._sweeper = None  # Its tables make room for the next.
            self._priced_at, self._sweeper = self.lagrangian.bound, self._priced_sweeper(budget)
        if self._sweeper is None or budget.expired:
            return SweepResult(self.bound, None, 0, complete=False)
        sweeper, memory = self._sweeper, spare_memory(budget)
        widest = min(self._most_width, sweeper.widest(memory, budget.workers))
        width = min(self._next_width(budget), widest)
        if width < self._width:
            self.exhausted, self._sweeper = True, None  # The time or memory left is for others to use.
            return SweepResult(self.bound, None, 0, complete=False)
        if self._most_width == math.inf and sweeper.problem.classic:
            sweeper.beam_width = _PROOF_BEAM_WIDTH
        started = clock.now()
        swept = sweeper.sweep(min(ceiling, self._best), int(width), budget, memory)
        if swept.plan is not None:
            self._best = min(self._best, sweeper.problem.cost(swept.plan))
        self.exhausted = swept.complete or width == widest or width < 2 * self._width
        self._width, self._seconds = int(width), clock.now() - started
        self._record(swept.bound, before, ceiling)
        if self.exhausted:
            self._sweeper = None
        steps = swept.labels * sweeper.problem.size * (1 if sweeper.problem.classic else 3)
        self._sweep_work = steps * self._seconds_per_step + 2e-4 * sweeper.layers
        self.work += self._sweep_work
        return swept._replace(bound=self.bound)

    def _take_from(self, guide: StateSpaceGuide, ceiling: int, budget: Budget) -> int:
        """Improve the guide, and renew the estimates if that is worth the work. Return about the gain."""
        guide.improve(3 * self._sweep_work, budget)
        gain = guide.gain - self._guide_gain
        # A fourfold widening closes about a tenth of the gap.
        if self._sweeper and 30 * gain * self._sweep_work < guide.certifying_work * (ceiling - self.bound):
            return 0
        self._sweeper = None  # Its tables make room for the next.
        self._sweeper, self._guide_gain = self._guided_sweeper(guide, budget), guide.gain
        return int(gain)

    def _priced_sweeper(self, budget: Budget) -> Sweeper:
        problem = self.lagrangian.problem
        entries = min(_TABLE_ENTRIES, spare_memory(budget) // 2 // _BYTES_PER_ENTRY)
        return forward_sweeper(problem, self.lagrangian.multipliers(entries // problem.size))

    def _guided_sweeper(self, guide: StateSpaceGuide, budget: Budget) -> Sweeper | None:
        forecast = guide.forecast(budget)
        if forecast is None:
            return None
        self.bound = max(self.bound, forecast.bound)
        return ForwardSweeper(self.lagrangian.problem, forecast)

    def _next_width(self, budget: Budget) -> float:
        """Widen fourfold, but skip ahead where the end of the gap or of the time is near."""
        if not self._width:
            return _FIRST_WIDTH
        sweeps_left = budget.seconds_to_plan_for / max(self._seconds, 1e-6)
        # Each fourfold widening closes about the same amount, and a sweep that closes the gap wastes nothing.
        if self._width >= _WIDTH_TO_SKIP_FROM and self._rounds_to_go <= 3.5:
            needed = self._width * 4**self._rounds_to_go
            if needed <= 1.5 * sweeps_left * self._width:
                return min(4 * needed, 2 * sweeps_left * self._width)
        fits = self._width * sweeps_left ** (1 / _TIME_EXPONENT)
        return max(0.85 * fits if fits < 9 * self._width else 4 * self._width, 1)


class BackwardAttempt(ForwardAttempt):
    _seconds_per_step = 8e-8

    def _priced_sweeper(self, budget: Budget) -> Sweeper:
        problem, grid = self.lagrangian.problem, self.lagrangian.optimiser.grid
        merged = -(-table_bytes(problem, grid.cell) // min(spare_memory(budget) // 2, _MOST_TABLE_BYTES))
        return BackwardSweeper(problem, self.lagrangian.multipliers(-(-grid.horizon // max(merged, 1))))

    def _guided_sweeper(self, guide: StateSpaceGuide, budget: Budget) -> Sweeper | None:
        lookback = guide.lookback(budget)
        return lookback and BackwardSweeper(self.lagrangian.problem, lookback)
