"""The price bound holds for any prices, and good prices make it tight."""

import numpy as np
import pytest

import negsched
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.lagrangian.certificate import lagrangian_bound, round_multipliers
from negsched.runtime.budget import Budget
from tests.books import SHAPES
from tests.exact.referee import solved_problems


def bound_tick_by_tick(problem, multipliers):
    """The definition, with every start time tried."""
    end = multipliers.price.shape[1] * multipliers.cell + int(problem.manufacturer_time.sum()) + 1
    price = [np.append(np.repeat(row, multipliers.cell), [0] * 2 * end).tolist() for row in multipliers.price]
    total = -sum(price[0]) - sum(price[1])
    for job in range(problem.size):
        made, shipped = int(problem.manufacturer_time[job]), int(problem.distributor_time[job])
        deliveries = range(made, end)
        if problem.fixed_order is not None:
            deliveries = [int(problem.deliveries(problem.fixed_order)[job])]
        shipping = [
            sum(price[1][start : start + shipped])
            + multipliers.scale * int(problem.weight[job]) * max(start + shipped - int(problem.due[job]), 0)
            for start in range(end)
        ]
        total += min(
            sum(price[0][at - made : at])
            + multipliers.scale * problem.manufacturer_rate * at
            + min(shipping[at:])
            for at in deliveries
        )
    return max(-(-total // multipliers.scale), 0)


@pytest.mark.parametrize("shape", [shape for shape in SHAPES if shape != "large"])
def test_corners_give_what_every_tick_gives(shape):
    random = np.random.default_rng(0)
    for seed in range(6):
        for problem, best in solved_problems(seed, 5, shape):
            for cell in (1, 3, 7):
                prices = random.exponential(cell * problem.weight.mean() / 2 + 1, (2, 30 // cell))
                multipliers = round_multipliers(problem, prices, cell, most_cells=20)
                assert (
                    lagrangian_bound(problem, multipliers, Budget())
                    == bound_tick_by_tick(problem, multipliers)
                    <= best
                )


@pytest.mark.parametrize("shape", SHAPES)
def test_optimised_prices_stay_below_the_optimum(shape):
    for seed in range(3):
        for problem, best in solved_problems(seed, 5, shape):
            lagrangian = LagrangianBound(problem)
            lagrangian.rough_out(Budget())
            assert 0.75 * best <= lagrangian.bound <= best


def test_the_unit_of_time_changes_neither_work_nor_gap():
    hours, random = negsched.generate("tight", 60, 1), np.random.default_rng(0)
    columns = (hours.manufacturer_time, hours.distributor_time, hours.due)
    seconds = negsched.Instance(
        *(np.array(each) * 3600 + random.integers(9, size=60) for each in columns), hours.weight
    )
    coarse, fine = LagrangianBound(hours.problem), LagrangianBound(seconds.problem)
    coarse.rough_out(Budget())
    fine.rough_out(Budget())
    assert fine.bound / 3600 == pytest.approx(coarse.bound, rel=0.003)
    assert fine.work < 3 * coarse.work


@pytest.mark.parametrize("power", [40, 48, 51, 53])
def test_books_near_the_limit_do_not_overflow(power):
    unit = 2**power
    times = [unit * each + 1 for each in (3, 1, 2, 1, 2, 3, 1, 2, 1, 2)]
    book = negsched.Instance(times, times[::-1], [unit * each for each in range(3, 13)], manufacturer_rate=0)
    result = negsched.solve(book, time_limit=None)
    small = negsched.solve(
        negsched.Instance(
            *(np.array(each) // unit for each in (times, times[::-1], book.due)), manufacturer_rate=0
        ),
        time_limit=None,
    )
    assert result.status == "optimal"
    assert result.cost // unit == small.cost


def test_rough_prices_cope_with_weights_of_very_different_sizes():
    random = np.random.default_rng(1)
    made, shipped = random.integers(1, 100, (2, 200))
    book = negsched.Instance(
        made, shipped, random.integers(10_000, size=200), 10 ** random.integers(6, size=200)
    )
    lagrangian = LagrangianBound(book.problem)
    lagrangian.rough_out(Budget())
    assert (
        lagrangian.bound > 0.85 * negsched.solve(book, method="search", time_limit=None, iterations=12).cost
    )
