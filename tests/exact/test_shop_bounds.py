"""The Lagrangian bound and the forward program in real shops, against every pair of orders."""

from itertools import permutations

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import negsched
from negsched.exact.dp.shop.sweeper import ShopSweeper
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.lagrangian.certificate import lagrangian_bound
from negsched.exact.lagrangian.multipliers import round_multipliers
from negsched.exact.lagrangian.windows import widest_windows
from negsched.exact.simple_bound import simple_bound
from negsched.model.numbers import NEVER
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget
from negsched.verify.enumeration import optimal_cost
from tests.shops import mixed_books, restricted

SEEDS, CELLS = st.integers(0, 10**6), st.sampled_from([1, 1, 2, 5, 13])


def least_cost(problem):
    orders = [np.array(order) for order in permutations(range(problem.size))]
    own = orders if problem.fixed_order is None else [problem.fixed_order]
    return min(problem.cost(Plan(made, shipped)) for made in own for shipped in orders)


def random_multipliers(problem, seed, cell):
    shape = (len(problem.stages), 40 // cell + 1)
    prices = np.random.default_rng(seed).exponential(cell * (problem.weight.mean() / 3 + 1), shape)
    return round_multipliers(problem, prices, cell, most_cells=30)


def bound_tick_by_tick(problem, multipliers, end=700):
    """The definition, with every start tried."""
    prices, slots = [], []
    for stage, row in zip(problem.stages, multipliers.price, strict=True):
        ticks = np.flatnonzero(np.diff(stage.open_before(np.arange(end + 1))))
        slots.append(ticks)
        prices.append(np.append(np.repeat(row, multipliers.cell), [0] * end)[ticks])

    def offers(index, time, earliest):
        stage, ticks, paid = problem.stages[index], slots[index], np.append(0, np.cumsum(prices[index]))
        first = np.arange(len(ticks) - time)
        start, stop = ticks[first], ticks[first + time - 1] + 1 if time else ticks[first]
        usable = (start >= max(earliest, min(stage.ready))) & (stage.pauses | (stop - start == time))
        return start[usable], stop[usable], (paid[first + time] - paid[first])[usable]

    total = -sum(
        prices[s][slots[s] >= at].sum() for s, each in enumerate(problem.stages) for at in each.ready
    )
    for job in range(problem.size):
        one, made_at = problem.subset(np.array([job])), problem.shop.terms.made_at[job]
        deadline = NEVER if made_at >= 0 else widest_windows(problem).make_by[job]
        _, delivery, rent = offers(0, one.manufacturer_time[0], one.release_time[0])
        if made_at >= 0:
            delivery, rent = np.array([made_at]), 0
        making = (rent + multipliers.scale * one.making_costs(delivery))[delivery <= deadline]
        start, stop, rent = offers(one.stage[0], one.distributor_time[0], 0)
        shipping = rent + multipliers.scale * one.tardiness_costs(stop)
        follows = (delivery[delivery <= deadline] + one.transport_lag[0])[:, None] <= start
        total += int((making[:, None] + shipping)[follows].min())
    return max(-(-int(total) // multipliers.scale), 0)


@given(mixed_books(1, 5), SEEDS, CELLS)
@settings(max_examples=120)
def test_the_corners_give_what_every_tick_gives(book, seed, cell):
    problem = restricted(book.problem, seed)
    if not problem.classic:
        multipliers = random_multipliers(problem, seed, cell)
        assert lagrangian_bound(problem, multipliers, Budget()) == bound_tick_by_tick(problem, multipliers)


def assert_program_finds(problem, best, seed, cell):
    optimised = LagrangianBound(problem)
    optimised.rough_out(Budget())
    assert max(optimised.bound, simple_bound(problem)) <= best
    if not problem.classic:
        for multipliers in (random_multipliers(problem, seed, cell), optimised.multipliers(1000 // cell)):
            sweeper = ShopSweeper(problem, multipliers)
            wide = sweeper.sweep(best + 1, 10**5, Budget())
            assert (wide.complete, wide.bound, problem.cost(wide.plan)) == (True, best, best)
            assert sweeper.sweep(2 * best + 9, 2, Budget()).bound <= best


@given(mixed_books(2, 5), SEEDS, CELLS)
@settings(max_examples=60)
def test_the_program_finds_the_enumerated_optimum_under_any_multipliers(book, seed, cell):
    assert_program_finds(book.problem, int(optimal_cost(book) / book.cost_unit), seed, cell)


@given(mixed_books(2, 4), SEEDS, CELLS)
@settings(max_examples=60)
def test_it_honours_kept_work_deadlines_and_budgets(book, seed, cell):
    problem = restricted(book.problem, seed)
    assert_program_finds(problem, least_cost(problem), seed, cell)


def test_an_evaluation_that_runs_out_of_time_goes_on_later():
    problem = negsched.generate("shifts", 30, seed=1).problem
    lagrangian, whole = LagrangianBound(problem), LagrangianBound(problem)
    whole.rough_out(Budget())
    lagrangian.offer(whole.prices, Budget(deadline=0))
    assert lagrangian.bound == 0
    lagrangian.sharpen(Budget())
    assert lagrangian.bound == whole.bound > 0
