"""A standing plan for a small mixed shop, and the book and the facts of a later moment."""

from fractions import Fraction

import numpy as np

import negsched
from negsched.model.instance import COLUMNS
from tests.replanning.referee import FIRMS, slot
from tests.shops import mixed_book

TO_THE_END = {"time_limit": None, "workers": 1}


def part_of(book, jobs, **changes):
    columns = {name: [getattr(book, name)[job] for job in jobs] for name in COLUMNS}
    return book._replaced(**columns | changes)


def changed_week(seed, size):
    """Return today's book, the plan with what really happened, now and the freeze."""
    random, whole = np.random.default_rng([seed, 14]), mixed_book(seed, size + 1)
    first = part_of(whole, range(size - int(random.integers(2))))
    plan = negsched.solve(first, **TO_THE_END if random.random() < 0.8 else {"time_limit": 0}).to_dict()
    jobs = [job for job in range(size + 1) if job != random.integers(2 * size) + 1 or job == 0][:size]
    due = [whole.due[job] - int(random.integers(8)) * (random.random() < 0.2) for job in jobs]
    making = [max(whole.manufacturer_time[job] - (random.random() < 0.15), 0) for job in jobs]
    moments = [slot(row, firm)[0] for row in plan["schedule"] for firm in FIRMS]
    now = sorted(moments)[random.integers(len(moments) * 2 // 3)] + Fraction(int(random.integers(3)), 3)
    freeze = int(random.integers(3)) * (random.random() < 0.4)
    overrun(plan["schedule"], now + freeze, random)
    return part_of(whole, jobs, due=due, manufacturer_time=making), plan, now, freeze


def overrun(rows, until, random):
    """Type other ends, to the minute, for some of the work after which nothing is kept."""
    for firm in FIRMS:
        last = {}
        for row in sorted(rows, key=lambda row: slot(row, firm)):
            if slot(row, firm)[0] < until:
                last[firm == "distributor" and row.get("distributor_name"), slot(row, firm)[2]] = row
        for row in last.values():
            start, end, _ = slot(row, firm)
            if random.random() < 0.4 and (firm == "distributor" or slot(row, "distributor")[0] >= until):
                row[f"{firm}_end"] = float(max(start, end + Fraction(int(random.integers(-40, 150)), 60)))
