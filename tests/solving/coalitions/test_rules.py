"""The rules of division against their defining properties, on made-up games."""

from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from negsched.model.division import apportion
from negsched.solving.coalitions.nucleolus import nucleolus
from negsched.solving.coalitions.shapley import chain, joining_orders, sampled_shapley, shapley


def random_game(count, seed, most=30):
    """A larger group is never worth less, and ties are common."""
    random, worth = np.random.default_rng(seed), {0: 0}
    for group in range(1, 2**count):
        least = max(worth[group & ~(1 << each)] for each in range(count) if group >> each & 1)
        worth[group] = least + int(random.integers(most + 1)) * int(random.random() < 0.2 * group.bit_count())
    del worth[0]
    return count, worth


games = st.builds(random_game, st.integers(1, 5), st.integers(0, 2**20), st.sampled_from([2, 30, 10**6]))


@given(games)
@settings(max_examples=40)
def test_the_shapley_value_is_the_mean_over_all_orders_of_joining(game):
    count, worth = game
    orders, added = list(permutations(range(count))), [0] * count
    for order in orders:
        joined = 0
        for member in order:
            added[member] += worth[joined | 1 << member] - worth.get(joined, 0)
            joined |= 1 << member
    assert shapley(count, worth) == [Fraction(each, len(orders)) for each in added]


@given(games)
@settings(max_examples=50)
def test_the_nucleolus_meets_kohlbergs_criterion(game):
    """At every level of excess, the groups that reach it are balanced, with those held at their worth."""
    count, worth = game
    shares, alone, total = (
        nucleolus(count, worth),
        [worth[1 << each] for each in range(count)],
        worth[2**count - 1],
    )
    rational = sum(alone) <= total
    assert sum(shares) == total
    assert all(share >= own * rational for share, own in zip(shares, alone, strict=True))
    rows = {group: [group >> each & 1 for each in range(count)] for group in worth}
    excess = {group: worth[group] - np.dot(rows[group], shares) for group in worth if group < 2**count - 1}
    held = [rows[1 << each] for each in range(count) if rational and shares[each] == alone[each]]
    for level in set(excess.values()):
        reached = [rows[group] for group in excess if excess[group] >= level]
        bounds = [(1, None)] * len(reached) + [(0, None)] * len(held) + [(None, None)]
        weights = np.array([*reached, *held, [-1] * count]).T
        assert linprog(np.zeros(len(bounds)), A_eq=weights, b_eq=np.zeros(count), bounds=bounds).success
        if np.linalg.matrix_rank([*reached, [1] * count]) == count:
            break  # Any further group is a combination of these, so it keeps them balanced.


@pytest.mark.parametrize(
    ("estate", "awards"), [(100, [Fraction(100, 3)] * 3), (200, [50, 75, 75]), (300, [50, 100, 150])]
)
def test_the_nucleolus_divides_an_estate_as_the_talmud_does(estate, awards):
    claims = [100, 200, 300]
    others = {group: sum(claims[each] for each in range(3) if not group >> each & 1) for group in range(1, 8)}
    assert nucleolus(3, {group: max(estate - owed, 0) for group, owed in others.items()}) == awards


@pytest.mark.parametrize("rows", [4, 10, 30])
def test_sampled_shares_add_up_and_their_error_is_not_understated(rows):
    stakes = np.random.default_rng(0).integers(1, 60, 10).tolist()
    sums = {
        group: sum(each for at, each in enumerate(stakes) if group >> at & 1) for group in range(1, 2**10)
    }
    worth = {group: total**2 for group, total in sums.items()}
    exact, misses, errors = np.array(shapley(10, worth), float), [], []
    for seed in range(30):
        shares, error = sampled_shapley(10, worth, joining_orders(10, np.random.default_rng(seed))[:rows])
        assert sum(shares) == worth[2**10 - 1]
        assert min(shares) >= 0
        misses.append(np.array(shares, float) - exact)
        errors.append(error)
    assert np.mean(np.square(misses)) <= 1.2 * np.mean(np.square(errors))
    assert np.sqrt(np.mean(np.square(errors))) < exact.mean() / 2


def test_sampling_treats_equals_equally_even_from_few_orders():
    orders = joining_orders(12, np.random.default_rng(0))[:3]
    worth = {group: group.bit_count() ** 3 for order in orders for group in chain(order)}
    assert sampled_shapley(12, worth, orders) == ([144] * 12, [0] * 12)


@given(st.lists(st.fractions(0, 50, max_denominator=999), min_size=1, max_size=6))
@settings(max_examples=40)
def test_rounding_keeps_the_sum(parts):
    rounded = apportion(parts, Fraction(1, 100))
    assert sum(rounded) == sum(parts)
    assert all(
        now >= 0 and abs(now - was) < Fraction(1, 100) for now, was in zip(rounded, parts, strict=True)
    )
    assert sum(100 % each.denominator > 0 for each in rounded) <= 1
