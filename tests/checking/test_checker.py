"""Each rule of the checker, broken alone."""

from dataclasses import replace
from datetime import datetime
from fractions import Fraction

import numpy as np
import pytest

from negsched import Instance, NegschedError, Shop
from negsched.checking.checker import Entry, check_entries, check_result
from negsched.model.problem import Plan
from negsched.model.result import Outcome, Result
from negsched.model.settlement import Settlement

BOOK = Instance(
    [6, 4, 0],
    [2, 3, 1],
    [10, 30, 0],
    [2, 1, 3],
    "ABC",
    release_time=[-1, 7, 0],
    holding_cost=[1, 2, 0],
    transport_lag=[1, 0, 0],
    fixed_penalty=[5, 9, 0],
    penalty_cap=[None, None, 20],
    distributor_name=["North", "North", "South"],
    start=datetime(2027, 1, 4),
    time_unit="hours",
    shop=Shop(
        manufacturer_hours="Mo-Fr 06:00-14:00",
        distributor_hours="Mo-Fr 08:00-15:00",
        no_pause="distributor",
        distributor_machines=2,
        distributors={"South": {"rate": "0.5"}},
    ),
)
MADE = {"A": (6, 12), "B": (12, 32), "C": (6, 6)}
SHIPPED = {"A": (13, 15, 1), "B": (32, 35, 1), "C": (13, 14, 1)}


def verdict(made=None, shipped=None, **options):
    firms = (MADE | (made or {}), SHIPPED | (shipped or {}))
    rows = ([Entry(job, *times) for job, times in firm.items() if times] for firm in firms)
    return check_entries(BOOK, *rows, **options)


def test_a_valid_plan_is_priced_by_every_term():
    assert verdict().costs == (13 + 2 * 25, 15 + 14 + 10)
    assert verdict().distributor_costs == {"North": 29, "South": 10}


@pytest.mark.parametrize(
    ("made", "shipped", "cause"),
    [
        ({"C": (5, 5)}, {}, "job C starts at the manufacturer at 5 (2027-01-04 05:00), outside its working"),
        ({"C": (38, 38)}, {"C": (38, 39)}, "at 38 (2027-01-05 14:00), outside its working hours"),
        ({"C": (7, 7)}, {}, "jobs A and C overlap at the manufacturer"),
        ({"C": (-1, -1)}, {}, "before time 0"),
        ({"C": None}, {}, "job C is missing at the manufacturer"),
        ({}, {"D": (8, 9)}, "job D at the distributor is not in the order book"),
        ({"B": (12, 16)}, {}, "it takes 4 of working time and ends at 32"),
        ({"B": (6, 10), "A": (10, 32)}, {"A": (35, 37)}, "before its release at 7"),
        ({"B": (10, 30), "A": (30, 36)}, {"A": (37, 39)}, "it takes 4 of working time and ends at 14"),
        ({}, {"A": (12, 14)}, "before its transport arrives at 13"),
        ({}, {"A": (11, 13)}, "before the manufacturer ends it at 12"),
        ({}, {"A": (14, 33)}, "takes 2 and cannot pause, but the firm closes at 15"),
        ({}, {"A": (33, 35, 1)}, "jobs B and A overlap on machine 1 at distributor North"),
        ({}, {"A": (13, 15, 3)}, "job A is on machine 3 at distributor North, which has 2"),
        ({}, {"A": (13, 15, 0)}, "job A is on machine 0"),
    ],
)
def test_a_broken_rule_is_named(made, shipped, cause):
    found = verdict(made, shipped)
    assert found.costs is None
    assert len(found.violations) == 1
    assert cause in found.violations[0]


@pytest.mark.parametrize(
    ("third", "valid"), [((1, 3), False), ((2, 4), True), ((1, 1), False), ((0, 0), True), ((2, 2), True)]
)
def test_without_machines_no_more_jobs_may_overlap_than_there_are_machines(third, valid):
    book = Instance([2, 3, third[1] - third[0]], [0] * 3, [9] * 3, shop=Shop(manufacturer_machines=2))
    made = [Entry("J1", 0, 2), Entry("J2", 0, 3, 1), Entry("J3", *third)]
    assert check_entries(book, made, [Entry(job, 9, 9) for job in book.job]).valid == valid


def test_a_fact_is_exempt_from_all_but_its_machine_and_the_order_of_events():
    facts = {("manufacturer", "B"), ("distributor", "A")}
    assert verdict({"B": (1, 2)}, {"A": (12, 20)}, facts=facts).costs == (13 - 2 * 5, 25 + 14 + 10)
    assert len(verdict({"B": (1, 2)}, {"A": (12, 20)}).violations) == 4
    assert "overlap" in verdict({"B": (7, 8)}, facts=facts).violations[0]
    assert "before it starts" in verdict({"B": (3, 2)}, facts=facts).violations[0]
    assert "before the manufacturer ends it" in verdict({}, {"A": (11, 20)}, facts=facts).violations[0]


def test_work_beyond_the_last_hours_is_named():
    shop = Shop(manufacturer_hours="2027 Jan 04 06:00-14:00")
    book = Instance([2], [1], [9], start=datetime(2027, 1, 4), time_unit="hours", shop=shop)
    for start, cause in ((13, "the hours run out"), (10**9, "outside its working hours")):
        plan = [Entry("J1", start, start + 2)], [Entry("J1", start + 2, start + 3)]
        assert cause in check_entries(book, *plan).violations[0]


def result_of(book, baseline, plan=None, **fields):
    before, after = (
        book.problem.timetable(Plan(*[np.array(each)] * 2)) for each in (baseline, plan or baseline)
    )
    outcome = Outcome(book, before, Fraction(0))
    return Result(
        book, after, Fraction(0), method="auto", baseline=outcome, proposal=None, seconds=0, **fields
    )


@pytest.mark.parametrize(
    ("columns", "rule", "order"),
    [
        ({}, "own", [1, 2, 0]),
        ({"holding_cost": [3, 0, 1]}, "own", [0, 2, 1]),
        ({"shop": Shop(manufacturer_machines=2)}, "own", [1, 2, 0]),
        ({}, "listed", [0, 1, 2]),
        ({}, "due", [2, 0, 1]),
    ],
)
def test_the_baseline_follows_its_rule(columns, rule, order):
    book = Instance([3, 1, 2], [1, 1, 1], [5, 5, 4], **columns)
    check_result(result_of(book, order, baseline_rule=rule))
    check_result(result_of(book, order[::-1], baseline_rule="plan"))
    with pytest.raises(NegschedError, match="baseline: the manufacturer does not run"):
        check_result(result_of(book, order[::-1], baseline_rule=rule))


def test_a_searched_baseline_has_no_rule_but_its_bound_must_hold():
    result = result_of(Instance([3, 1], [1, 1], [9, 9], release_time=[0, 5]), [0, 1])
    check_result(result)
    with pytest.raises(NegschedError, match="manufacturer's lower bound 5 exceeds its cost 4"):
        check_result(replace(result, baseline=replace(result.baseline, exact_manufacturer_bound=Fraction(5))))


@pytest.mark.parametrize(
    ("due", "weight", "share", "compensation"),
    [([3, 9], 9, 0, 2), ([3, 9], 9, 1, 9), ([9, 1], 1, 0, 0), ([3, 9], 1, 0, -1)],
)
def test_only_the_least_fair_payment_passes(due, weight, share, compensation):
    book, orders = Instance([3, 1], [0, 0], due, [weight, 1]), ([1, 0], [0, 1])
    result = result_of(
        book, *(orders if compensation > 0 else orders[::-1]), baseline_rule="plan", share=share
    )
    check_result(result)
    fair = result.settlement
    assert fair.compensation == compensation
    for change in (Fraction(-1, 2), Fraction(1, 2)):
        vars(result)["settlement"] = Settlement(
            compensation + change, fair.saving, fair.manufacturer_gain + change
        )
        with pytest.raises(NegschedError, match="settlement"):
            check_result(result)
