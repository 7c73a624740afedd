"""Finds what the groups are worth, after the joint plan and within the same time limit."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from negsched.exact.simple_bound import simple_bound
from negsched.heuristic.polish import polish
from negsched.heuristic.search.dispatching import fill_waits
from negsched.model.incumbent import Incumbent
from negsched.model.problem import Plan, Problem
from negsched.runtime import clock
from negsched.runtime.budget import Budget
from negsched.runtime.threads import side_by_side
from negsched.solving.coalitions.findings import Findings, baseline_cost, ceiling
from negsched.solving.coalitions.groups import group_problem, nearest_plan
from negsched.solving.coalitions.shapley import MOST_FOR_EVERY_GROUP, chain, fixed_groups, joining_orders
from negsched.solving.run import Run
from negsched.solving.tuned import optimise

_SECONDS_AFTER_INTERRUPT = 0.25
_SEARCHING_SHARE = 0.96
"""The rest is for adding up the game."""
_HASTY_MOVES, _MOST_MOVES = 20, 1_000
"""Of annealing, for each job and group."""
_ENGINE_SECONDS = 1.5e-3
"""For each job: in less than this the engine does not get as far as a bound."""
_LEAST_STEPS = 12


def run_with_groups(run: Run, run_method: Callable[[Run], None], method: str) -> None:
    """Run the method in most of the time, and value the groups in what it leaves."""
    budget, count = run.budget, len(run.instance.distributors)
    run.budget = budget.portion(0.85 if count <= 4 else 0.75)
    try:
        run_method(run)
    finally:
        run.budget = budget
    if budget.cancelled.is_set():
        budget = Budget(clock.now() + _SECONDS_AFTER_INTERRUPT, seed=budget.seed, workers=budget.workers)
    search, budget = _GroupSearch(run), budget.portion(_SEARCHING_SHARE)
    if count > MOST_FOR_EVERY_GROUP:
        search.sample(count, budget)
    else:
        search.enumerate(
            fixed_groups(count)[:-1], budget, method if method in ("search", "exact") else "auto"
        )


class _GroupSearch:
    def __init__(self, run: Run) -> None:
        self.run, self.problem = run, run.negotiated.problem
        self.findings = Findings(self.problem, self.problem.deliveries(run.baseline.plan.manufacturer_order))
        self.findings.bounds[self.findings.everyone] = run.negotiated.bound
        self.baseline = self.findings.priced(run.baseline.plan)
        self._record(run.negotiated.plan)
        run.findings = self.findings
        self._moves = float(_HASTY_MOVES)

    def enumerate(self, groups: list[int], budget: Budget, method: str) -> None:
        """Anneal every group, small ones first; then give those that are not proved to the whole engine."""
        least = _ENGINE_SECONDS * self.problem.size
        hurried = budget.seconds_to_plan_for < 2 * least * len(groups)
        for _ in self._anneal(groups, len(groups), budget.portion(0.7 if hurried else 0.25), budget):
            pass
        if budget.iterations is not None:
            steps = max(budget.iterations // len(groups), min(budget.iterations, _LEAST_STEPS))
            budget = replace(budget, iterations=steps)
        longest = 0.0
        while groups := list(filter(self._is_open, groups)):
            # A second turn starts afresh, so it is worth having only if it is much longer.
            if not budget.seconds_to_plan_for / len(groups) > 2 * longest:
                return
            longest = budget.seconds_to_plan_for / len(groups)
            for place, group in reversed(list(enumerate(groups, 1))):
                if budget.expired:
                    return
                if self._is_open(group):
                    seconds = min(max(budget.seconds_to_plan_for / place, least), budget.seconds_left)
                    self._optimise(group, replace(budget, deadline=clock.now() + seconds), method)
            if budget.stall is not None:
                return

    def sample(self, count: int, budget: Budget) -> None:
        """Anneal the groups that form as distributors join in random orders, for as long as time allows."""
        if not self._is_open(0):
            return
        orders = joining_orders(count, np.random.default_rng(budget.seed))
        if budget.iterations is not None:
            orders = orders[:count]
        queue, ends = dict.fromkeys(fixed_groups(count)[:-1]), []
        for order in orders:
            queue |= dict.fromkeys(chain(order)[:-1])
            ends.append(len(queue))
        # The effort is sized so that every distributor gets to join in every place once.
        for done in self._anneal(list(queue), ends[:count][-1], budget, budget):
            self.findings.orders = [order for order, end in zip(orders, ends, strict=True) if end <= done]

    def _anneal(self, groups: Sequence[int], planned: int, pace: Budget, budget: Budget) -> Iterator[int]:
        """Yield how many groups are done. The first `planned` are to take no longer than `pace` allows."""
        for first in range(0, len(groups), budget.workers):
            if budget.expired:
                return
            started, batch = clock.now(), groups[first : first + budget.workers]
            for group, bound, plan in side_by_side(
                lambda each: self._annealed(each, budget), batch, len(batch)
            ):
                self._record(plan)
                self._raise_bound(group, bound)
            if budget.iterations is not None:
                self._moves = min(_HASTY_MOVES * budget.iterations, _MOST_MOVES / 4)
            elif (batches := math.ceil((planned - first) / budget.workers) - 1) > 0:
                spare = pace.seconds_left / batches / max(clock.now() - started, 1e-6)
                self._moves = min(max(self._moves * min(spare, 4), 1), _MOST_MOVES)
            yield first + len(batch)

    def _annealed(self, group: int, budget: Budget) -> tuple[int, int, Plan]:
        problem, start = self._opening(group)
        moves = int(self._moves * problem.size)
        return group, simple_bound(problem), polish(problem, start, moves, 3 * budget.seed, budget)

    def _optimise(self, group: int, budget: Budget, method: str) -> None:
        bound = baseline_cost(group, self.baseline) - ceiling(group, self.findings.ceilings(self.baseline))
        incumbent = Incumbent(*self._opening(group), bound)
        optimise(incumbent, budget, method)
        self._record(incumbent.plan)
        self._raise_bound(group, incumbent.bound)

    def _opening(self, group: int) -> tuple[Problem, Plan]:
        """Return the group's problem, with the better of its best known plan and one like the joint plan."""
        problem = group_problem(self.problem, group, self.findings.promised)
        usual, joint = self.baseline.plan.manufacturer_order, self.run.negotiated.plan
        near = nearest_plan(self.problem, group, usual, joint)
        known = self.findings.best(group, self.baseline)[1]
        return problem, min(known, near, fill_waits(problem, near, whole=False), key=problem.cost)

    def _is_open(self, group: int) -> bool:
        """Whether the group might be worth more than is known. For the empty group: whether any might."""
        most = ceiling(group, self.findings.ceilings(self.baseline))
        return most > (self.findings.best(group, self.baseline)[0] if group else 0)

    def _raise_bound(self, group: int, bound: int) -> None:
        self.findings.bounds[group] = max(self.findings.bounds.get(group, 0), bound)

    def _record(self, plan: Plan) -> None:
        """Let the joint plan and the baseline learn from the plan: no saving may come from longer search."""
        run, findings = self.run, self.findings
        improved = findings.best_of(self.baseline.plan, plan)
        if improved.costs.sum() < self.baseline.costs.sum():
            self.baseline = improved
            run.baseline.offer(improved.plan)
            run.negotiated.offer(improved.plan)
        found = findings.best_of(findings.best_of(plan, run.negotiated.plan).plan, self.baseline.plan)
        if found.costs.sum() < run.negotiated.cost:
            run.negotiated.offer(found.plan)
        findings.plans.append(found)
