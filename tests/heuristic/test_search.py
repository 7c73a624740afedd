"""The search, against full evaluation and against enumeration."""

from itertools import permutations

import numba
import numpy as np
import pytest

import negsched
from negsched.exact.smith import best_order
from negsched.heuristic.polish import polish
from negsched.heuristic.search import moves
from negsched.heuristic.search import state as states
from negsched.heuristic.search.dynasearch import Dynasearch
from negsched.heuristic.search.rounds import Search
from negsched.heuristic.search.splitmix import new_random_state
from negsched.heuristic.tidying import fill_waits
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget
from negsched.verify.enumeration import optimal_cost
from tests.books import SHAPES, small_book
from tests.exact.referee import solved_problems

propose, price_delays, evaluate, accept, reject = map(
    numba.njit, (moves.propose, states.price_delays, states.evaluate, states.accept, states.reject)
)


def first_plan(problem):
    return Plan(problem.shortest_first(), problem.shortest_first())


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("jobs", [2, 3, 25])
def test_every_incremental_evaluation_equals_a_full_one(shape, jobs):
    problem = small_book(jobs, jobs, shape).problem
    book, state, rng = states.Jobs.of(problem), states.State.empty(jobs), new_random_state(jobs)
    menu, random = moves.Menu.of(False, 0, 0, jobs), np.random.default_rng(0)
    cost = states.load(book, state, first_plan(problem))
    assert cost == problem.cost(first_plan(problem))
    for _ in range(40 * jobs):
        price_delays(book, state, states.Span(0, jobs))
        made, shipped = propose(book, state, menu, rng)
        trial = Plan(state.manufacturer.trial, state.distributor.trial)
        assert sorted(trial.manufacturer_order) == sorted(trial.distributor_order) == [*range(jobs)]
        true_change = problem.cost(trial) - cost
        change, retimed = evaluate(book, state, made, shipped, np.inf)
        assert change == true_change
        if evaluate(book, state, made, shipped, 0.0)[0] == states.REJECTED:
            assert true_change > 0
        if change <= 0 or random.random() < 0.2:
            accept(book, state, made, shipped, retimed)
            cost += change
        else:
            reject(state, made, shipped)
        assert problem.cost(Plan(state.manufacturer.order, state.distributor.order)) == cost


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
