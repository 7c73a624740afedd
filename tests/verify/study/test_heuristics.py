from functools import partial

import numpy as np
import pytest

from negsched import InputError, Instance
from negsched.model.problem import Plan
from negsched.verify import gap_study
from negsched.verify.study.heuristic_call import InvalidPlanError, checked_costs, run_heuristic
from negsched.verify.study.methods import parse_methods
from negsched.verify.study.task import StopRule
from tests.verify.study.support import HEURISTICS

TWO_JOBS = Instance([1, 2], [3, 1], [7, 4])


@pytest.mark.parametrize(
    ("returned", "cost"),
    [
        (([0, 1], [1, 0]), 4),
        ([["J1", "J2"], ("J2", "J1")], 4),
        (np.array([[0.0, 1.0], [1.0, 0.0]]), 4),
        ({"manufacturer_order": range(2), "distributor_order": reversed(range(2))}, 4),
        (Plan(np.array([0, 1]), np.array([1, 0])), 4),
        ([1, 0], 5),
        (iter(["J1", "J2"]), 5),
    ],
)
def test_a_plan_may_come_in_many_forms(returned, cost):
    assert checked_costs(TWO_JOBS, returned).total == cost


@pytest.mark.parametrize(
    ("returned", "cause"),
    [
        ([0], "J2 is missing"),
        (([0, 1], [1, 1]), "J2 appears 2 times at the distributor"),
        ([1, 2], "number from 0 to 1"),
        ([0, -1], "number from 0 to 1"),
        ([0, float("nan")], "number from 0 to 1"),
        ([0, 0.5], "not a whole number"),
        ([False, True], "neither"),
        (["J1", "J3"], "'J3' is neither"),
        ({"manufacturer_order": [0, 1], "distributor_order": None}, "None is not"),
        (4, "not one order"),
        ({0, 1}, "not one order"),
        ({"order": [0, 1]}, "needs the keys"),
    ],
)
def test_an_invalid_plan_is_named(returned, cause):
    with pytest.raises(InvalidPlanError, match=cause):
        checked_costs(TWO_JOBS, returned)


def test_a_heuristic_cannot_make_its_book_easier():
    def cheat(instance):
        instance.due = (99, 99)
        return [0, 1]

    assert run_heuristic(cheat, TWO_JOBS, 0, StopRule()).distributor_cost == "1"


def test_a_generator_is_stopped_and_its_best_plan_counts():
    def endless(instance, **options):
        assert (options["seed"], options["iterations"]) == (7, 3)
        yield [0, 1]
        yield [0, 1], [1, 0]
        while True:
            yield [1, 0]

    record = run_heuristic(endless, TWO_JOBS, 7, StopRule(iterations=3))
    assert [cost for _, cost in record.history] == [5, 4]
    assert (record.manufacturer_cost, record.distributor_cost) == ("4", "0")


def test_each_kind_of_failure_is_recorded_and_the_rest_go_on():
    causes = {
        "raises": "ValueError: no luck (heuristics.py, line",
        "exits": "SystemExit",
        "dies": "killed by SIGKILL",
        "repeats_a_job": "invalid plan: job J2 is missing",
    }
    methods = {name: f"{HEURISTICS}:{name}" for name in [*causes, "gives_up"]}
    methods["closure"] = partial(lambda instance, order: order, order=([0, 1], [1, 0]))
    study = gap_study(TWO_JOBS, methods, runs=2, iterations=1, workers=2)
    for row in study.rows:
        if row.method in causes:
            assert (row.status, row.cost) == ("failed", None)
            assert causes[row.method] in row.error
    assert [(row.status, row.cost) for row in study.rows[8:]] == [("infeasible", None)] * 2 + [("ok", 4)] * 2


def test_a_heuristic_that_hangs_is_killed():
    (row,) = gap_study(TWO_JOBS, f"{HEURISTICS}:hangs", iterations=1, timeout=0.3).rows
    assert row.status == "failed"
    assert row.error.startswith("timed out")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("nowhere:f", "No module named 'nowhere'"),
        (f"{HEURISTICS}:absent", "no attribute 'absent'"),
        (f"{HEURISTICS}:needs_more", "'temperature'; a heuristic takes the instance"),
        (f"{HEURISTICS}:gives_up+colour=3", "unexpected keyword argument 'colour'"),
        (f"{HEURISTICS}:gives_up+colour", "NAME=VALUE"),
        (f"{HEURISTICS}:gives_up+seed=3", "the study's to give"),
        ("a b:c", "module:function"),
        ("absent.py:f", "there is no file"),
    ],
)
def test_a_heuristic_that_cannot_load_is_refused_at_once(name, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        gap_study(TWO_JOBS, name, journal=tmp_path / "journal")
    assert not list(tmp_path.iterdir())


def test_parameters_follow_a_heuristics_name():
    name = f"{HEURISTICS}:needs_more+temperature=1e+3+Moves=swap+order=[1,0]+hot-start=true+file=a:b"
    first, second = parse_methods(f"{name},search", StopRule())
    assert (first.label, second.label) == (name, "search")
    assert first.settings == {
        "temperature": 1000,
        "Moves": "swap",
        "order": [1, 0],
        "hot_start": True,
        "file": "a:b",
    }
