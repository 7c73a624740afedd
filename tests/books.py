"""Seeded order books for tests."""

import random
from fractions import Fraction
from itertools import accumulate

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


def knife_edge_book(seed, jobs, least=0):
    """Draw a plan with many jobs of the least time downstream, and make most jobs due just as it ends them.

    One plan then beats its neighbours by a tick, which is where an unsafe rule shows.
    """
    draw = random.Random(seed)
    made = [draw.randint(least, 4) for _ in range(jobs)]
    shipped = [draw.choice([least, draw.randint(1, 6)]) for _ in range(jobs)]
    patient = [draw.random() < 0.35 for _ in range(jobs)]
    order = sorted(range(jobs), key=lambda job: made[job] + draw.gauss(0, 1))
    delivery = dict(zip(order, accumulate(made[job] for job in order), strict=True))
    clock, due = 0, [0] * jobs
    for job in sorted(order, key=lambda job: order.index(job) + patient[job] * draw.uniform(1, jobs)):
        clock = max(clock, delivery[job]) + shipped[job]
        due[job] = clock + patient[job] * draw.choice([0, 3, 99])
    return Instance(made, shipped, due, [draw.choice([0, 1] if each else [1, 3, 20]) for each in patient])
