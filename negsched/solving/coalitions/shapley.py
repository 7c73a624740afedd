"""The Shapley value (1953): what a distributor adds to those before it, averaged over all orders of joining.

Among many distributors the orders are sampled (Castro, Gómez and Tejada 2009), as rows of Latin squares.
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate

import numpy as np

from negsched.model.division import MOST_FOR_EVERY_GROUP

_MOST_SAMPLED_GROUPS = 1_600


def fixed_groups(count: int) -> list[int]:
    """Return, smallest first, every group; or among many, each one alone, all but one, and everyone."""
    everyone = 2**count - 1
    if count <= MOST_FOR_EVERY_GROUP:
        return sorted(range(1, everyone + 1), key=int.bit_count)
    alone = [1 << member for member in range(count)]
    return [*alone, *(everyone - each for each in alone), everyone]


def joining_orders(count: int, random: np.random.Generator) -> list[list[int]]:
    """Each order is uniformly random, and within a square every distributor has every place once."""
    wanted = _MOST_SAMPLED_GROUPS // count
    orders = []
    for _ in range(max(wanted // count, 1)):
        members, rows, places = (random.permutation(count) for _ in range(3))
        orders += members[(rows[:, None] + places) % count].tolist()
    return orders[:wanted]


def whole_squares(orders: Sequence[Sequence[int]], count: int) -> Sequence[Sequence[int]]:
    """Drop the rows of a last, unfinished square, unless it is the only one."""
    return orders[: len(orders) // count * count or None]


def chain(order: Sequence[int]) -> list[int]:
    return list(accumulate(1 << member for member in order))


def shapley(count: int, worth: Mapping[int, int]) -> list[Fraction]:
    """`worth` holds every group but the empty one."""
    added = [0] * count
    for group, value in worth.items():
        orders = math.factorial(group.bit_count() - 1) * math.factorial(count - group.bit_count())
        for member in range(count):
            if group >> member & 1:
                added[member] += orders * (value - worth.get(group - (1 << member), 0))
    return [Fraction(each, math.factorial(count)) for each in added]


def sampled_shapley(
    count: int, worth: Mapping[int, int], orders: Sequence[Sequence[int]]
) -> tuple[list[Fraction], list[float]]:
    """Return estimates that add up to the worth of everyone, and their standard errors.

    Much of what a distributor adds is owed to its place, as the last to join frees the whole plan. So each
    place's mean is taken off and shared equally. Over whole squares that changes no estimate.
    """
    total, orders = worth[2**count - 1], whole_squares(orders, count)
    size = len(orders)
    if size < 2 or not total:
        return [Fraction(total, count)] * count, [total / 2] * count
    added = np.diff(np.array([[0, *map(worth.__getitem__, chain(order))] for order in orders], object))
    beyond = np.take_along_axis(size * added - added.sum(axis=0), np.argsort(orders), axis=1)
    shares = [
        max(Fraction(total, count) + Fraction(each, size**2), Fraction(0)) for each in beyond.sum(axis=0)
    ]
    errors = beyond.astype(float).std(axis=0, ddof=1) / size / math.sqrt(size - 1)
    return [each * total / sum(shares) for each in shares], errors.tolist()
