"""Results for real shops, timed by the solvers' arithmetic but not solved."""

import random
from datetime import datetime
from fractions import Fraction

import openpyxl

from negsched import Instance, Result, Shop
from negsched.checking.checker.book import ExactBook
from tests.output.results import outcome_of


def shop_result(book, made=None, seed=0):
    """The plan runs the order `made`, or a drawn one, whether or not that beats the baseline."""
    jobs, rule = list(range(len(book))), book.shop.baseline
    usual = {"listed": jobs, "due": sorted(jobs, key=book.due.__getitem__)}.get(rule)
    usual = usual or ExactBook(book).own_order() or jobs
    made = made or random.Random(seed).sample(jobs, len(jobs))
    baseline, plan = outcome_of(book, usual, usual), outcome_of(book, made, made)
    fields = {"method": "auto", "baseline": baseline, "proposal": plan, "seconds": 0.0, "baseline_rule": rule}
    return Result(book, plan.timetable, Fraction(0), **fields)


def week(**shop):
    """Worked by hand, from Monday 08:00 with two lines open 08:00 to 12:00, and a van at any time.

    Baseline: A 0-1 and C 1-26 on line 1, B 0-2 on line 2 (cost 29); C is shipped 27-29, 2 late (cost 20).
    Plan: C 0-25 on line 1, A 0-1 and B 1-3 on line 2 (cost 29); C is shipped 26-28, 1 late (cost 10).
    """
    shop = {
        "manufacturer_hours": "Mo-Fr 08:00-12:00",
        "manufacturer_machines": 2,
        "baseline": "listed",
    } | shop
    times = ([1, 2, 5], [1, 1, 2], [40, 40, 27], [1, 2, 10], "ABC")
    start = datetime(2027, 1, 4, 8)
    return Instance(*times, transport_lag=[0, 0, 1], start=start, time_unit="hours", shop=Shop(**shop))


def week_deal(book=None):
    book = book or week()
    baseline, plan = outcome_of(book, [0, 1, 2], [0, 1, 2]), outcome_of(book, [2, 0, 1], [0, 1, 2])
    fields = {"method": "auto", "baseline": baseline, "proposal": plan, "seconds": 0.0}
    return Result(book, plan.timetable, Fraction(0), baseline_rule="listed", **fields)


WEEK_CSV = """job,manufacturer_time,distributor_time,due,weight,transport_lag
A,1,1,40,1,0
B,2,1,40,2,0
C,5,2,27,10,1
"""


def edit_row(path, sheet, job, **cells):
    book = openpyxl.load_workbook(path)
    headings = [cell.value for cell in book[sheet][1]]
    row = next(row for row in book[sheet] if row[0].value == job)
    for heading, value in cells.items():
        row[headings.index(heading)].value = value
    book.save(path)
    return path


def network():
    """The week with every kind of column and setting, as in the samples of format 2."""
    shop = {"country": "DE", "time_zone": "Europe/Berlin", "distributor_hours": "Mo-Sa 08:00-18:00; PH off"}
    return week(
        no_pause="distributor", distributors={"South": {"machines": 2, "rate": "0.5"}}, **shop
    )._replaced(
        release_time=[0, 1, 0],
        holding_cost=[1, 2, 1],
        fixed_penalty=[0, 0, 4],
        penalty_cap=[None, None, 20],
        distributor_name=["North", "North", "South"],
        currency="€",
    )
