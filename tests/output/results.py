"""Results made without a solver, so that every figure is known and no kernel has to compile."""

import csv
import random
from datetime import datetime
from fractions import Fraction

import numpy as np

from negsched import Instance, Result
from negsched.model.problem import Plan
from negsched.model.result import Outcome

START = datetime(2027, 1, 13, 8)
NAMES = ["=1+1", "<b>x</b>", "[red]", "订单甲", "$a^$", "007"]
ODD_NAMES = [
    *NAMES,
    "<r>x</r>",
    "'=1+1",
    "</script><img src=x onerror=alert(1)>",
    "\x1b[31mred",
    "two\nlines",
    '@SUM(1), "x"',
    "100%s",
    "-5",
    ":smile:",
]


def outcome_of(instance, made, dispatched, bound=0):
    plan = Plan(np.array(made, np.int64), np.array(dispatched, np.int64))
    return Outcome(instance, instance.problem.timetable(plan), Fraction(bound))


def result_of(instance, made, dispatched, *, before=None, bound=0, baseline_bound=0, **fields):
    """`before` is the distributor's order in the baseline, which stands unless the plan beats it."""
    shortest = instance.problem.shortest_first()
    baseline = outcome_of(instance, shortest, shortest if before is None else before, baseline_bound)
    proposal = outcome_of(instance, made, dispatched, bound)
    standing = proposal if proposal.cost < baseline.cost else baseline
    fields = {"method": "auto", "proposal": proposal, "seconds": 0.0} | fields
    return Result(instance, standing.timetable, Fraction(bound), baseline=baseline, **fields)


def drawn_result(instance, seed=0):
    """Return the best of a few random plans."""
    draw, jobs = random.Random(seed), range(len(instance))
    orders = [sorted(jobs, key=lambda job: instance.due[job] * draw.uniform(0.5, 1.5)) for _ in range(6)]
    results = [result_of(instance, order, order, share=Fraction(seed % 3, 3)) for order in orders]
    return min(results, key=lambda result: result.cost)


def three_jobs(**options):
    """Worked by hand.

    Baseline: A, B, C are made by 1, 3, 6 (cost 10) and dispatched by 2, 4, 8; C is 3 late at weight 10.
    Plan: C, A, B are made by 3, 4, 6 (cost 13) and dispatched by 5, 6, 7; none is late.
    """
    return Instance([1, 2, 3], [1, 1, 2], [9, 7, 5], [1, 2, 10], "ABC", **options)


def deal(instance=None, **fields):
    return result_of(instance or three_jobs(), [2, 0, 1], [2, 0, 1], **fields)


def named_result(names=NAMES, **options):
    draw = random.Random(1)
    times = [[draw.randint(3, 6) for _ in names] for _ in range(2)]
    due = [draw.randint(4, 4 * len(names)) for _ in names]
    return drawn_result(
        Instance(*times, due, [9] * len(names), names, extra={"=note": names[::-1]}, **options)
    )


def read_rows(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def write_rows(path, rows, encoding="utf-8", **dialect):
    with path.open("w", newline="", encoding=encoding) as file:
        writer = csv.DictWriter(file, rows[0], **dialect)
        writer.writeheader()
        writer.writerows(rows)
