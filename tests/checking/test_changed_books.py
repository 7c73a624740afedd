"""A saving is given only against a baseline that still holds."""

from datetime import timedelta
from pathlib import Path

import pytest

import negsched
from tests.checking.shop_plans import week, week_deal
from tests.output.results import START, deal, result_of, three_jobs

FORMS = ("json", "csv", "xlsx")
SAMPLES = Path(__file__).parent / "saved"


def words(found):
    return " ".join(found.notes)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("dates", [{}, {"start": START, "time_unit": "hours"}], ids=["plain", "dated"])
def test_later_due_dates_leave_no_saving(saved, form, dates):
    book = three_jobs(**dates)
    found = negsched.check(book._replaced(due=[15, 13, 11]), saved(form, deal(book)))
    assert (found.cost, found.saving, found.compensation) == (13, None, None)
    assert "at least 3 dearer than no deal" in words(found)


@pytest.mark.parametrize("form", [*FORMS, "libreoffice.xlsx"])
def test_plans_of_the_first_release_notice_a_changed_book(form):
    found = negsched.check(three_jobs()._replaced(due=[12, 7, 5]), SAMPLES / f"format1.{form}")
    assert (found.valid, found.saving) == (True, None)
    assert "and is now 2027-01-13 20:00 for job A" in words(found)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"distributor_time": [1, 1, 1]}, "the distributor time was 2 and is now 1 for job C"),
        ({"release_time": [0, 1, 0]}, "the release time was 0 and is now 1 for job B"),
        ({"start": START - timedelta(1)}, "the start was 2027-01-13 08:00 and is now 2027-01-12 08:00"),
        ({"time_unit": "minutes"}, "the time unit was hours and is now minutes"),
        ({"shop": negsched.Shop(distributor_machines=2)}, "distributor machines was 1 and is now 2"),
        ({"shop": negsched.Shop(baseline="due")}, "the baseline was own and is now due"),
    ],
)
def test_a_difference_from_a_plan_of_format_1_is_named(saved, form, change, named):
    book = three_jobs(start=START, time_unit="hours")
    found = negsched.check(book._replaced(**change), saved(form, deal(book)), retime=True)
    assert (found.valid, found.saving) == (True, None)
    assert named in words(found)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("change", [{"weight": [1, 5, 10]}, {"due": [9, 7, 5]}, {"due": [9, 5, 5]}])
def test_a_change_to_a_job_that_only_the_plan_makes_late(saved, form, change):
    book = three_jobs()._replaced(due=[9, 6, 5])
    assert negsched.check(book._replaced(**change), saved(form, deal(book))).saving is None


@pytest.mark.parametrize("form", FORMS)
def test_tied_jobs_in_another_order_are_another_baseline(saved, form):
    book = negsched.Instance([2, 2], [1, 1], [9, 3], job="AB")
    found = negsched.check(
        negsched.Instance([2, 2], [1, 1], [3, 9], job="BA"), saved(form, result_of(book, [1, 0], [1, 0]))
    )
    assert (found.valid, found.saving) == (True, None)
    assert "saves nothing" in words(found)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "change",
    [
        {"due": [41, 40, 27]},
        {"weight": [2, 2, 10]},
        {"transport_lag": None},
        {"penalty_cap": [None, 5, None]},
        {"distributor_name": ["N", "N", "S"]},
    ],
    ids=lambda change: next(iter(change)),
)
def test_format_2_notices_any_change_even_one_that_costs_nothing(saved, form, change):
    found = negsched.check(week()._replaced(**change), saved(form, week_deal()))
    assert (found.valid, found.cost, found.saving) == (True, 39, None)
    assert f"the {next(iter(change)).replace('_', ' ')} was" in words(found)


@pytest.mark.parametrize("form", FORMS)
def test_other_rates_are_named_and_the_baseline_is_priced_at_them(saved, form):
    found = negsched.check(three_jobs(), saved(form), distributor_rate=2)
    assert (found.saving, "distributor rate was 1 and is now 2" in words(found)) == (57, True)
    assert "not the order book's 2" in words(negsched.check(three_jobs(distributor_rate=2), saved(form)))
    indifferent = saved(form, deal(three_jobs(distributor_rate=0)))
    assert negsched.check(three_jobs(), indifferent, distributor_rate=1).saving is None


@pytest.mark.parametrize("form", FORMS)
def test_a_due_date_that_no_saved_figure_shows_but_that_gives_another_baseline(saved, form):
    book = negsched.Instance([1, 2], [4, 1], [5, 3], [9, 1], "AB")
    path = saved(form, result_of(book, [0, 1], [0, 1], baseline_bound=7))
    assert negsched.check(book, path).saving == 0
    assert negsched.check(book._replaced(due=[8, 3]), path).saving is None
