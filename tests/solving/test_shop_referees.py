"""The engine, CP-SAT and enumeration on random mixes of every feature. `solve` adds the checker."""

import random
from fractions import Fraction

import pytest

import negsched
from negsched.files.generate_shops import SHOP_FAMILIES
from negsched.verify.enumeration import best_own_orders, optimal_baseline_cost, optimal_cost
from tests.books import small_book
from tests.exact.test_shop_bounds import assert_program_finds
from tests.shops import mixed_book

RULES = ("own", "listed", "due")


def with_baseline(book, rule):
    return book._replaced(shop=negsched.Shop(**book.shop.to_dict() | {"baseline": rule}))


def case(seed, size=None):
    book = mixed_book(seed, size or 2 + seed % 4, (0.2, 0.4, 0.7)[seed % 3])
    return with_baseline(book, RULES[(seed + seed // 3) % 3])


def to_the_second(book, seed):
    """Take odd seconds off some times, so that a cell of the prices holds many ticks."""
    draw = random.Random(seed)

    def shaved(name):
        cuts = (Fraction(draw.choice([0, 1, draw.randrange(3600)]), 3600) for _ in book.job)
        return [time and time - cut for time, cut in zip(getattr(book, name), cuts, strict=True)]

    times = ("manufacturer_time", "distributor_time", "due", "release_time", "transport_lag")
    return book._replaced(**{name: shaved(name) for name in times})


def assert_proves_the_optimum(book, method, best=None):
    result = negsched.solve(book, method=method, time_limit=None, workers=1)
    baseline = result.baseline
    assert result.baseline_rule == book.shop.baseline
    assert result.exact_bound == result.exact_costs.total == (optimal_cost(book) if best is None else best)
    order = baseline.timetable.plan.manufacturer_order.tolist()
    assert baseline.exact_bound == baseline.exact_costs.total == optimal_baseline_cost(book, order)
    assert (result.status, baseline.status) == ("optimal", "optimal")
    if book.shop.baseline == "own":
        assert baseline.exact_costs.manufacturer == best_own_orders(book)[0]


@pytest.mark.parametrize(
    ("method", "seed"),
    [
        (method, seed)
        for method, seeds in {"auto": range(48), "cpsat": range(48, 72)}.items()
        for seed in seeds
    ],
)
def test_the_methods_agree_with_enumeration(method, seed):
    assert_proves_the_optimum(case(seed), method)


@pytest.mark.parametrize("seed", range(3))
def test_seven_jobs_are_proved_under_prices(seed):
    book = to_the_second(case(seed, 7), seed) if seed % 2 else case(seed, 7)
    best = optimal_cost(book)
    assert_proves_the_optimum(book, "exact", best)
    # Once the search holds the optimum, a program that prunes too much would go unseen. So it must find it.
    assert_program_finds(book.problem, int(best / book.cost_unit), seed, cell=900 if seed % 2 else 1)


@pytest.mark.parametrize("family", SHOP_FAMILIES)
def test_six_jobs_of_every_family_are_proved_with_their_baselines(family):
    book = negsched.generate(family, 6, seed=1)
    best = optimal_cost(book)
    for rule in RULES:
        assert_proves_the_optimum(with_baseline(book, rule), "exact", best)


@pytest.mark.parametrize(("method", "rule"), [("mip", "listed"), ("cce", "due"), ("pso", "listed")])
def test_the_papers_model_takes_a_stated_baseline(method, rule):
    book = with_baseline(small_book(2, 5), rule)
    order = sorted(range(5), key=book.due.__getitem__) if rule == "due" else range(5)
    result = negsched.solve(book, method=method, time_limit=600, workers=1)
    assert result.baseline.exact_costs.total == optimal_baseline_cost(book, order)
    assert result.baseline.exact_costs.total != optimal_baseline_cost(book)
    assert result.exact_costs.total == optimal_cost(book)
