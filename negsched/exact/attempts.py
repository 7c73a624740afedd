"""Attempts at a proof. Each works in rounds of growing cost, and says how fast it is closing the gap."""

import math
from abc import ABC, abstractmethod

from negsched.exact.dp.sweep import SweepResult
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.sublimation.machine import known_deliveries
from negsched.exact.sublimation.solver import Sublimation, dearer_firm
from negsched.runtime.budget import Budget
from negsched.runtime.memory import memory_in_use

_LEAST_MEMORY, _USUAL_MEMORY, _MOST_MEMORY = 2**22, 2**28, 2**32
_STALLED = 30
"""Rounds to go, at the last pace, beyond which one attempt is as hopeless as another."""
_LONGEST_TURN, _FIRST_TURN_PER_PAIR = 0.5, 1e-5
"""Of sublimation, in seconds."""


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


class SublimationAttempt(Attempt):
    def __init__(self, lagrangian: LagrangianBound) -> None:
        super().__init__(lagrangian)
        self._solver: Sublimation | None = None
        self._history: list[tuple[float, int]] = []

    def distance(self, ceiling: int) -> float:
        """Its bound rises in leaps, so a turn without one says little."""
        is_exact = known_deliveries(self.lagrangian.problem) is not None
        return float(ceiling - self.bound) * min(self._rounds_to_go, 4 if is_exact else 12)

    def advance(self, ceiling: int, budget: Budget) -> SweepResult:
        problem = self.lagrangian.problem
        if self._solver is None:
            multipliers = self.lagrangian.multipliers(self.lagrangian.optimiser.grid.horizon)
            firm = dearer_firm(problem, multipliers)
            self._solver = Sublimation(problem, firm, multipliers, ceiling, spare_memory(budget))
            self._history.append((0, self.lagrangian.bound))
        solver, first_turn = self._solver, _FIRST_TURN_PER_PAIR * max(problem.size, 64) ** 2
        solver.advance(ceiling, min(max(self.work, first_turn), _LONGEST_TURN), budget)
        self.work, self.exhausted = solver.work, solver.finished
        self._record(
            solver.bound, max(each for work, each in self._history if 4 * work <= self.work), ceiling
        )
        self._history.append((self.work, self.bound))
        plan, solver.plan = solver.plan, None
        return SweepResult(self.bound, plan, 0, self.exhausted)


def spare_memory(budget: Budget) -> int:
    """Return the bytes that an attempt may take. Under an iteration budget, those in use must not count."""
    in_use = memory_in_use() if budget.iterations is None else _USUAL_MEMORY
    return min(max((budget.memory - in_use) // 2, _LEAST_MEMORY), _MOST_MEMORY)
