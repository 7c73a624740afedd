"""What the CP-SAT and MIP models share: their data, their starting plan and what they hand back."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem

Pair = tuple[int, int]


class JobRanges:
    """A problem in Python's integers, with the range that each time has in a plan without idle time.

    Lateness that no plan avoids moves into `constant`, and a job that cannot be late loses its weight, so a
    far-off due date never becomes a large coefficient. In the baseline the manufacturer's cost is constant.
    The numbers come from `rounded` if it is given, but `no_longer` always speaks of the true problem.
    """

    def __init__(self, problem: Problem, rounded: Problem | None = None) -> None:
        self._true_make: list[int] = problem.manufacturer_time.tolist()
        problem = rounded or problem
        self.size = problem.size
        self.make: list[int] = problem.manufacturer_time.tolist()
        self.ship: list[int] = problem.distributor_time.tolist()
        self.horizon = sum(self.make) + sum(self.ship)
        self.fixed = problem.fixed_order is not None
        if problem.fixed_order is None:
            self.earliest, self.latest = self.make, [sum(self.make)] * self.size
            self.rate, self.constant = problem.manufacturer_rate, 0
        else:
            self.earliest = self.latest = problem.deliveries(problem.fixed_order).tolist()
            self.rate, self.constant = 0, problem.manufacturer_rate * sum(self.earliest)
        self.due: list[int] = []
        self.weight: list[int] = []
        for job, (due, weight) in enumerate(zip(problem.due.tolist(), problem.weight.tolist(), strict=True)):
            soonest = self.earliest[job] + self.ship[job]
            self.constant += weight * max(soonest - due, 0)
            self.due.append(min(max(due, soonest), self.horizon))
            self.weight.append(weight if due < self.horizon else 0)

    @property
    def total_weight(self) -> int:
        """The sum of the objective's coefficients."""
        return self.rate * self.size + sum(self.weight)

    def no_longer(self, i: int, j: int) -> bool:
        """Whether i, if it is shipped before j, may as well be made before it too. See `tidy`."""
        return self._true_make[i] <= self._true_make[j]

    def others(self, job: int) -> list[int]:
        return [other for other in range(self.size) if other != job]


@dataclass(frozen=True)
class SolverTask:
    """One solver run. `deadline` is a reading of `time.monotonic`, which processes share."""

    problem: Problem
    start: Plan
    deadline: float = math.inf
    seed: int = 0
    workers: int = 1

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    @property
    def short_seed(self) -> int:
        """Both solvers take 31 bits."""
        return self.seed % (2**31 - 1)


PlanOrBound = Plan | int
"""A plan, or a proof that no plan costs less than this number."""
Report = Callable[[PlanOrBound], None]


class Precedences(NamedTuple):
    """For each pair of jobs (i, j) with i < j, whether i goes first. `made` is empty in the baseline."""

    made: Mapping[Pair, bool]
    shipped: Mapping[Pair, bool]


def tidy(problem: Problem, plan: Plan) -> Plan:
    """Return a plan that costs no more, in which the manufacturer makes only shorter jobs ahead.

    The models admit only such plans. Where a job is made ahead of one that is shipped sooner and takes no
    longer to make, the two change places: the first is delivered when the second was, which is still in time.
    """
    if problem.fixed_order is not None:
        return plan
    make, turn = problem.manufacturer_time.tolist(), np.argsort(plan.distributor_order).tolist()
    order = plan.manufacturer_order.tolist()
    for early in range(len(order)):
        for late in range(early + 1, len(order)):
            if make[order[late]] <= make[order[early]] and turn[order[late]] < turn[order[early]]:
                order[early], order[late] = order[late], order[early]
    return Plan(np.array(order, np.int64), plan.distributor_order)


def precedences_of(problem: Problem, plan: Plan) -> Precedences:
    def pairs(order: IntArray) -> dict[Pair, bool]:
        turn = np.argsort(order).tolist()
        return {(i, j): turn[i] < turn[j] for j in range(len(turn)) for i in range(j)}

    made = pairs(plan.manufacturer_order) if problem.fixed_order is None else {}
    return Precedences(made, pairs(plan.distributor_order))


def plan_of(problem: Problem, precedences: Precedences) -> Plan:
    """Sort the jobs by their number of predecessors.

    The models allow a cycle only among jobs of zero time that run at one instant, where any order will do.
    """

    def order(pairs: Mapping[Pair, bool]) -> IntArray:
        ahead = np.zeros(problem.size, np.int64)
        for (i, j), i_first in pairs.items():
            ahead[j if i_first else i] += 1
        return np.argsort(ahead, kind="stable").astype(np.int64)

    made = order(precedences.made) if problem.fixed_order is None else problem.fixed_order
    return Plan(made, order(precedences.shipped))
