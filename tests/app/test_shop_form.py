"""Hours without the notation, against the notation's own parser, and the rest of the form."""

from datetime import date, datetime, timedelta
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from opening_hours import OpeningHours

from negsched import Shop
from negsched.app.shop_form import suggested_rate
from negsched.app.week import Shift, Week

CLOCKS = st.sampled_from(["00:00", "06:00", "14:00", "22:00"])
SHIFTS = st.builds(Shift, st.frozensets(st.integers(0, 6), min_size=1), CLOCKS, CLOCKS)
MONDAY = datetime(2027, 1, 11)
BOOK = (
    "job,manufacturer_time (h),distributor_time (h),due (h),distributor_name\nA,1,1,9,North\nB,2,1,7,South\n"
)


def open_hours(text):
    hours = OpeningHours(text, country="DE")
    return {hour for hour in range(168) if hours.is_open(MONDAY + timedelta(hours=hour + 0.5))}


@settings(max_examples=150)
@given(st.lists(SHIFTS, min_size=1, max_size=3))
def test_shifts_add_up_and_come_back_as_they_were_entered(shifts):
    week, expected = Week(shifts, True, [(date(2027, 8, 2), date(2027, 8, 13))]), set()
    for days, opens, closes in shifts:
        first, length = int(opens[:2]), (int(closes[:2]) - int(opens[:2])) % 24 or 24
        expected |= {(24 * day + first + hour) % 168 for day in days for hour in range(length)}
    assert open_hours(Shop(manufacturer_hours=week.text, country="DE").manufacturer_hours) == expected
    assert Week.of(week.text) == week


@pytest.mark.parametrize(
    "text", ["Mo-Fr 06:00-12:00,13:00-24:00; Sa 08:00-12:00", "Fr-Mo 22:00-06:00; 2027 Jan 12 off"]
)
def test_written_hours_keep_their_meaning_in_the_form(text):
    assert open_hours(Week.of(text).text) == open_hours(text)


@pytest.mark.parametrize(
    "text",
    ["Mo-Fr 06:00-22:00; We 08:00-12:00", "Fr 22:00-06:00; Sa 08:00-12:00", "Mo 08:00-12:00; Dec 24 off"],
)
def test_hours_that_the_form_would_change_stay_written(text):
    assert Week.of(text) is None


def test_the_rate_is_interest_and_space():
    figures = {"worth": 7_300, "interest": 10, "space": 10}
    assert [suggested_rate(figures, unit) for unit in ("days", "hours", None)] == [12, Fraction(1, 2), None]


def test_one_distributor_can_differ(planner):
    planner.drop("book.csv", BOOK)
    planner.do("view", value="shop")
    assert "When does work start?" in planner.do("firm", side="distributor", key="shifts", value="true")
    planner.do("shop", key="start", value="2027-01-11T06:00")
    planner.do("shop", key="country", value="DE")
    for key, value in (("differs", "true"), ("shifts", "false"), ("machines", 3), ("rate", "1.5")):
        planner.do("firm", side="distributor", name="South", key=key, value=value)
    north, south = planner.space.orders.book.firms[1:]
    assert (north[:2], south) == (("Mo-Fr 08:00-16:00; PH off", 1), ("24/7", 3, False, Fraction(3, 2)))
    planner.do("firm", side="distributor", name="South", key="differs", value="false")
    assert planner.space.orders.book.firms[2] == north


def test_a_saved_plan_can_be_todays_order(planner):
    planner.drop("book.csv", BOOK)
    planner.do("move", job=1, side=0, value=1)
    planner.drop("usual.json", planner.get("download/json").content, role="baseline")
    planner.do("solve")
    baseline = planner.space.step.result.baseline
    assert baseline.timetable.plan.manufacturer_order.tolist() == [1, 0]
    assert 'baseline = "usual.json"' in planner.space.orders.shop_text
    planner.drop("shop.toml", planner.space.orders.shop_text, role="shop")
    assert "open that plan under Shop" in planner.do("solve")
