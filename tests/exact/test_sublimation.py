"""Successive sublimation, against enumeration and the forward program."""

from itertools import permutations

import numpy as np
import pytest

import negsched
from negsched.exact.lagrangian.certificate import lagrangian_bound
from negsched.exact.lagrangian.multipliers import round_multipliers, zero_multipliers
from negsched.exact.sublimation import solver
from negsched.exact.sublimation.machine import DISTRIBUTOR, MANUFACTURER
from negsched.exact.sublimation.solver import Sublimation, suits_sublimation
from negsched.runtime.budget import Budget
from tests.books import SHAPES, knife_edge_book, small_book
from tests.exact.referee import solved_problems
from tests.exact.test_dp import good_multipliers, optimum


def finished(problem, multipliers, ceiling, memory=2**30, firm=DISTRIBUTOR):
    sublimation = Sublimation(problem, firm, multipliers, int(ceiling), memory)
    sublimation.advance(int(ceiling), np.inf, Budget())
    assert sublimation.finished
    return sublimation


def assert_solves(problem, best, random):
    wild = round_multipliers(problem, random.exponential(3, (2, 40)), int(random.integers(1, 4)), 40)
    for multipliers, ceiling in ((zero_multipliers(), 2 * best + 9), (wild, best + 1)):
        found = finished(problem, multipliers, ceiling)
        assert found.bound <= best <= problem.cost(found.plan)
        if problem.distributor_time.all():
            assert found.bound == problem.cost(found.plan)
            assert finished(problem, multipliers, best).bound == best


@pytest.mark.parametrize("shape", [shape for shape in SHAPES if shape != "large"])
def test_it_finds_the_enumerated_baseline(shape):
    for seed in range(6):
        assert_solves(*solved_problems(seed, 5, shape)[1], np.random.default_rng(seed))


def test_it_keeps_plans_that_win_by_a_tick_or_tie():
    for seed in range(40):
        for book in (knife_edge_book(seed, 3 + seed % 7, least=seed % 3), small_book(seed, 9, "ties")):
            if suits_sublimation(problem := book.problem.baseline()):
                assert_solves(problem, optimum(problem), np.random.default_rng(seed))


@pytest.mark.parametrize("firm", [MANUFACTURER, DISTRIBUTOR])
def test_pricing_the_other_firm_never_passes_the_optimum(firm):
    random = np.random.default_rng(firm)
    cases = [solved_problems(seed, 5, shape)[0] for shape in SHAPES[:-1] for seed in range(6)]
    edges = [knife_edge_book(seed, 3 + seed % 5, least=seed % 2).problem for seed in range(20)]
    for problem, best in cases + [(each, optimum(each)) for each in edges if suits_sublimation(each)]:
        wild = round_multipliers(problem, random.exponential(1, (2, 20)), int(random.integers(1, 4)), 40)
        for multipliers in (zero_multipliers(), wild):
            bound = finished(problem, multipliers, 2 * best + 9, firm=firm).bound
            assert lagrangian_bound(problem, multipliers, Budget()) <= bound <= best


def test_with_the_distributors_time_free_it_finds_the_manufacturers_best_order():
    for seed in range(10):
        problem = small_book(seed, 6, "plain").problem
        deliveries = (problem.deliveries(np.array(order)) for order in permutations(range(6)))
        best = min(
            (each + problem.tardiness_costs(each + problem.distributor_time)).sum() for each in deliveries
        )
        assert finished(problem, zero_multipliers(), 2 * best, firm=MANUFACTURER).bound == best


def test_short_of_room_it_settles_for_a_true_bound(monkeypatch):
    problem = negsched.generate("printed", 14, 2).problem.baseline()
    best, bounds = optimum(problem, multipliers=good_multipliers(problem)), []
    for size in (10, 3_000, 30_000, 10**7):
        monkeypatch.setattr(solver, "_SIZES", (size,))
        bounds.append(finished(problem, zero_multipliers(), 2 * best).bound)
    assert min(bounds) < max(bounds) == best
    assert finished(problem, zero_multipliers(), 2 * best, memory=1_000).bound < best


def test_it_declines_long_times():
    assert not suits_sublimation(small_book(0, 5, "large").problem.baseline())


def test_a_hundred_jobs_on_one_machine_are_proved_in_a_few_turns():
    time, weight, due = np.random.default_rng(0).integers(
        [[1], [1], [1_000]], [[101], [11], [3_000]], (3, 100)
    )
    result = negsched.solve(
        negsched.Instance([0] * 100, time, due, weight), time_limit=None, iterations=12, workers=1
    )
    assert result.status == "optimal"
