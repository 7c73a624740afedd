"""The front door: stop rules, settlement, seeds and refusals."""

import _thread
import csv
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest

import negsched
from negsched import InputError, Instance, NegschedError
from negsched.checking.checker import check_result
from negsched.model.incumbent import Incumbent
from negsched.model.problem import Plan

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"
SIX_JOBS = Instance(
    [6, 1.5, 4, 2.25, 8, 3], [2, 5, 1.5, 4, 2.5, 3.5], [10, 26, 16, 28, 19, 14], [3, 1, 2, 1, 3, 2]
)
solve = partial(negsched.solve, time_limit=None)  # so that the clock ends no run
KNOWN = list(csv.DictReader((BENCHMARKS / "values.csv").read_text().splitlines()))


def test_the_settlement_of_six_jobs():
    result = solve(SIX_JOBS)
    assert (result.status, result.cost, result.saving, result.gap) == ("optimal", 100.25, 15, 0)
    assert (result.baseline.manufacturer_cost, result.baseline.distributor_cost) == (64.25, 51)
    assert result.compensation == result.manufacturer_cost - 64.25


def test_a_share_of_the_saving_is_added_to_the_compensation():
    result = solve(SIX_JOBS, share=0.4)
    assert result.saving == 15
    assert result.compensation == result.manufacturer_cost - 64.25 + 6


def test_without_a_saving_the_baseline_stands():
    result = solve(Instance([2, 1, 1], [1, 1, 1], [50, 50, 50]), share=0.5)
    assert (result.deal, result.saving, result.compensation) == (False, 0, 0)
    assert result.schedule == result.baseline.schedule
    assert [row.manufacturer_start for row in result.schedule] == [2, 0, 1]


def test_decimals_are_exact():
    result = solve(Instance([0.1, 0.2], [0.1, 0.1], [0.3, 0.3]), manufacturer_rate="0.7")
    assert result.exact_costs.total == Fraction(38, 100)
    assert result.cost == 0.38


@pytest.mark.parametrize(
    "row", [row for row in KNOWN if int(row["jobs"]) <= 20], ids=lambda row: row["instance"]
)
def test_small_benchmarks_are_proved(row):
    result = solve(negsched.read(BENCHMARKS / "books" / f"{row['instance']}.csv"))
    assert result.cost == result.lower_bound == int(row["best_known"])
    assert result.baseline.cost == result.baseline.lower_bound == int(row["baseline_best_known"])


@pytest.mark.parametrize(
    "row", [row for row in KNOWN if row["jobs"] in ("40", "100")], ids=lambda row: row["instance"]
)
def test_bounds_stay_below_known_costs(row):
    book = negsched.read(BENCHMARKS / "books" / f"{row['instance']}.csv")
    result = solve(book, iterations=12, workers=2)
    assert int(row["lower_bound"]) <= result.cost <= 1.02 * int(row["best_known"])
    assert 0.97 * int(row["best_known"]) <= result.lower_bound <= int(row["best_known"])
    assert result.baseline.lower_bound <= int(row["baseline_best_known"])


@pytest.mark.parametrize("method", ["auto", "search", "exact"])
def test_one_seed_gives_one_answer(method):
    book = negsched.generate("tight", 70, 1)

    def answer(seed):
        result = solve(book, method=method, iterations=6, seed=seed, workers=3)
        return result.schedule, result.lower_bound, result.baseline.schedule

    assert answer(1) == answer(1)


def test_another_seed_gives_another_search():
    book = negsched.generate("tight", 400, 1)
    assert solve(book, iterations=3, seed=1).cost != solve(book, iterations=3, seed=2).cost


def test_the_stall_rule_ends_a_solve_without_a_time_limit():
    result = solve(negsched.generate("tight", 80, 1), stall=2)
    assert result.deal and not result.interrupted


def test_no_time_at_all_still_gives_a_checked_plan():
    result = solve(negsched.generate("tight", 500, 1), time_limit=0)
    assert len(result.schedule) == 500
    assert 0 < result.lower_bound < result.cost


def test_ctrl_c_returns_the_best_plan_so_far():
    book = negsched.generate("tight", 300, 1)
    first = solve(book, time_limit=0).cost

    def interrupt_once_improved(milestone):
        if milestone.cost < 0.9 * first:
            _thread.interrupt_main()

    result = solve(book, time_limit=120, progress=interrupt_once_improved)
    assert result.interrupted
    assert result.cost < 0.9 * first


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "magic"}, "unknown method"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"workers": 0}, "workers"),
        ({"seed": -1}, "seed"),
        ({"share": 1.5}, "share"),
        ({"manufacturer_rate": -1}, "negative"),
        ({"distributor_rate": 10**30}, "64 bits"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(SIX_JOBS, **options)


def test_the_checker_stops_a_wrong_result():
    result = solve(SIX_JOBS)
    result.timetable.distributor_start[:] = 0
    with pytest.raises(NegschedError, match="overlap at the distributor"):
        check_result(result)


def test_a_bound_above_a_real_plan_is_a_fault():
    order = SIX_JOBS.problem.shortest_first()
    incumbent = Incumbent(SIX_JOBS.problem, Plan(order, order))
    with pytest.raises(NegschedError, match="exceeds the cost"):
        incumbent.raise_bound(incumbent.cost + 1)
