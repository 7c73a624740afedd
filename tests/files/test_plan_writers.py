import json
import random
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import openpyxl
import pytest

import negsched
from negsched.files.cells import safe_text
from negsched.files.firm_schedule import FirmSchedule
from negsched.files.numerals import numeral, numerals
from negsched.report.gantt.layout import MOST_BARS, lay_out
from negsched.report.save import FORMS, save_firm
from negsched.report.story import plan_story
from tests.books import small_book
from tests.output.results import (
    NAMES,
    ODD_NAMES,
    START,
    deal,
    drawn_result,
    named_result,
    read_rows,
    three_jobs,
)


def test_numerals_are_exact_decimals_or_nearest_floats():
    draw = random.Random(0)
    for _ in range(500):
        unit = Fraction(draw.randint(1, 50), draw.choice([1, 3, 8, 60, 625, 10**9, 7]))
        count = draw.randint(-(10 ** draw.randint(0, 17)), 10 ** draw.randint(0, 17))
        value, text = count * unit, numeral(count * unit)
        assert numerals([count], unit) == [text]
        assert Fraction(text) == value if 10**30 % value.denominator == 0 else float(text) == float(value)


@pytest.mark.parametrize("seed", range(7))
def test_json_holds_what_the_result_does(saved, seed):
    result = drawn_result(small_book(seed), seed)
    assert json.loads(saved("json", result).read_text()) == result.to_dict()


def test_decimals_longer_than_a_float_are_kept(saved):
    result = drawn_result(negsched.Instance(["123456789.123456789"], [0], [2 * 10**8], [0]))
    document = json.loads(saved("json", result).read_text(), parse_float=Decimal)
    assert document["cost"] == document["schedule"][0]["manufacturer_end"] == Decimal("123456789.123456789")
    assert read_rows(saved("csv", result))[0]["manufacturer_end"] == "123456789.123456789"


def test_dates_and_extra_columns_reach_every_table(saved):
    extra = {"customer": ["Ann", None, "Cy"], "Start": [1, 2, 3], "tardiness": "xyz"}
    result = deal(three_jobs(start=START, time_unit="hours", extra=extra))
    row = json.loads(saved("json", result).read_text())["schedule"][2]
    assert (row["distributor_end_date"], row["extra"]["customer"]) == ("2027-01-13T13:00:00", "Cy")
    row = read_rows(saved("csv", result))[2]
    assert (row["distributor_end_date"], row["customer"], row["tardiness"]) == (
        "2027-01-13 13:00:00",
        "Cy",
        "0",
    )
    book = openpyxl.load_workbook(saved("xlsx", result))
    assert book.sheetnames == ["Settlement", "Manufacturer", "Distributor"]
    first = ("C", START, datetime(2027, 1, 13, 11), 3, 3, "Cy", 3, "z")
    assert list(book["Manufacturer"].values)[1] == first
    assert "Cy" in saved("html", result).read_text()
    assert all(negsched.check(result.instance, saved(form, result)) for form in ("json", "csv", "xlsx"))


def test_the_settlement_sheet_holds_numbers(saved):
    rows = list(openpyxl.load_workbook(saved("xlsx"))["Settlement"].values)
    assert {("Manufacturer", 10, 13, -3, 0), ("Distributor", 30, 0, 3, 27), ("Total", 40, 13, 0, 27)} < set(
        rows
    )


def test_names_stay_text_in_spreadsheets(saved):
    result = named_result(ODD_NAMES)
    book = openpyxl.load_workbook(saved("xlsx", result))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert {cell.value for cell in book["Distributor"]["A"]} >= set(ODD_NAMES) - {"\x1b[31mred"}
    rows = read_rows(saved("csv", result))
    assert not any(cell.startswith(("=", "@")) for row in rows for cell in (*row, *row.values()))
    assert [row["job"] for row in rows][:6] == ["'=1+1", *NAMES[1:]]
    assert len({safe_text(name) for name in ODD_NAMES}) == len(ODD_NAMES)


def test_names_stay_text_in_charts(saved):
    drawing = ElementTree.parse(saved("svg", named_result()))
    assert {element.text for element in drawing.iter()} >= set(NAMES)
    assert ElementTree.parse(saved("svg", named_result(ODD_NAMES))).getroot().tag.endswith("svg")


def test_the_figure_shows_in_a_notebook():
    figure = negsched.gantt(deal())
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert figure.axes[0].get_xlim() == (0, 8)
    assert [text.get_text() for text in figure.axes[0].texts].count("C") == 4


def test_bars_are_where_the_jobs_are():
    before, after = lay_out(plan_story(deal())).panels.values()
    assert [(bar.left * 8, bar.width * 8, bar.look) for bar in before[1].bars] == [
        (1, 1, "punctual"),
        (3, 1, "punctual"),
        (6, 2, "late"),
    ]
    assert [bar.look for bar in after[0].bars] == ["earlier", "made", "made"]


def test_a_crowded_chart_merges_bars_and_loses_no_job():
    for lanes in lay_out(plan_story(drawn_result(small_book(0, jobs=5_000)))).panels.values():
        for lane in lanes:
            assert len(lane.bars) <= MOST_BARS + 1
            assert sorted(job for bar in lane.bars for job in bar.jobs) == list(range(5_000))


@pytest.mark.parametrize("form", ["xlsx", "html", "svg"])
def test_a_book_of_nothing_but_zeros_is_drawn(saved, form):
    result = drawn_result(negsched.Instance([0], [0], [0], [0], start=START, time_unit="days"))
    assert saved(form, result).stat().st_size > 1_000


@pytest.mark.parametrize("form", FORMS)
def test_one_firm_is_saved_alone(tmp_path, form):
    book = negsched.Instance([0, 0], [1, 2], [3, 3], job="AB")
    schedule = FirmSchedule.from_starts(book, "distributor", [Fraction(5, 2), Fraction(1, 2)])
    path = tmp_path / f"own{form}"
    save_firm(schedule, path, before=schedule, figures={"saving": Fraction(1, 4)})
    if form == ".xlsx":
        assert list(openpyxl.load_workbook(path)["Distributor"].values)[2] == ("A", 2.5, 3.5, 1, 3, 0.5, 1, 2)
    elif form == ".png":
        assert path.read_bytes().startswith(b"\x89PNG")
    else:
        assert "0.5" in path.read_text()
        assert "manufacturer" not in path.read_text().lower()
