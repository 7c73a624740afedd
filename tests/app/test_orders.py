"""Questions as controls, columns, and the settings that go from one book to the next."""

import re
from datetime import datetime
from fractions import Fraction
from html import unescape

import pytest

import negsched
from negsched.app import questions
from negsched.app.orders import sample
from negsched.app.words import in_words
from tests.output.results import ODD_NAMES

HEADERS = "Order,Production time (h),Distribution time (h),Due (h)"


def text_of(page):
    return unescape(re.sub("<[^>]*>", " ", page))


@pytest.mark.parametrize(
    ("content", "label", "column", "expected"),
    [
        (f'{HEADERS}\nA,"1,250",1,9\n', "decimal comma", "manufacturer_time", Fraction(5, 4)),
        (
            f"{HEADERS},Setup time (h)\nA,2,1,9,3\n",
            "Production time (h) + Setup time (h)",
            "manufacturer_time",
            5,
        ),
        (f"{HEADERS},Material arrives (h)\nA,2,1,9,3\n", "Material arrives (h)", "release_time", 3),
        ("Order,Zork (h),Distribution time (h),Due (h)\nA,2,1,9\n", "Zork (h)", "manufacturer_time", 2),
        (
            f"{HEADERS},Priority (1 = most urgent)\nA,2,1,9,1\nB,2,1,9,2\n",
            "a rank, 1 is most urgent",
            "weight",
            2,
        ),
    ],
)
def test_a_question_is_a_control_and_its_answer_reaches_the_shop_file(
    planner, tmp_path, content, label, column, expected
):
    page, orders = planner.drop("book.csv", content), planner.space.orders
    assert ("--" in text_of(page), label in text_of(page), planner.space.step) == (False, True, None)
    control = questions.controls(orders)[0]
    choice = {text: choice for choice, text in control.choices}[label]
    planner.do("answer", keyword=control.keyword, field=control.field, choice=choice)
    (tmp_path / "book.csv").write_text(content)
    (tmp_path / "shop.toml").write_bytes(planner.get("download/toml").content)
    for book in (orders.book, negsched.read(tmp_path / "book.csv", shop=tmp_path / "shop.toml")):
        assert getattr(book, column)[0] == expected


def test_columns_can_swap_their_fields(planner):
    planner.drop("book.csv", f"{HEADERS},Penalty\nA,2,1,9,7\n")
    planner.do("view", value="orders")
    assert "Which column is “Time to make”?" in planner.do("assign", column=2, value="distributor_time")
    planner.do("assign", column=3, value="manufacturer_time")
    planner.do("assign", column=5, value="")
    book = planner.space.orders.book
    assert (book.manufacturer_time, book.distributor_time, book.weight) == ((1,), (2,), (1,))


def test_answers_hold_for_the_same_headers_only(planner):
    planner.drop("monday.csv", f"{HEADERS}\nA,2,1,9\n")
    planner.do("answer", keyword="time_unit", value="hours")
    planner.do("answer", keyword="units", field="due", value="days")
    planner.drop("tuesday.csv", f"{HEADERS}\nB,2,1,2\n")
    assert planner.space.orders.book.due == (48,)
    assert "has other headers" in planner.drop("other.csv", f"{HEADERS},Customer\nB,2,1,2,Mill\n")
    assert planner.space.orders.book.due == (2,)
    planner.drop("shop.toml", 'time_unit = "hours"\nunits = {due = "days"}', role="shop")
    planner.drop("wednesday.csv", f"{HEADERS}\nB,2,1,2\n")
    assert planner.space.orders.book.due == (48,)


def test_the_samples_shop_is_not_the_planners(planner):
    planner.do("sample")
    assert planner.space.step.result.instance.shop.country == "DE"
    planner.drop("own.csv", f"{HEADERS}\nA,2,1,9\n")
    assert planner.space.step.result.instance.shop == negsched.Shop()


def test_last_weeks_start_is_noticed(planner):
    planner.drop("week.toml", sample("week.toml").data)
    book = "Order,Production time (h),Distribution time (h),Due date\nA,2,1,2027-03-{} 12:00\n"
    assert "old-start" not in planner.drop("week.csv", book.format(12))
    assert "Start on Mon 22 Mar 2027" in planner.drop("week.csv", book.format(24))
    assert "old-start" not in planner.do("start_later")
    assert planner.space.step.result.instance.calendar.start.replace(tzinfo=None) == datetime(2027, 3, 22, 6)


def test_a_faulty_shop_file_changes_nothing(planner):
    planner.drop("shop.toml", "manufacturer_machines = 2")
    assert "did you mean country?" in planner.drop("shop.toml", 'contry = "DE"')
    assert planner.space.orders.settings == {"manufacturer_machines": 2}


def test_names_stay_text_in_every_view(planner):
    markup = '<img src=x onerror="1">'
    rows = [f'"{name.replace(chr(34), chr(34) * 2)}"' for name in (markup, f"{markup}2", *ODD_NAMES[:3])]
    header = f"job,manufacturer_time,distributor_time,due,distributor_name,{rows[0]}\n"
    pages = [
        planner.drop(f"{markup}.csv", header + "".join(f"{each},2,1,1,{each},{each}\n" for each in rows))
    ]
    pages += [planner.do("move", job=0, side=0, value=place) for place in (1, 2)]
    pages.append(planner.do("firm", side="distributor", name=markup, key="differs", value="true"))
    pages += [planner.do("view", value=view) for view in ("orders", "shop", "replan")]
    assert [("<img" in page, "&lt;img" in page) for page in pages] == [(False, True)] * len(pages)


@pytest.mark.parametrize(
    ("message", "told"),
    [
        ("working hours need a start date (--start)", "Working hours need a start date"),
        ("a.csv: column '--start' needs --date-order dmy", "a.csv: column '--start' needs “day first”"),
        ("give --column due='It'\"'\"'s due'.", "Give column “It's due” as “Due”."),
        ("the settings: time_zone: unknown zone 'a_b'", "The time zone: unknown zone 'a_b'"),
    ],
)
def test_messages_name_controls_and_leave_the_users_text(message, told):
    assert in_words(message) == told
