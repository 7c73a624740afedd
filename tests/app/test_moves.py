"""Moved jobs, against the independent checker."""

import json
import random

import pytest

import negsched
from negsched.app.moves import is_kept, moved, place_of, queue
from negsched.checking.checker import check_result
from tests.app.test_server import BOOK
from tests.shops import mixed_book

NETWORK = BOOK.partition("\n")[0] + ",distributor_name\nA,1,1,9,1,North\nB,2,1,7,2,North\nC,3,2,5,10,South\n"


@pytest.mark.parametrize("seed", range(10))
def test_any_move_gives_a_plan_that_passes_the_check(seed):
    book, draw, quick = (
        mixed_book(seed, 7),
        random.Random(seed),
        {"iterations": 1, "workers": 1, "time_limit": None},
    )
    result = negsched.solve(book, **quick)
    if seed % 2:
        result = negsched.replan(book, result, now=result.schedule[0].manufacturer_start, **quick)
    for _ in range(8):
        job, side = draw.randrange(7), draw.randrange(2)
        free = [
            place for place, each in enumerate(queue(result, job, side)) if not is_kept(result, each, side)
        ]
        if not is_kept(result, job, side):
            place = draw.choice(free)
            alone, followed = (moved(result, job, side, place, follow) for follow in (False, True))
            assert alone.timetable.plan[1 - side].tolist() == result.timetable.plan[1 - side].tolist()
            assert followed.exact_costs.total <= alone.exact_costs.total
            assert place_of(job, queue(followed, job, side)) == place
            check_result(result := draw.choice((alone, followed)))


@pytest.mark.parametrize(
    ("where", "order"),
    [
        ({"job": 2, "before": 1}, [0, 2, 1]),
        ({"job": 2, "after": 1}, [0, 1, 2]),
        ({"job": 1, "before": 2}, [1, 2, 0]),
        ({"job": 1, "after": 2}, [2, 1, 0]),
        ({"job": 0, "step": "later"}, [2, 1, 0]),
        ({"job": 2, "step": "earlier"}, [2, 0, 1]),
    ],
)
def test_a_job_lands_where_it_is_put(planner, where, order):
    planner.drop("book.csv", BOOK)
    for place, job in enumerate((2, 0, 1), 1):
        planner.do("move", job=job, side=0, value=place)
    planner.do("move", side=0, **where)
    assert planner.space.step.result.timetable.plan.manufacturer_order.tolist() == order


@pytest.mark.parametrize("book", [BOOK, NETWORK], ids=["one distributor", "two"])
def test_a_plan_dearer_than_the_baseline_is_no_deal_in_any_form(planner, tmp_path, book):
    planner.drop("book.csv", book)
    planner.do("look", key="others_follow", value="false")
    for job, side, place in ((2, 0, 3), (1, 0, 1), (1, 1, 1), (2, 1, 1)):
        page = planner.do("move", job=job, side=side, value=place)
    result = planner.space.step.result
    assert f"No deal: this plan costs {result.cost - result.baseline.cost} more" in page
    assert json.loads(planner.get("download/json").content)["compensation"] == 0
    for form in ("xlsx", "csv", "json"):
        (tmp_path / f"plan.{form}").write_bytes(planner.get(f"download/{form}").content)
        found = negsched.check(result.instance, tmp_path / f"plan.{form}")
        assert (found.violations, found.cost) == ([], result.cost)
    assert b"No deal: this plan costs" in planner.get("download/html").content


def test_distributors_see_who_pays_whom_after_a_move_too(planner):
    assert "transfers" in planner.drop("book.csv", NETWORK)
    assert "transfers" in planner.do("move", job=1, side=0, value=2)
    result = planner.space.step.result
    assert (result.method, sum(each.payment for each in result.distributors)) == (
        "edited",
        result.compensation,
    )
    assert "stays with its own distributor" in planner.do("move", job=2, side=1, before=0)


def test_a_large_book_is_drawn_only_around_the_chosen_job(planner, search):
    search["iterations"] = 0
    planner.drop(
        "large.csv", BOOK.partition("\n")[0] + "".join(f"\nJ{job},2,1,{job},1" for job in range(2_500))
    )
    planner.do("look", key="zoom", value=64)
    page = planner.do("select", find="j1234")
    assert 'data-job="1234" data-firm="0"' in page
    assert page.count('class="bar') < 400
    hurried = planner.post("do?chart=shown", json={"do": "move", "step": "later"}).json()["html"]
    assert ("Moved J1234" in hurried, "data-behind" in hurried, 'class="bar' in hurried) == (
        True,
        True,
        False,
    )
