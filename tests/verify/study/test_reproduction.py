from dataclasses import replace
from statistics import fmean

import pytest

from benchmarks.refresh_reproduction import refresh
from negsched.cli import main
from negsched.report.study import paper_tables
from negsched.verify.reproduction import protocol
from negsched.verify.reproduction.claims import CLAIMS
from negsched.verify.reproduction.experiments import Experiments
from negsched.verify.reproduction.printed_tables import PRINTED
from negsched.verify.reproduction.protocol import FAMILIES, PRESETS, design
from negsched.verify.study.measure import measure
from negsched.verify.study.task import REFERENCE, Record
from tests.verify.study.support import ROOT, rows_of

QUICK = design(PRESETS["quick"])


def made_up_runs(outcome):
    """Give every run of the quick preset the record that `outcome(task, paper's deal)` returns."""
    records = {}
    for task in QUICK.tasks():
        deal = PRINTED[len(task.instance), 1]
        record = Record("ok", 1, "1", "1", "2") if task.key.method == REFERENCE else outcome(task, deal)
        costs = {
            "manufacturer_cost": deal.baseline_manufacturer,
            "distributor_cost": deal.baseline_distributor,
        }
        records[task.key] = replace(record, baseline=costs | {"cost": deal.baseline_best, "lower_bound": 2})
    return Experiments(measure(QUICK, records), "printed")


def ended_at(manufacturer, distributor):
    curve = [(0, 10**7), (1, manufacturer + distributor)]
    return Record("ok", 1, str(manufacturer), str(distributor), history=curve, generations=curve)


def as_the_paper_says(task, deal):
    settings, jobs = task.method.settings, len(task.instance)
    extra = {"cce": 0, "gga": 0.1, "pso": 0.3, "aco": 1}[task.method.name] * deal.best
    extra += 1000 * (settings.get("xi", 1) - 1) + jobs * (not settings.get("merge_split", True))
    return ended_at(deal.manufacturer, deal.distributor + round(extra))


def the_other_way_round(task, deal):
    usual = int(as_the_paper_says(task, deal).distributor_cost)
    return ended_at(deal.baseline_manufacturer, 3 * deal.baseline_best - usual)


def verdicts(runs):
    return [claim.judge(runs).verdict for claim in CLAIMS]


def test_the_copied_tables_give_the_papers_own_summary():
    savings = [100 * deal.improvement for deal in PRINTED.values()]
    assert (len(savings), round(min(savings), 2), round(max(savings), 2)) == (21, 6.62, 25.07)
    assert round(fmean(savings), 2) == 17.41


def test_every_verdict_follows_the_numbers():
    assert set(verdicts(made_up_runs(as_the_paper_says))) == {"held"}
    # The first claim is about the baseline, which is the paper's own in both.
    assert set(verdicts(made_up_runs(the_other_way_round))[1:]) == {"did not hold"}
    assert set(verdicts(made_up_runs(lambda *_: Record.failure("crashed")))) == {"not tested"}


def test_the_size_of_the_baseline_is_judged(monkeypatch):
    runs = made_up_runs(as_the_paper_says)
    for key, deal in list(PRINTED.items()):
        monkeypatch.setitem(PRINTED, key, deal._replace(baseline_distributor=deal.baseline_distributor / 5))
    assert CLAIMS[0].judge(runs) == (False, "5.00 times the paper's")


def test_infeasible_proposals_are_reported_as_such():
    def cce_finds_nothing(task, deal):
        return Record("infeasible", 1) if task.method.name == "cce" else as_the_paper_says(task, deal)

    runs = made_up_runs(cce_finds_nothing)
    held = [claim.statement for claim in CLAIMS[1:] if claim.judge(runs).held]
    assert held == ["GGA beats PSO and ACO"]
    assert paper_tables.table_1(runs).rows[0][1:6] == ["0/2", "–", "20,555", "infeasible", "infeasible"]


@pytest.mark.parametrize(("preset", "most"), [("quick", 180), ("full", 3600)])
@pytest.mark.parametrize("cores", [1, 2])
def test_the_time_limits_add_up_to_less_than_the_promise(preset, most, cores):
    tasks = design(PRESETS[preset], cores=cores).tasks()
    assert sum(task.method.stop.time_limit for task in tasks) / cores <= 0.85 * most


def test_the_full_preset_is_the_papers_protocol():
    keys = [key for key in design(PRESETS["full"]).keys if key.method == "cce-published"]
    assert len(keys) == len(FAMILIES) * 7 * 3 * 10


def test_the_command_fills_its_folder_and_the_docs_page_follows(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(PRESETS, "quick", protocol.Preset("quick", 2, 1, 1, 1, 1, (40,), sizes=(40,)))
    folder = tmp_path / "new" / "folder"
    assert main(["reproduce", "-o", str(folder)]) == 0
    assert "The paper's claim" in capsys.readouterr().out
    assert {row["instance"] for row in rows_of(folder / "runs.csv")} == {"printed_40_1", "cumulative_40_1"}
    report = (folder / "report.html").read_text("utf-8")
    assert report.count("<svg") == 5
    assert all(f"Table {number} on the {family} family" in report for number in (1, 2) for family in FAMILIES)
    assert "27,418" in report, "the paper's figure stands beside ours"

    page = tmp_path / "reproduction.md"
    page.write_bytes((ROOT / "docs/reproduction.md").read_bytes())
    refresh(folder, page)
    assert "made 40 runs on 2 books" in page.read_text("utf-8")
    assert (tmp_path / "images/reproduction-figure-6.png").read_bytes().startswith(b"\x89PNG")
