"""Seeded order books for tests."""

import random
from fractions import Fraction

from negsched import Instance

SHAPES = ("plain", "ties", "zeros", "overdue", "decimals", "rates", "large")


def small_book(seed, jobs=5, shape=None):
    """Draw a book of the given shape; successive seeds go through every shape."""
    shape = shape or SHAPES[seed % len(SHAPES)]
    draw = random.Random(seed)
    least, most = {"ties": (1, 2), "zeros": (0, 2), "large": (3_600, 360_000)}.get(shape, (1, 20))
    unit = Fraction(1, 20) if shape == "decimals" else 1

    def column(low, high, unit=unit):
        return [draw.randint(low, high) * unit for _ in range(jobs)]

    horizon = most * jobs * 2 // 3
    rates = [0, 1, 3, 100, Fraction(1, 2)] if shape == "rates" else [1]
    return Instance(
        column(least, most),
        column(least, most),
        column(-horizon if shape == "overdue" else 0, horizon),
        column(min(least, 1), min(most, 9), Fraction(1, 4) if shape == "decimals" else 1),
        manufacturer_rate=draw.choice(rates),
        distributor_rate=draw.choice(rates),
    )
