import pytest

import negsched
from negsched.files.saved_plan.orders import orders_in
from tests.output.results import START, deal, three_jobs


@pytest.mark.parametrize("form", ["json", "csv", "xlsx"])
def test_gone_jobs_are_dropped_and_new_ones_come_last(tmp_path, form):
    path = tmp_path / f"plan.{form}"
    negsched.save(deal(three_jobs(start=START, time_unit="hours")), path)
    today = negsched.Instance([5, 2, 4, 3], [1] * 4, [9] * 4, job=["long", "B", "short", "C"])
    assert [order.tolist() for order in orders_in(path, today)] == [[3, 1, 2, 0]] * 2


def test_a_plan_of_another_book_is_refused():
    with pytest.raises(negsched.InputError, match="none of the manufacturer's jobs"):
        orders_in(deal(), negsched.Instance([1], [1], [1]))
