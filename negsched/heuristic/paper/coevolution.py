"""CCE, the distributor's algorithm of section 3.3."""

import numpy as np

from negsched.heuristic.paper.competition import next_sizes, standing
from negsched.heuristic.paper.genetic import next_generation
from negsched.heuristic.paper.population import Algorithm, Population, Score, random_orders
from negsched.model.numbers import IntArray
from negsched.model.paper_settings import PaperSettings

_LAST_SURVIVORS = 2


class Coevolution(Algorithm):
    """Populations that evolve apart and compete for room.

    `score` is all that it knows of the problem. With `one_batch` it is called once a generation, which
    suits a manufacturer across a network: the random orders that competition adds are scored ahead of
    need, along with the children. The run itself is the same either way.
    """

    def __init__(
        self, jobs: int, score: Score, settings: PaperSettings, seed: int, one_batch: bool = False
    ) -> None:
        self._settings = settings
        self._random, for_newcomers = np.random.default_rng(seed).spawn(2)
        reserve = settings.populations * settings.largest_gain + settings.members if one_batch else 0
        self._newcomers = _Newcomers(jobs, score, for_newcomers, reserve)
        self.populations = _deal(self._newcomers.take(settings.members), settings.starting_sizes)

    def advance(self) -> None:
        self.populations = next_generation(
            self.populations, self._newcomers.score_along, self._settings, self._random
        )

    def compete(self) -> int:
        settings = self._settings
        standings = [standing(each.costs) for each in self.populations]
        sizes = next_sizes(standings, settings.room, settings.growth, settings.resize == "in-turn")
        merging = settings.merge_split and len(sizes) > 1
        if not merging and sum(sizes) < _LAST_SURVIVORS:
            # Nothing would bring life back, so the best of the populations keeps a breeding pair.
            fittest = min(range(len(sizes)), key=lambda i: (standings[i].best, -standings[i].size))
            sizes[fittest] = _LAST_SURVIVORS
        self.populations = list(map(self._resized, self.populations, sizes))
        merges = 0
        while merging and (pair := self._collapsed_pair()):
            self._merge_and_split(*pair)
            merges += 1
        return merges

    def _resized(self, population: Population, size: int) -> Population:
        """A loss removes the worst members, and a gain adds random ones."""
        if size <= population.size:
            return population.best(size)
        return population.joined(self._newcomers.take(size - population.size))

    def _collapsed_pair(self) -> tuple[int, int] | None:
        sizes, starting = [each.size for each in self.populations], self._settings.starting_sizes
        by_size = sorted(range(len(sizes)), key=sizes.__getitem__)
        smallest, second = by_size[:2]
        if sizes[smallest] == 0:
            return smallest, by_size[-1]
        if 2 * (sizes[smallest] + sizes[second]) <= min(starting[smallest], starting[second]):
            return smallest, second
        return None

    def _merge_and_split(self, first: int, second: int) -> None:
        sizes = self._settings.starting_sizes[first], self._settings.starting_sizes[second]
        pool = self._resized(self.populations[first].joined(self.populations[second]), sum(sizes))
        shuffled = pool.rows(self._random.permutation(pool.size))
        self.populations[first], self.populations[second] = _deal(shuffled, sizes)


def _deal(pool: Population, sizes: tuple[int, ...]) -> list[Population]:
    return [pool.rows(slice(end - size, end)) for size, end in zip(sizes, np.cumsum(sizes), strict=True)]


class _Newcomers:
    """A stream of scored random orders, of which `reserve` are kept in stock."""

    def __init__(self, jobs: int, score: Score, random: np.random.Generator, reserve: int) -> None:
        self._jobs, self._score, self._random, self._reserve = jobs, score, random, reserve
        self._stock = Population(np.empty((0, jobs), np.int64), np.empty(0, np.int64))

    def take(self, count: int) -> Population:
        if count > self._stock.size:
            self.score_along(self._stock.orders[:0], count)
        taken, self._stock = self._stock.rows(slice(count)), self._stock.rows(slice(count, None))
        return taken

    def score_along(self, orders: IntArray, wanted: int = 0) -> IntArray:
        """Score `orders`, and fill up the stock in the same batch."""
        fresh = random_orders(max(self._reserve, wanted) - self._stock.size, self._jobs, self._random)
        batch = np.concatenate([orders, fresh]) if len(fresh) else orders
        costs = self._score(batch) if len(batch) else np.empty(0, np.int64)
        self._stock = self._stock.joined(Population(fresh, costs[len(orders) :]))
        return costs[: len(orders)]
