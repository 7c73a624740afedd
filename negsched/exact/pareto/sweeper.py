"""The program's start and end."""

import sys
from dataclasses import replace

import numpy as np

from negsched.exact.dp.layer import Layer
from negsched.exact.dp.shop.sweeper import ShopSweeper
from negsched.exact.dp.sweep import Trace
from negsched.exact.lagrangian.certificate import zero_multipliers
from negsched.exact.pareto.steps import Guide, expand
from negsched.exact.pareto.tables import tabulate
from negsched.model import curve
from negsched.model.front import Front, whole_weights
from negsched.model.numbers import NEVER, IntArray
from negsched.model.problem import Plan, Problem
from negsched.runtime.budget import Budget

MOST_JOBS = 16
_MOST_RATES = 5
_WIDTHS = (500, 4_000, sys.maxsize)
"""The narrow sweeps find points with which the last drops more labels."""
_STEPS_PER_LABEL, _MOST_STEPS = 1e4, 1.5e8
"""To spend on the tables."""


def suits_labelling(problem: Problem) -> bool:
    return problem.size <= MOST_JOBS


def complete(front: Front, budget: Budget, limit: int = NEVER, *, apart: bool = False) -> bool:
    """Add every point that costs the manufacturer at most `limit`, and return whether that was finished.

    Unless they are kept `apart`, the distributors count as one firm.
    """
    for width in _WIDTHS:
        sweeper = _ParetoSweeper(front, limit, apart, min(width * _STEPS_PER_LABEL, _MOST_STEPS), budget)
        sweeper.sweep(NEVER, width, budget, budget.memory // 2)
        if sweeper.kept_all or budget.expired:
            break
    return sweeper.kept_all and not budget.expired


class _ParetoSweeper(ShopSweeper):
    kept_all = True
    """Whether no label was dropped for want of room. A sweep's own verdict is only about the least sum."""

    def __init__(self, front: Front, limit: int, apart: bool, steps: float, budget: Budget) -> None:
        # Labels keep the manufacturer's cost apart only under a limit.
        problem = replace(front.problem, manufacturer_limit=min(limit, NEVER - 1))
        super().__init__(problem, zero_multipliers(len(problem.stages)))
        self._front, self._budget, (costs, plans) = front, budget, front.points
        horizon = max(int(problem.timetable(plan).distributor_end.max()) for plan in (plans[0], plans[-1]))
        corners, weights = [(limit, NEVER)], []
        if not apart:
            stairs = front.points.pairs[curve.staircase(front.points.pairs)]
            corners = [(min(across, limit), upward) for across, upward in curve.corners(stairs)]
            weights, costs = _weights_along(problem, stairs), costs[:0]
        tables = tabulate(problem, horizon, weights, steps, budget)
        heights = np.minimum(np.array(corners, object) @ tables.weights.T.astype(object), NEVER)
        self._guide = Guide(
            tables, super()._roots().shape[1], int(apart), heights.astype(np.int64, order="C"), costs
        )

    def _roots(self) -> IntArray:
        return np.pad(super()._roots(), ((0, 0), (0, len(self.problem.stages) - 1)))

    def _next_layer(self, parents: IntArray, cutoff: int, width: int, budget: Budget) -> tuple[IntArray, int]:
        children, left_out = super()._next_layer(parents, cutoff, width, budget)
        self.kept_all &= left_out == NEVER
        return children, left_out

    def _expand(self, parents: IntArray, first: int, stop: int, layer: Layer, cutoff: int) -> int:
        scratch = np.zeros((4, len(self.problem.stages) + 16), np.int64)
        return expand(self._network, self._guide, scratch, parents, first, stop, layer)

    def _best_plan(self, labels: IntArray, trail: list[Trace]) -> Plan:
        """Offer every plan of the last layer."""
        for row in range(len(labels)):
            plan = super()._best_plan(labels[row, None], [*trail[:-1], self._trace(labels[row, None])])
            self._front.offer(plan)
            if self._budget.expired:
                break
        return plan


def _weights_along(problem: Problem, steps: IntArray) -> list[list[int]]:
    """Return weights that follow the slope of the front, part by part."""
    bends = steps[curve.hull(steps)]
    bends = bends[curve.thinned(bends, _MOST_RATES + 1)].tolist()
    return [whole_weights(problem, [float(rate), 1]) for rate in map(curve.rate_between, bends, bends[1:])]
