from itertools import count

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from negsched import InputError, Instance, price
from negsched.model.numbers import plain
from negsched.verify.study.heuristic_call import checked_costs
from tests.books import small_book
from tests.shops import mixed_books

TWO_JOBS = Instance([1, 2], [3, 1], [7, 4])


@given(mixed_books(1, 9) | st.builds(small_book, st.integers(0, 99)), st.data())
def test_the_price_is_the_plan_checkers_in_any_shop(book, data):
    orders = [data.draw(st.permutations(range(len(book)))) for _ in range(2)]
    assert price(book, *orders) == plain(checked_costs(book, orders).total)


def test_orders_may_come_in_many_forms():
    for backwards in (
        [1, 0],
        (np.int32(1), 0.0),
        range(1, -1, -1),
        np.arange(2)[::-1],
        np.array([1, 0], ">u2"),
        ["J2", "J1"],
    ):
        assert (price(TWO_JOBS, [0, 1], backwards), price(TWO_JOBS, backwards)) == (4, 5)
    assert price(TWO_JOBS, reversed(range(2))) == 5
    assert price(TWO_JOBS.with_rates("0.1"), [0, 1], [1, 0]) == 0.4


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ([], "J1 is missing at the {}"),
        (np.array([0]), "J2 is missing at the {}"),
        ([1, 1], "J2 appears 2 times at the {}"),
        (np.array([0, 1, 0]), "J1 appears 2 times at the {}"),
        ([0, -1], "-1 is neither"),
        (np.array([0, 2]), "number from 0 to 1"),
        ([0, 10**400], "number from 0 to 1"),
        (np.array([0, 1.5]), "not a whole number"),
        (np.array([[0, 1]]), "not an order"),
        ([[0, 1], [1, 0]], "neither"),
        ({0, 1}, "not an order"),
        ("01", "not an order"),
    ],
)
def test_what_is_not_an_order_is_refused(order, cause):
    for firm, orders in (("manufacturer", (order, [0, 1])), ("distributor", ([0, 1], order))):
        with pytest.raises(InputError, match=cause.format(firm)):
            price(TWO_JOBS, *orders)


def test_an_endless_order_and_a_path_for_a_book_are_refused():
    with pytest.raises(InputError, match="appears"):
        price(TWO_JOBS, (each % 2 for each in count()))
    with pytest.raises(InputError, match="needs an Instance"):
        price("orders.csv", [0])
