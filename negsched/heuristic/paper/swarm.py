"""A discrete particle swarm. The paper does not describe its own, so this form and its tuning are ours."""

from typing import NamedTuple

import numpy as np

from negsched.heuristic.paper.genetic import cross
from negsched.heuristic.paper.population import Algorithm, Population, Score, random_orders
from negsched.model.numbers import IntArray
from negsched.model.paper_settings import PaperSettings
from negsched.runtime.kernel import kernel


class Pulls(NamedTuple):
    """The chances that a particle drifts, follows its own best order, and follows the swarm's."""

    inertia: float = 0.9
    own: float = 0.8
    swarm: float = 0.5


class Swarm(Algorithm):
    """PSO. A particle is an order; `populations` holds the best that each one has seen.

    It follows a best order by one-point crossover with it, and drifts by moving one job.
    """

    def __init__(
        self, jobs: int, score: Score, settings: PaperSettings, seed: int, pulls: Pulls | None = None
    ) -> None:
        self._score, self._pulls = score, pulls or Pulls()
        self._random = np.random.default_rng(seed)
        self._positions = random_orders(settings.members, jobs, self._random)
        self.populations = [Population(self._positions.copy(), score(self._positions))]

    def advance(self) -> None:
        memory, random = self.populations[0], self._random
        count, jobs = self._positions.shape
        acting = random.random((count, 3)) < self._pulls
        places = random.integers(0, jobs, (count, 4))
        moves = np.stack(
            [
                places[:, 0],
                np.where(acting[:, 0], places[:, 1], places[:, 0]),
                places[:, 2] * acting[:, 1],
                places[:, 3] * acting[:, 2],
            ],
            axis=1,
        )
        _fly(self._positions, memory.orders, int(memory.costs.argmin()), moves)
        costs = self._score(self._positions)
        better = costs <= memory.costs
        memory.orders[better], memory.costs[better] = self._positions[better], costs[better]


@kernel
def move_job(order: IntArray, origin: int, target: int) -> None:
    job, step = order[origin], 1 if target > origin else -1
    for place in range(origin, target, step):
        order[place] = order[place + step]
    order[target] = job


@kernel
def _fly(positions: IntArray, memory: IntArray, leader: int, moves: IntArray) -> None:
    """A row of `moves` is a job's old and new place, then how much of each best order to take over."""
    between, taken = np.empty(positions.shape[1], np.int64), np.zeros(positions.shape[1], np.int64)
    for row in range(len(positions)):
        cross(memory[row], positions[row], moves[row, 2], between, taken)
        cross(memory[leader], between, moves[row, 3], positions[row], taken)
        move_job(positions[row], moves[row, 0], moves[row, 1])
