"""The state of one trade-off, and the order in which the methods work on it."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from negsched.exact.pareto.sweeper import complete, suits_labelling
from negsched.exact.simple_bound import simple_bound
from negsched.model import curve
from negsched.model.front import Cut, Front
from negsched.model.incumbent import Incumbent
from negsched.model.instance import Instance
from negsched.runtime.budget import Budget
from negsched.solving.baseline import first_plan, own_order, own_problem
from negsched.solving.coalitions.findings import GroupValues
from negsched.solving.coalitions.search import search_alone
from negsched.solving.run import Run
from negsched.solving.tradeoff.filling import along, bridge, fill
from negsched.solving.tradeoff.sums import is_whole, sweep_rates
from negsched.solving.tuned import optimise

_SEEDING_ATTEMPTS = 12
"""For each job of a small book. Known points only speed up the proof, which finds the others."""
_MOST_STEPS = 12
"""Under an iteration budget: of the engine, for the baseline."""


@dataclass
class Exploration:
    """`front` and `baseline` count at a manufacturer's rate of 1, whatever the book's is."""

    instance: Instance
    unit: Fraction  # the money in one of their whole costs
    front: Front
    baseline: Incumbent
    own_bound: int | None = None  # where the baseline's order has to be searched for
    bargaining: Run | None = None  # with several distributors: at the book's rates, once its search has begun

    def explore(self, marks: int, budget: Budget) -> None:
        """Work until the front is proved or the budget ends. It may be abandoned at any moment."""
        front, problem = self.front, self.front.problem
        brief = budget
        if budget.iterations is not None:
            brief = replace(budget, iterations=min(budget.iterations, _MOST_STEPS))
        several, aim = len(problem.stages) > 2, partial(along, front, marks)
        main = budget.portion(0.85 if several else 1)
        self._open(brief)
        if suits_labelling(problem) and budget.iterations != 0:
            fill(front, aim, main.portion(0.15), _SEEDING_ATTEMPTS * problem.size * (problem.size > 7), 40)
            if complete(front, main.portion(0.3 if several else 0.8)):
                front.cuts += curve.hull_cuts(front.points.pairs)
                front.proved = not several or complete(front, main.portion(0.8), apart=True)
        if not is_whole(front):
            sweep_rates(front, main.portion(0.55 if problem.size < 500 else 0.75))
        if not is_whole(front):
            attempts = math.inf if budget.iterations is None else budget.iterations
            fill(front, aim, main.portion(0.9), attempts)
            bridge(front, min(2 * marks, attempts), main)
        if front.proved:
            front.cuts += curve.hull_cuts(front.points.pairs)
        self.settle_baseline()
        if front.proved and not self.baseline.proved:
            optimise(self.baseline, brief.portion(0.5))
        if several:
            self.bargaining = self.at_the_books_rates(budget)
            search_alone(self.bargaining)

    def at_the_books_rates(self, budget: Budget) -> Run:
        """Return the run of a `solve` that has come as far as this."""
        book, cuts = self.instance, self.front.cuts.copy()
        baseline = Incumbent(book.problem.baseline(self.baseline.plan.manufacturer_order), self.baseline.plan)
        best = self.front.best([float(book.manufacturer_rate)] + [1] * (len(book.firms) - 1))
        bound = math.ceil(curve.least_total(cuts, book.manufacturer_rate) * self.unit / book.cost_unit)
        return Run(book, budget, baseline, Incumbent(book.problem, best, bound), split="proportional")

    def _open(self, budget: Budget) -> None:
        """Find the baseline, and the end of the curve that is cheapest for the manufacturer."""
        front, problem = self.front, self.front.problem
        order, least = problem.shortest_first(), simple_bound(own_problem(problem))
        if not problem.shortest_first_is_best:
            order, least = own_order(problem, budget.portion(0.08))
        front.cuts.append(Cut(1, 0, least if problem.manufacturer_rate else 0))
        if self.own_bound is not None:
            self.baseline, self.own_bound = first_plan(problem.baseline(order)), least
        ends = [self.baseline]
        if not np.array_equal(order, self.baseline.plan.manufacturer_order):
            ends.append(first_plan(problem.baseline(order)))
        for incumbent in ends:
            optimise(incumbent, budget.portion(0.08))
            front.offer(incumbent.plan)

    def settle_baseline(self) -> None:
        """Let the baseline learn from the points, so that no saving comes from longer search."""
        front = self.front
        costs, plans = front.points
        if self.own_bound is not None:
            self.own_bound = int(curve.lower_curve(front.cuts)[0][0])
            if costs[0, 0] < front.costs_of(self.baseline.plan)[0]:
                self.baseline = first_plan(front.problem.baseline(plans[0].manufacturer_order))
        findings = GroupValues(front.problem, front.problem.deliveries(self.baseline.plan.manufacturer_order))
        for plan in (*plans[:3], *([self.bargaining.baseline.plan] if self.bargaining else ())):
            self.baseline.offer(findings.best_of(self.baseline.plan, plan).plan)
        front.offer(self.baseline.plan)
