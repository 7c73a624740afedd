"""An ant colony. The paper does not describe its own, so this form and its tuning are ours."""

from typing import NamedTuple

import numpy as np

from negsched.heuristic.paper.population import Algorithm, Population, Score, random_orders
from negsched.model.numbers import FloatArray, IntArray
from negsched.model.paper_settings import PaperSettings
from negsched.runtime.kernel import kernel

MAX_JOBS = 2_000
"""The trail has an entry per place and job, and every ant reads half of it."""


class Habits(NamedTuple):
    """The share of the trail renewed per generation, and an ant's expected number of free choices."""

    evaporation: float = 0.1
    free_choices: float = 10.0


class Colony(Algorithm):
    """ACO. `populations` holds the best order so far, which lays the trail, and the latest ants.

    An ant fills the places from first to last. A job attracts it by the trail on this place and all
    earlier ones, so a job that has missed its place is not forgotten. Mostly the ant takes the most
    attractive job; a free choice is drawn in proportion to attraction.
    """

    def __init__(
        self, jobs: int, score: Score, settings: PaperSettings, seed: int, habits: Habits | None = None
    ) -> None:
        self._score, self._habits = score, habits or Habits()
        self._random = np.random.default_rng(seed)
        self._trail = np.full((jobs, jobs), 1 / jobs)
        orders = random_orders(settings.members, jobs, self._random)
        self.populations = [Population(orders, score(orders))]

    def advance(self) -> None:
        jobs, (evaporation, free_choices) = len(self._trail), self._habits
        best = self.populations[0].best(1)
        self._trail *= 1 - evaporation
        self._trail[np.arange(jobs), best.orders[0]] += evaporation
        attraction = np.cumsum(np.maximum(self._trail, 1 / jobs**2), axis=0)
        orders = np.empty((self.populations[0].size - 1, jobs), np.int64)
        draws = self._random.random(orders.shape) * max(jobs / free_choices, 1)
        _walk(attraction, draws, orders)
        # An ant that ties with the best order comes first and so replaces it.
        self.populations = [Population(orders, self._score(orders)).joined(best)]


@kernel
def _walk(attraction: FloatArray, draws: FloatArray, orders: IntArray) -> None:
    """A draw below 1 is a free choice, and says where the wheel stops."""
    jobs = len(attraction)
    for ant in range(len(orders)):
        order = orders[ant]
        for job in range(jobs):
            order[job] = job
        for place in range(jobs - 1):
            # The jobs from `place` on are those still to be placed.
            pull, chosen = attraction[place], place
            if draws[ant, place] < 1:
                left = 0.0
                for other in range(place, jobs):
                    left += pull[order[other]]
                left = left * draws[ant, place] - pull[order[chosen]]
                while left > 0 and chosen < jobs - 1:
                    chosen += 1
                    left -= pull[order[chosen]]
            else:
                strongest = 0.0
                for other in range(place, jobs):
                    if pull[order[other]] > strongest:
                        chosen, strongest = other, pull[order[other]]
            order[place], order[chosen] = order[chosen], order[place]
