"""The genetic operators of section 3.3, and GGA, which applies them to a single population."""

import numpy as np

from negsched.heuristic.paper.population import Algorithm, Population, Score, random_orders
from negsched.model.numbers import FloatArray, IntArray
from negsched.model.paper_settings import PaperSettings
from negsched.runtime.kernel import kernel


def selection_odds(costs: IntArray, pressure: float) -> FloatArray:
    """Return each member's slice of the roulette wheel: linear in its rank, with ties sharing theirs."""
    size, ranked = len(costs), np.sort(costs)
    if size == 1:
        return np.ones(1)
    rank = (np.searchsorted(ranked, costs, "left") + np.searchsorted(ranked, costs, "right") - 1) / 2
    return (pressure - 2 * (pressure - 1) * rank / (size - 1)) / size


@kernel
def cross(head: IntArray, rest: IntArray, cut: int, child: IntArray, taken: IntArray) -> None:
    """Give `child` the first `cut` jobs of `head`, then the others as `rest` orders them.

    `taken` is scratch space that is all zero before and after.
    """
    for position in range(cut):
        child[position] = head[position]
        taken[head[position]] = 1
    position = cut
    for job in rest:
        if position < len(child):
            child[position] = job
        position += 1 - taken[job]
        taken[job] = 0


@kernel
def _make_children(
    orders: IntArray, parents: IntArray, cuts: IntArray, swaps: IntArray, children: IntArray
) -> None:
    taken = np.zeros(orders.shape[1], np.int64)
    for row in range(len(children)):
        child = children[row]
        cross(orders[parents[row]], orders[parents[row ^ 1]], cuts[row >> 1], child, taken)
        first, second = swaps[row, 0], swaps[row, 1]
        child[first], child[second] = child[second], child[first]


def breed(
    population: Population, count: int, settings: PaperSettings, random: np.random.Generator
) -> IntArray:
    """Return `count` children: roulette selection, one-point crossover of each pair, swap mutation."""
    jobs, pairs = population.orders.shape[1], (count + 1) // 2
    children = np.empty((count, jobs), np.int64)
    if count:
        wheel = np.cumsum(selection_odds(population.costs, settings.selection_pressure))
        parents = np.searchsorted(wheel[:-1], random.random(2 * pairs), "right")
        # A cut after the last job copies the parent, and a swap of a place with itself changes nothing.
        cuts = np.where(random.random(pairs) < settings.crossover_rate, random.integers(0, jobs, pairs), jobs)
        first = random.integers(0, jobs, count)
        apart = random.integers(1, max(jobs, 2), count) * (random.random(count) < settings.mutation_rate)
        swaps = np.stack([first, (first + apart) % jobs], axis=1)
        _make_children(population.orders, parents, cuts, swaps, children)
    return children


def next_generation(
    populations: list[Population], score: Score, settings: PaperSettings, random: np.random.Generator
) -> list[Population]:
    """Replace each population by its elite and its children, who are all scored in one batch."""
    elites = [each.best(settings.elite) for each in populations]
    broods = [
        breed(each, each.size - elite.size, settings, random)
        for each, elite in zip(populations, elites, strict=True)
    ]
    costs = np.split(score(np.concatenate(broods)), np.cumsum([len(brood) for brood in broods[:-1]]))
    return [elite.joined(Population(*brood)) for elite, *brood in zip(elites, broods, costs, strict=True)]


class Genetic(Algorithm):
    """GGA."""

    def __init__(self, jobs: int, score: Score, settings: PaperSettings, seed: int) -> None:
        self._score, self._settings = score, settings
        self._random = np.random.default_rng(seed)
        orders = random_orders(settings.members, jobs, self._random)
        self.populations = [Population(orders, score(orders))]

    def advance(self) -> None:
        self.populations = next_generation(self.populations, self._score, self._settings, self._random)
