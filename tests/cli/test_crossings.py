"""Where features meet: what one command saves, another must take as it was meant."""

import csv
import json

import pytest

import negsched

QUICK = ("--iterations", 2, "--workers", 1)
FORMS = ["json", "csv", "xlsx"]


def edit(path, change):
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    change(rows)
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


@pytest.mark.parametrize("form", FORMS)
def test_a_plan_records_how_its_book_was_read(command, tmp_path, form):
    book, plan = tmp_path / "book.csv", tmp_path / f"plan.{form}"
    book.write_text("job,Bench,distributor_time,due,Steel in,Steel late\nA,60,1,9,4,6\nB,120,1,7,0,0\n")
    flags = ["--column", "manufacturer_time=Bench", "--column", "release_time=Steel in"]
    flags += ["--unit", "manufacturer_time=minutes", "--time-unit", "hours"]
    assert command("solve", book, *flags, *QUICK, "-o", plan)[0] == 0
    finding = json.loads(command("check", book, plan, "--json")[1])
    assert (finding["valid"], finding["cost"], finding["notes"]) == (True, 3, [])
    assert "--column release_time='Steel in'" in command("replan", book, plan, "--now", 1, *QUICK)[1]
    later = command("replan", book, plan, "--now", 1, *QUICK, "--json", "--column", "release_time=Steel late")
    assert [row["manufacturer_end"] for row in json.loads(later[1])["schedule"]] == [7, 2]
    book.write_text(book.read_text().replace("Steel in", "Metal"))
    status, _, err = command("replan", book, plan, "--now", 1)
    assert status == 2 and "read as the plan's was" in err


@pytest.mark.parametrize("form", FORMS)
def test_a_copy_of_a_replan_passes_its_check_with_the_times_that_work_had(command, orders, saved, form):
    plan = saved("csv")
    edit(plan, lambda rows: min(rows, key=lambda row: row["manufacturer_start"]).update(manufacturer_end=0.5))
    copy, again = plan.with_name(f"copy.{form}"), plan.with_name("again.csv")
    assert command("replan", orders, plan, "--now", 0.75, *QUICK, "--copy-for", "manufacturer", copy)[0] == 0
    assert command("check", orders, copy, "-o", again)[0] == 0
    assert command("check", orders, again)[0] == 0
    assert "needs the whole re-plan" in command("check", orders, copy, "--retime")[2]
    edit(again, lambda rows: [row.update(now=99) for row in rows])
    assert "before the re-plan's now at 99" in command("check", orders, again)[1]


@pytest.mark.parametrize(
    "row",
    [
        {"job": "Total", "tardiness": 4},
        {"job": "Summe", "manufacturer_start": 9, "format": 3},
        {"manufacturer_start": "h", "distributor_start": "h", "format": "-"},
    ],
)
def test_a_total_or_a_row_of_units_is_no_job_of_a_plan(command, orders, saved, row):
    plan = saved("csv")
    before = command("check", orders, plan, "--json")
    edit(plan, lambda rows: rows.append(row))
    assert command("check", orders, plan, "--json") == before


def test_another_row_added_to_a_plan_is_named(command, orders, saved):
    plan = saved("csv")
    edit(plan, lambda rows: rows.append({"job": "All three", "format": 3}))
    status, _, err = command("check", orders, plan)
    assert status == 2 and "row 5" in err and "If that row is no job" in err


@pytest.mark.parametrize(("start", "expected"), [("2027-03-27T22:00", 2), ("2027-03-20T22:00", 1)])
def test_a_result_has_the_format_of_its_files(orders, saved, start, expected):
    book = negsched.read(orders, start=start, time_unit="hours", time_zone="Europe/Berlin")
    result = negsched.solve(book, iterations=2, workers=1)
    written = json.loads(saved("json", result).read_text())
    assert result.format == result.to_dict()["format"] == written["format"] == expected


def test_a_job_that_is_gone_is_not_taken_for_one_with_a_like_number(command, orders):
    plan = orders.with_name("plan.csv")
    orders.write_text(orders.read_text().replace("A,", "1.1,").replace("B,", "1.10,"))
    assert command("solve", orders, *QUICK, "-o", plan)[0] == 0
    edit(orders, lambda rows: rows.pop(0))
    assert json.loads(command("replan", orders, plan, "--now", 0, *QUICK, "--json")[1])["gone"] == ["1.1"]
