"""What the four algorithms share: scored orders, and the shape of a generation."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from negsched.model.numbers import IntArray

INFEASIBLE = 2**63 - 1
"""The cost of an order whose deadlines the manufacturer cannot meet: it ranks last."""

Score = Callable[[IntArray], IntArray]
"""From a batch of the distributor's orders, one to a row, to their costs."""


class Population(NamedTuple):
    """Orders, one to a row, with their costs."""

    orders: IntArray
    costs: IntArray

    @property
    def size(self) -> int:
        return len(self.costs)

    def rows(self, chosen: IntArray | slice) -> "Population":
        return Population(self.orders[chosen], self.costs[chosen])

    def best(self, count: int) -> "Population":
        """Return a copy of the `count` cheapest members, the cheapest first."""
        return self.rows(np.argsort(self.costs, kind="stable")[:count])

    def joined(self, other: "Population") -> "Population":
        return Population(*map(np.concatenate, zip(self, other, strict=True)))


def random_orders(count: int, jobs: int, random: np.random.Generator) -> IntArray:
    orders = np.tile(np.arange(jobs, dtype=np.int64), (count, 1))
    return random.permuted(orders, axis=1, out=orders)


class Algorithm(ABC):
    """A method that works by generations. Local search may overwrite members of `populations`."""

    populations: list[Population]

    @abstractmethod
    def advance(self) -> None:
        """Make and score the next generation."""

    def compete(self) -> int:
        """Let the populations act on each other, and return how many merges that led to."""
        return 0
