"""Local search on both firms' orders, for fully repaired runs."""

import math
import zlib
from collections.abc import Callable

import numpy as np

from negsched.heuristic.paper.population import Population
from negsched.heuristic.paper.scoring import Scorer
from negsched.heuristic.polish import polish
from negsched.heuristic.search.starts import starting_plans
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan
from negsched.runtime import clock

_FIRST_MOVES_PER_JOB = 200
_LEAST_FIRST_MOVES = 20_000
_MOST_MOVES_PER_PAIR = 300
_LONGEST_SHARE = 0.1
"""The most of a run's time that one generation's polishing may take."""


class Polisher:
    """Each generation, polishes the best plan so far and the best new members, one to a worker.

    A polished plan can cost less than its distributor's order scores, since it may trade lateness for
    earlier ends at the manufacturer. So the member takes the plan's cost, and the best plan is kept
    here and handed to `report`.
    """

    def __init__(self, scorer: Scorer, start: Plan, report: Callable[[Plan], None]) -> None:
        self._scorer, self._report = scorer, report
        self._problem, self._budget = problem, budget = scorer.problem, scorer.budget
        self._random = np.random.default_rng([budget.seed, 1])
        self._most_moves = _MOST_MOVES_PER_PAIR * problem.size**2
        self._moves = min(max(_FIRST_MOVES_PER_JOB * problem.size, _LEAST_FIRST_MOVES), self._most_moves)
        # Sizing the work by the clock would rob a run that counts generations of its one answer per seed.
        timed = budget.iterations is None and budget.stall is None and math.isfinite(budget.deadline)
        self._longest = _LONGEST_SHARE * budget.seconds_left if timed else None
        self._spent: set[int] = set()
        starts = sorted([start, *starting_plans(problem)], key=problem.cost)
        self._best, self._cost = starts[0], problem.cost(starts[0])
        report(self._best)
        self._polish(starts[: budget.workers])

    def __call__(self, populations: list[Population]) -> None:
        living = [each for each in populations if each.size]
        members = self._best_new_members(living, max(self._budget.workers - 1, 1))
        plans = self._polish([self._best, *(self._plan(home.orders[row]) for home, row in members)])
        for (home, row), plan in zip(members, plans[1:], strict=True):
            home.orders[row], home.costs[row] = plan.distributor_order, self._problem.cost(plan)
        if all(each.costs.min() > self._cost for each in living):
            home = living[self._random.integers(len(living))]
            row = int(home.costs.argmax())
            home.orders[row], home.costs[row] = self._best.distributor_order, self._cost

    def consider(self, order: IntArray) -> None:
        """Take note of an order that may be the best without having been polished."""
        self._keep_if_best(self._plan(order))

    def _best_new_members(self, populations: list[Population], count: int) -> list[tuple[Population, int]]:
        """Prefer orders that have not been polished, or come out of polishing, before."""
        members = [(home, row) for home in populations for row in range(home.size)]
        members.sort(key=lambda member: member[0].costs[member[1]])
        fresh: list[tuple[Population, int]] = []
        for home, row in members:
            if len(fresh) < count and (mark := _mark(home.orders[row])) not in self._spent:
                self._spent.add(mark)
                fresh.append((home, row))
        return fresh

    def _plan(self, order: IntArray) -> Plan:
        timetable = self._scorer.timetable(order)
        assert timetable is not None, "under true timing every order is feasible"
        return timetable.plan

    def _polish(self, plans: list[Plan]) -> list[Plan]:
        def one(plan: Plan, seed: int) -> Plan:
            return polish(self._problem, plan, self._moves, seed, self._budget)

        started, threads = clock.now(), self._scorer.threads
        seeds = self._random.integers(2**31, size=len(plans)).tolist()
        plans = list((threads.map if threads else map)(one, plans, seeds))
        for plan in plans:
            self._spent.add(_mark(plan.distributor_order))
            self._keep_if_best(plan)
        self._lengthen(clock.now() - started)
        return plans

    def _keep_if_best(self, plan: Plan) -> None:
        """An equal plan replaces the best, so that the search can cross a plateau."""
        if (cost := self._problem.cost(plan)) <= self._cost:
            if cost < self._cost:
                self._report(plan)
            self._best, self._cost = plan, cost

    def _lengthen(self, seconds: float) -> None:
        """Long searches get further than many short ones, so each is twice the last while time allows."""
        if self._longest is not None:
            allowed = min(self._longest, 0.95 * self._budget.seconds_left)
            moves = self._moves * min(2, allowed / max(seconds, 1e-6))
            self._moves = int(max(min(moves, self._most_moves), self._problem.size))


def _mark(order: IntArray) -> int:
    return zlib.crc32(order.tobytes())
