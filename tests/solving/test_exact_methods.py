"""One suite for every method that proves."""

import pytest

import negsched
from negsched.model.numbers import plain
from negsched.verify.enumeration import optimal_baseline_cost, optimal_cost
from tests.books import SHAPES, small_book

EXACT_METHODS = ("auto", "exact", "cpsat", "mip")


def proved(instance, method):
    """Return the optimal negotiated and baseline costs, having checked that both come with a proof."""
    result = negsched.solve(instance, method=method, time_limit=None, workers=1)
    assert (result.status, result.baseline.status) == ("optimal", "optimal")
    assert (result.lower_bound, result.baseline.lower_bound) == (result.cost, result.baseline.cost)
    return result.cost, result.baseline.cost


def enumerated(instance):
    return plain(optimal_cost(instance)), plain(optimal_baseline_cost(instance))


@pytest.fixture(scope="module", params=EXACT_METHODS)
def method(request):
    return request.param


@pytest.mark.parametrize("shape", SHAPES)
def test_agrees_with_enumeration(method, shape):
    for seed, jobs in enumerate([1, 2, 4, 5, 5]):
        instance = small_book(seed, jobs, shape)
        assert proved(instance, method) == enumerated(instance), f"seed {seed}"


def test_the_firms_may_need_different_orders(method):
    assert proved(negsched.Instance([1, 2], [3, 1], [7, 4]), method) == (4, 4)


@pytest.mark.parametrize(
    "columns",
    [
        pytest.param(([0, 3], [10, 0], [10, 3], [5, 1]), id="no turn inside a shipment"),
        pytest.param(([0, 0, 0], [0, 0, 0], [-1, 0, 1], [2, 1, 1]), id="nothing takes time"),
        pytest.param(([4, 0, 0, 2], [0, 0, 3, 0], [4, 1, 2, 2], [3, 1, 2, 4]), id="three at one instant"),
        pytest.param(([2, 1, 2, 1], [0, 3, 0, 0], [0, 8, 5, 0], [1, 1, 2, 0]), id="an instant splits a wait"),
        pytest.param(([1, 2, 3], [4, 0, 1], [100, 3, 7], [1, 100, 100]), id="an urgent instant in a wait"),
        pytest.param(([2, 2, 2, 2], [3, 3, 3, 3], [6, 6, 6, 6], [1, 1, 1, 1]), id="equal jobs"),
        pytest.param(([3, 1, 2], [2, 5, 1], [-(10**12), 10**12, 4], [1, 9, 2]), id="far due dates"),
        pytest.param(([3, 1, 2], [2, 5, 1], [1, 2, 4], [0, 0, 0]), id="no weights"),
    ],
)
def test_corner_cases(method, columns):
    instance = negsched.Instance(*columns)
    assert proved(instance, method) == enumerated(instance)


@pytest.mark.parametrize("shape", SHAPES)
def test_methods_agree_beyond_enumeration(shape):
    instance = small_book(11, 8, shape)
    answers = {method: proved(instance, method) for method in EXACT_METHODS}
    assert len(set(answers.values())) == 1, answers


def test_a_stopped_run_keeps_its_bound_below_every_other_plan():
    instance = negsched.generate("tight", 22, 3)
    results = [negsched.solve(instance, method=method, time_limit=1) for method in EXACT_METHODS]
    for outcomes in (results, [result.baseline for result in results]):
        assert max(each.lower_bound for each in outcomes) <= min(each.cost for each in outcomes)
