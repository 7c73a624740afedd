"""One order book in many forms, and the books that ship in instances/."""

import csv
import io
import random
from datetime import datetime, timedelta
from fractions import Fraction
from pathlib import Path

import pytest

import negsched
from negsched.files.orders import read_firm
from tests.files.orders.files import DATED, SAMPLES, jobs, notes, read

INSTANCES = Path(__file__).parents[3] / "instances"
SIX_JOBS = [
    ("0071", 6, 2, 10, 3),
    ("0072", 1.5, 5, 26, 1),
    ("0073", 4, 1.5, 16, 2),
    ("0074", 2.25, 4, 28, 1),
    ("0075", 8, 2.5, 19, 3),
    ("0076", 3, 3.5, 14, 2),
]
FORMS = {
    "clean.csv": {},
    "semicolons.csv": {},
    "chinese.csv": {},
    "paper-symbols.tsv": {},
    "dates.csv": DATED,
    "workbook.xlsx": DATED,
    "format-1.json": {},
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_holds_the_same_jobs(name):
    assert jobs(negsched.read(SAMPLES / name, **FORMS[name])) == SIX_JOBS


@pytest.mark.parametrize("name", FORMS)
def test_every_form_reads_from_standard_input(name, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO((SAMPLES / name).read_bytes())))
    book = negsched.read("-", **FORMS[name])
    assert (jobs(book), book.source) == (SIX_JOBS, "standard input")


def test_the_workbook_gives_the_enumerated_answer():
    result = negsched.solve(
        negsched.read(SAMPLES / "workbook.xlsx", **DATED), time_limit=None, iterations=200
    )
    assert (result.cost, result.baseline.cost, result.saving) == (100.25, 115.25, 15)


def test_notes_say_what_was_taken_and_skipped():
    said = notes(negsched.read(SAMPLES / "workbook.xlsx", **DATED))
    assert "sheet 'Orders'" in said
    assert "due = 'Due'" in said
    assert "row 1 (above the header), row 10 (totals)" in said
    assert len(negsched.read(SAMPLES / "clean.csv").notes) == 1


def test_the_customer_and_the_calendar_travel_along():
    book = negsched.read(SAMPLES / "dates.csv", **DATED)
    assert book.extra == {"Customer": tuple(f"Shop {number}, north" for number in range(1, 7))}
    assert book.calendar.date(book.due[0]) == datetime(2027, 1, 13, 18)


@pytest.mark.parametrize("seed", range(120))
def test_a_book_survives_any_mix_of_habits(seed):
    draw = random.Random(seed)
    start = datetime(2027, 1, 13, 8)
    encoding, word = draw.choice(
        [(name, "Größe") for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")]
        + [("gb18030", "订单"), ("cp1251", "Заказ"), ("cp932", "ねじ")]
    )
    decimal, thousands = draw.choice([".,", ",.", ", ", ".'", (".", ""), (",", "")])
    date_format = draw.choice(
        [None, "%Y-%m-%dT%H:%M", "%d.%m.%Y %H:%M", "%m/%d/%y %I:%M %p", "%d %b %Y %H:%M"]
    )
    durations = draw.random() < 0.4

    def number(value):
        return f"{float(value):,.2f}".translate({ord("."): decimal, ord(","): thousands})

    def time(value):
        return f"{int(value)}:{int(value % 1 * 60):02}" if durations else number(value)

    def due(value):
        return (start + timedelta(hours=float(value))).strftime(date_format) if date_format else number(value)

    def quarters(most):
        return Fraction(draw.randint(0, 4 * most), 4)

    expected = [
        (f'0{row} {word}; "x", y', quarters(2000), quarters(9), quarters(400), quarters(5))
        for row in range(5)
    ]
    rows = [
        [
            ("Order no.", "Works order")[seed % 2],
            "PRODUCTION TIME [h]",
            " shipping_time ",
            "Deadline",
            "Late penalty",
        ]
    ]
    rows += [[job, time(a), time(b), due(d), number(w)] for job, a, b, d, w in expected]
    if draw.random() < 0.5:
        rows.append(["Total", *(time(sum(job[column] for job in expected)) for column in (1, 2)), "", ""])
    order = draw.sample(range(5), 5)
    rows = [[row[column] for column in order] for row in rows]
    rows.insert(draw.randint(0, len(rows)), [])
    rows[:0] = [["Orders, week 2; draft"]] * draw.randint(0, 2)
    text = io.StringIO()
    csv.writer(
        text, delimiter=draw.choice(",;\t|"), lineterminator=draw.choice(["\n", "\r\n", "\r"])
    ).writerows(rows)
    assert jobs(read(text.getvalue().encode(encoding), start=start)) == expected


def test_the_firms_files_are_the_main_example_split():
    whole = negsched.read(INSTANCES / "orders.csv")
    maker = read_firm(INSTANCES / "manufacturer.csv", "manufacturer")
    shipper = read_firm(INSTANCES / "distributor.csv", "distributor")
    assert jobs(maker) == [(job, made, 0, 0, 0) for job, made, *_ in jobs(whole)]
    assert jobs(shipper) == [(job, 0, *rest) for job, _, *rest in jobs(whole)]


def test_a_firm_takes_nothing_of_the_others_from_a_whole_book():
    maker = read_firm(SAMPLES / "dates.csv", "manufacturer")
    assert jobs(maker) == [(job, made, 0, 0, 0) for job, made, *_ in SIX_JOBS]
    assert list(maker.extra) == ["Customer"]


@pytest.mark.parametrize("firm", ["manufacturer", "distributor"])
def test_a_firm_may_call_its_own_time_just_that(firm):
    book = read_firm(io.StringIO("Manufacturer\nOrder,Time,Due\nA,1,5\nB,2,5\nC,3,5\n"), firm)
    assert getattr(book, f"{firm}_time") == (1, 2, 3)
