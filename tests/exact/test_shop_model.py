"""CP-SAT's model of a real shop, from a poor start, against enumeration."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings

from negsched import Instance
from negsched.exact.ordering import SolverTask
from negsched.model.numbers import NEVER
from negsched.model.problem import Plan
from negsched.runtime.child import Child
from negsched.verify.enumeration import optimal_baseline_cost, optimal_cost
from tests.shops import mixed_book, mixed_books


def by_cpsat(problem):
    """Return CP-SAT's bound, and the cost of its best plan by the engine's arithmetic."""
    order, found = np.arange(problem.size), []
    with Child("negsched.exact.cpsat.solver") as child:
        child.call("solve", SolverTask(problem, Plan(order, order[::-1])), on_report=found.append)
    costs = (problem.cost(each) for each in found if isinstance(each, Plan))
    return max(each for each in found if isinstance(each, int)), min(costs, default=NEVER)


def restricted(seed):
    """A shop with some of what a re-plan, a budget and a coalition add."""
    random, book = np.random.default_rng(seed), mixed_book(seed, 3)._counting([1, 30])
    problem, hour = book.problem, int(1 / book.tick)

    def sometimes(values, usual):
        return np.where(random.random(np.shape(values)) < 0.3, values, usual)

    stages = tuple(
        stage._replace(ready=tuple(sometimes(hour * random.integers(0, 30, len(stage.ready)), 0).tolist()))
        for stage in problem.stages
    )
    made_at = sometimes(np.maximum(problem.release_time, 0) + hour * random.integers(0, 9, 3), -1)
    problem = replace(problem, stages=stages, made_at=made_at)
    ends = problem.deliveries(random.permutation(3))
    return replace(
        problem,
        deadline=sometimes(ends - (seed % 5 == 0), NEVER),
        manufacturer_limit=int(sometimes(problem.making_costs(ends).sum(), NEVER)),
        fixed_order=random.permutation(3) if seed % 4 == 0 else None,
    )


def by_every_plan(problem):
    orders = [np.array(order) for order in permutations(range(problem.size))]
    made = orders if problem.fixed_order is None else [problem.fixed_order]
    return min(problem.cost(Plan(first, second)) for first in made for second in orders)


@settings(max_examples=40)
@given(mixed_books(1, 5))
def test_finds_and_proves_the_optimum_of_any_shop(book):
    listed = np.arange(len(book))
    assert by_cpsat(book.problem) == (optimal_cost(book) / book.cost_unit,) * 2
    assert (
        by_cpsat(book.problem.baseline(listed)) == (optimal_baseline_cost(book, listed) / book.cost_unit,) * 2
    )


def test_honours_kept_work_deadlines_and_a_limit():
    optima = []
    for seed in range(60):
        optima.append(by_every_plan(problem := restricted(seed)))
        assert by_cpsat(problem) == (optima[-1],) * 2, f"seed {seed}"
    assert 0 < optima.count(NEVER) < 20


@pytest.mark.parametrize("power", [6, 12, 14])
def test_large_numbers_give_the_exact_optimum(power):
    big = 10**power
    columns = [big + 1, big, 0, 3], [big, 0, big + 2, 1], [2 * big, big, -5, 7], [3, 2, 1, 9]
    book = Instance(*columns, release_time=[0, 1, big, 2], penalty_cap=[big, None, 5, 9 * big])
    assert by_cpsat(book.problem) == (optimal_cost(book),) * 2


def test_the_book_on_which_cuts_lose_the_optimum():
    big = 10**8
    times = [2, 9, 5, big, 5], [3, big + 5, 3, big + 9, 7], [big + 3, big + 3, 7, 2, 2]
    book = Instance(*times, [10, 1, 100, 10, 100], release_time=[4, big + 1, 7, 4, 2])
    assert by_cpsat(book.problem) == (optimal_cost(book),) * 2
