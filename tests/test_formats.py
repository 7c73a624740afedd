"""Files of every released format stay readable and keep their keys, and later formats are refused.

Never regenerate a sample: a new format gets a new one. `negotiation/test_records.py` and
`study/test_resume.py` do the same for agreements, offers, transcripts and journals.
"""

import json
from pathlib import Path

import openpyxl
import pytest

import negsched
from negsched.files.formats import format_fault
from negsched.model.instance import COLUMNS
from negsched.verify import check_theorem4, read_study
from tests.checking.shop_plans import network, week_deal
from tests.output.results import START, read_rows, result_of, three_jobs, write_rows

TESTS = Path(__file__).parent
PLANS = TESTS / "checking/saved"
STUDY = TESTS / "verify/study/format_1.json"
FINDING = TESTS / "verify/finding_format_1.json"
LATER = "it has format 9, but this negsched reads format [12 or]+; upgrade"


def read_plan(path):
    return negsched.check(three_jobs(), path)


def read_finding(path):
    return check_theorem4(own=path, solver_cases=0)


def keys(value, place=""):
    """Return the path of every key in a JSON document."""
    if isinstance(value, list):
        return {key for each in value for key in keys(each, place)}
    if isinstance(value, dict):
        return {place} | {key for name, each in value.items() for key in keys(each, f"{place}/{name}")}
    return {place}


def loaded(path):
    return json.loads(path.read_text())


@pytest.fixture
def plan_today(tmp_path):
    """Save a plan like the samples, with dates and an extra column."""
    book = three_jobs(start=START, time_unit="hours", extra={"customer": ["Ann", "Bo", "Cy"]})

    def save(form, number):
        result = result_of(book, [2, 0, 1], [2, 0, 1]) if number == 1 else week_deal(network())
        negsched.save(result, tmp_path / f"plan.{form}")
        return tmp_path / f"plan.{form}"

    return save


@pytest.mark.parametrize(
    ("sample", "read"),
    [
        (TESTS / "files/orders/samples/format-1.json", negsched.read),
        (PLANS / "format1.json", read_plan),
        (STUDY, read_study),
        (FINDING, read_finding),
    ],
)
def test_json_may_gain_keys_but_a_later_format_is_refused(tmp_path, sample, read):
    path = tmp_path / "saved.json"
    path.write_text(json.dumps(loaded(sample) | {"added_later": 1}))
    assert read(path)
    path.write_text(json.dumps({"format": 9, "shape": "new"}))
    with pytest.raises(negsched.InputError, match=LATER):
        read(path)


def test_a_later_csv_plan_is_refused(tmp_path):
    write_rows(tmp_path / "plan.csv", [{"job": "A", "share": "half", "format": 9}])
    with pytest.raises(negsched.InputError, match=LATER):
        read_plan(tmp_path / "plan.csv")


def test_a_later_workbook_is_refused_whatever_it_calls_the_firms(tmp_path):
    book = openpyxl.load_workbook(PLANS / "format1.xlsx")
    next(row for row in book["Settlement"] if row[0].value == "Format")[1].value = 9
    book["Manufacturer"].title, book["Distributor"].title = "Plant", "Depot 1"
    book.save(tmp_path / "plan.xlsx")
    with pytest.raises(negsched.InputError, match=LATER):
        read_plan(tmp_path / "plan.xlsx")


@pytest.mark.parametrize("stated", [None, 0, -1, 1.5, True, "one", [1], "9" * 5000], ids=lambda x: str(x)[:5])
def test_a_damaged_format_is_not_called_a_later_one(stated):
    assert format_fault(stated, 1).startswith("its format is")


@pytest.mark.parametrize("form", ["json", "csv", "xlsx"])
def test_plans_of_format_2_stay_readable(form):
    """C is shipped 1 late, and 2 in the baseline: half of 4 + 10, and half of its cap of 20."""
    book = negsched.Instance(**{name: getattr(network(), name) for name in COLUMNS})
    found = negsched.check(book, PLANS / f"format2.{form}")
    assert (found.violations, found.notes, found.instance.shop) == ([], [], network().shop)
    assert (found.manufacturer_cost, found.distributor_cost, found.saving) == (30, 7, 4)


@pytest.mark.parametrize("number", [1, 2])
def test_plans_are_written_with_every_key_and_column_of_their_format(plan_today, number):
    json_then, csv_then, workbook_then = (
        PLANS / f"format{number}.{form}" for form in ("json", "csv", "xlsx")
    )
    assert keys(loaded(json_then)) <= keys(loaded(plan_today("json", number)))
    assert read_rows(csv_then)[0].keys() <= read_rows(plan_today("csv", number))[0].keys()
    then, now = map(openpyxl.load_workbook, (workbook_then, plan_today("xlsx", number)))
    assert set(then.sheetnames) <= set(now.sheetnames)
    for firm in ("Manufacturer", "Distributor"):
        assert set(next(then[firm].values)) <= set(next(now[firm].values))


def test_a_study_keeps_its_keys_and_its_rows_may_gain_more(tmp_path):
    document = loaded(STUDY)
    for each in (*document["rows"], *document["references"]):
        each["added_later"] = 1
    (tmp_path / "study.json").write_text(json.dumps(document))
    negsched.save_study(read_study(tmp_path / "study.json"), tmp_path / "again.json")
    assert keys(loaded(STUDY)) <= keys(loaded(tmp_path / "again.json"))


def test_a_study_keeps_its_csv_columns(tmp_path):
    negsched.save_study(read_study(STUDY), tmp_path / "study.csv")
    then = read_rows(TESTS / "verify/study/format_1.csv")[0]
    assert then.items() <= read_rows(tmp_path / "study.csv")[0].items()


def test_a_saved_counterexample_is_tested_again_and_keeps_its_keys():
    finding = read_finding(FINDING)
    assert (finding.counterexample["dds_cost"], finding.counterexample["optimal_cost"]) == (13, 11)
    assert keys(loaded(FINDING)) <= keys(finding.to_dict())


def test_a_check_keeps_its_keys():
    promised = """format valid violations notes cost manufacturer_cost distributor_cost saved_cost difference
        compensation saving"""
    assert set(promised.split()) <= read_plan(PLANS / "format1.json").to_dict().keys()
