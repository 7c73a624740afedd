import json
import sys

import numpy as np
import pytest

from negsched import InputError, Instance
from negsched.cli import main
from negsched.exact.smith import best_order
from negsched.heuristic.paper.dds import trace
from negsched.verify import check_theorem1, check_theorem3, check_theorem4, check_theorem5
from negsched.verify.theorems import referees
from negsched.verify.theorems.cases import KINDS, draw
from tests.heuristic.paper.test_scoring import best_by_enumeration, ends, on_time, printed_dds


def verify(capsys, line, status=0):
    assert main(["verify", *line.split()]) == status
    printed = capsys.readouterr()
    return json.loads(printed.out) if "--json" in line else printed.out + printed.err


@pytest.mark.parametrize("kind", KINDS)
def test_drawn_cases_are_feasible_and_enumeration_finds_their_optimum(kind):
    for case in draw(60, [1, 2, 5, 6], kind, seed=0):
        expected = best_by_enumeration(case.times.tolist(), case.deadlines.tolist())
        assert expected is not None
        assert case.cost(referees.enumerated_order(case.times, case.deadlines)) == case.cost(expected)


def test_theorem4_is_refuted_and_all_four_referees_agree(capsys):
    finding = verify(capsys, "theorem4 --cases 90 --jobs 1,5,9 --seed 1 --solver-cases 9 --json")
    assert (finding["verdict"], finding["cases"], finding["disagreements"]) == ("refuted", 90, [])
    assert finding["referees"] == {"smith": 90, "enumeration": 69, "cpsat": 27, "mip": 27}
    assert finding["failures"] == sum(row["failures"] for row in finding["sizes"]) > 0
    example = finding["counterexample"]
    times, deadlines = example["times"], example["deadlines"]
    assert example["dds_cost"] == sum(ends(times, printed_dds(times, deadlines)).values())
    assert example["optimal_cost"] == sum(ends(times, best_by_enumeration(times, deadlines)).values())
    assert example["confirmed_by"] == ["smith", "enumeration", "cpsat", "mip"]


def test_theorem4_figures_match_a_plain_count():
    excesses = []
    for case in draw(100, [6], "slack", seed=4):
        times, deadlines = case.times.tolist(), case.deadlines.tolist()
        excesses.append(
            case.cost(printed_dds(times, deadlines)) / case.cost(best_by_enumeration(times, deadlines)) - 1
        )
    (row,) = check_theorem4(100, 6, 4, kinds="slack", solver_cases=0).sizes
    assert row["failures"] == np.count_nonzero(excesses)
    assert (row["mean_excess"], row["max_excess"]) == pytest.approx((np.mean(excesses), max(excesses)))


@pytest.mark.parametrize("seed", range(6))
def test_a_large_failure_shrinks_to_three_short_jobs(seed):
    example = check_theorem4(1, 200, seed, solver_cases=0).counterexample
    assert (example["times"], example["deadlines"]) == ([3, 2, 1], [5, 6, 6])


def test_theorem4_holds_for_an_optimal_algorithm_and_for_two_jobs():
    for finding in (
        check_theorem4(200, algorithm=best_order, solver_cases=0),
        check_theorem4(200, 2, solver_cases=0),
    ):
        assert (finding.verdict, finding.failures, finding.counterexample) == ("holds", 0, None)


@pytest.mark.parametrize("check", [check_theorem3, check_theorem4])
@pytest.mark.parametrize(
    "wrong",
    [
        lambda times, deadlines: np.argsort(times),
        lambda times, deadlines: None,
        lambda times, deadlines: [0] * len(times),
        lambda times, deadlines: (
            order if on_time(times, deadlines, order := np.argsort(deadlines - times)) else None
        ),
    ],
    ids=["ignores deadlines", "gives up", "loses jobs", "least slack first"],
)
def test_wrong_sequencers_are_caught(check, wrong):
    finding = check(200, [4, 7], algorithm=wrong, solver_cases=0)
    assert finding.verdict == "refuted"
    assert len(finding.counterexample["times"]) <= 3


def test_a_counterexample_to_optimality_stays_feasible():
    finding = check_theorem4(50, 8, algorithm=lambda times, deadlines: np.argsort(deadlines), solver_cases=0)
    assert finding.counterexample["dds_cost"] > finding.counterexample["optimal_cost"]


def test_theorem3_holds_on_both_sides_of_the_edge():
    finding = check_theorem3(200, [3, 7], solver_cases=6)
    assert finding.verdict == "holds"
    assert finding.referees["cpsat"] == finding.referees["mip"] == 12
    assert all(30 < row["infeasible"] < 70 for row in finding.sizes)


def test_referees_that_disagree_exit_1(capsys, monkeypatch):
    monkeypatch.setattr(referees, "best_order", lambda times, deadlines: trace(times, deadlines).order)
    printed = verify(capsys, "theorem4 --times 3,2,1 --deadlines 5,6,7 --solver-cases 0", status=1)
    assert "disputed" in printed
    assert "Smith's rule 13, enumeration 11" in printed


def test_theorem5_holds_and_its_worst_case_is_quadratic():
    finding = check_theorem5(30, [50, 100])
    assert finding.verdict == "holds"
    assert [row["most_steps"] for row in finding.sizes] == [50 * 51 // 2, 100 * 101 // 2]
    assert finding.growth == pytest.approx(2, abs=0.05)


def test_theorem5_catches_a_dds_that_adds_up_the_times_at_every_step():
    finding = check_theorem5(10, [20, 40], algorithm=lambda *case: trace(*case).steps * len(case[0]))
    assert finding.verdict == "refuted"
    assert finding.growth > 2.9
    assert finding.counterexample["steps"] > finding.counterexample["limit"]


def test_theorem1_holds_where_there_are_deals():
    finding = check_theorem1(120)
    assert finding.verdict == "holds"
    assert sum(row["deals"] for row in finding.sizes) > 30


def cheapest(plans):
    return min(plans, key=sum)


@pytest.mark.parametrize(
    ("wrong", "fault"),
    [
        (lambda baseline, plans: (cheapest(plans), 0), "manufacturer is worse off"),
        (lambda baseline, plans: (baseline, 0), "costs the distributor less"),
        (
            lambda baseline, plans: (cheapest(plans), baseline[1] - cheapest(plans)[1]),
            "costs the distributor less",
        ),
        (lambda baseline, plans: (baseline, 1), "distributor is worse off"),
        (lambda baseline, plans: (baseline, -1), "negative"),
        (lambda baseline, plans: ((-1, 0), 0), "no plan"),
    ],
)
def test_wrong_settlements_are_caught(wrong, fault):
    finding = check_theorem1(20, 4, algorithm=wrong)
    assert finding.verdict == "refuted"
    assert fault in finding.counterexample["fault"]


def test_a_wrong_settlement_shrinks_to_one_job():
    finding = check_theorem1(1, 5, algorithm=lambda baseline, plans: (baseline, 1))
    assert len(finding.counterexample["due"]) == 1


def test_theorem1_on_a_book_worked_by_hand():
    # Alone: deliveries at 1 and 3, and J2 is 1 late. Swapped: deliveries at 2 and 3, and nothing is late.
    (row,) = check_theorem1(own=Instance([1, 2], [1, 1], [9, 3], [1, 5])).own_cases
    assert (row["baseline_distributor_cost"], row["compensation"], row["best_outlay"]) == (5, 1, 1)


def test_the_bare_command_prints_a_table_of_verdicts(capsys):
    lines = verify(capsys, "--cases 12 --jobs 30 --solver-cases 0").splitlines()
    verdicts = {line.split()[0]: line.split()[-3] for line in lines[2:6]}
    assert verdicts == {"1": "holds", "3": "holds", "4": "refuted", "5": "holds"}
    assert any("2 + 5 + 6" in line and "13" in line for line in lines)


@pytest.mark.parametrize(
    "content",
    [
        "case;Time;Deadline\na;0.3;0.5\na;0.2;0.6\nb;2;1\n\na;0.1;0.7\n",
        '[{"times": [0.3, 0.2, 0.1], "deadlines": [0.5, 0.6, 0.7]}, {"times": [2], "deadlines": [1]}]',
    ],
)
def test_own_cases_come_from_a_file_in_their_own_units(capsys, tmp_path, content):
    (tmp_path / "cases").write_text(content)
    finding = verify(capsys, f"theorem4 --file {tmp_path / 'cases'} --solver-cases 0 --json")
    assert (finding["cases"], finding["failures"]) == (2, 1)
    assert [(case["dds_cost"], case["optimal_cost"]) for case in finding["own_cases"]] == [
        (1.3, 1.1),
        (None, None),
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"time,deadline\n1,2\nx,3\n", "row 3, column time"),
        (b"time,deadline\n-1,2\n", "negative"),
        (b"time,deadline\n1\n", "row 2, column deadline"),
        (b"time,deadline\n", "no cases"),
        (b"", "must name the columns"),
        (b"\xff\xfe", "UTF-8"),
        (b"[1]", "needs the keys"),
        (b"{", "not valid JSON"),
        (b'{"times": 3, "deadlines": [1]}', "list of times"),
        (b'{"times": [1e30, 1], "deadlines": [1, 1]}', "overflow"),
    ],
)
def test_bad_files_are_refused_by_name(tmp_path, content, cause):
    (tmp_path / "mine").write_bytes(content)
    with pytest.raises(InputError, match=f"mine: .*{cause}"):
        check_theorem4(own=tmp_path / "mine")


@pytest.mark.parametrize(
    "line",
    [
        "theorem4 --cases 0",
        "theorem4 --jobs 0",
        "theorem4 --seed -1",
        "theorem4 --solver-cases -1",
        "theorem1 --jobs 8",
        "theorem1 --file instances/orders.csv",
        "theorem4 --file no-such-file",
        "theorem4 --times 1,2",
        "theorem4 --times 1,2 --deadlines 3",
        "theorem4 --times 1 --deadlines 3 --cases 5",
        "--times 1 --deadlines 3",
    ],
)
def test_bad_usage_exits_2(capsys, line):
    assert "negsched: " in verify(capsys, line, status=2)


def test_without_or_tools_the_other_referees_go_on_and_the_user_is_told(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ortools", None)
    assert main(["verify", "theorem3", "--cases", "2", "--jobs", "3", "--json"]) == 0
    screen = capsys.readouterr()
    assert "negsched: CP-SAT is left out as a referee, because OR-Tools is not installed" in screen.err
    assert json.loads(screen.out)["referees"] == {"smith": 2, "enumeration": 2, "cpsat": 0, "mip": 2}
