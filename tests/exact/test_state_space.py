"""The state-space bound, and both programs under it."""

from itertools import permutations

import numpy as np
import pytest

import negsched
from negsched.exact.dp.backward.sweeper import BackwardSweeper
from negsched.exact.dp.forward.sweeper import ForwardSweeper
from negsched.exact.lagrangian.certificate import lagrangian_bound, round_multipliers, zero_multipliers
from negsched.exact.state_space import certificate
from negsched.exact.state_space.certificate import certify, certify_lookback
from negsched.exact.state_space.costs import least_waits
from negsched.exact.state_space.guide import suits_state_space
from negsched.exact.state_space.optimiser import RewardOptimiser
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget
from negsched.verify.enumeration import optimal_cost
from tests.books import knife_edge_book, small_book
from tests.exact.referee import solved_problems
from tests.exact.test_dp import NO_RULES, WIDE, good_multipliers, optimum

SHAPES = ["plain", "ties", "overdue", "decimals", "rates"]


def optimised(problem, multipliers, ceiling, iterations=15, workers=1):
    optimiser = RewardOptimiser(problem, multipliers, ceiling, workers)
    optimiser.improve(iterations, Budget())
    return optimiser.cost_to_go(Budget())


def forecasts(problem, best, random):
    """Yield optimised potentials, the same with few backlogs, and noise, under no prices and wild ones."""
    for multipliers in (
        zero_multipliers(),
        round_multipliers(problem, random.exponential(3, (2, random.integers(1, 60))), 1, 60),
    ):
        good = optimised(problem, multipliers, int(best))
        backlogs = random.integers(1, 8)
        for rough in (
            good,
            good[:, :backlogs],
            random.normal(0, 0.3 * backlogs, (len(good), backlogs)),
            good + 50,
        ):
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


def lookbacks(problem, best, random):
    for multipliers in (
        zero_multipliers(),
        round_multipliers(problem, random.exponential(3, (2, random.integers(1, 60))), 1, 60),
    ):
        optimiser = RewardOptimiser(problem, multipliers, int(best), 1)
        optimiser.improve(10, Budget())
        good, backlogs = optimiser.cost_so_far(Budget()), random.integers(1, 8)
        for rough in (good, good[:, :backlogs], random.normal(0, 0.3 * backlogs, (len(good), backlogs))):
            yield certify_lookback(problem, multipliers, rough, Budget())


def test_no_potential_cuts_the_backward_programs_optimum():
    random = np.random.default_rng(5)
    edges = [knife_edge_book(seed, 1 + seed % 7, least=1).problem for seed in range(60)]
    cases = [solved_problems(seed, 5, shape)[0] for shape in SHAPES for seed in range(6)]
    for problem, best in cases + [(each, optimum(each, NO_RULES)) for each in edges]:
        for lookback in lookbacks(problem, best, random):
            assert (
                optimum(problem, multipliers=lookback, ceiling=int(best) + 1, program=BackwardSweeper) == best
            )


def test_a_job_made_ahead_may_wait_no_longer_than_its_least_wait(monkeypatch):
    """Random books do not notice a wait that is one tick too long. This one does."""
    book = negsched.Instance(
        [4, 5, 6, 3, 3], [6, 2, 2, 8, 3], [20, 22, 23, 11, 14], [36, 2, 26, 36, 3], manufacturer_rate=8
    )
    problem, best = book.problem, int(optimal_cost(book) / book.cost_unit)

    def bound():
        multipliers = good_multipliers(problem)
        forecast = certify(problem, multipliers, optimised(problem, multipliers, best, 60), Budget())
        return ForwardSweeper(problem, forecast).sweep(best + 1, WIDE, Budget()).bound

    assert bound() == best
    monkeypatch.setattr(certificate, "least_waits", lambda problem: least_waits(problem) + 1)
    assert bound() > best


def payments(problem, forecast, plan):
    """Return what each job pays if made only when needed, or None if a longer job is made ahead at a cost."""
    multipliers, last = forecast.multipliers, forecast.potential.shape[1] - 1
    paid, unmade = np.zeros(problem.size, np.int64), list(plan.manufacturer_order)
    made_at = clock = 0
    shorter_first = True

    def standing():
        prices = multipliers.paid[0, made_at] + multipliers.paid[1].take(clock, mode="clip")
        return prices + forecast.potential[made_at, min(clock - made_at, last)]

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
def test_it_closes_much_of_the_lagrangian_gap_and_agrees_with_the_backward_program(family):
    problem = negsched.generate(family, 24, 3).problem
    multipliers = good_multipliers(problem)
    ceiling = problem.cost(BackwardSweeper(problem, multipliers).sweep(10**6, 300, Budget()).plan) + 1
    best = optimum(problem, multipliers=multipliers, ceiling=ceiling, program=BackwardSweeper)
    forecast = certify(
        problem, multipliers, optimised(problem, multipliers, best, 60, workers=2), Budget(workers=2)
    )
    assert 0 <= best - forecast.bound < 0.7 * (best - lagrangian_bound(problem, multipliers, Budget()))
    with_backlogs, without = (
        ForwardSweeper(problem, each).sweep(best + 1, WIDE, Budget()) for each in (forecast, multipliers)
    )
    assert with_backlogs.bound == without.bound == best
    assert with_backlogs.labels < 0.8 * without.labels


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
    assert suits_state_space(plain)
    assert not any(
        map(suits_state_space, [plain.baseline(), *(small_book(0, 9, s).problem for s in ("zeros", "large"))])
    )
