import random
from datetime import datetime, timedelta, timezone
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import negsched
from negsched.checking.checker import Entry, check_entries
from negsched.model.problem import Plan
from tests.books import small_book
from tests.output.edits import edit_cells, edit_json, retype, swap_last_rows
from tests.output.results import (
    ODD_NAMES,
    START,
    deal,
    drawn_result,
    named_result,
    read_rows,
    result_of,
    three_jobs,
    write_rows,
)

FORMS = ("json", "csv", "xlsx")
BOOK = three_jobs()


def awkward_book(seed):
    """Thirds, sevenths and steps under a second, with dates in every second book."""
    book, draw = small_book(seed, jobs=5), random.Random(seed)
    step = draw.choice([1, Fraction(1, 3), Fraction(1, 7), Fraction(1, 100_000), Fraction("0.123456789")])
    start = draw.choice([START, START.replace(microsecond=600_000, tzinfo=timezone(timedelta(hours=8)))])
    return negsched.Instance(
        *(
            [time * step for time in column]
            for column in (book.manufacturer_time, book.distributor_time, book.due)
        ),
        book.weight,
        manufacturer_rate=book.manufacturer_rate * draw.choice([1, Fraction(1, 3)]),
        distributor_rate=book.distributor_rate,
        **({"start": start, "time_unit": draw.choice(["seconds", "hours"])} if seed % 2 else {}),
    )


@pytest.mark.parametrize("form", FORMS)
def test_an_untouched_plan_is_valid_at_its_exact_cost(saved, form):
    for seed in range(24):
        book = awkward_book(seed)
        order, made = (
            drawn_result(book, seed).timetable.plan.manufacturer_order,
            book.problem.shortest_first(),
        )
        before = min(permutations(made), key=lambda each: book.problem.cost(Plan(made, np.array(each))))
        result = result_of(book, order, order, before=before, share=Fraction(seed % 3, 3))
        finding = negsched.check(result.instance.with_rates(1, 1), saved(form, result))
        assert (finding.violations, finding.notes, finding.difference) == ([], [], 0), seed
        assert finding.exact_costs == result.exact_costs
        assert (finding.compensation, finding.saving) == pytest.approx((result.compensation, result.saving))


@pytest.mark.parametrize("form", FORMS)
def test_odd_names_are_found_again(saved, form):
    result = named_result([*ODD_NAMES, " padded ", "_x0041_"])
    assert negsched.check(result.instance, saved(form, result)).violations == []


@pytest.mark.parametrize("form", [*FORMS, "libreoffice.xlsx"])
def test_plans_of_format_1_stay_readable(form):
    finding = negsched.check(BOOK, Path(__file__).parent / "saved" / f"format1.{form}")
    assert (finding.valid, finding.cost, finding.compensation, finding.saving) == (True, 26, 6, 24)


def test_a_result_and_its_mapping_are_plans_too():
    assert negsched.check(BOOK, deal()).cost == negsched.check(BOOK, deal().to_dict()).cost == 13


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("job", "times", "violation"),
    [
        ("B", {"distributor_start": 5.5, "distributor_end": 6.5}, "jobs A and B overlap at the distributor"),
        ("C", {"distributor_start": 2, "distributor_end": 4}, "before the manufacturer ends it at 3"),
        ("B", {"manufacturer_end": 5.999}, "from 4 to 5.999, but it takes 2"),
        ("C", {"manufacturer_start": -1, "manufacturer_end": 2}, "before time 0"),
        ("A", {"tardiness": 4}, "job A is late by 0, but its stated tardiness is 4"),
    ],
)
def test_each_violation_is_named(saved, form, job, times, violation):
    finding = negsched.check(BOOK, retype(saved(form), job, **times))
    assert not finding
    assert any(violation in each for each in finding.violations)


def test_missing_repeated_and_unknown_jobs(saved):
    path = edit_cells(saved("xlsx"), "Distributor", A2="B", A3="Z")
    text = "\n".join(negsched.check(BOOK, path).violations)
    assert all(
        part in text for part in ("A is missing", "C is missing", "B appears 2", "Z at the distributor")
    )


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("end", [9.5, None])
def test_an_edited_spreadsheet_is_priced_against_the_saved_plan(saved, form, end):
    finding = negsched.check(BOOK, retype(saved(form), "B", distributor_start=8.5, distributor_end=end))
    assert finding.valid
    assert (finding.cost, finding.saved_cost, finding.difference, finding.saving) == (18, 13, 5, 22)
    assert "job B is late by 2.5" in finding.notes[0]


def test_json_must_state_its_new_figures(saved):
    path = retype(saved("json", deal(bound=13)), "B", distributor_start=8, distributor_end=9, tardiness=2)
    finding = negsched.check(BOOK, path)
    assert finding.cost == 17
    assert "the stated cost is 13, but its times give 17" in finding.violations
    edit_json(path, lambda document: document.update(cost=17, distributor_cost=4, saving=23))
    assert "status is optimal" in negsched.check(BOOK, path).violations[0]
    assert negsched.check(BOOK, edit_json(path, lambda document: document.update(status="feasible")))


@pytest.mark.parametrize("name", ["cost", "manufacturer_cost", "compensation", "saving", "lower_bound"])
def test_a_false_figure_in_json_fails(saved, name):
    finding = negsched.check(BOOK, edit_json(saved("json"), lambda document: document.update({name: 14})))
    assert [name.replace("_", " ") in each for each in finding.violations] == [True]


def test_a_baseline_that_is_not_shortest_first_fails(saved):
    path = edit_json(
        saved("json"), lambda document: document["baseline"].update(schedule=document["schedule"])
    )
    assert "shortest job first costs 10" in negsched.check(BOOK, path).violations[0]


def test_a_false_payment_in_the_workbook_fails(saved):
    path = saved("xlsx")
    row = next(
        cell.row for cell in openpyxl.load_workbook(path)["Settlement"]["A"] if cell.value == "Compensation"
    )
    finding = negsched.check(BOOK, edit_cells(path, "Settlement", **{f"B{row}": 2}))
    assert "the stated compensation is 2" in finding.violations[0]


def test_moved_rows_are_explained_and_retimed(saved):
    path = swap_last_rows(saved("xlsx"), "Manufacturer", "Distributor")
    finding = negsched.check(BOOK, path)
    assert (finding.valid, finding.cost) == (True, 13)
    assert "would cost 14; retime" in finding.notes[0]
    retimed = negsched.check(BOOK, path, retime=True)
    assert (retimed.valid, retimed.cost, retimed.difference, retimed.compensation) == (True, 14, 1, 4)
    assert negsched.check(BOOK, edit_cells(path, "Manufacturer", B3=None, C3=None)).cost == 14


def test_dates_are_edited_as_dates(saved):
    book = three_jobs(start=START, time_unit="hours")
    path = saved("xlsx", deal(book))
    edit_cells(path, "Distributor", B4=datetime(2027, 1, 13, 14, 20), C4="2027-01-13 15:20")
    assert negsched.check(book, path).exact_costs.distributor == Fraction(2, 3)
    edit_cells(path, "Distributor", C4=datetime(2027, 1, 13, 15, 20, 1))
    assert "but it takes 1" in negsched.check(book, path).violations[0]


def test_a_date_must_agree_with_the_time_beside_it(saved):
    book = three_jobs(start=START, time_unit="hours")
    later = {"distributor_start_date": "2027-01-13 16:00", "distributor_end_date": "2027-01-13 17:00"}
    path = retype(saved("csv", deal(book)), "B", **later)
    assert "change both, or empty one" in negsched.check(book, path).violations[0]
    finding = negsched.check(book, retype(path, "B", distributor_start="", distributor_end=""))
    assert (finding.valid, finding.cost) == (True, 17)


def test_a_csv_saved_again_by_a_german_excel(saved):
    def resaved(name, cell):
        if name.endswith("_date") or name == "start":
            return f"{datetime.fromisoformat(cell):%d.%m.%Y %H:%M}"
        return (
            cell
            if name == "time_unit"
            else f"{float(cell):.9f}"[:11].rstrip("0").rstrip(".").replace(".", ",")
        )

    times = [[Fraction(count, 7) for count in column] for column in ((1, 20, 300), (40, 2, 6), (9, 400, 30))]
    book = negsched.Instance(
        *times, job=["007", "08", "1.50"], distributor_rate=Fraction(1, 3), start=START, time_unit="hours"
    )
    result = drawn_result(book)
    path = saved("csv", result)
    rows = [{name: resaved(name, cell) for name, cell in row.items()} for row in read_rows(path)]
    write_rows(path, rows[::-1], "cp1252", delimiter=";")
    finding = negsched.check(book, path)
    assert (finding.violations, finding.exact_costs, finding.difference) == ([], result.exact_costs, 0)


@pytest.mark.parametrize("form", FORMS)
def test_saved_rates_apply_unless_replaced(saved, form):
    path = saved(form, deal(three_jobs(manufacturer_rate=2)))
    assert negsched.check(BOOK, path).cost == 26
    finding = negsched.check(BOOK, path, manufacturer_rate=3)
    assert (finding.valid, finding.cost, finding.difference, finding.compensation) == (True, 39, 0, 9)


@pytest.mark.parametrize("form", FORMS)
def test_text_for_a_time_names_its_row(saved, form):
    with pytest.raises(
        negsched.InputError, match=r"row \d, column (manufacturer_)?end: 'soon' is not a number"
    ):
        negsched.check(BOOK, retype(saved(form), "B", manufacturer_end="soon"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not valid JSON"),
        ("[" * 100_000, "nested too deeply"),
        ("null", "not a plan"),
        ('{"format": 3}', "has format 3"),
        ('{"schedule": [1]}', "row 1"),
        ('{"manufacturer_rate": -1}', "negative"),
        ('{"schedule": [{"job": "A", "distributor_start": 0}]}', "only the distributor's"),
        ('{"schedule": [{"job": "A", "manufacturer_start": NaN, "distributor_start": 1e999}]}', "finite"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_no_plan_is_refused(tmp_path, text, cause):
    path = tmp_path / "plan.json"
    path.write_text(text)
    with pytest.raises(negsched.InputError, match=cause):
        negsched.check(BOOK, path)


def test_a_violation_gives_the_date_where_the_book_has_dates():
    book = negsched.Instance([2], [1], [9], job=["A"], start=START, time_unit="hours")
    verdict = check_entries(book, [Entry("A", 0, 2)], [Entry("A", Fraction(3, 2), Fraction(5, 2))])
    assert verdict.violations == (
        "job A starts at the distributor at 1.5 (2027-01-13 09:30), "
        "before the manufacturer ends it at 2 (2027-01-13 10:00)",
    )
