"""Points between those of the weighted sums: annealing under a limit on the manufacturer's cost.

This is the epsilon-constraint method (Haimes, Lasdon and Wismer 1971), so it also finds points that lie above
the convex hull. Each attempt starts from a crossover of the two neighbours on the curve.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from negsched.heuristic.search.annealing import Annealer, typical_cost
from negsched.heuristic.search.dispatching import fill_waits
from negsched.heuristic.search.starts import by_start
from negsched.model import curve
from negsched.model.front import Front, weighted, whole_weights
from negsched.model.numbers import NEVER, IntArray
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget
from negsched.runtime.threads import side_by_side

_HEATS = (0.05, 0.15, 0.5)
_MOVES_PER_JOB = 500
_STRETCHES = (40, 100, 250)
_CROSSINGS = 5
_LEANS = (0.1, 0.6, 0.9, 1)
"""Of the curve's slope. Just under it, the search spends what it may, but only on good trades."""


class Attempt(NamedTuple):
    shares: list[float]  # by stage
    limit: int
    seed: int


Aim = Callable[[np.random.Generator], Attempt]


def fill(front: Front, aim: Aim, budget: Budget, attempts: float, patience: float = math.inf) -> None:
    """Make so many attempts, or fewer if `patience` in a row have added nothing."""
    random, done, idle = np.random.default_rng([budget.seed, len(front.points.plans)]), 0, 0
    while done < attempts and idle < patience and not budget.expired:
        before, wave = front.points, [aim(random) for _ in range(budget.workers)]
        for plan in side_by_side(partial(_anneal, front, budget), wave, budget.workers):
            front.offer(plan)
        done, idle = done + len(wave), (idle + len(wave)) * (front.points is before)


def bridge(front: Front, attempts: float, budget: Budget) -> None:
    """Cross the plans on either side of the curve's wide gaps. That is far quicker than annealing."""
    random = np.random.default_rng(budget.seed)
    for _ in range(int(attempts)):
        pairs = front.points.pairs
        steps = pairs[curve.staircase(pairs)]
        if len(steps) < 2 or budget.expired:
            return
        odds = np.diff(curve.distances(steps)) ** 3
        left = random.choice(len(odds), p=odds / odds.sum())
        at_limit(front, int(steps[left : left + 2, 0].sum() // 2), random)


def along(front: Front, marks: int, random: np.random.Generator) -> Attempt:
    """Aim at one of `marks` even places on the curve. Half of the time, favour some distributors."""
    pairs, others = front.points.pairs, len(front.problem.stages) - 1
    steps, place = pairs[curve.staircase(pairs)], random.integers(max(marks, 2)) / max(marks - 1, 1)
    limit = int(np.interp(place, curve.distances(steps), steps[:, 0]))
    attempt = at_limit(front, max(limit, int(steps[0, 0])) if place < 1 else NEVER, random)
    if others > 1 and random.random() < 0.5:
        attempt.shares[1:] = (others * random.dirichlet(np.full(others, 0.5)) + 0.01).tolist()
    return attempt


def at_limit(front: Front, limit: int, random: np.random.Generator, least_rate: float = 0) -> Attempt:
    """Aim at the best plan that costs the manufacturer at most `limit`, or now and then at one near it."""
    pairs, plans = front.points.pairs, front.points.plans
    rows = curve.staircase(pairs)
    if len(rows) == 1:
        rate, limit = (pairs[0, 1] + 1) / (pairs[0, 0] + 1) * 10 ** random.uniform(-2, 1), NEVER
    else:
        right = min(int(np.searchsorted(pairs[rows, 0], limit, side="right")), len(rows) - 1)
        cross(front, plans[rows[right - 1]], plans[rows[right]], lambda costs: costs[0] <= limit, random)
        rate = float(curve.rate_at(pairs, limit)) * random.choice(_LEANS)
    shares = [max(rate, least_rate)] + [1.0] * (len(front.problem.stages) - 1)
    return Attempt(shares, limit if random.random() < 0.75 else NEVER, int(random.integers(2**31)))


def cross(
    front: Front, within: Plan, beyond: Plan, fits: Callable[[IntArray], bool], random: np.random.Generator
) -> None:
    """Offer children of the two plans, closing in on the last that fits."""
    forward, child = random.random() < 0.7, _spliced if random.random() < 0.75 else _blended
    head, tail = (beyond, within) if forward else (within, beyond)
    low, high = 0, front.problem.size
    for _ in range(_CROSSINGS):
        if high - low < 2:
            break
        cut = int(random.integers((3 * low + high) // 4, (low + 3 * high) // 4) + 1)
        costs = front.offer(fill_waits(front.problem, child(head, tail, cut), whole=False))
        low, high = (cut, high) if fits(costs) == forward else (low, cut)


def _spliced(head: Plan, tail: Plan, cut: int) -> Plan:
    """Begin as `head` does and go on as `tail`. The distributors turn at their first job not yet made."""
    made_later = np.argsort(head.manufacturer_order)[head.distributor_order] >= cut
    starts = head.manufacturer_order[:cut], head.distributor_order[: np.append(made_later, True).argmax()]
    return Plan(
        *(np.append(start, rest[~np.isin(rest, start)]) for start, rest in zip(starts, tail, strict=True))
    )


def _blended(head: Plan, tail: Plan, weight: int) -> Plan:
    """Order the jobs by their mean place in the two plans. A `weight` of the number of jobs gives `head`."""
    places = weight * np.argsort(head) + (len(head.manufacturer_order) - weight) * np.argsort(tail)
    return Plan(*np.argsort(places, kind="stable"))


def _anneal(front: Front, budget: Budget, attempt: Attempt) -> Plan:
    random, weights = np.random.default_rng(attempt.seed), whole_weights(front.problem, attempt.shares)
    problem = weighted(front.problem, weights, attempt.limit)
    plan = by_start(problem, front.best(weights, attempt.limit))
    length = min(int(random.choice(_STRETCHES)), problem.size)
    first = int(np.clip(random.integers(-length // 2, problem.size - length // 2), 0, problem.size - length))
    heat = random.choice(_HEATS) * typical_cost(problem)
    return Annealer(problem, attempt.seed).anneal(plan, first, length, heat, _MOVES_PER_JOB * length, budget)
