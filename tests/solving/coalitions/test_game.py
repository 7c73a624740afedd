"""What groups are worth and what each distributor pays, from `solve`."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from negsched import InputError, Instance, replan, solve
from negsched.model.options import BASELINES, SPLITS
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget
from negsched.solving.baseline import first_plan
from negsched.solving.coalitions.groups import group_problem
from negsched.solving.coalitions.promises import nearest_plan
from negsched.solving.coalitions.search import run_with_groups
from negsched.solving.conclusion import conclude
from negsched.solving.run import Run
from tests.shops import restricted
from tests.solving.coalitions.books import (
    assert_sound,
    enumerated_worth,
    mixed_network,
    network,
    trio,
    trio_deal,
)

seeds = st.integers(0, 2**20)


def test_the_worked_example():
    result = trio_deal()
    assert {"".join(each.members): each.saving for each in result.coalitions if each.saving} == {
        "AC": 7,
        "BC": 19,
        "ABC": 27,
    }
    assert {each.status for each in result.coalitions} == {"optimal"}
    assert result.game.shares == {"A": Fraction(23, 6), "B": Fraction(59, 6), "C": Fraction(80, 6)}
    assert [each.payment for each in result.distributors] == pytest.approx([-23 / 6, -59 / 6, 100 / 6])
    assert (result.split, result.stable) == ("shapley", True)
    assert [each.saving for each in trio_deal("nucleolus").distributors] == [4, 10, 13]
    assert [each.saving for each in trio_deal("proportional").distributors] == [0, 0, 27]


@given(seeds, st.integers(3, 5), st.integers(2, 4), st.sampled_from(BASELINES), st.sampled_from(SPLITS))
@settings(max_examples=40)
def test_groups_are_worth_what_enumeration_finds(seed, size, count, baseline, split):
    share = [0, 0, "0.3", 1][seed % 4]
    book = mixed_network(seed, size, min(count, size))
    result = solve(book, baseline=baseline, split=split, share=share, time_limit=None, workers=1 + seed % 2)
    worth, game = enumerated_worth(result), result.game
    assert {each.members: each[1:] for each in game.groups} == {
        group: (each, each) for group, each in worth.items()
    }
    assert_sound(result)
    content = all(sum(map(game.shares.get, group)) >= each for group, each in worth.items())
    assert result.stable is (content or not result.settlement.distributor_gain)
    if split == "proportional":
        parts = [each.saving / each.baseline_cost for each in result.distributors if each.baseline_cost]
        assert parts == pytest.approx(parts[:1] * len(parts))


@given(seeds)
@settings(max_examples=8)
def test_values_that_are_not_proved_lie_within_their_bounds(seed):
    run = first_run(mixed_network(seed, 5, 3), iterations=0)
    if seed % 4:
        run_with_groups(run, lambda run: None, "auto")
    hasty = conclude(run, "auto", 0, 0.0, False)
    # Before any search the baseline is not the best, and the distributors can make up the difference alone.
    room = hasty.baseline.exact_costs.total - hasty.baseline.exact_bound
    worth = enumerated_worth(hasty)
    assert all(each.saving - room <= worth[each.members] <= each.upper_bound for each in hasty.game.groups)
    assert_sound(hasty)


@given(seeds, st.integers(0, 12), st.sampled_from([0, 0, "0.25"]))
@settings(max_examples=12)
def test_groups_keep_to_the_budget(seed, budget, share):
    result = solve(mixed_network(seed, 5, 3), budget=budget, share=share, time_limit=None, workers=1)
    assert result.compensation <= budget
    assert_sound(result)
    worth = enumerated_worth(result, budget)
    assert all(each.saving <= worth[each.members] for each in result.game.groups)
    assert share or all(each.saving == each.upper_bound == worth[each.members] for each in result.game.groups)


def test_a_groups_plan_does_not_break_a_budget_that_must_cover_a_share():
    """B and C could save 19 for 1 of extra cost, but a budget of 5 covers half of only 8."""
    result = solve(trio(), budget=5, share="0.5", time_limit=None, workers=1)
    assert result.compensation <= 5
    assert max(each.saving for each in result.coalitions) == result.saving <= 8


def first_run(book, **budget):
    return Run(book, Budget(**budget), first_plan(book.problem.baseline()), first_plan(book.problem))


def test_a_groups_plan_improves_the_joint_plan_and_the_baseline():
    run = first_run(network(13, 3), iterations=0)
    joint, baseline = run.negotiated.cost, run.baseline.cost
    run_with_groups(run, lambda run: None, "auto")
    assert run.negotiated.cost < run.baseline.cost < baseline == joint
    assert run.negotiated.cost == min(each.costs.sum() for each in run.findings.plans)
    assert_sound(conclude(run, "auto", 0, 0.0, False))


def test_stability_is_not_claimed_beyond_the_bounds():
    result = trio_deal()
    groups = [each._replace(upper_bound=Fraction(27)) for each in result.game.groups]
    assert replace(result, game=replace(result.game, groups=groups)).stable is None


@given(seeds, st.integers(6, 25))
@settings(max_examples=40)
def test_any_plan_is_made_to_keep_the_promises(seed, size):
    problem, random = restricted(mixed_network(seed, size, 3).problem, seed), np.random.default_rng(seed)
    whole = replace(problem, fixed_order=None, deadline=None)
    usual, wanted = random.permutation(size), Plan(random.permutation(size), random.permutation(size))
    own = group_problem(whole, 1 + seed % 6, whole.deliveries(usual))
    made = nearest_plan(own, usual, wanted).manufacturer_order
    assert sorted(made) == list(range(size))
    assert (own.deliveries(made) <= own.deadline).all()


@pytest.mark.parametrize("split", SPLITS)
def test_many_distributors_are_sampled(split):
    result = solve(network(18, 9), split=split, iterations=1, time_limit=None, workers=2)
    assert_sound(result)
    assert 18 < len(result.coalitions) < 2**9 - 1
    assert result.stable is not True
    assert {each.standard_error is None for each in result.distributors} == {split != "shapley"}


def test_one_seed_gives_one_division():
    first, second = (solve(network(13, 2), iterations=2, time_limit=None, workers=2) for _ in range(2))
    assert (first.distributors, first.coalitions) == (second.distributors, second.coalitions)


@pytest.mark.parametrize("count", [3, 12])
def test_an_interrupted_or_hurried_solve_still_adds_up(count):
    def interrupt(milestone):
        raise KeyboardInterrupt

    result = solve(network(200, count), time_limit=None, workers=1, progress=interrupt, share="0.2")
    assert result.interrupted
    assert_sound(result)
    assert_sound(solve(network(200, count), time_limit=0.01, workers=1))


def test_without_a_deal_nothing_is_paid():
    result = solve(Instance([1, 2], [1, 1], [9, 9], distributor_name=["A", "B"]), share="0.5")
    assert [(each.payment, each.saving) for each in result.distributors] == [(0, 0), (0, 0)]
    assert result.stable is True


@pytest.mark.parametrize("method", ["search", "exact", "cpsat"])
def test_every_method_that_takes_the_book_divides_the_saving(method):
    assert solve(trio(), method=method, time_limit=None, workers=1).coalitions == trio_deal().coalitions


def test_one_named_distributor_pays_the_compensation():
    result = trio_deal("nucleolus", "AAA")
    assert [(each.name, each.payment) for each in result.distributors] == [("A", result.compensation)]
    assert "distributors" not in solve(Instance([1], [1], [1])).to_dict()


@given(seeds, st.integers(0, 12))
@settings(max_examples=8)
def test_a_replan_divides_its_own_saving(seed, now):
    book = mixed_network(seed, 6, 3)
    plan = solve(book, time_limit=None, workers=1)
    result = replan(book._replaced(due=book.due[::-1]), plan, now=now, time_limit=None, workers=1)
    assert_sound(result)
    assert {each.status for each in result.coalitions} == {"optimal"}


def test_an_unknown_split_is_refused():
    with pytest.raises(InputError, match="takes shapley, nucleolus, proportional, not 'even'"):
        solve(trio(), split="even")
