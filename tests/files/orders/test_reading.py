"""What a program needs to show how a file was read, and to ask the reader's questions."""

import io
import pickle
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest

import negsched
from negsched.cli import main
from negsched.files.orders.reading import answered, reading_of
from negsched.files.shop_file import read_shop_file, shop_file_text
from tests.files.orders.books import DATES, HOURS, MADE, START, asked, assert_reads, rows, saved, times
from tests.files.orders.files import read, workbook

DATED = rows(due=("Due", [f"{date:%Y-%m-%d %H:%M}" for date in DATES]))


def test_the_table_as_read():
    content = [["Week 15"], *rows(("Customer", "abcdef"), made=("Production (min)", times(MADE, 60)))]
    reading = reading_of(assert_reads([*content, ["Total", 1455, 15.5]]))
    assert [column[1:] for column in reading.columns] == [
        ("Order", "job", None),
        ("Production (min)", "manufacturer_time", "minutes"),
        ("Shipping (h)", "distributor_time", "hours"),
        ("Due (h)", "due", "hours"),
        ("Penalty", "weight", "per hour"),
        ("Customer", None, None),
    ]
    assert (reading.header_row, reading.skipped) == (2, {"above the header": (1,), "totals": (9,)})
    assert reading.rows[-1] == (9, ("Total", "1455", "15.5", "", "", ""), "totals")


def test_a_refused_table_is_shown_too():
    error = pickle.loads(pickle.dumps(asked(rows(shipped="Van"))))
    assert [column.field for column in reading_of(error).columns] == [
        "job",
        "manufacturer_time",
        None,
        "due",
        "weight",
    ]
    assert (error.questions[0].field, error.questions[0].labels[2]) == ("distributor_time", "Van")


@pytest.mark.parametrize(
    ("content", "options", "keyword"),
    [
        (rows(shipped="Van"), {}, "columns"),
        (rows(("Deadline", range(6))), {}, "columns"),
        (rows(made="Production (min)"), {}, "time_unit"),
        (rows(made="Production (shifts)"), HOURS, "units"),
        (rows(due=("Due", ["03/04/2027"] * 6)), {"start": START}, "date_order"),
        ("a;b;due\n1,250;2;3\n", {}, "decimal"),
        (workbook(First=rows(), Second=rows()), {}, "sheet"),
        ("job,a,b,due\n가나 다라,1,2,3\n".encode("cp949"), {}, "encoding"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isidentifier() else "",
)
def test_an_answer_settles_its_question(content, options, keyword):
    question = asked(content, options).questions[0]
    assert question.keyword == keyword
    choice = 3 if question.field == "distributor_time" else question.choices[0]
    assert len(read(saved(content), **answered(options, question, choice))) in (1, 6)


def test_a_question_without_choices_takes_text():
    (question,) = asked(DATED).questions
    assert (question.keyword, question.choices) == ("start", ())
    assert_reads(DATED, answered(HOURS, question, "2027-04-14 06:00"))


def test_a_note_comes_with_its_question():
    content = rows(("Earliest start (h)", range(6)))
    question = next(
        each for each in reading_of(assert_reads(content)).questions if each.field == "release_time"
    )
    assert read(saved(content), **answered(HOURS, question, question.choices[0])).release_time == (*range(6),)


def test_answers_survive_in_a_shop_file():
    settings = {
        "start": START,
        "columns": {"distributor_time": 'The "van"', "quantity": 6, "job": None},
        "units": {"manufacturer_time": "h/piece"},
        "manufacturer_hours": "Mo-Fr 06:00-22:00",
        "distributors": {"Nord & Süd": {"machines": 2}},
    }
    text = shop_file_text(settings)
    assert shop_file_text(read_shop_file(io.StringIO(text))) == text
    book = read(saved(rows(("Loaves", [2] * 6), shipped='The "van"')), shop=io.StringIO(text))
    assert (list(book.manufacturer_time), book.job[0]) == (times(MADE, 2), "J1")
    assert (book.calendar.start, book.shop.distributors) == (START, settings["distributors"])


def test_a_saved_shop_keeps_zones_fractions_and_paths(tmp_path):
    path, start = tmp_path / "shop.toml", START.replace(tzinfo=ZoneInfo("Europe/Rome"))
    shop = negsched.Shop(no_pause="distributor", distributors={"North": {"rate": Fraction(1, 3)}})
    negsched.save_shop(
        path, shop=shop, start=start, manufacturer_rate=Fraction(1, 7), baseline=tmp_path / "due"
    )
    book = read(saved(DATED), shop=path)
    assert (book.calendar.start, book.shop.time_zone) == (start, "Europe/Rome")
    assert (book.manufacturer_rate, book.shop.distributors) == (Fraction(1, 7), shop.distributors)
    assert (book.shop.no_pause, book.shop.baseline) == (("distributor",), str(tmp_path / "due"))


def test_a_bad_setting_saves_no_shop(tmp_path):
    with pytest.raises(negsched.InputError, match="no unit for due"):
        negsched.save_shop(tmp_path / "shop.toml", units={"due": "furlongs"})
    assert not list(tmp_path.iterdir())


def test_solve_saves_the_answers_that_it_was_given(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_text(saved(rows(shipped="Van")))
    flags = ["--column", "distributor_time=Van", "--manufacturer-rate", "0.25", "--iterations", "1"]
    assert main(["solve", "orders.csv", *flags, "--save-shop", "orders.csv"]) == 2
    assert main(["solve", "orders.csv", *flags, "--save-shop", "shop.toml"]) == 0
    assert assert_reads(rows(shipped="Van"), {"shop": "shop.toml"}).manufacturer_rate == 0.25


def test_a_shop_file_pasted_from_a_document():
    text = '```toml\ntime_unit\xa0=\xa0"Hours "\nmanufacturer_hours = "Mo-Fr\xa006:00–22:00"\n```\n'
    book = read(saved(rows()), shop=io.StringIO(text), start=START)
    assert (book.time_unit, book.shop.manufacturer_hours) == ("hours", "Mo-Fr 06:00-22:00")
