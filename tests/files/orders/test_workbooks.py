import io
import zipfile
from datetime import date, datetime, time, timedelta
from fractions import Fraction

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from tests.files.orders.files import DATED, FIELDS, jobs, patched, read, refusal, workbook

ONE = [FIELDS, ["A", 1, 2, 3, 4]]
OTHER = [FIELDS, ["B", 1, 2, 3, 4]]


def test_two_sheets_of_orders_need_a_choice():
    content = workbook(Notes=[["hello"]], Old=ONE, New=OTHER)
    assert "also orders on 'New'; choose a sheet with --sheet" in refusal(content)
    assert (
        read(content, sheet="new").job == read(content, sheet=3).job == read(content, sheet="3").job == ("B",)
    )
    assert "'Notes', 'Old', 'New'" in refusal(content, sheet="Newer")


def test_hidden_and_unfilled_sheets_are_no_rivals():
    def hide(book):
        book["Old"].sheet_state = "hidden"

    assert read(workbook(prepare=hide, New=OTHER, Old=ONE, Template=[FIELDS])).job == ("B",)


def test_names_are_what_the_cells_show():
    rows = [FIELDS, *([name, 1, 2, 3, 4] for name in (71, 72.0, "0073", 7.5))]
    assert read(workbook({"A2": "0000"}, Orders=rows)).job == ("0071", "72", "0073", "7.5")


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
def test_duration_and_date_cells(epoch):
    rows = [
        FIELDS,
        ["A", time(0, 20), timedelta(hours=30), date(2027, 1, 14), 0.1],
        ["B", 1.25, 0.1 + 0.2, datetime(2027, 1, 14), 1],
    ]
    content = workbook({"B3": "h:mm"}, lambda book: setattr(book, "epoch", epoch), Orders=rows)
    assert jobs(read(content, **DATED)) == [
        ("A", Fraction(1, 3), 30, 40, Fraction(1, 10)),
        ("B", 30, Fraction(3, 10), 16, 1),
    ]


def test_a_formula_counts_only_with_a_stored_value():
    content = workbook(Orders=[FIELDS, ["A", "=1+1", 2, 3, 4]])
    cause = "row 2, column 'manufacturer_time': the formula '=1+1' has no stored value"
    assert cause in refusal(content)
    empty = next(form for form in (b"<v />", b"<v/>", b"<v></v>") if form in sheet_xml(content))
    assert read(patched(content, empty, b"<v>2</v>")).manufacturer_time == (2,)
    placeholder = patched(content, empty, b"<v>0</v>")
    assert cause in refusal(placeholder)
    saved_by_excel = patched(placeholder, b' fullCalcOnLoad="1"', b"", "xl/workbook.xml")
    assert read(saved_by_excel).manufacturer_time == (0,)


def sheet_xml(content):
    return zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize("label", ["Total", None])
def test_a_totals_row_of_formulas_needs_no_values(label):
    rows = [*ONE, OTHER[1], [label, "=SUM(B2:B3)", "=SUM(C2:C3)"]]
    assert read(workbook(Orders=rows)).job == ("A", "B")


def test_a_range_declared_too_small_loses_no_jobs():
    content = patched(workbook(Orders=[*ONE, OTHER[1]]), b'ref="A1:E3"', b'ref="A1:B2"')
    assert read(content).job == ("A", "B")


def test_true_is_not_a_number():
    assert "'TRUE' is not a number" in refusal(workbook(Orders=[*ONE, ["B", True, 2, 3, 4]]))


def test_a_damaged_sheet_is_refused():
    assert "damaged" in refusal(patched(workbook(Orders=ONE), b"</sheetData>", b"<oops"))
