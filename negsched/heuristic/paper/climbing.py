"""Local search on the distributor's order alone, under whatever scoring the run uses."""

import numpy as np

from negsched.heuristic.paper.population import Population
from negsched.heuristic.paper.scoring import Scorer, ScoringRules, ScoringScratch, score_order
from negsched.heuristic.paper.swarm import move_job
from negsched.model.numbers import IntArray
from negsched.runtime.kernel import kernel

_MOVES = 200
"""Trial moves per population and generation."""


class Climber:
    """Moves and swaps jobs in each population's best member, and keeps what does not raise its score."""

    def __init__(self, scorer: Scorer, seed: int) -> None:
        self._scorer = scorer
        self._random = np.random.default_rng([seed, 1])

    def __call__(self, populations: list[Population]) -> None:
        scorer, jobs = self._scorer, self._scorer.problem.size
        for orders, costs in (each for each in populations if each.size):
            row = costs.argmin()
            moves = self._random.integers(0, [jobs, jobs, 2], (_MOVES, 3))
            for first in range(0, _MOVES, scorer.orders_per_call):
                if scorer.budget.expired:
                    return
                part = moves[first : first + scorer.orders_per_call]
                costs[row] = _climb(scorer.rules, orders[row], costs[row], part, scorer.scratch())
                scorer.evaluations += len(part)


@kernel
def _climb(rules: ScoringRules, order: IntArray, cost: int, moves: IntArray, scratch: ScoringScratch) -> int:
    for move in moves:
        _change(order, move[0], move[1], move[2])
        trial = score_order(rules, order, scratch)
        if trial <= cost:
            cost = trial
        else:
            _change(order, move[1], move[0], move[2])
    return cost


@kernel
def _change(order: IntArray, origin: int, target: int, swap: int) -> None:
    if swap:
        order[origin], order[target] = order[target], order[origin]
    else:
        move_job(order, origin, target)
