"""Branch and bound on time windows, against enumeration."""

from itertools import permutations

import numpy as np
from hypothesis import given, settings

import negsched
from negsched.exact.branching.splits import halves, split_at
from negsched.exact.branching.tree import Tree
from negsched.exact.dp.shop.sweeper import ShopSweeper
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.lagrangian.certificate import lagrangian_bound
from negsched.exact.lagrangian.windows import widest_windows
from negsched.model.numbers import NEVER
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget
from negsched.solving.baseline import first_plan
from negsched.verify.enumeration import optimal_cost
from tests.exact.test_shop_bounds import CELLS, SEEDS, least_cost, random_multipliers
from tests.shops import mixed_books, restricted


def holds(windows, problem, times):
    made = (windows.make_from <= times.manufacturer_start) & (times.manufacturer_end <= windows.make_by)
    shipped = (windows.ship_from <= times.distributor_start) & (times.distributor_end <= windows.ship_by)
    return ((made | (problem.shop.terms.made_at >= 0)) & shipped).all()


def random_leaves(problem, seed):
    random, leaves = np.random.default_rng(seed), [widest_windows(problem)]
    times = problem.timetable(first_plan(problem).plan)
    for _ in range(5):
        job = int(random.integers(problem.size))
        firm = int(random.integers(2) or problem.shop.terms.made_at[job] >= 0)
        start = (times.distributor_start if firm else times.manufacturer_start)[job] + random.integers(-3, 4)
        split = split_at(problem, job, firm, max(int(start), 0))
        leaves += halves(problem, leaves.pop(random.integers(len(leaves))), split)
        if not leaves:
            break
    return leaves


@given(mixed_books(2, 4), SEEDS, CELLS)
@settings(max_examples=60)
def test_the_leaves_hold_every_plan_and_bound_those_that_they_hold(book, seed, cell):
    problem = restricted(book.problem, seed).as_shop()
    leaves, multipliers = random_leaves(problem, seed), random_multipliers(problem, seed, cell)
    bounds = [lagrangian_bound(problem, multipliers, Budget(), leaf) for leaf in leaves]
    orders = [np.array(order) for order in permutations(range(problem.size))]
    for made in orders if problem.fixed_order is None else [problem.fixed_order]:
        for plan in (Plan(made, made), Plan(made, orders[seed % len(orders)])):
            if (cost := problem.cost(plan)) < NEVER:
                times = problem.timetable(plan)
                own = [
                    bound for leaf, bound in zip(leaves, bounds, strict=True) if holds(leaf, problem, times)
                ]
                assert own and max(own) <= cost


@given(mixed_books(2, 4), SEEDS, CELLS)
@settings(max_examples=60)
def test_the_program_finds_the_optimum_in_some_leaf(book, seed, cell):
    problem = restricted(book.problem, seed).as_shop()
    best, multipliers = least_cost(problem), random_multipliers(problem, seed, cell)
    sweepers = [ShopSweeper(problem, multipliers, leaf) for leaf in random_leaves(problem, seed)]
    assert min(each.sweep(best + 9, 10**5, Budget()).bound for each in sweepers) == best
    assert min(each.sweep(2 * best + 9, 2, Budget()).bound for each in sweepers) <= best


def grown(problem, steps):
    incumbent, root = first_plan(problem), LagrangianBound(problem)
    root.rough_out(Budget())
    tree = Tree(incumbent, root)
    while not tree.exhausted and (steps := steps - 1):
        tree.step(Budget(workers=2))
    return incumbent, root


@given(mixed_books(3, 6))
@settings(max_examples=40)
def test_the_tree_alone_proves_the_enumerated_optimum(book):
    incumbent, _ = grown(book.problem.as_shop(), 2_000)
    assert incumbent.bound == incumbent.cost == optimal_cost(book) / book.cost_unit


def test_it_proves_what_prices_alone_cannot():
    books = [negsched.generate(family, 13, seed=3) for family in ("shifts", "fleet", "everything", "network")]
    grounds = [grown(book.problem, 2_000) for book in books]
    assert all(incumbent.proved for incumbent, _ in grounds)
    assert any(root.bound < 0.99 * incumbent.cost for incumbent, root in grounds)
