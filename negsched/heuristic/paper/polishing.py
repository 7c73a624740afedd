"""Local search on both firms' orders, for fully repaired runs."""

import numpy as np

from negsched.heuristic.paper.population import Population
from negsched.heuristic.paper.scoring import Scorer
from negsched.heuristic.polish import polish
from negsched.model.incumbent import Incumbent
from negsched.model.problem import IntArray, Plan

_MOVES_PER_JOB = 500


class Polisher:
    """Polishes the best members side by side, and reports every plan to `best`."""

    def __init__(self, scorer: Scorer, best: Incumbent, seed: int) -> None:
        self._scorer, self._best = scorer, best
        self._random = np.random.default_rng([seed, 1])

    def __call__(self, populations: list[Population]) -> None:
        problem, budget = self._scorer.problem, self._scorer.budget
        living = [each for each in populations if each.size]
        worst = living[0].costs.argmax()
        living[0].orders[worst], living[0].costs[worst] = self._best.plan.distributor_order, self._best.cost
        for orders, costs in living:
            row, seed = costs.argmin(), int(self._random.integers(2**31))
            plan = self._plan(orders[row], costs[row])
            plan = polish(problem, plan, _MOVES_PER_JOB * problem.size, seed, budget)
            orders[row], costs[row] = plan.distributor_order, problem.cost(plan)
            self._best.offer(plan)

    def _plan(self, order: IntArray, cost: int) -> Plan:
        timetable = self._scorer.timetable(order)
        return self._best.plan if timetable is None or cost == self._best.cost else timetable.plan
