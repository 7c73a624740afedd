"""Months' names that differ between languages, and times of day under no header."""

import io

import pytest

import negsched
from negsched.files.values import locales

HEADER = "manufacturer_time,distributor_time,due"


def months(*dues, **options):
    text = "\n".join([HEADER, *(f"1,1,{due}" for due in dues)])
    book = negsched.read(io.StringIO(text), start="2027-06-01", time_unit="days", **options)
    return [book.calendar.date(due).month for due in book.due]


@pytest.mark.parametrize(
    ("dues", "country", "expected"),
    [
        (["5. listopada 2027.", "3. studenoga 2027."], None, [10, 11]),
        (["5 listopada 2027", "3 grudnia 2027"], "HR", [11, 12]),
        (["5-lis-27", "3-říj-27"], None, [11, 10]),
        (["5 lip 2027", "3 srp 2027"], None, [6, 7]),
        (["5 lis", "6 lis"], "HR", [10, 10]),
        (["5 lis 2027", "6 pro 2027"], "CZ", [11, 12]),
    ],
)
def test_other_months_or_the_country_settle_the_language(dues, country, expected):
    assert months(*(due.rstrip(".") for due in dues), country=country) == expected


@pytest.mark.parametrize("word", ["listopad", "listopada", "lis", "lip", "srp", "list"])
def test_a_month_with_two_meanings_is_asked_about(word):
    with pytest.raises(negsched.InputError, match="is ambiguous") as caught:
        months(f"5 {word} 2027")
    assert caught.value.questions[0].keyword == "country"


def test_no_language_loses_a_month_to_another():
    for language in locales._CALENDARS:
        for word, month in locales._months(language).items():
            if len(word) > 2 and word.isalpha():
                found = locales.months_named(word)
                assert found.get("", found.get(language)) == month, (language, word)


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER},weight,\n1,2,2027-01-05,3,12:00\n1,2,2027-01-06,3,14:00",
        f"{HEADER},,weight\n1,2,2027-01-05,02:00,3\n1,2,2027-01-06,04:00,3",
        f"{HEADER},,weight\n1,2,2027-01-05,2 pm,3\n1,2,2027-01-06,14h00,3",
        "manufacturer_time,distributor_time,,due\n1,2,12:00,2027-01-05\n1,2,14:00,2027-01-06",
    ],
)
def test_times_of_day_without_a_header_are_asked_about(text):
    options = {"start": "2027-01-04", "time_unit": "hours"}
    with pytest.raises(negsched.InputError, match="may be the time of day") as caught:
        negsched.read(io.StringIO(text), **options)
    joined = negsched.read(
        io.StringIO(text), columns={"due": caught.value.questions[0].choices[0]}, **options
    )
    assert joined.due[0] in (26, 36, 38)
