"""The search, against full evaluation and against enumeration."""

from itertools import permutations

import numba
import numpy as np
import pytest

import negsched
from negsched.exact.smith import best_order
from negsched.heuristic.polish import polish
from negsched.heuristic.search import moves, trial
from negsched.heuristic.search import state as states
from negsched.heuristic.search.dispatching import fill_waits
from negsched.heuristic.search.dynasearch import Dynasearch
from negsched.heuristic.search.floor import Floor, grouping
from negsched.heuristic.search.rounds import Search
from negsched.heuristic.search.splitmix import new_random_state
from negsched.model.numbers import NEVER
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget
from negsched.verify.enumeration import optimal_cost
from tests.books import SHAPES, small_book
from tests.exact.referee import solved_problems
from tests.shops import mixed_book, restricted

propose, price_delays, attempt = map(numba.njit, (moves.propose, states.price_delays, trial.attempt))


def first_plan(problem):
    return Plan(problem.shortest_first(), problem.shortest_first())


def try_random_moves(problem, seed):
    """Return how many of the improving moves were kept, and how many there were."""
    size, floor, random = problem.size, Floor.of(problem), np.random.default_rng(0)
    jobs, state, rng = problem.jobs, states.State.empty(size), new_random_state(seed)
    menu, plan = moves.Menu.of(problem.fixed_order is not None, 0, np.arange(size)), first_plan(problem)
    cost = trial.load(jobs, floor, state, Plan(plan[0], plan[1][grouping(problem, plan)]))
    assert cost == problem.cost(plan)
    kept = improving = 0
    for _ in range(12 * size):
        price_delays(jobs, state, states.Span(0, size))
        made, shipped = propose(jobs, floor, state, menu, rng)
        orders = Plan(state.manufacturer.trial, state.distributor.trial)
        assert sorted(orders.manufacturer_order) == sorted(orders.distributor_order) == [*range(size)]
        true_change, allowance = problem.cost(orders) - cost, np.inf if random.random() < 0.3 else 0.0
        change = attempt(jobs, floor, state, made, shipped, allowance)
        if change != states.REJECTED:
            assert change == true_change <= allowance
            cost += change
        else:
            assert allowance == 0 or true_change + cost == NEVER
        kept, improving = kept + (change < 0), improving + (true_change < 0)
        assert problem.cost(Plan(state.manufacturer.order, state.distributor.order)) == cost
    return kept, improving


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("jobs", [2, 3, 25])
def test_every_incremental_evaluation_equals_a_full_one(shape, jobs):
    kept, improving = try_random_moves(small_book(jobs, jobs, shape).problem, jobs)
    assert kept == improving


@pytest.mark.parametrize("jobs", [2, 6, 40])
def test_in_real_shops_too_and_hardly_a_gain_is_missed(jobs):
    problems = (restricted(mixed_book(seed, jobs).problem, seed) for seed in range(20))
    kept, improving = np.sum([try_random_moves(problem, jobs) for problem in problems], axis=0)
    assert kept >= 0.97 * improving > 0


@pytest.mark.parametrize("shape", SHAPES)
def test_the_search_alone_finds_the_enumerated_optimum(shape):
    budget = Budget(workers=2)
    for seed in range(6):
        for problem, best in solved_problems(seed, 5, shape):
            search = Search(problem, first_plan(problem), budget)
            for _ in range(15):
                search.round(budget)
            assert problem.cost(search.plan) == best, f"seed {seed}"


def test_the_baseline_search_leaves_the_manufacturer_alone():
    problem = negsched.generate("tight", 40, 0).problem.baseline()
    plan = polish(problem, first_plan(problem), 20_000, 1, Budget())
    assert problem.cost(plan) < problem.cost(first_plan(problem))
    assert plan.manufacturer_order.tolist() == problem.shortest_first().tolist()


@pytest.mark.parametrize("shape", SHAPES)
def test_dynasearch_finds_the_enumerated_optimum(shape):
    for seed in range(3):
        drawn = small_book(seed, 5, shape)
        book = negsched.Instance([0] * 5, drawn.distributor_time, drawn.due, drawn.weight)
        plan = Dynasearch(book.problem, seed).walk(first_plan(book.problem), 10, Budget())
        assert book.problem.cost(plan) * book.cost_unit == optimal_cost(book)


def test_one_descent_of_dynasearch_leaves_no_better_swap_or_shift():
    drawn = negsched.generate("tight", 25, 4)
    problem = negsched.Instance([0] * 25, drawn.distributor_time, drawn.due, drawn.weight).problem
    plan = Dynasearch(problem, 0).walk(first_plan(problem), 1, Budget())
    for one, other in permutations(range(25), 2):
        swapped, shifted = plan.distributor_order.copy(), plan.distributor_order.tolist()
        swapped[[one, other]] = swapped[[other, one]]
        shifted.insert(other, shifted.pop(one))
        for order in (swapped, np.array(shifted)):
            assert problem.cost(Plan(plan.manufacturer_order, order)) >= problem.cost(plan)


def test_smiths_rule_matches_enumeration():
    random = np.random.default_rng(0)
    for _ in range(200):
        time, deadline = random.integers(0, 5, 5), random.integers(0, 16, 5)
        orders = map(list, permutations(range(5)))
        costs = [
            ends.sum() for order in orders if ((ends := np.cumsum(time[order])) <= deadline[order]).all()
        ]
        order = best_order(time, deadline)
        if order is None:
            assert not costs
        else:
            assert (np.cumsum(time[order]) <= deadline[order]).all()
            assert np.cumsum(time[order]).sum() == min(costs)


@pytest.mark.parametrize("shape", SHAPES)
def test_filling_waits_ends_no_job_later(shape):
    random, earlier = np.random.default_rng(0), 0
    for seed in range(20):
        problem = small_book(seed, 12, shape).problem
        plan = Plan(random.permutation(12), random.permutation(12))
        before, after = (
            problem.timetable(each).distributor_start for each in (plan, fill_waits(problem, plan))
        )
        assert (after <= before).all()
        earlier += (after < before).sum()
    assert earlier
