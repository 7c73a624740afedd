from fractions import Fraction
from itertools import accumulate, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from negsched import InputError, Instance, PaperSettings
from negsched.exact.smith import best_order
from negsched.files.generate import generate
from negsched.heuristic.paper.dds import dds
from negsched.heuristic.paper.distributor import known_jobs, requests
from negsched.heuristic.paper.estimates import inflate
from negsched.heuristic.paper.manufacturer import NO_ORDER, answer
from negsched.heuristic.paper.population import INFEASIBLE, random_orders
from negsched.heuristic.paper.scoring import Scorer
from negsched.model.problem import Plan
from tests.books import small_book


def ends(times, order):
    return dict(zip(order, accumulate(times[job] for job in order), strict=True))


def on_time(times, deadlines, order):
    return all(end <= deadlines[job] for job, end in ends(times, order).items())


def printed_dds(times, deadlines):
    """Section 3.2 step by step, testing each swap on the whole order."""
    order = sorted(range(len(times)), key=deadlines.__getitem__)
    if not on_time(times, deadlines, order):
        return None
    for i in range(1, len(order)):
        for k in range(i, 0, -1):
            swapped = [*order[: k - 1], order[k], order[k - 1], *order[k + 1 :]]
            if times[order[k - 1]] <= times[order[k]] or not on_time(times, deadlines, swapped):
                break
            order = swapped
    return order


def best_by_enumeration(times, deadlines):
    orders = (order for order in permutations(range(len(times))) if on_time(times, deadlines, order))
    return min(orders, key=lambda order: sum(ends(times, order).values()), default=None)


def printed_score(book, order, xi, estimate, manufacturer):
    """Section 3.1 in the book's own numbers."""
    own = book.distributor_time
    guessed = own if estimate == "distributor" else book.manufacturer_time
    end = ends([time + xi * guess for time, guess in zip(own, guessed, strict=True)], order)
    reply = manufacturer(book.manufacturer_time, [end[job] - own[job] for job in range(len(book))])
    if reply is None:
        return None
    penalty = sum(book.weight[job] * max(end[job] - book.due[job], 0) for job in order)
    total = sum(ends(book.manufacturer_time, reply).values())
    return book.manufacturer_rate * total + book.distributor_rate * penalty


def test_dds_keeps_its_fault():
    assert dds(np.array([3, 2, 1]), np.array([5, 6, 7])).tolist() == [1, 0, 2]


@given(st.lists(st.integers(0, 2) | st.integers(0, 30), min_size=1, max_size=9), st.data())
@settings(max_examples=400)
def test_dds_follows_the_printed_steps(times, data):
    deadline = st.integers(sum(times) // 3, sum(times) * 3 // 2)
    deadlines = data.draw(st.lists(deadline, min_size=len(times), max_size=len(times)))
    deadlines[-1] += data.draw(st.sampled_from([sum(times), 0]))  # or few would be feasible
    order = dds(np.array(times), np.array(deadlines))
    assert (None if order is None else order.tolist()) == printed_dds(times, deadlines)


@pytest.mark.parametrize("smith", [False, True])
@pytest.mark.parametrize("estimate", ["distributor", "manufacturer"])
def test_the_score_is_the_printed_one(smith, estimate):
    manufacturer = best_by_enumeration if smith else printed_dds
    for seed in range(42):
        book, xi = small_book(seed), Fraction(10 + seed % 8, 10)
        fine, eta = inflate(book, PaperSettings(xi=float(xi), estimate=estimate))
        scorer = Scorer(fine.problem, eta, smith)
        orders = random_orders(6, len(book), np.random.default_rng(seed))
        for order, cost in zip(orders, scorer(orders).tolist(), strict=True):
            expected = printed_score(book, order.tolist(), xi, estimate, manufacturer)
            assert (None if cost == INFEASIBLE else cost * fine.cost_unit) == expected
            timetable = scorer.timetable(order)
            assert (sum(fine.problem.firm_costs(timetable)) if timetable else INFEASIBLE) == cost


@pytest.mark.parametrize("smith", [False, True])
@pytest.mark.parametrize("jobs", [1, 2, 31, 32, 33, 1100])
def test_the_two_firms_halves_add_up_to_the_score(smith, jobs):
    problem = generate("tight", jobs, jobs).problem
    eta = problem.distributor_time * 2
    orders = random_orders(20, jobs, np.random.default_rng(0))
    deadlines, penalties = requests(
        known_jobs(problem.distributor_time, problem.due, problem.weight, eta), orders
    )
    totals = answer(problem.manufacturer_time, deadlines, smith)
    expected = np.where(totals == NO_ORDER, INFEASIBLE, totals + penalties)
    assert Scorer(problem, eta, smith)(orders).tolist() == expected.tolist()


def test_true_timing_gives_the_least_lateness_and_then_the_least_end_times():
    for seed in range(42):
        problem = small_book(seed, jobs=4).problem
        scorer = Scorer(problem, None, smith=True)
        orders = np.array(list(permutations(range(4))))
        for order in orders[::5]:
            costs = (problem.firm_costs(problem.timetable(Plan(made, order))) for made in orders)
            best = min(costs, key=lambda pair: pair[::-1])
            assert problem.firm_costs(scorer.timetable(order)) == best
            assert scorer(order[np.newaxis])[0] == sum(best)


def test_an_estimate_below_the_true_times_is_always_infeasible():
    book, eta = inflate(generate("loose", 8, 1), PaperSettings(xi=0.9, estimate="manufacturer"))
    orders = random_orders(50, 8, np.random.default_rng(0))
    assert (Scorer(book.problem, eta, smith=False)(orders) == INFEASIBLE).all()
    assert best_order(book.problem.manufacturer_time, eta.cumsum()) is None


@pytest.mark.parametrize("xi", [10**6, "1.0000001"])
def test_inflated_times_that_would_overflow_are_refused(xi):
    book = Instance([10**15 + 1, 3], [10**15, 7], [0, 1])
    with pytest.raises(InputError, match="inflated times"):
        inflate(book, PaperSettings(xi=xi))
