"""Finds what the groups are worth, after the joint plan and within the same time limit."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, takewhile

import numpy as np

from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.simple_bound import simple_bound
from negsched.heuristic.polish import polish
from negsched.heuristic.search.dispatching import fill_waits
from negsched.heuristic.tidying import tidy
from negsched.model.division import MOST_FOR_EVERY_GROUP
from negsched.model.incumbent import Incumbent
from negsched.model.problem import Plan, Problem
from negsched.runtime import clock
from negsched.runtime.budget import Budget
from negsched.runtime.threads import side_by_side
from negsched.solving.coalitions.findings import GroupValues, baseline_cost, ceiling
from negsched.solving.coalitions.groups import group_problem
from negsched.solving.coalitions.promises import nearest_plan
from negsched.solving.coalitions.shapley import chain, fixed_groups, joining_orders
from negsched.solving.run import Run
from negsched.solving.tuned import optimise

_SECONDS_AFTER_INTERRUPT = 0.25
_SEARCHING_SHARE = 0.96
"""The rest is for adding up the game."""
_HASTY_MOVES, _PRICED_MOVES, _MOST_MOVES = 20, 200, 1_000
"""Of annealing, for each job and group."""
_COOL = 3
"""`polish` takes its lowest heat for seeds that are multiples of this."""
_PRICING_SECONDS = 6e-4
"""About what a group's bound takes, for each job."""
_FEW_JOBS = 12
"""So few go straight to the engine, which soon proves them."""
_LEAST_STEPS = 12
_MOST_JOBS_TO_TIDY = 20_000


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
    found, search, budget = run.negotiated.cost, _GroupSearch(run), budget.portion(_SEARCHING_SHARE)
    groups = fixed_groups(count)[:-1]
    if count > MOST_FOR_EVERY_GROUP:
        groups = search.sample(count, budget)
    else:
        pricing = _PRICING_SECONDS * search.problem.size * len(groups) / budget.workers
        pace = budget.portion(0.15 if pricing < 2 * budget.seconds_left else 0.9)
        search.anneal(groups, len(groups), pace, budget)
    if count <= MOST_FOR_EVERY_GROUP or budget.iterations is None:
        # The largest and the smallest groups weigh most in the Shapley value.
        groups.sort(key=lambda group: (math.comb(count, group.bit_count()), -group.bit_count()))
        search.price(groups, budget)
        search.prove(groups, budget, method if method in ("search", "exact") else "auto")
    if run.negotiated.cost < found and search.problem.size <= _MOST_JOBS_TO_TIDY:
        search.tidy()


def search_alone(run: Run) -> None:
    """Value only the groups of one distributor."""
    search, budget = _GroupSearch(run), run.budget.portion(_SEARCHING_SHARE)
    groups = [1 << member for member in range(len(run.instance.distributors))]
    search.anneal(groups, len(groups), budget.portion(0.15), budget)
    search.price(groups, budget)
    search.prove(groups, budget, "auto")


class _GroupSearch:
    """Three passes over the groups, each dearer than the last, so that any stop leaves all equally served."""

    def __init__(self, run: Run) -> None:
        self.run, self.problem = run, run.negotiated.problem
        promised = self.problem.deliveries(run.baseline.plan.manufacturer_order)
        self.findings = GroupValues(self.problem, promised, run.allowance)
        self.findings.bounds[self.findings.everyone] = run.negotiated.bound
        self.baseline = self.findings.priced(run.baseline.plan)
        self._ceilings = self.findings.ceilings(self.baseline)
        self._record(run.negotiated.plan)
        run.findings = self.findings
        self._moves: float = _HASTY_MOVES

    def sample(self, count: int, budget: Budget) -> list[int]:
        """Anneal, and return, the groups that form as distributors join in random orders."""
        if not ceiling(0, self._ceilings):
            return []
        orders = joining_orders(count, np.random.default_rng(budget.seed))
        queue = dict.fromkeys(fixed_groups(count)[:-1])
        planned = len(queue | dict.fromkeys(group for order in orders[:count] for group in chain(order)[:-1]))
        for order in orders if budget.iterations is None else orders[:count]:
            new = [group for group in (*queue, *chain(order)[:-1]) if group not in self.findings.bounds]
            if not self.anneal(list(dict.fromkeys(new)), planned, budget, budget):
                break
            queue |= dict.fromkeys(new)
            self.findings.orders.append(order)
        return list(queue)

    def anneal(self, groups: Sequence[int], planned: int, pace: Budget, budget: Budget) -> bool:
        """Return whether all were done. The first `planned` groups are to take as long as `pace` allows."""

        def annealed(group: int) -> tuple[Plan, int]:
            problem, start = self._opening(group)
            moves = int(self._moves * problem.size)
            return polish(problem, start, moves, _COOL * budget.seed, budget), simple_bound(problem)

        if budget.iterations is not None:
            self._moves = min(_HASTY_MOVES * budget.iterations, _PRICED_MOVES)
        for first in range(0, len(groups), budget.workers):
            if budget.expired:
                return False
            started = clock.now()
            self._take(annealed, groups[first : first + budget.workers])
            batches = (planned + 1 - len(self.findings.bounds)) / budget.workers
            if batches > 0 and budget.iterations is None:
                spare = pace.seconds_left / batches / max(clock.now() - started, 1e-6)
                self._moves = min(max(self._moves * min(spare, 4), 1), _MOST_MOVES)
        return True

    def price(self, groups: Sequence[int], budget: Budget) -> None:
        """Bound each group by Lagrangian relaxation, and anneal the plan that the prices suggest."""

        def priced(group: int) -> tuple[Plan, int]:
            problem, plan = self._opening(group)
            prices = LagrangianBound(problem)
            prices.rough_out(replace(budget, workers=1))
            if prices.optimiser.rounds and not budget.expired:
                start = self._near(problem, prices.optimiser.suggest(np.full(problem.size, 0.5)))
                start = polish(problem, start, _PRICED_MOVES * problem.size, _COOL * budget.seed, budget)
                plan = min(plan, start, key=problem.cost)
            return plan, prices.bound

        waiting = self._open(groups if self.problem.size > _FEW_JOBS else (), budget)
        while batch := list(islice(waiting, budget.workers)):
            self._take(priced, batch)

    def prove(self, groups: list[int], budget: Budget, method: str) -> None:
        """Give the groups that are still open to the whole engine, with equal parts of the time."""
        if budget.iterations is not None:
            steps = max(budget.iterations // max(len(groups), 1), min(budget.iterations, _LEAST_STEPS))
            budget = replace(budget, iterations=steps)
        longest, least = 0.0, 3 * _PRICING_SECONDS * self.problem.size
        # A second turn starts afresh, so it is worth having only if it is much longer.
        while groups := list(self._open(groups, budget)):
            if not budget.seconds_to_plan_for / len(groups) > 2 * longest:
                return
            longest = budget.seconds_to_plan_for / len(groups)
            for group in self._open(groups, budget):
                seconds = max(budget.seconds_to_plan_for / (len(groups) - groups.index(group)), least)
                self._take(partial(self._optimised, budget.portion(1, seconds), method), [group])
            if budget.stall is not None:
                return

    def tidy(self) -> None:
        """Break the ties of a joint plan that a group has improved, as the method did for its own."""
        run = self.run
        plan = tidy(self.problem, run.negotiated.plan, self.baseline.plan.manufacturer_order)
        costs = self.findings.priced(plan).costs
        if run.allowance is None or run.allowance.excess(costs, self.baseline.costs) <= 0:
            run.negotiated.prefer(plan)

    def _optimised(self, budget: Budget, method: str, group: int) -> tuple[Plan, int]:
        bound = baseline_cost(group, self.baseline) - ceiling(group, self._ceilings)
        incumbent = Incumbent(*self._opening(group), bound)
        optimise(incumbent, budget, method)
        return incumbent.plan, incumbent.bound

    def _take(self, work: Callable[[int], tuple[Plan, int]], groups: Sequence[int]) -> None:
        """Work on the groups side by side, and only then record, so that one seed gives one answer."""
        for group, (plan, bound) in zip(groups, side_by_side(work, groups, len(groups)), strict=True):
            self._record(plan)
            bound = self.findings.bounds[group] = max(self.findings.bounds.get(group, 0), bound)
            self._ceilings[group] = baseline_cost(group, self.baseline) - bound

    def _opening(self, group: int) -> tuple[Problem, Plan]:
        """Return the group's problem, with the better of its best known plan and one like the joint plan."""
        problem = group_problem(self.problem, group, self.findings.promised)
        known = self.findings.best(group, self.baseline)[1]
        return problem, min(known, self._near(problem, self.run.negotiated.plan), key=problem.cost)

    def _near(self, problem: Problem, wanted: Plan) -> Plan:
        near = nearest_plan(problem, self.baseline.plan.manufacturer_order, wanted)
        return min(near, fill_waits(problem, near, whole=False), key=problem.cost)

    def _open(self, groups: Sequence[int], budget: Budget) -> Iterator[int]:
        """Yield, while there is time, the groups that might be worth more than is known."""
        for group in takewhile(lambda _: not budget.expired, groups):
            if ceiling(group, self._ceilings) > self.findings.best(group, self.baseline)[0]:
                yield group

    def _record(self, plan: Plan) -> None:
        """Let the joint plan and the baseline learn from the plan: no saving may come from longer search."""
        run, findings = self.run, self.findings
        improved = findings.best_of(self.baseline.plan, plan)
        if improved.costs.sum() < self.baseline.costs.sum():
            self.baseline, self._ceilings = improved, findings.ceilings(improved)
            run.baseline.offer(improved.plan)
            run.negotiated.offer(improved.plan)
        found = findings.best_of(findings.best_of(plan, run.negotiated.plan).plan, self.baseline.plan)
        affordable = run.allowance is None or run.allowance.excess(found.costs, self.baseline.costs) <= 0
        if affordable and found.costs.sum() < run.negotiated.cost:
            run.negotiated.offer(found.plan)
        findings.plans.append(found)
