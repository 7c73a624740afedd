"""The loop and the stop rules that the four algorithms share."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

from negsched.heuristic.paper.population import INFEASIBLE, Algorithm, Population
from negsched.model.numbers import IntArray
from negsched.runtime.budget import Budget


class Generation(NamedTuple):
    """Where a run stands. `order` is the best so far and `cost` its cost; None until one is feasible."""

    number: int
    order: IntArray | None
    cost: int | None
    improved: bool
    sizes: tuple[int, ...]
    merges: int


def evolve(
    algorithm: Algorithm, budget: Budget, refine: Callable[[list[Population]], None] | None = None
) -> Iterator[Generation]:
    """Yield generation 0, the starting one, and then each further one that the budget allows.

    `refine` is the local search. The best order is kept here, because a population can lose it.
    """
    order, cost, last_gain = None, INFEASIBLE, 0
    for number in count():
        if number:
            algorithm.advance()
        if refine is not None:
            refine(algorithm.populations)
        candidates = list(algorithm.populations)
        merges = algorithm.compete() if number else 0
        cost_before = cost
        for population in (*candidates, *algorithm.populations):
            if population.size and population.costs.min() < cost:
                row = population.costs.argmin()
                order, cost, last_gain = population.orders[row].copy(), int(population.costs[row]), number
        sizes = tuple(each.size for each in algorithm.populations)
        yield Generation(number, order, None if order is None else cost, cost < cost_before, sizes, merges)
        if not budget.allows(number, number - last_gain):
            return
