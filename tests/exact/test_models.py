"""The solvers alone, from a poor start: an optimal one would hide a model that cuts too much."""

import random
import shutil
from itertools import permutations

import numpy as np
import pytest

from negsched import Instance
from negsched.exact.mip.units import coarsened, safe_bound, solver_units
from negsched.exact.ordering import JobRanges, SolverTask, plan_of, precedences_of, tidy
from negsched.model.problem import Plan
from negsched.runtime.child import Child
from negsched.verify.enumeration import optimal_baseline_cost, optimal_cost
from tests.books import SHAPES, small_book

CPSAT = ("negsched.exact.cpsat.solver", "solve")
MIP = ("negsched.exact.mip.solver", "solve", "highs")
MIP_FOR_LARGE_BOOKS = ("tests.exact.large_model", "solve", "highs")
MODELS = pytest.mark.parametrize(
    "model", [CPSAT, MIP, MIP_FOR_LARGE_BOOKS], ids=["cpsat", "mip", "load rows"]
)


def findings(model, instance):
    """Yield the solver's best bound, the optimum and the solver's best cost, for both problems."""
    module, function, *arguments = model
    for problem, optimum in (
        (instance.problem, optimal_cost(instance)),
        (instance.problem.baseline(), optimal_baseline_cost(instance)),
    ):
        order, found = problem.shortest_first(), []
        with Child(module) as child:
            task = SolverTask(problem, Plan(order, order[::-1]))
            child.call(function, task, *arguments, on_report=found.append)
        bound = max((each for each in found if isinstance(each, int)), default=0)
        cost = min(problem.cost(each) for each in found if isinstance(each, Plan))
        yield bound, optimum / instance.cost_unit, cost


def wild_book(seed):
    """Times and weights that span many powers of ten, or differ only in their last digits."""
    draw = random.Random(seed)
    top = 10 ** draw.randint(6, 12)

    def time():
        return draw.randint(0, 9) + top * draw.choice([[0, 0, 1], [1, 2, 3]][seed % 2])

    times = [[time() for _ in range(4)] for _ in range(3)]
    return Instance(*times, [10 ** draw.randint(0, 4) for _ in range(4)])


@MODELS
def test_finds_and_proves_the_optimum(model):
    for seed in range(100, 100 + 2 * len(SHAPES)):
        for bound, optimum, cost in findings(model, small_book(seed, 4 + seed % 2)):
            assert bound == optimum == cost, f"seed {seed}"


@MODELS
def test_large_numbers_give_no_false_bound(model):
    for seed in range(4):
        for bound, optimum, _ in findings(model, wild_book(seed)):
            assert 0.99 * optimum <= bound <= optimum, f"seed {seed}"


@MODELS
def test_tells_apart_plans_that_differ_in_the_last_digit(model):
    big = 10**13
    instance = Instance([big + 1, big, big + 2], [big] * 3, [0] * 3, [301, 300, 302])
    for bound, optimum, cost in findings(model, instance):
        assert optimum > 2**53
        assert bound == optimum == cost


@pytest.mark.parametrize(("solver", "program"), [("appsi_highs", None), ("glpk", "glpsol"), ("cbc", "cbc")])
def test_other_solvers(solver, program):
    if program and not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    for seed in (0, 2):
        for bound, optimum, cost in findings((*MIP[:2], solver), small_book(seed, 4)):
            assert bound == optimum == cost


@pytest.mark.parametrize("shape", ["plain", "ties", "zeros"])
def test_tidying_costs_nothing_and_leaves_only_shorter_jobs_ahead(shape):
    problem = small_book(1, 5, shape).problem
    shipped, make = np.array([3, 0, 4, 1, 2]), problem.manufacturer_time
    for made in permutations(range(5)):
        plan = Plan(np.array(made), shipped)
        tidied = tidy(problem, plan)
        assert problem.cost(tidied) <= problem.cost(plan)
        made_at, shipped_at = map(np.argsort, tidied)
        for i, j in permutations(range(5), 2):
            assert not (made_at[i] < made_at[j] and shipped_at[i] > shipped_at[j]) or make[i] < make[j]
        assert np.array_equal(plan_of(problem, precedences_of(problem, plan)), plan)


def test_rounding_makes_no_plan_dearer():
    for seed in range(20):
        problem = (wild_book(seed) if seed % 2 else small_book(seed, 4).with_rates(10**7 + 1, 10**8)).problem
        for order in map(np.array, permutations(range(4))):
            plan = Plan(order, order[::-1])
            assert coarsened(problem).cost(plan) <= problem.cost(plan)


def test_a_float_bound_just_above_a_whole_number_is_not_rounded_up():
    jobs = JobRanges(Instance([1, 2], [3, 1], [7, 4]).problem)
    scale = float(solver_units(jobs).cost)
    assert [safe_bound(jobs, scale * value, 1e-9) for value in (3.9999, 4.0001, -np.inf)] == [4, 4, 0]
