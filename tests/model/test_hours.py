"""Working hours, against the wall clock."""

from datetime import UTC, datetime
from fractions import Fraction
from itertools import islice, takewhile
from zoneinfo import ZoneInfo

import pytest

from negsched import InputError, Instance, Shop
from negsched.model.calendar import Calendar
from negsched.model.hours import open_stretches
from tests.model.minutes import IS_OPEN, open_minutes

BERLIN = ZoneInfo("Europe/Berlin")
MONDAY, SPRING, AUTUMN = datetime(2027, 1, 4), datetime(2027, 3, 26, 7), datetime(2027, 10, 30, 20)


def stretches(hours, start, count):
    return list(islice(open_stretches(hours, "DE", Calendar(start, "hours")), count))


@pytest.mark.parametrize("hours", [hours for hours in IS_OPEN if hours])
@pytest.mark.parametrize(("start", "zone"), [(SPRING, None), (SPRING, BERLIN), (AUTUMN, BERLIN)])
def test_stretches_hold_the_open_minutes_and_no_others(hours, start, zone):
    expected = open_minutes(hours, start, zone)
    found, last = [False] * len(expected), -1
    every = open_stretches(hours, "DE", Calendar(start.replace(tzinfo=zone), "minutes"))
    for opens, closes in takewhile(lambda stretch: stretch[0] < len(found), every):
        assert last < opens
        last = len(found) if closes is None else min(closes, len(found))
        assert opens < last
        found[opens:last] = [True] * (last - opens)
    assert found == expected


@pytest.mark.parametrize(
    ("hours", "day", "expected"),
    [
        ("00:00-06:00", (3, 28), [(0, 5), (23, 29)]),
        ("00:00-06:00", (10, 31), [(0, 7), (25, 31)]),
        ("02:30-04:00", (3, 28), [(2, 3), (25.5, 27)]),
        (
            "02:10-02:50",
            (3, 28),
            [(Fraction(151, 6), Fraction(155, 6)), (Fraction(295, 6), Fraction(299, 6))],
        ),
        ("01:00-02:15,02:45-04:00", (3, 28), [(1, 3), (24, 25.25)]),
        ("02:30-04:00", (10, 31), [(2.5, 5), (27.5, 29)]),
    ],
)
def test_a_skipped_time_comes_at_the_jump_and_a_repeated_one_the_first_time(hours, day, expected):
    assert stretches(hours, datetime(2027, *day, tzinfo=BERLIN), 2) == expected


def test_a_day_off_closes_the_calendar_day_and_no_more_of_a_night_shift():
    assert stretches("22:00-06:00; 2027 Jan 05 off", MONDAY, 3) == [(0, 6), (22, 24), (48, 54)]


def test_a_start_inside_a_minute_loses_nothing():
    assert stretches("06:00-07:00", datetime(2027, 1, 4, 6, 0, 36), 1) == [(0, Fraction(99, 100))]
    assert stretches("06:00-07:00", datetime(2027, 1, 4, 5, 59, 24), 1) == [
        (Fraction(1, 100), Fraction(101, 100))
    ]


@pytest.mark.parametrize("start", [SPRING, AUTUMN])
def test_dates_and_times_convert_both_ways_through_a_change_of_clocks(start):
    calendar = Calendar(start.replace(tzinfo=BERLIN), "minutes")
    for time in range(0, 4000, 15):
        assert (
            calendar.time(calendar.date(time)) == calendar.time(calendar.date(time).astimezone(UTC)) == time
        )


@pytest.mark.parametrize(
    ("shop", "cause"),
    [
        ({"manufacturer_hours": "off"}, "the manufacturer's hours, 'off', are never open"),
        ({"distributor_hours": "2026 Mo-Fr 06:00-14:00"}, "the distributor's hours.*never open"),
        ({"manufacturer_hours": "2027 Jan 04 06:00-14:00"}, "run out"),
        (
            {"distributor_hours": "Mo-Fr 06:00-14:00", "no_pause": "distributor"},
            "job J2 takes 9 hours at the distributor.*fits no stretch.*the longest has 8",
        ),
        ({"manufacturer_hours": "Mo-Fr 6 to 2"}, "cannot read"),
        ({"manufacturer_hours": ""}, "cannot read"),
        ({"manufacturer_hours": "sunrise-sunset"}, "no definite times"),
        ({"manufacturer_hours": "Mo-Fr 06:00-14:00; PH off"}, "needs country"),
        ({"manufacturer_hours": "24/7; 2027 Feb 29 off"}, "there is no 2027 Feb 29"),
        ({"manufacturer_hours": "2027 Jan 05 off; Mo-Fr 06:00-14:00"}, "put the days off last"),
        ({"manufacturer_hours": "PH off; 06:00-14:00", "country": "DE"}, "put the days off last"),
        ({"manufacturer_hours": "Mo-Fr 06:00-12:00; Mo-Fr 13:00-18:00"}, "'Mo-Fr 06:00-12:00,13:00-18:00'"),
        ({"country": "XX"}, "no public holidays are known"),
    ],
)
def test_hours_that_allow_no_plan_are_refused(shop, cause):
    with pytest.raises(InputError, match=cause):
        Instance([5, 5], [1, 9], [9, 9], start=MONDAY, time_unit="hours", shop=Shop(**shop))
