"""Adjusts the jobs' rewards until the cheapest path uses each about once: the volume algorithm."""

import numpy as np

from negsched.exact.lagrangian.certificate import Multipliers
from negsched.exact.state_space.network import make_network, row_width
from negsched.exact.state_space.paths import Table, count_uses, fill
from negsched.model.numbers import FloatArray
from negsched.model.problem import Problem
from negsched.runtime.budget import Budget
from negsched.runtime.threads import side_by_side

_MOST_STEPS = 1.3e9
_STEPS_PER_CALL = 1e8
_MARGIN = 10.0
"""While rewards are tried, steps dearer than this many times a job's share of the gap are left out."""
_STRIDES = (1.0, 0.35)
"""Two workers try a long and a short stride at once."""
_PATIENCE = 8


def step_count(problem: Problem) -> float:
    """Count the steps from every time and lag, which is what the work grows with."""
    return float(problem.manufacturer_time.sum()) * problem.size * row_width(problem)


def suits_lags(problem: Problem) -> bool:
    has_no_zeros = problem.manufacturer_time.all() and problem.distributor_time.all()
    return problem.fixed_order is None and bool(has_no_zeros) and step_count(problem) <= _MOST_STEPS


class LagOptimiser:
    """For a problem that `suits_lags`, under one set of multipliers whose cells are single ticks."""

    def __init__(self, problem: Problem, multipliers: Multipliers, ceiling: int, workers: int) -> None:
        self.multipliers = multipliers
        self._network, self._gap = make_network(problem, multipliers, ceiling)
        self._margin = _MARGIN * self._gap / problem.size
        rows, width = int(problem.manufacturer_time.sum()) + 1, row_width(problem)
        self._tables = [
            Table(np.zeros((rows, width), np.float32), *np.zeros((3, width), np.float32))
            for _ in _STRIDES[:workers]
        ]
        # Beyond the last lag a dispatch leaves the state as it is, so it must not pay its own way.
        self._most_rewards = np.array([np.full(problem.size, np.inf), self._network.fetching.min(axis=1)])
        self._rewards, self._direction = np.zeros((2, 2, problem.size))
        self._gain, self._stride = -np.inf, 0.1
        self._trials = self._failures = 0

    @property
    def settled(self) -> bool:
        return self._stride < 1e-3

    def improve(self, iterations: int, budget: Budget) -> None:
        for _ in range(iterations):
            length = self._stride * (self._gap - max(self._gain, 0))
            step = self._direction * length / max(float((self._direction**2).sum()), 1e-9)
            trials = [
                (np.minimum(self._rewards + stride * step, self._most_rewards), table)
                for stride, table in zip(_STRIDES, self._tables, strict=False)
            ]
            outcomes = side_by_side(
                lambda trial: self._try(*trial, self._margin, budget), trials, len(trials)
            )
            if budget.expired:
                return
            for (rewards, _), outcome in zip(trials, outcomes, strict=True):
                self._learn(rewards, *outcome)

    def potential(self, budget: Budget) -> FloatArray:
        """Return the cost to go under the best rewards, over all steps."""
        gain, _ = self._try(self._rewards, self._tables[0], np.inf, budget)
        if gain < self._gain - self._gap / 100:
            self._gain, self._margin, self._stride = gain, 1.5 * self._margin, max(self._stride, 0.02)
        return self._tables[0].value[:, : self._network.lags + 1].astype(np.float64)

    def _learn(self, rewards: FloatArray, gain: float, shortfall: FloatArray) -> None:
        if gain > 1.01 * self._gap:
            self._margin *= 2  # Too few steps were left to make a cheap path.
            return
        self._direction += (shortfall - self._direction) * max((1 + self._trials) ** -0.5, 0.05)
        self._trials += 1
        if gain > self._gain:
            self._gain, self._rewards, self._failures = gain, rewards, 0
            if np.vdot(shortfall, self._direction) > 0:
                self._stride = min(self._stride * 1.15, 1.0)
        else:
            self._failures += 1
            if self._failures % _PATIENCE == 0:
                self._stride *= 0.67

    def _try(
        self, rewards: FloatArray, table: Table, margin: float, budget: Budget
    ) -> tuple[float, FloatArray]:
        """Return what these rewards add to the price bound, and the uses of each job that the path lacks."""
        singles, uses = rewards.astype(np.float32), np.zeros_like(rewards)
        per_call = int(_STEPS_PER_CALL / len(table.row) / rewards.shape[1]) + 1
        for top in range(len(table.value) - 1, -1, -per_call):
            if budget.expired:
                return -np.inf, uses
            fill(self._network, singles, margin, table, top, max(top - per_call + 1, 0))
        count_uses(self._network, singles, table.value, uses)
        return float(table.value[0, 0] + rewards.sum()), 1 - uses
