"""Small books with any mix of a shop's features: ties, zeros, closing times, nights and clock changes."""

from dataclasses import replace
from datetime import datetime

import numpy as np
from hypothesis import strategies as st

from negsched import InputError, Instance, Shop

HOURS = (
    "Mo-Fr 06:00-14:00",
    "Mo-Sa 08:00-12:00,13:00-18:00",
    "22:00-06:00",
    "Mo-Fr 00:00-09:00; PH off",
    "Sa-Su 01:00-07:30; Mo-Fr 07:00-10:00",
)
STARTS = (
    datetime(2027, 1, 4),
    datetime(2027, 3, 26, 7),
    datetime(2027, 10, 30, 20),
    datetime(2027, 1, 8, 13),
)


def mixed_book(seed, size, odds=0.4):
    """Each feature is present with these odds. Times are hours."""
    random = np.random.default_rng([seed, size])

    def column(most, chance=1.0, least=0):
        return random.integers(least, most + 1, size).tolist() if random.random() < chance else None

    def choice(options, usual):
        return options[random.integers(len(options))] if random.random() < odds else usual

    names, caps = column(2, odds), column(60, odds)
    shop = Shop(
        manufacturer_hours=choice(HOURS, None),
        distributor_hours=choice(HOURS, None),
        country="DE",
        time_zone=choice(["Europe/Berlin"], None),
        no_pause=[firm for firm in ("manufacturer", "distributor") if random.random() < odds],
        manufacturer_machines=choice([2, 3], 1),
        distributor_machines=choice([2, 3], 1),
        distributors={"A": choice([{"hours": HOURS[1]}, {"machines": 2, "rate": "0.5"}], {})}
        if names
        else {},
    )
    least = int(random.random() < 0.6)
    try:
        return Instance(
            column(5, least=least),
            column(5, least=least),
            column(4 * size * choice([2, 3], 1), least=-2),
            column(9),
            release_time=column(3 * size, odds, least=-1),
            holding_cost=column(3, odds),
            transport_lag=column(choice([12], 3), odds),
            fixed_penalty=column(30, odds),
            penalty_cap=caps and [cap if cap < 45 else None for cap in caps],
            distributor_name=names and ["ABC"[each] for each in names],
            manufacturer_rate=choice([0, 2, "0.25"], 1),
            start=STARTS[random.integers(len(STARTS))],
            time_unit="hours",
            shop=shop,
        )
    except InputError as error:
        assert "fits no stretch" in str(error)
        return mixed_book(seed + 10**9, size, odds)


def mixed_books(least, most):
    return st.builds(
        mixed_book, st.integers(0, 2**20), st.integers(least, most), st.sampled_from([0.2, 0.4, 0.7])
    )


def restricted(problem, seed):
    """Add at random what re-plans, budgets, groups and baselines add. Shortest first stays feasible."""
    random, order = np.random.default_rng(seed), problem.shortest_first()

    def some():
        return random.random(problem.size) < 0.4 * (random.random() < 0.4)

    if random.random() < 0.3:
        ready = (tuple(random.integers(4, size=len(each.ready)).tolist()) for each in problem.stages)
        problem = replace(problem, stages=tuple(each._replace(ready=next(ready)) for each in problem.stages))
    problem = replace(problem, made_at=np.where(some(), np.maximum(problem.release_time, 0) + 2, -1))
    delivery = problem.deliveries(order)
    problem = replace(problem, deadline=np.where(some(), delivery + random.integers(3), problem.deadline))
    if random.random() < 0.3:
        spent = int(problem.making_costs(delivery).sum())
        problem = replace(problem, manufacturer_limit=spent + spent // 10)
    return problem.baseline() if random.random() < 0.2 else problem
