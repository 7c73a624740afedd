"""The lag bound, and the forward program under it."""

from itertools import permutations

import numpy as np
import pytest

import negsched
from negsched.exact.dp.backward.sweeper import BackwardSweeper
from negsched.exact.dp.forward.sweeper import ForwardSweeper
from negsched.exact.lagrangian.certificate import lagrangian_bound, round_multipliers, zero_multipliers
from negsched.exact.state_space.certificate import certify
from negsched.exact.state_space.optimiser import LagOptimiser, suits_lags
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget
from tests.books import knife_edge_book, small_book
from tests.core.test_program import NO_RULES, WIDE, good_multipliers, optimum
from tests.exact.referee import solved_problems

SHAPES = ["plain", "ties", "overdue", "decimals", "rates"]


def optimised(problem, multipliers, ceiling, iterations=15, workers=1):
    optimiser = LagOptimiser(problem, multipliers, ceiling, workers)
    optimiser.improve(iterations, Budget())
    return optimiser.potential(Budget())


def forecasts(problem, best, random):
    """Yield optimised potentials, the same with few lags, and noise, under no prices and wild ones."""
    for multipliers in (
        zero_multipliers(),
        round_multipliers(problem, random.exponential(3, (2, random.integers(1, 60))), 1, 60),
    ):
        good = optimised(problem, multipliers, int(best))
        lags = random.integers(1, 8)
        for rough in (good, good[:, :lags], random.normal(0, 0.3 * lags, (len(good), lags)), good + 50):
            yield certify(problem, multipliers, rough, Budget())


@pytest.mark.parametrize("shape", SHAPES)
def test_no_potential_cuts_the_enumerated_optimum(shape):
    random = np.random.default_rng(0)
    for seed in range(6):
        problem, best = solved_problems(seed, 5, shape)[0]
        for forecast in forecasts(problem, best, random):
            assert forecast.bound <= best, f"seed {seed}"
            assert optimum(problem, multipliers=forecast, ceiling=int(best) + 1) == best, f"seed {seed}"


def test_no_potential_cuts_a_plan_that_wins_by_a_tick():
    random = np.random.default_rng(1)
    for seed in range(200):
        problem = knife_edge_book(seed, 1 + seed % 7, least=1).problem
        best = optimum(problem, NO_RULES)
        for forecast in forecasts(problem, best, random):
            assert forecast.bound <= best, f"seed {seed}"
            assert optimum(problem, multipliers=forecast, ceiling=best + 1) == best, f"seed {seed}"
            assert ForwardSweeper(problem, forecast).sweep(2 * best + 9, 2, Budget()).bound <= best


def payments(problem, forecast, plan):
    """Return what each job pays if made only when needed, or None if a longer job is made ahead at a cost."""
    multipliers, last = forecast.multipliers, forecast.potential.shape[1] - 1
    paid, unmade = np.zeros(problem.size, np.int64), list(plan.manufacturer_order)
    made_at = clock = 0
    shorter_first = True

    def standing():
        rent = multipliers.paid[0, made_at] + multipliers.paid[1].take(clock, mode="clip")
        return rent + forecast.potential[made_at, min(clock - made_at, last)]

    for job in plan.distributor_order:
        while job in unmade:
            before, made = standing(), unmade.pop(0)
            shorter_first &= problem.manufacturer_time[made] <= problem.manufacturer_time[job]
            made_at += problem.manufacturer_time[made]
            clock = max(clock, made_at)
            paid[made] += standing() - before + multipliers.scale * problem.manufacturer_rate * made_at
        before = standing()
        clock += problem.distributor_time[job]
        paid[job] += (
            standing() - before + multipliers.scale * problem.weight[job] * max(clock - problem.due[job], 0)
        )
    return paid if shorter_first or problem.manufacturer_rate == 0 else None


def test_every_step_sequence_pays_at_least_what_the_tables_say():
    random = np.random.default_rng(3)
    plans = [
        Plan(*map(np.array, (one, other)))
        for one in permutations(range(3))
        for other in permutations(range(3))
    ]
    for seed in range(150):
        columns = random.integers(1, [[4], [5], [12], [4]], (4, 3)).tolist()
        problem = negsched.Instance(*columns, manufacturer_rate=seed % 2).problem
        multipliers = round_multipliers(problem, random.exponential(3, (2, 20)), 1, 20)
        rough = random.normal(0, 5, (problem.manufacturer_time.sum() + 1, 1 + seed % 7))
        forecast = certify(problem, multipliers, rough, Budget())
        for plan in plans:
            if (paid := payments(problem, forecast, plan)) is not None:
                (_, make, _, _, dispatch, *_), outlook, jobs = (
                    problem.timetable(plan),
                    forecast.outlook,
                    range(3),
                )
                apart = outlook.making[make, jobs] + outlook.shipping[dispatch, jobs]
                assert (np.maximum(outlook.both[make, jobs], apart) <= paid).all(), f"seed {seed}"


def test_costs_near_the_limit_do_not_overflow_at_times_that_no_plan_reaches():
    for weight in range(10**17, 7 * 10**17, 10**16):
        problem = negsched.Instance([1, 2], [2, 1], [6, 5], [weight // 10, weight]).problem
        assert certify(problem, zero_multipliers(), np.zeros((4, 33)), Budget()).bound == 3  # the sum of a


@pytest.mark.parametrize("family", ["printed", "tight"])
def test_it_closes_much_of_the_price_bounds_gap_and_agrees_with_the_backward_program(family):
    problem = negsched.generate(family, 24, 3).problem
    multipliers = good_multipliers(problem)
    ceiling = problem.cost(BackwardSweeper(problem, multipliers).sweep(10**6, 300, Budget()).plan) + 1
    best = optimum(problem, multipliers=multipliers, ceiling=ceiling, program=BackwardSweeper)
    forecast = certify(
        problem, multipliers, optimised(problem, multipliers, best, 60, workers=2), Budget(workers=2)
    )
    assert 0 <= best - forecast.bound < 0.7 * (best - lagrangian_bound(problem, multipliers, Budget()))
    with_lags, without = (
        ForwardSweeper(problem, each).sweep(best + 1, WIDE, Budget()) for each in (forecast, multipliers)
    )
    assert with_lags.bound == without.bound == best
    assert with_lags.labels < 0.8 * without.labels


def test_a_potential_that_overflowed_still_gives_a_true_bound():
    problem, best = solved_problems(0, 5, "plain")[0]
    rough = np.random.default_rng(2).choice(
        [np.nan, np.inf, -1e30, 0], (problem.manufacturer_time.sum() + 1, 9)
    )
    forecast = certify(problem, zero_multipliers(), rough, Budget())
    assert forecast.bound <= best == optimum(problem, multipliers=forecast, ceiling=int(best) + 1)


def test_a_stopped_certificate_is_not_published():
    problem, budget = small_book(0, 5, "plain").problem, Budget()
    budget.cancelled.set()
    assert (
        certify(problem, zero_multipliers(), np.zeros((problem.manufacturer_time.sum() + 1, 4)), budget)
        is None
    )


def test_it_declines_zero_times_long_times_and_the_baseline():
    plain = small_book(0, 5, "plain").problem
    assert suits_lags(plain)
    assert not any(
        map(suits_lags, [plain.baseline(), *(small_book(0, 9, s).problem for s in ("zeros", "large"))])
    )
