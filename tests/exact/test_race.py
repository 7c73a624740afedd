import json
from importlib.util import find_spec

import pytest

import negsched
from benchmarks import race
from benchmarks.race_figures import figures
from benchmarks.race_records import Claim, Record, Standing, checked, standing
from negsched.model.numbers import plain
from negsched.verify.enumeration import optimal_cost
from tests.books import small_book

TWO_JOBS = negsched.Instance([1, 2], [3, 1], [7, 4])


def installed(rival):
    if not all(map(find_spec, race._PACKAGES[rival])):
        pytest.skip("the race group is not installed")


@pytest.mark.parametrize("rival", race.CONTESTANTS[1:])
def test_a_rivals_model_has_our_optimum(rival):
    installed(rival)
    books = [small_book(seed, 4, shape) for seed, shape in enumerate(["plain", "ties", "decimals", "rates"])]
    families = ["money"] if rival == "didppy" else ["shifts", "arrivals", "fleet", "network"]
    for instance in (*books, *(negsched.generate(family, 4, 1) for family in families)):
        optimum = plain(optimal_cost(instance))
        assert race.compete(rival, instance, [600.0], 1).standings == [(optimum, optimum)], instance


@pytest.mark.parametrize(
    ("rival", "family", "jobs", "why"),
    [
        ("pyjobshop", "contracts", 4, "fixed penalties"),
        ("didppy", "shifts", 4, "the paper's model"),
        ("cpoptimizer", "tight", 200, "free edition"),
    ],
)
def test_a_rival_does_not_enter_for_a_book_that_it_cannot_take(rival, family, jobs, why):
    installed(rival)
    record = race.compete(rival, negsched.generate(family, jobs, 1), [600.0], 1)
    assert record.standings == []
    assert why in record.refusal


def test_a_rival_cannot_idle_beyond_the_real_hours():
    installed("pyjobshop")
    from benchmarks.race_pyjobshop_model import problem_data

    problem = negsched.generate("shifts", 4, 1).problem
    for task, stage in zip(problem_data(problem)[0].tasks, problem.stages, strict=False):
        assert task.latest_end < stage.stretches[-1, 0]


def test_means_are_compared_only_over_the_same_books():
    def entries(ours, theirs):
        standings = {"negsched": [Standing(*ours)], "didppy": [Standing(*theirs)] if theirs else []}
        return {
            name: Record("1.0", "a machine", 2, [1], each, [], None if each else "too large")
            for name, each in standings.items()
        }

    text = figures(
        {
            "fleet_20": entries((110, 90), (100, 50)),
            "fleet_50": entries((100, 100), (None, 0)),
            "fleet_200": entries((100, 1), None),
        }
    )
    assert "| didppy | 1 s | 2 | 0 / 1 | 1.1000 / 1.0000 | 0.9500 / 0.2500 | 1 / 0 |" in text
    assert "| didppy | too large | fleet_200 |" in text


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        (Claim(0, 4, starts=([0, 1], [4, 2])), "failed its check"),
        (Claim(0, 3, starts=([0, 1], [4, 3])), "costs 4"),
    ],
)
def test_a_false_claim_stops_the_race(claim, message):
    with pytest.raises(negsched.NegschedError, match=message):
        checked(TWO_JOBS, [claim])


def test_a_standing_counts_only_what_came_in_time():
    claims = [Claim(2, 5, starts=([0, 1], [1, 4])), Claim(3, bound=4), Claim(20, 4, starts=([0, 1], [4, 3]))]
    assert [standing(TWO_JOBS, claims, limit) for limit in (1, 10, 60)] == [(None, 0), (5, 4), (4, 4)]


@pytest.mark.parametrize(
    ("theirs", "verdict"),
    [((6100, 6000), "| met |"), ((None, 0), "| met |"), ((6099, 10), "missed"), ((7000, 6001), "missed")],
)
def test_the_target_needs_both_cost_and_bound(theirs, verdict):
    def record(*standings):
        return Record("1.0", "a machine", 2, [1, 60], [Standing(*each) for each in standings], [])

    entries = {"negsched": record((6100, 6000), (6048, 6048)), "didppy": record((None, 0), theirs)}
    assert verdict in figures({"tight_10": entries})


def test_a_race_resumes_and_reruns_one_side(tmp_path, monkeypatch, capsys):
    runs = []

    def compete(name, instance, limits, workers):
        runs.append(name)
        return Record(name, "a machine", workers, limits, [Standing(6048, 6000)] * len(limits), [(0.5, 6048)])

    monkeypatch.setattr(race, "compete", compete)
    command = ["--books", "tight_10", "--folder", str(tmp_path)]
    assert [race.main(command + more) for more in ([], [], ["--rerun", "negsched"])] == [0, 0, 0]
    assert runs == [*race.CONTESTANTS, "negsched"]
    assert (tmp_path / race.CHART.name).read_bytes().startswith(b"\x89PNG")
    assert race.main([*command, "--limits", "2"]) == 2
    assert "other limits" in capsys.readouterr().err


def test_reads_a_record_of_format_1(tmp_path):
    saved = {"version": "didppy 0.11.1", "machine": "x86_64", "workers": 2, "limits": [1.0], "trace": []}
    path = tmp_path / "record.json"
    path.write_text(json.dumps(saved | {"format": 1, "standings": [[7, 7]]}))
    assert Record.load(path).standings[0].proved
    path.write_text(json.dumps(saved | {"format": 2}))
    with pytest.raises(negsched.NegschedError, match="format"):
        Record.load(path)
