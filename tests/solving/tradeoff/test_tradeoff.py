"""`tradeoff` against enumeration, and what it promises where it has no proof."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings

import negsched
from negsched import InputError, Instance
from negsched.exact.pareto import sweeper
from negsched.model import curve
from negsched.model.front import Front
from negsched.runtime.budget import Budget
from negsched.solving.baseline import first_plan
from negsched.solving.tradeoff import exploration
from negsched.solving.tradeoff.sums import is_whole
from negsched.verify.enumeration import non_dominated
from tests.shops import mixed_book, mixed_books

QUICK = {"time_limit": None, "iterations": 12, "workers": 1}


def vectors(tradeoff):
    return [
        (each.exact_costs.manufacturer, *(each.exact_distributor_costs.values() or each.exact_costs[1:]))
        for each in tradeoff.points
    ]


def is_on_or_above(lower_curve, across, upward):
    under = (
        (upward - high) * (right - left) < (low - high) * (across - left)
        for (left, high), (right, low) in pairwise(lower_curve)
        if left <= across <= right
    )
    return across >= lower_curve[0][0] and upward >= lower_curve[-1][1] and not any(under)


@pytest.fixture
def without_labelling(monkeypatch):
    monkeypatch.setattr(exploration, "suits_labelling", lambda problem: False)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(mixed_books(1, 5))
def test_small_books_are_complete(book):
    tradeoff = negsched.tradeoff(book, points=500, **QUICK)
    assert tradeoff.complete and tradeoff.baseline.status == "optimal"
    assert vectors(tradeoff) == non_dominated(tradeoff.instance)
    assert all(is_on_or_above(tradeoff.lower_curve, *each.exact_costs) for each in tradeoff.points)


@pytest.mark.parametrize("seed", range(8))
def test_known_points_only_speed_up_the_labelling(seed):
    book = mixed_book(seed, 7).with_rates(1)
    front = Front(book.problem)
    front.offer(first_plan(book.problem).plan)
    assert sweeper.complete(front, Budget(), apart=True)
    tradeoff = negsched.tradeoff(book, points=10_000, **QUICK)
    assert [tuple(cost * book.cost_unit for cost in row) for row in front.points.costs.tolist()] == vectors(
        tradeoff
    )


def test_a_sweep_that_dropped_labels_proves_nothing(monkeypatch):
    monkeypatch.setattr(sweeper, "_WIDTHS", (40,))
    assert not negsched.tradeoff(negsched.generate("network", 7, 1), points=500, **QUICK).proved


@pytest.mark.parametrize("family", ["tight", "contracts"])
def test_the_lower_curve_is_under_the_whole_set(family, request):
    book = negsched.generate(family, 10, 1)
    whole = negsched.tradeoff(book, points=500, **QUICK)
    request.getfixturevalue("without_labelling")
    rough = negsched.tradeoff(book, points=500, **QUICK | {"iterations": 60})
    assert whole.complete and not rough.complete and len(rough.lower_curve) > 2
    assert all(is_on_or_above(rough.lower_curve, *each.exact_costs) for each in whole.points)
    unsupported = {each.exact_costs for each in whole.points if each.rates is None}
    assert unsupported & {each.exact_costs for each in rough.points}


def test_each_point_is_the_best_deal_at_its_rates():
    points = negsched.tradeoff(negsched.generate("money", 8, 1), **QUICK).points
    ranges = [each.rates for each in points if each.rates]
    assert ranges[0].most is None and ranges[-1].least == 0 and len(ranges) < len(points)
    assert all(left.least == right.most for left, right in pairwise(ranges))
    for point in (each for each in points if each.rates):
        totals = {each: point.rates.least * each.exact_costs[0] + each.exact_costs[1] for each in points}
        assert totals[point] == min(totals.values())


def test_the_manufacturers_rate_changes_no_plan():
    book = negsched.generate("arrivals", 17, 1)
    brief = QUICK | {"iterations": 1}
    usual, *others = (negsched.tradeoff(book, manufacturer_rate=each, **brief) for each in (1, 0, "0.003"))
    for other in others:
        assert [each.schedule for each in other.points] == [each.schedule for each in usual.points]
    assert others[1].points[-1].manufacturer_cost == pytest.approx(0.003 * usual.points[-1].manufacturer_cost)


def test_a_thinned_set_keeps_its_ends_and_is_not_complete():
    book = negsched.generate("tight", 8, 1)
    whole, thinned = (negsched.tradeoff(book, points=each, **QUICK) for each in (500, 4))
    assert thinned.proved and not thinned.complete and thinned.found == len(whole.points) > 4
    assert len(thinned.points) == 4 and vectors(thinned)[::3] == [vectors(whole)[0], vectors(whole)[-1]]


def test_thinning_spreads_points_evenly():
    crowded = np.array([[each, 1_000 - each] for each in (*range(100), *range(100, 1_001, 50))])
    assert crowded[curve.thinned(crowded, 5), 0].tolist() == [0, 250, 500, 750, 1_000]


def test_a_large_book_with_nothing_late_is_proved_by_its_bounds():
    tradeoff = negsched.tradeoff(Instance(range(1, 41), [1] * 40, [10**4] * 40), **QUICK)
    assert tradeoff.complete and len(tradeoff.points) == 1


def test_no_search_claims_nothing():
    book = negsched.generate("network", 30)
    tradeoff, front = negsched.tradeoff(book, time_limit=0), Front(book.problem)
    front.offer(first_plan(book.problem).plan)
    assert tradeoff.points and not tradeoff.complete and not is_whole(front)
    assert all(0 <= each.saving <= each.upper_bound for each in tradeoff.alone)


def test_bargaining_alone_is_what_a_group_of_one_is_worth():
    book = negsched.generate("network", 7, 1)
    groups = negsched.solve(book, time_limit=None, workers=1).coalitions
    alone = negsched.tradeoff(book, **QUICK).alone
    assert [((each.name,), each.saving, each.upper_bound) for each in alone] == [
        (each.members, each.saving, each.saving) for each in groups if len(each.members) == 1
    ]
    assert any(each.saving for each in alone)


def test_huge_costs_do_not_overflow_under_weights(without_labelling):
    book = Instance([1, 2, 3, 4], [1, 1, 1, 1], [9, 9, 4, 5], [1, 1, 10**16, 10**17])
    assert set(vectors(negsched.tradeoff(book, **QUICK))) <= set(non_dominated(book))


def test_an_interrupt_keeps_the_points_so_far():
    def stop(milestone):
        raise KeyboardInterrupt

    tradeoff = negsched.tradeoff(negsched.generate("tight", 60), time_limit=1e6, progress=stop)
    assert tradeoff.interrupted and tradeoff.points and not tradeoff.complete


@pytest.mark.parametrize("options", [{"points": 0}, {"time_limit": -1}, {"baseline": "mine"}])
def test_bad_options(options):
    with pytest.raises(InputError):
        negsched.tradeoff(Instance([1], [1], [1]), **options)
