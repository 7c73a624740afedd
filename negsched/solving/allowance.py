"""A cap on the compensation: which plans it allows, and what none of those can beat."""

import math
from bisect import bisect_left
from fractions import Fraction

import numpy as np

from negsched.errors import InputError, option
from negsched.model import curve
from negsched.model.front import Front
from negsched.model.numbers import NEVER, Exact, IntArray, NumberLike, exact
from negsched.model.problem import Plan, Problem


def checked_budget(budget: NumberLike) -> Exact:
    try:
        value = exact(budget)
    except ValueError as error:
        raise InputError(f"{option('budget')}: {error}") from None
    if value < 0:
        raise InputError(f"{option('budget')} must be 0 or more, not {budget}")
    return value


class Allowance(Front):
    """The plans met on the way to the best whose compensation is at most `most`, in the problem's units.

    The manufacturer is paid its extra cost and its `share` of the saving. A better baseline only lowers that,
    so a plan that fits once fits to the end.
    """

    def __init__(self, problem: Problem, most: Fraction, share: Exact, baseline: Plan) -> None:
        super().__init__(problem)
        self.most, self.share, self.cheapest = most, share, baseline
        self.against(baseline)

    def against(self, baseline: Plan) -> None:
        """Measure the compensation from this baseline from now on."""
        self.before, self._least = self.costs_of(baseline), NEVER
        for plan in (baseline, self.cheapest, *self.points.plans):
            self.offer(plan)

    @property
    def limit(self) -> int:
        """The most that a plan that fits can cost the manufacturer."""
        return min(int(self.before[0]) + math.floor(self.most), NEVER)

    def excess(self, costs: IntArray, before: IntArray) -> Fraction:
        """Return by how much the compensation for a plan with these costs would exceed the budget."""
        saving = max(int(before.sum()) - int(costs.sum()), 0)
        return int(costs[0]) - int(before[0]) + self.share * saving - self.most

    def fits(self, costs: IntArray) -> bool:
        return self.excess(costs, self.before) <= 0

    def offer(self, plan: Plan) -> IntArray:
        """With a share, the cheapest plan that fits may be one that others beat."""
        costs = super().offer(plan)
        if self.fits(costs) and costs.sum() < self._least:
            self.cheapest, self._least = plan, int(costs.sum())
        return costs

    def choose(self, plan: Plan, baseline: Plan) -> Plan:
        """Return `plan` if it fits against this baseline, and else the best that is known to."""
        before = self.costs_of(baseline)
        fitting = (each for each in (plan, self.cheapest) if self.excess(self.costs_of(each), before) <= 0)
        return next(fitting, baseline)

    def aim(self) -> int:
        """Return the manufacturer's cost at which the curve so far runs out of budget."""
        pairs = self.points.pairs
        steps = pairs[curve.staircase(pairs)]
        excesses = [float(self.excess(costs, self.before)) for costs in steps]
        if not self.share or excesses[-1] <= 0:
            return self.limit
        return max(int(np.interp(0, excesses, steps[:, 0])), int(steps[0, 0]))

    def bound(self, baseline: Plan, share: Exact) -> int:
        """Return a bound on the plans that fit against this baseline, even those that idle on purpose."""
        before, cuts, proved, pairs = (
            self.costs_of(baseline),
            self.cuts.copy(),
            self.proved,
            self.points.pairs,
        )
        making, total = int(before[0]), int(before.sum())
        limit = min(making + math.floor(self.most), NEVER)

        def least(across: int, upward: int | Fraction) -> int | Fraction:
            """What the budget leaves beyond the extra cost must cover the share of the saving."""
            left = self.most - (across - making)
            return max(across + upward, total - left / share if share else 0)

        def under_cuts(across: int) -> int | Fraction:
            return least(across, curve.least_shipping(cuts, across))

        if proved:
            return math.ceil(min(least(*pair) for pair in pairs.tolist() if pair[0] <= limit))
        # It is convex, so its least is where it stops falling.
        places = range(min(math.ceil(curve.lower_curve(cuts)[0][0]), limit), limit)
        turn = bisect_left(places, True, key=lambda across: under_cuts(across + 1) >= under_cuts(across))
        return math.ceil(under_cuts(places.start + turn))
