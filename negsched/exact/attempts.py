"""Attempts at a proof. Each works in rounds of growing cost, and says how fast it is closing the gap."""

import math
from abc import ABC, abstractmethod

from negsched.exact.branching.tree import Tree
from negsched.exact.dp.sweep import SweepResult
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.sublimation.machine import known_deliveries
from negsched.exact.sublimation.solver import Sublimation, dearer_firm
from negsched.model.incumbent import Incumbent
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget
from negsched.runtime.memory import memory_in_use

_LEAST_MEMORY, _USUAL_MEMORY, _MOST_MEMORY = 2**22, 2**28, 2**32
_STALLED = 30
"""Rounds to go, at the last pace, beyond which one attempt is as hopeless as another."""
_LONGEST_TURN, _FIRST_TURN_PER_PAIR = 0.5, 1e-5
"""In seconds, for the attempts that can pause."""


class ProofAttempt(ABC):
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


class _ResumableAttempt(ProofAttempt):
    """One that can pause at any time. Its bound rises in leaps, so its pace is taken over many turns."""

    def __init__(self, lagrangian: LagrangianBound) -> None:
        super().__init__(lagrangian)
        self._history: list[tuple[float, int]] = []

    def advance(self, ceiling: int, budget: Budget) -> SweepResult:
        self._history.append((self.work, max(self.bound, self.lagrangian.bound)))
        first_turn = _FIRST_TURN_PER_PAIR * max(self.lagrangian.problem.size, 64) ** 2
        bound, plan = self._resume(ceiling, min(max(self.work, first_turn), _LONGEST_TURN), budget)
        self._record(bound, max(each for work, each in self._history if 4 * work <= self.work), ceiling)
        return SweepResult(self.bound, plan, 0, self.exhausted)

    @abstractmethod
    def _resume(self, ceiling: int, seconds: float, budget: Budget) -> tuple[int, Plan | None]:
        """Do about so many seconds of counted work. Return the bound, and any plan that turned up."""


class SublimationAttempt(_ResumableAttempt):
    _solver: Sublimation | None = None

    def distance(self, ceiling: int) -> float:
        is_exact = known_deliveries(self.lagrangian.problem) is not None
        return float(ceiling - self.bound) * min(self._rounds_to_go, 4 if is_exact else 12)

    def _resume(self, ceiling: int, seconds: float, budget: Budget) -> tuple[int, Plan | None]:
        if (solver := self._solver) is None:
            problem = self.lagrangian.problem
            multipliers = self.lagrangian.multipliers(self.lagrangian.optimiser.grid.horizon)
            firm = dearer_firm(problem, multipliers)
            self._solver = solver = Sublimation(problem, firm, multipliers, ceiling, spare_memory(budget))
        solver.advance(ceiling, seconds, budget)
        self.work, self.exhausted = solver.work, solver.finished
        plan, solver.plan = solver.plan, None
        return solver.bound, plan


class BranchingAttempt(_ResumableAttempt):
    def __init__(self, incumbent: Incumbent, lagrangian: LagrangianBound) -> None:
        super().__init__(lagrangian)
        self._tree = Tree(incumbent, lagrangian)

    def distance(self, ceiling: int) -> float:
        return float(ceiling - self.bound) * min(self._rounds_to_go, 12)

    def _resume(self, ceiling: int, seconds: float, budget: Budget) -> tuple[int, Plan | None]:
        tree = self._tree
        while tree.work < self.work + seconds and not (tree.exhausted or budget.expired):
            tree.step(budget)
        self.work, self.exhausted = tree.work, tree.exhausted
        return tree.bound, None


def spare_memory(budget: Budget) -> int:
    """Return the bytes that an attempt may take. Under an iteration budget, those in use must not count."""
    in_use = memory_in_use() if budget.iterations is None else _USUAL_MEMORY
    return min(max((budget.memory - in_use) // 2, _LEAST_MEMORY), _MOST_MEMORY)
