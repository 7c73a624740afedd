"""The solvers' timing and costs, against the checker and a minute-by-minute simulation."""

from datetime import datetime
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from negsched import Instance, Shop
from negsched.checking.checker import Entry, check_entries
from negsched.model import timing
from negsched.model.numbers import NEVER
from negsched.model.problem import Plan, Problem
from negsched.model.stage import Stage
from tests.model.minutes import live_through, slot
from tests.shops import mixed_book, mixed_books


def entries(book, times):
    return [
        list(map(Entry, book.job, start.tolist(), end.tolist(), (machine + 1).tolist()))
        for start, end, machine in (times[1:4], times[4:7])
    ]


@settings(max_examples=80)
@given(mixed_books(1, 7), st.randoms(use_true_random=False))
def test_any_plan_is_timed_as_it_would_be_lived_and_priced_as_the_checker_does(book, random):
    plan = Plan(*(np.array(random.sample(range(len(book)), len(book))) for _ in range(2)))
    problem, minutes = book.problem, 60 * book.tick
    times = problem.timetable(plan)
    for firm, lived in zip(entries(book, times), live_through(book, plan), strict=True):
        assert {job: (each.start * minutes, each.end * minutes) for job, each in enumerate(firm)} == lived
    verdict = check_entries(book, *entries(book, times), book.tick)
    assert verdict.costs == tuple(cost * book.cost_unit for cost in problem.firm_costs(times))
    by_kernels = sum(
        timing.making_cost(problem.jobs, problem.shop, job, times.manufacturer_end[job])
        + timing.tardiness_cost(problem.jobs, problem.shop, job, times.distributor_end[job])
        for job in range(len(book))
    )
    assert by_kernels == problem.cost(plan)


@settings(max_examples=25)
@given(st.sets(st.integers(0, 24)), st.booleans())
def test_slots_are_the_first_and_the_last_that_exist(closed, pauses):
    is_open = [tick not in closed for tick in range(50)]
    edges = np.flatnonzero(np.diff([False, *is_open]))
    stage = Stage((0, 0), np.append(edges, NEVER).reshape(-1, 2), pauses)
    one = np.ones(1, np.int64)
    shop = Problem(one, one, one, one, 1, stages=(Stage(), stage)).shop
    for work in (0, 1, 2, 5):
        slots = [slot(is_open, ready, work, pauses) for ready in range(32)]
        for time in range(32):
            assert timing.earliest_slot(shop, 1, time, work) == slots[time]
            if in_time := [each for each in slots if each[1] <= time]:
                assert timing.latest_slot(shop, 1, time, work) == in_time[-1]
    assert [timing.open_before(shop, 1, time) for time in range(32)] == [sum(is_open[:t]) for t in range(32)]


@pytest.mark.parametrize("no_pause", [(), ("manufacturer", "distributor")])
@pytest.mark.parametrize("work", [[8, 8, 0], [8, 1, 8], [4, 5, 4], [0, 0, 0]])
def test_no_order_runs_past_the_listed_hours(work, no_pause):
    """The stretch after those is made up, so the checker would reject a plan that reached it."""
    hours = "Mo,We 06:00-14:00; Tu,Fr 06:00-09:00"
    shop = Shop(manufacturer_hours=hours, distributor_hours=hours, no_pause=no_pause)
    for release in (0, 13, 14):
        columns = {"release_time": [release, 0, 0], "transport_lag": [0, 0, release]}
        book = Instance(work, work, work, **columns, start=datetime(2027, 1, 4), time_unit="hours", shop=shop)
        for orders in product(map(np.array, permutations(range(3))), repeat=2):
            times = book.problem.timetable(Plan(*orders))
            assert times.manufacturer_end.max() < book.problem.stages[0].stretches[-1, 0]
            assert times.distributor_end.max() < book.problem.stages[1].stretches[-1, 0]
            assert check_entries(book, *entries(book, times), book.tick).valid


def test_a_large_shop_passes_the_checker():
    book = mixed_book(1, 2_000, odds=1)
    order = np.random.default_rng(0).permutation(len(book))
    plan = Plan(order, order[::-1])
    verdict = check_entries(book, *entries(book, book.problem.timetable(plan)), book.tick)
    assert verdict.costs.total == book.problem.cost(plan) * book.cost_unit
