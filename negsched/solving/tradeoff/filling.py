"""Points between those of the weighted sums: annealing under a limit on the manufacturer's cost.

This is the epsilon-constraint method (Haimes, Lasdon and Wismer 1971), so it also finds points that lie above
the convex hull. Each attempt starts from a crossover of the two neighbours on the curve.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from negsched.heuristic.search.annealing import Annealer, typical_cost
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


class _Attempt(NamedTuple):
    shares: list[float]  # by stage
    limit: int
    seed: int


def fill(front: Front, marks: int, attempts: float, budget: Budget, patience: float = np.inf) -> None:
    """Work on `marks` even places along the curve, until `patience` attempts in a row have added nothing."""
    random, done, idle = np.random.default_rng([budget.seed, len(front.points.plans)]), 0, 0
    while done < attempts and idle < patience and not budget.expired:
        before = front.points
        wave = [_next_attempt(front, max(marks, 2), random) for _ in range(budget.workers)]
        for plan in side_by_side(partial(_anneal, front, budget), wave, budget.workers):
            front.offer(plan)
        done, idle = done + len(wave), (idle + len(wave)) * (front.points is before)


def _next_attempt(front: Front, marks: int, random: np.random.Generator) -> _Attempt:
    costs, plans = front.points
    pairs, others = front.points.pairs, costs.shape[1] - 1
    rows = curve.staircase(pairs)
    steps, seed = pairs[rows], int(random.integers(2**31))
    if len(steps) == 1:
        rate, limit = (steps[0, 1] + 1) / (steps[0, 0] + 1) * 10 ** random.uniform(-2, 1), NEVER
    else:
        place = random.integers(marks) / (marks - 1)
        limit = int(np.interp(place, curve.distances(steps), steps[:, 0]))
        limit = min(max(limit, int(steps[0, 0])), int(steps[-1, 0]))
        left = min(int(np.searchsorted(steps[:, 0], limit, side="right")), len(steps) - 1) - 1
        _cross(front, plans[rows[left]], plans[rows[left + 1]], limit, random)
        bends = steps[curve.hull(steps)]
        edge = int(np.searchsorted(bends[:-1, 0], limit, side="right")) - 1
        # Just under the curve's own slope, the search spends what it may, but only on good trades.
        rate = float(curve.rate_between(*bends[edge : edge + 2].tolist())) * random.choice([0.1, 0.6, 0.9, 1])
        limit = NEVER if place == 1 or random.random() < 0.25 else limit
    favour = np.ones(others)
    if others > 1 and random.random() < 0.5:
        favour = others * random.dirichlet(favour / 2) + 0.01
    return _Attempt([rate, *favour.tolist()], limit, seed)


def _cross(front: Front, left: Plan, right: Plan, limit: int, random: np.random.Generator) -> None:
    """Offer plans that begin as one does and go on as the other, with cuts that close in on `limit`."""
    forward = random.random() < 0.5
    head, tail = (right, left) if forward else (left, right)
    low, high = 0, front.problem.size
    for _ in range(_CROSSINGS):
        if high - low < 2:
            break
        cut = int(random.integers((3 * low + high) // 4, (low + 3 * high) // 4) + 1)
        within = front.offer(Plan(*map(partial(_spliced, cut), head, tail)))[0] <= limit
        low, high = (cut, high) if within == forward else (low, cut)


def _spliced(cut: int, head: IntArray, tail: IntArray) -> IntArray:
    rest = np.ones(len(head), bool)
    rest[head[:cut]] = False
    return np.append(head[:cut], tail[rest[tail]])


def _anneal(front: Front, budget: Budget, attempt: _Attempt) -> Plan:
    random, weights = np.random.default_rng(attempt.seed), whole_weights(front.problem, attempt.shares)
    problem = weighted(front.problem, weights, attempt.limit)
    plan = by_start(problem, front.best(weights, attempt.limit))
    length = min(int(random.choice(_STRETCHES)), problem.size)
    first = int(np.clip(random.integers(-length // 2, problem.size - length // 2), 0, problem.size - length))
    heat = random.choice(_HEATS) * typical_cost(problem)
    return Annealer(problem, attempt.seed).anneal(plan, first, length, heat, _MOVES_PER_JOB * length, budget)
