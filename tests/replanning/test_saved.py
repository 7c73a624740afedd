"""Re-plans from every saved form, saved in every form, checked, and re-planned in their turn."""

import csv
import json
from datetime import datetime, timedelta
from fractions import Fraction
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import negsched
from negsched import InputError, Instance, Shop
from negsched.cli import main
from tests.replanning.referee import FIRMS, Referee, slot
from tests.replanning.weeks import TO_THE_END, overrun, part_of

FORMS = ("json", "csv", "xlsx")
START = datetime(2027, 3, 8, 6)


def small(jobs=4, **settings):
    columns = ([3, 1, 2, 2, 1], [2, 3, 1, 2, 1], [5, 20, 7, 14, 6], [9, 1, 4, 1, 30])
    return Instance(*(column[:jobs] for column in columns), **settings)


def saved(result, folder, form, name="plan"):
    negsched.save(result, path := folder / f"{name}.{form}")
    return path


def edited(result, **edits):
    plan = result.to_dict()
    for row in plan["schedule"]:
        row |= edits.get(row["job"], {})
    return plan


@pytest.fixture(scope="module")
def monday():
    """J1 is made from 0 to 3, J2 to 4, and then J3 and J4."""
    return negsched.solve(small(), **TO_THE_END)


@pytest.fixture(scope="module")
def tuesday(monday):
    return negsched.replan(small(5), monday, now=Fraction(4, 3), **TO_THE_END)


@pytest.mark.parametrize("form", FORMS)
def test_format_1_gives_its_rates_share_and_payment(tmp_path, form):
    first = negsched.solve(small(), manufacturer_rate="1.5", share="0.25", **TO_THE_END)
    result = negsched.replan(small(5), path := saved(first, tmp_path, form), now=1, **TO_THE_END)
    assert (first.format, result.format, result.share, result.instance.manufacturer_rate) == (1, 2, 0.25, 1.5)
    assert result.paid_so_far == first.compensation + result.compensation > result.compensation > 0
    other = negsched.replan(small(5), path, now=1, share=0, manufacturer_rate=2, **TO_THE_END)
    assert (other.share, other.instance.manufacturer_rate) == (0, 2)


@pytest.mark.parametrize("form", FORMS)
def test_what_is_left_of_a_budget_applies(monday, tmp_path, form):
    first = negsched.solve(small(), budget=monday.compensation + 1, **TO_THE_END)
    result = negsched.replan(small(5), path := saved(first, tmp_path, form), now=0, **TO_THE_END)
    assert result.budget == 1 and result.paid_so_far <= first.budget
    assert negsched.replan(small(5), path, now=0, budget=None, **TO_THE_END).budget is None


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("retime", [False, True])
def test_a_saved_replan_passes_its_check(tuesday, tmp_path, form, retime):
    finding = negsched.check(small(5), saved(tuesday, tmp_path, form), retime=retime)
    assert (finding.violations, finding.notes) == ([], [])
    assert (finding.cost, finding.saving) == (tuesday.cost, tuesday.saving)


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ({"J1": {"manufacturer_end": 2.5}}, "job J1 is kept at the manufacturer from 0 to 3"),
        ({"J5": {"manufacturer_start": -1, "manufacturer_end": 0}}, "before the re-plan's now"),
        ({"J5": {"manufacturer_start": 2, "manufacturer_end": 3}}, "before kept work ends at 3"),
        ({"J4": {"distributor_end": 50}}, "but it takes 2"),
    ],
)
def test_check_holds_a_replan_to_its_facts(tuesday, edits, cause):
    plan = edited(tuesday, **edits)
    assert any(cause in line for line in negsched.check(small(5), plan).violations)
    assert negsched.check(small(5), plan, retime=True).cost == tuesday.cost


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ({"J1": {"manufacturer_end": 3.5}}, "jobs J1 and J2 overlap at the manufacturer"),
        ({"J2": {"manufacturer_end": 2}}, "job J2 ends at the manufacturer at 2, before it starts at 3"),
        ({"J1": {"distributor_start": 2}}, "before the manufacturer ends it at 3"),
        ({"J4": {"distributor_start": 0, "distributor_end": 2}}, "the manufacturer starts it only at 6"),
        ({"J4": {"job": "J2"}}, "job J2 appears 2 times"),
    ],
)
def test_facts_that_contradict_each_other_are_named(monday, edits, cause):
    with pytest.raises(InputError, match=cause):
        negsched.replan(small(), edited(monday, **edits), now=4)


def test_work_whose_times_are_emptied_has_not_started(monday):
    empty = {f"{firm}_{edge}": None for firm in FIRMS for edge in ("start", "end")}
    late = {"manufacturer_end": 4.5, "distributor_start": None, "distributor_end": None}
    result = negsched.replan(small(), edited(monday, J1=late, J2=empty), now=4, **TO_THE_END)
    assert result.to_dict()["kept"] == {"manufacturer": ["J1"], "distributor": []}
    assert result.baseline.schedule[1].manufacturer_start == 4.5
    assert "but it takes 3" in result.to_dict()["cautions"][0]


@pytest.mark.parametrize("form", FORMS)
def test_a_job_that_is_gone_holds_its_machine_while_it_runs(monday, tmp_path, form):
    book, result = part_of(small(), [1, 2, 3]), monday
    for now in (1, 2):
        result = negsched.replan(book, saved(result, tmp_path, form), now=now, **TO_THE_END)
        assert min(row.manufacturer_start for row in result.schedule) == 3
    stopped = negsched.replan(book, edited(monday, J1={"manufacturer_end": 0.5}), now=1, **TO_THE_END)
    assert min(row.manufacturer_start for row in stopped.schedule) == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"now": -1}, "now cannot be negative"),
        ({"now": "soon"}, "now takes a time"),
        ({"now": START}, "has no start date"),
        ({"now": 1, "freeze": "2h"}, "have no unit"),
        ({"now": 1, "baseline": "due"}, "takes no baseline"),
        ({"now": 1, "method": "cce"}, "cce method cannot honour"),
    ],
)
def test_bad_options_are_refused(monday, options, cause):
    with pytest.raises(InputError, match=cause):
        negsched.replan(small(), monday, **options)


def test_what_cannot_keep_work_refuses_the_book_of_a_replan(tuesday):
    with pytest.raises(InputError, match="tradeoff cannot honour a re-plan's kept work"):
        negsched.tradeoff(tuesday.instance)


def test_another_start_is_refused():
    first = negsched.solve(small(start=START, time_unit="hours"), **TO_THE_END)
    with pytest.raises(InputError, match="the start was 2027-03-08 06:00 and is now 2027-03-09 06:00"):
        negsched.replan(small(start=START + timedelta(1), time_unit="hours"), first, now=1)


def test_the_command_takes_what_a_planner_typed_into_the_workbook(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, book in (("monday.csv", small()), ("today.csv", small(5))):
        with Path(name).open("w", newline="") as file:
            columns = ["job", "manufacturer_time", "distributor_time", "due", "weight"]
            csv.writer(file).writerows(
                [columns, *zip(*(getattr(book, each) for each in columns), strict=True)]
            )
    shop = ["--start", START.isoformat(), "--time-unit", "hours", "--manufacturer-hours", "06:00-12:00"]
    assert main(["solve", "monday.csv", *shop, "--manufacturer-rate", "2", "-o", "plan.xlsx"]) == 0
    sheets = openpyxl.load_workbook("plan.xlsx")
    assert sheets["Manufacturer"]["A2"].value == "J1"
    sheets["Manufacturer"]["C2"] = datetime(2027, 3, 8, 9, 7)
    sheets.save("plan.xlsx")
    capsys.readouterr()
    outputs = [word for form in ("xlsx", "json", "html", "svg") for word in ("-o", f"new.{form}")]
    assert (
        main(["replan", "today.csv", "plan.xlsx", "--now", "2027-03-08 08:00", "--freeze", "30min", *outputs])
        == 0
    )
    said = capsys.readouterr().out
    assert "Re-planned on Mon 8 Mar 2027 at 08:00, with the next 0.5 hours (30 min) frozen" in said
    assert "New: J5." in said and "Agreed so far" in said
    plan = json.loads(Path("new.json").read_text())
    assert plan["schedule"][0]["manufacturer_end_date"] == "2027-03-08T09:07:00"
    assert (plan["manufacturer_rate"], plan["shop"]["manufacturer_hours"]) == (2, "06:00-12:00")
    page = Path("new.html").read_text()
    assert all(f'class="{mark}"' in page for mark in ("bar kept", "cap moved", "cap new", "moment now"))
    assert "Frozen until" in Path("new.svg").read_text()
    assert main(["check", "today.csv", "new.xlsx", "--retime", "-o", "edited.csv"]) == 0
    assert (
        main(["replan", "today.csv", "edited.csv", "--now", "2", "--freeze", "0.5", "-o", "last.json"]) == 0
    )
    last = json.loads(Path("last.json").read_text())
    assert last["cost"] == plan["cost"] and last["paid_so_far"] == pytest.approx(plan["paid_so_far"])


def test_a_week_of_arrivals_cancellations_and_overruns(tmp_path):
    random, size = np.random.default_rng(5), 13
    whole = Instance(
        *random.integers(3, 7, (2, size)),
        due=[24 * (max(job - 3, 0) // 2) + int(random.integers(8, 40)) for job in range(size)],
        weight=random.integers(1, 9, size),
        transport_lag=random.integers(3, size=size),
        distributor_name=random.choice(["North", "South"], size),
        start=START,
        time_unit="hours",
        shop=Shop(manufacturer_hours="06:00-16:00", distributor_hours="08:00-18:00", distributor_machines=2),
    )
    jobs = list(range(5))
    result = negsched.solve(part_of(whole, jobs), split="proportional", **TO_THE_END)
    paid, accounts = result.settlement.compensation, {each.name: each.payment for each in result.distributors}
    for day, form in enumerate(("xlsx", "csv", "json", "xlsx"), 1):
        now, plan = 24 * day + Fraction(day, 3), saved(result, tmp_path, form)
        rows = result.to_dict()["schedule"]
        if form == "json":
            plan = result.to_dict() | {"split": result.split}
            rows = plan["schedule"]
            overrun(rows, now + 1, np.random.default_rng(2))
        jobs = [*(jobs[:-1] if day % 2 else jobs), 3 + 2 * day, 4 + 2 * day]
        book = part_of(whole, jobs)
        result = negsched.replan(
            book, plan, now=START + timedelta(hours=float(now)), freeze="1h", **TO_THE_END
        )
        referee = Referee(book, rows, now, 1)
        assert (result.exact_costs.total, result.split) == (referee.optimum(), "proportional")
        for row, (side, firm) in (
            (row, each) for row in result.to_dict()["schedule"] for each in enumerate(FIRMS)
        ):
            assert slot(row, firm) == referee.kept[side].get(book.job.index(row["job"]), slot(row, firm))
        paid += result.settlement.compensation
        accounts = {each.name: accounts.get(each.name, 0) + each.payment for each in result.distributors}
        assert result.paid_so_far == pytest.approx(float(paid))
        assert result.to_dict()["paid_so_far_by"] == pytest.approx(accounts)
        finding = negsched.check(book, saved(result, tmp_path, form, "checked"))
        assert (finding.violations, finding.saving) == ([], result.saving)
    assert paid > 0
