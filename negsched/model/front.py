"""The plans that no other found so far beats for every firm at once: a Pareto archive, with its bounds."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from negsched.model.numbers import NEVER, IntArray
from negsched.model.problem import Plan, Problem

_LEAST_WEIGHT, _MOST_WEIGHT = 32, 2**24
_HEADROOM = 64
"""Left to the price bound, which sums more than one plan's cost."""


class Cut(NamedTuple):
    """No plan has less than `least` under these weights on the manufacturer's cost and on the others'."""

    making: int
    shipping: int
    least: int


class Points(NamedTuple):
    """By rising cost to the manufacturer. `costs` has a row for each plan and a column for each stage."""

    costs: IntArray
    plans: tuple[Plan, ...]

    @property
    def pairs(self) -> IntArray:
        """The manufacturer's cost beside the sum of the distributors'."""
        return np.column_stack([self.costs[:, 0], self.costs[:, 1:].sum(axis=1)])


class Front:
    """Methods report here as they go. Thread-safe, and `points` is replaced whole, never changed."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.points = Points(np.empty((0, len(problem.stages)), np.int64), ())
        self.cuts: list[Cut] = []
        self.proved = False
        """Whether `points` is the whole non-dominated set."""
        self._lock = threading.Lock()

    def costs_of(self, plan: Plan) -> IntArray:
        """Return each firm's cost; NEVER for all if the plan breaks a deadline."""
        problem, costs = self.problem, np.zeros(len(self.problem.stages), np.int64)
        times = problem.timetable(plan)
        costs[0] = problem.making_costs(times.manufacturer_end).sum()
        np.add.at(costs, problem.stage, problem.tardiness_costs(times.distributor_end))
        return np.full_like(costs, NEVER) if (times.manufacturer_end > problem.deadline).any() else costs

    def offer(self, plan: Plan) -> IntArray:
        """Keep `plan` unless a known one is as good for every firm. Return its costs."""
        new = self.costs_of(plan)
        with self._lock:
            costs, plans = self.points
            if new[0] < NEVER and not (costs <= new).all(axis=1).any():
                kept = np.flatnonzero((costs < new).any(axis=1))
                costs, plans = np.vstack([costs[kept], new]), (*(plans[row] for row in kept), plan)
                order = np.lexsort(costs.T[::-1])
                self.points = Points(costs[order], tuple(plans[row] for row in order))
        return new

    def best(self, weights: Sequence[float], limit: int = NEVER) -> Plan:
        """Return the plan of least weighted cost among those that cost the manufacturer at most `limit`."""
        costs, plans = self.points
        return plans[np.where(costs[:, 0] <= limit, costs @ np.array(weights, float), np.inf).argmin()]


def whole_weights(problem: Problem, shares: Sequence[float]) -> list[int]:
    """Return weights by stage, 1 or more and in about these proportions, under which no cost overflows."""
    opening = max(max(*stage.ready, int(stage.stretches[-1, 0])) for stage in problem.stages)
    fixed = max(opening, int(problem.release_time.max()), int(problem.made_at.max()))
    work = float(problem.manufacturer_time.sum()) + float(problem.distributor_time.sum())
    end = fixed + work + float(problem.transport_lag.max())
    making = float(problem.manufacturer_rate) * (problem.holding_cost * (end - problem.release_time)).sum()
    shipping = (problem.weight * (end - problem.due).clip(min=0) + problem.fixed_penalty).sum()
    largest = max(making, problem.manufacturer_rate, 1) * shares[0]
    largest += max(shipping, problem.weight.max(), 1) * max(shares[1:])
    scale = min(_LEAST_WEIGHT / min(shares), _MOST_WEIGHT / max(shares), NEVER / _HEADROOM / largest)
    weights = [max(round(share * scale), 1) for share in shares]
    return (np.array(weights) // np.gcd.reduce(weights)).tolist()


def weighted(problem: Problem, weights: Sequence[int], limit: int = NEVER) -> Problem:
    """Return the problem in which each firm's cost counts so many times. `limit` is before the weight."""
    factor, cap = np.array(weights)[problem.stage], problem.penalty_cap
    reachable = cap < NEVER // factor
    return replace(
        problem,
        manufacturer_rate=problem.manufacturer_rate * weights[0],
        weight=problem.weight * factor,
        fixed_penalty=problem.fixed_penalty * factor,
        penalty_cap=np.where(reachable, cap * reachable * factor, NEVER),
        manufacturer_limit=min(limit * weights[0], NEVER),
    )
