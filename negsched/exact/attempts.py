"""Attempts at a proof. Each works in rounds of growing cost, and says how fast it is closing the gap."""

import math
from abc import ABC, abstractmethod

from negsched.exact.dp.backward.sweeper import BackwardSweeper
from negsched.exact.dp.forward.sweeper import ForwardSweeper
from negsched.exact.dp.shop.sweeper import ShopSweeper
from negsched.exact.dp.sweep import Sweeper, SweepResult
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.lagrangian.multipliers import Multipliers
from negsched.exact.state_space.certificate import certify, certify_lookback
from negsched.exact.state_space.optimiser import RewardOptimiser, step_count
from negsched.exact.sublimation.solver import Sublimation
from negsched.model.problem import Problem
from negsched.runtime import clock
from negsched.runtime.budget import Budget
from negsched.runtime.memory import memory_in_use

_LEAST_MEMORY, _USUAL_MEMORY, _MOST_MEMORY = 2**22, 2**28, 2**32
_TABLE_ENTRIES = 3_000_000
_FIRST_WIDTH = 64
_WIDTH_TO_SKIP_FROM = 4_096
_STALLED = 30
"""Rounds to go, at the last pace, beyond which one attempt is as hopeless as another."""
_SECONDS_PER_STEP = 3e-8
_REWARD_ITERATIONS = 30
_SECONDS_PER_STATE_STEP = 1e-10
_SUBLIMATION_TURNS = 0.1, 0.5
"""The least and the most seconds."""


def forward_sweeper(problem: Problem, multipliers: Multipliers) -> Sweeper:
    return ForwardSweeper(problem, multipliers) if problem.classic else ShopSweeper(problem, multipliers)


class Attempt(ABC):
    """No plan of the `lagrangian`'s problem costs less than `bound`."""

    def __init__(self, lagrangian: LagrangianBound) -> None:
        self.lagrangian = lagrangian
        self.bound = 0
        self.work = 0.0
        self.exhausted = False
        self._rounds_to_go = math.inf  # if each takes four times the work of the last

    @property
    def stalled(self) -> bool:
        return self.exhausted or (self.work > 0 and self._rounds_to_go > 2 * _STALLED)

    def distance(self, ceiling: int) -> float:
        """Rate how far the attempt is from a proof, by the gap that it leaves and its pace in closing it."""
        return float(ceiling - self.bound) * min(self._rounds_to_go, _STALLED)

    @abstractmethod
    def advance(self, ceiling: int, budget: Budget) -> SweepResult:
        """Take a turn at looking for plans that cost less than `ceiling`."""

    def _record(self, bound: int, before: int, ceiling: int) -> None:
        self.bound = bound = max(bound, self.lagrangian.bound, self.bound)
        self._rounds_to_go = (ceiling - bound) / (bound - before) if before < bound else math.inf

    def _finest_multipliers(self) -> Multipliers:
        return self.lagrangian.multipliers(self.lagrangian.optimiser.grid.horizon)


class SublimationAttempt(Attempt):
    def __init__(self, lagrangian: LagrangianBound) -> None:
        super().__init__(lagrangian)
        self._solver: Sublimation | None = None
        self._history: list[tuple[float, int]] = []

    def advance(self, ceiling: int, budget: Budget) -> SweepResult:
        if self._solver is None:
            problem = self.lagrangian.problem
            self._solver = Sublimation(problem, self._finest_multipliers(), ceiling, spare_memory(budget))
            self._history.append((0, self.lagrangian.bound))
        solver, (least, most) = self._solver, _SUBLIMATION_TURNS
        solver.advance(ceiling, min(max(self.work, least), most), budget)
        self.work, self.exhausted = solver.work, solver.finished
        self._record(
            solver.bound, max(each for work, each in self._history if 4 * work <= self.work), ceiling
        )
        self._history.append((self.work, self.bound))
        return SweepResult(self.bound, solver.plan, 0, self.exhausted)


class ForwardAttempt(Attempt):
    """Ever wider sweeps by the forward program."""

    def __init__(self, lagrangian: LagrangianBound, most_width: float) -> None:
        super().__init__(lagrangian)
        self.rewards: RewardOptimiser | None = None
        """Once this is set, the state-space bound is improved before each sweep, and guides it."""
        self._most_width = most_width
        self._sweeper: Sweeper | None = None
        self._priced_at = self._width = 0
        self._seconds = 0.0

    def advance(self, ceiling: int, budget: Budget) -> SweepResult:
        before = max(self.bound, self.lagrangian.bound)
        self._prepare(budget)
        if self._sweeper is None or budget.expired:
            return SweepResult(self.bound, None, 0, complete=False)
        sweeper, memory = self._sweeper, spare_memory(budget)
        widest = min(self._most_width, sweeper.widest(memory, budget.workers))
        width = min(self._next_width(budget), widest)
        started = clock.now()
        swept = sweeper.sweep(ceiling, int(width), budget, memory)
        self.exhausted = swept.complete or width == widest or width < 2 * self._width
        self._width, self._seconds = int(width), clock.now() - started
        self._record(swept.bound, before, ceiling)
        if self.exhausted:
            self._sweeper = None
        steps = swept.labels * sweeper.problem.size * (1 if sweeper.problem.classic else 3)
        self.work += steps * _SECONDS_PER_STEP + 2e-4 * sweeper.layers
        return swept._replace(bound=self.bound)

    def _prepare(self, budget: Budget) -> None:
        if self.rewards is None:
            if self._sweeper is None or self._priced_at < self.lagrangian.bound:
                self._priced_at, self._sweeper = self.lagrangian.bound, self._priced_sweeper()
        elif self._sweeper is None or not self.rewards.settled:
            self.rewards.improve(
                _REWARD_ITERATIONS, budget.portion(0.5) if budget.iterations is None else budget
            )
            self.work += reward_round_work(self.lagrangian.problem)
            self._sweeper = self._guided_sweeper(self.rewards, budget)

    def _priced_sweeper(self) -> Sweeper:
        problem = self.lagrangian.problem
        return forward_sweeper(problem, self.lagrangian.multipliers(_TABLE_ENTRIES // problem.size))

    def _guided_sweeper(self, rewards: RewardOptimiser, budget: Budget) -> Sweeper | None:
        problem = self.lagrangian.problem
        forecast = certify(problem, rewards.multipliers, rewards.cost_to_go(budget), budget)
        if forecast is None:
            return None
        self.bound = max(self.bound, forecast.bound)
        return ForwardSweeper(problem, forecast)

    def _next_width(self, budget: Budget) -> float:
        """Widen fourfold, but skip ahead where the end of the gap or of the time is near."""
        if not self._width:
            return _FIRST_WIDTH
        fits = self._width * budget.seconds_to_plan_for / max(self._seconds, 1e-6)
        # Each fourfold widening closes about the same amount, and a sweep that closes the gap wastes nothing.
        if self._width >= _WIDTH_TO_SKIP_FROM and self._rounds_to_go <= 3.5:
            needed = self._width * 4**self._rounds_to_go
            if needed <= 2 * fits:
                return min(4 * needed, 1.5 * fits)
        return max(0.8 * fits if fits < 10 * self._width else 4 * self._width, 1)


class BackwardAttempt(ForwardAttempt):
    def _priced_sweeper(self) -> Sweeper:
        return BackwardSweeper(self.lagrangian.problem, self._finest_multipliers())

    def _guided_sweeper(self, rewards: RewardOptimiser, budget: Budget) -> Sweeper | None:
        problem = self.lagrangian.problem
        lookback = certify_lookback(problem, rewards.multipliers, rewards.cost_so_far(budget), budget)
        return lookback and BackwardSweeper(problem, lookback)


def reward_round_work(problem: Problem) -> float:
    """Return about the seconds for one round of the state-space bound, a third of them to certify it."""
    return 1.5 * _REWARD_ITERATIONS * step_count(problem) * _SECONDS_PER_STATE_STEP


def spare_memory(budget: Budget) -> int:
    """Return the bytes that an attempt may take. Under an iteration budget, those in use must not count."""
    in_use = memory_in_use() if budget.iterations is None else _USUAL_MEMORY
    return min(max((budget.memory - in_use) // 2, _LEAST_MEMORY), _MOST_MEMORY)
