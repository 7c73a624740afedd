"""Weighted sums, by dichotomic search (Aneja and Nair 1979). Each gives a plan and a cut under all plans."""

import math
from dataclasses import replace
from functools import partial
from itertools import pairwise

from negsched.exact.simple_bound import simple_bound
from negsched.model import curve
from negsched.model.front import Cut, Front, weighted, whole_weights
from negsched.model.incumbent import Incumbent
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget
from negsched.runtime.threads import side_by_side
from negsched.solving.tuned import optimise

_SECONDS_PER_JOB = 1.5e-3
"""About what one sum needs for a good bound."""
_MOST_SUMS, _COUNTED_SUMS, _COUNTED_STEPS = 24, 8, 3
_ALIKE = 1.15
"""Rates within this factor of each other give nearly the same cut."""


def solve_sums(front: Front, rates: list[float], budget: Budget) -> None:
    """Minimise each of `rates` times the manufacturer's cost plus the distributors', side by side."""
    own = replace(budget, workers=max(budget.workers // len(rates), 1))
    for plan, cut in side_by_side(partial(_solve_sum, front, own), rates, budget.workers):
        front.offer(plan)
        front.cuts.append(cut)


def _solve_sum(front: Front, budget: Budget, rate: float) -> tuple[Plan, Cut]:
    making, shipping = whole_weights(front.problem, [rate, 1])
    weights = [making] + [shipping] * (len(front.problem.stages) - 1)
    problem = weighted(front.problem, weights)
    incumbent = Incumbent(problem, front.best(weights), simple_bound(problem))
    optimise(incumbent, budget)
    return incumbent.plan, Cut(making, shipping, incumbent.bound)


def waves(front: Front, budget: Budget, most: int = _MOST_SUMS) -> list[Budget]:
    """Divide the budget among waves of sums, with one sum to a worker."""
    if budget.iterations is not None:
        steps = min(budget.iterations, _COUNTED_STEPS)
        return [replace(budget, iterations=steps)] * -(-min(most, _COUNTED_SUMS) // budget.workers)
    affordable = budget.seconds_left / (_SECONDS_PER_JOB * max(front.problem.size, 40))
    count = math.ceil(max(min(affordable, most / budget.workers), 2 / budget.workers))
    return [budget.portion(done / count) for done in range(1, count + 1)]


def sweep_rates(front: Front, budget: Budget) -> None:
    """Find the far end of the curve, and then its bends, the longest stretches first."""
    tried: list[float] = []
    for wave in waves(front, budget):
        rates = unlike(_wanted_rates(front), tried, budget.workers)
        if not rates or budget.expired or is_whole(front):
            return
        solve_sums(front, rates, wave)
        tried += rates


def unlike(wanted: list[float], tried: list[float], most: int) -> list[float]:
    """Return the first `most` rates that differ from each other and from those tried."""
    rates: list[float] = []
    for rate in wanted:
        if all(max(rate / other, other / rate) > _ALIKE for other in tried + rates):
            rates.append(rate)
    return rates[:most]


def _wanted_rates(front: Front) -> list[float]:
    pairs = front.points.pairs
    bends = pairs[curve.hull(pairs)]
    # At this rate, doubling the manufacturer's cost would be worth all of the distributors'.
    par = max(int(bends[0, 1]), 1) / max(int(bends[0, 0]), 1)
    rates = [float(curve.rate_between(*each)) for each in pairwise(bends.tolist())]
    lengths = [right - left for left, right in pairwise(curve.distances(bends))]
    longest_first = [rate for _, rate in sorted(zip(lengths, rates, strict=True), reverse=True)]
    ends = (
        [par / 1_000]
        if min((cut.making / cut.shipping for cut in front.cuts if cut.shipping), default=par) >= par / 300
        else []
    )
    return [*ends, *longest_first, *(par * 3.0**power for power in (1, -1, 2, 3, -2, 4, -3))]


def is_whole(front: Front) -> bool:
    """Whether the points are proved to be all. Cuts alone can do that where they leave no room between."""
    pairs = front.points.pairs
    if len(front.problem.stages) == 2 or (len(pairs) == 1 and not pairs[0, 1]):
        front.proved |= all(curve.excluded(corner, front.cuts) for corner in curve.corners(pairs))
    return front.proved
