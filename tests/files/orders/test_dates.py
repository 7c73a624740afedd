"""Dates in other languages, in disguise, in two columns and in other zones."""

from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest
from babel.dates import format_datetime

import negsched
from tests.files.orders.books import (
    DATES,
    DUE,
    HOURS,
    MADE,
    START,
    STARTED,
    WEIGHT,
    asked,
    assert_reads,
    assert_settled,
    rows,
    saved,
)
from tests.files.orders.files import notes, read, refusal

DAY_ENDS = [18 if hours < 18 else 42 for hours in DUE]
DAYS = ("Due date", [f"{date:%Y-%m-%d}" for date in DATES])
CLOCKS = [f"{date:%H:%M}" for date in DATES]


def dated(pattern, *extra):
    return rows(*extra, due=("Due date", [date.strftime(pattern) for date in DATES]))


@pytest.mark.parametrize(
    "locale", ["de", "fr", "es", "pt_BR", "pl", "ru", "fi", "hu", "tr", "zh_TW", "ja", "ko"]
)
def test_dates_as_each_language_writes_them(locale):
    cells = [format_datetime(date, "medium", locale=locale) for date in DATES]
    assert_reads(rows(due=("Due date", cells)), STARTED)


@pytest.mark.parametrize(
    "pattern", ["%Y%m%d%H%M", "%d%b%Y:%H:%M:%S", "%a %b %d %H:%M:%S %Y", "%d.%m. %H:%M", "%b %d, %I %p"]
)
def test_dates_as_programs_write_them(pattern):
    assert_reads(dated(pattern), STARTED)


@pytest.mark.parametrize("pattern", ["%Y-%m-%d 00:00:00", "%m/%d/%Y 12:00 AM", "%y%m%d", "1%y%j", "%d-%b"])
def test_whole_days_in_disguise(pattern):
    assert_reads(dated(pattern), STARTED, due=DAY_ENDS)


def test_midnight_can_be_meant():
    options = {"units": {"due": "plain"}, **STARTED}
    assert_reads(dated("%Y-%m-%d 00:00"), options, due=[end - 24 for end in DAY_ENDS])


def test_midnights_among_other_times_are_pointed_out():
    content = dated("%Y-%m-%d 00:00")
    content[1][3] = str(DATES[0])
    assert "--unit due=days" in notes(read(saved(content), **STARTED))
    assert_reads(content, {"units": {"due": "days"}, **STARTED}, due=[DUE[0], *DAY_ENDS[1:]])


@pytest.mark.parametrize(
    ("header", "per_second"), [("Due date", 1), ("Due (s)", 1), ("Due", 10**3), ("Due", 10**9)]
)
def test_counts_since_1970(header, per_second):
    stamps = [int(date.replace(tzinfo=UTC).timestamp()) * per_second for date in DATES]
    assert_reads(rows(due=(header, stamps)), {"start": START.replace(tzinfo=UTC), **HOURS})


def test_dates_as_numbers_need_a_start():
    assert asked(rows(due=("Due", [1_807_000_000 + hours for hours in DUE]))).questions[0].keyword == "start"


def test_day_and_month_are_not_a_decimal():
    assert "a day and a month" in str(asked(dated("%d.%m"), STARTED))


@pytest.mark.parametrize(
    "none", ["1753-01-01", "9999-12-31", "0000-00-00 00:00:00", "1/0/1900", "2000-01-01 00:00"]
)
def test_a_stand_in_for_no_date_is_never_late(none):
    content = dated("%Y-%m-%d %H:%M")
    content[3][3] = none
    book = read(saved(content), **STARTED)
    assert list(book.weight) == [*WEIGHT[:2], 0, *WEIGHT[3:]]
    assert "(row 4) for no due date" in notes(book)


@pytest.mark.parametrize("year", ["2017", "2207"])
def test_a_mistyped_year_is_refused(year):
    assert "years from the start" in refusal(
        saved(dated("%Y-%m-%d %H:%M")).replace("2027", year, 1), **STARTED
    )


@pytest.mark.parametrize(("year", "said"), [(2026, "No job can be late"), (2028, "Every job is overdue")])
def test_a_start_in_the_wrong_year_is_pointed_out(year, said):
    assert said in notes(read(saved(dated("%Y-%m-%d %H:%M")), start=START.replace(year=year)))


@pytest.mark.parametrize(
    "overdue", ["-1 day, 21:00:00", "-1 days +21:00:00", "PT-3H", "-0.03:00:00", "3-", "(3)"]
)
def test_an_overdue_job(overdue):
    assert_reads(rows(due=("Due (h)", [overdue, *DUE[1:]])), due=[-3, *DUE[1:]])


@pytest.mark.parametrize("header", ["Due time", "Uhrzeit", "Heure de livraison", "Cut-off", "Hour"])
def test_the_time_of_day_in_a_column_of_its_own(header):
    assert_reads(rows((header, CLOCKS), due=DAYS), STARTED)


def test_an_unknown_column_of_clocks_beside_the_day_is_asked_about():
    content = rows(due=DAYS)
    for row, clock in zip(content, ["Slot", *CLOCKS], strict=True):
        row.insert(4, clock)
    assert_settled(content, "4+5", STARTED)
    assert_settled(content, 4, STARTED, due=DAY_ENDS)


def test_another_date_keeps_its_own_time():
    assert_reads(rows(("Ordered", ["2027-04-01"] * 6), ("Time", CLOCKS), due=DAYS), STARTED, due=DAY_ENDS)


@pytest.mark.parametrize("zone", ["CEST", "(MESZ)", "GMT+2", "Europe/Rome", "Central European Summer Time"])
def test_a_zone_by_any_name(zone):
    start = START.replace(tzinfo=timezone(timedelta(hours=2))).astimezone(UTC)
    assert_reads(dated(f"%Y-%m-%d %H:%M {zone}"), {"start": start, **HOURS})


def test_a_zone_in_a_column_of_its_own():
    start = START.replace(tzinfo=UTC).astimezone(ZoneInfo("Asia/Tokyo"))
    assert_reads(dated("%Y-%m-%d %H:%M", ("Time zone", ["UTC"] * 6)), {"start": start, **HOURS})


def test_time_is_elapsed_through_a_change_of_clocks():
    rome = ZoneInfo("Europe/Rome")
    records = [{"a": 1, "b": 1, "due": datetime(2027, 3, 28, 12, tzinfo=rome)}]
    assert negsched.read(records, start=datetime(2027, 3, 27, 12, tzinfo=rome), **HOURS).due == (23,)


def test_a_zone_of_several_meanings_is_settled_by_the_start():
    content = rows(due=("Due (CST)", [str(date) for date in DATES]))
    assert asked(content, STARTED).questions[0].keyword == "time_zone"
    assert_reads(content, {"time_zone": "Asia/Shanghai", **STARTED})


def test_jobs_that_take_years_are_asked_about():
    milliseconds = ("Production", [round(hours * 3_600_000) for hours in MADE])
    assert_settled(rows(made=milliseconds, due=("Due", map(str, DATES))), "0.001s", STARTED)
