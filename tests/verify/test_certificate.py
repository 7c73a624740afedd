"""Certificates: the checker against the definition and the solver, then the command and `check`."""

import json
import random
import shutil
import subprocess
import sys
from copy import deepcopy
from fractions import Fraction
from functools import cache, reduce
from operator import getitem
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import negsched
from negsched.cli import main
from negsched.files.certificate import certificate_document, firm_row
from negsched.verify import certificate as checker
from negsched.verify.enumeration import optimal_cost
from tests.books import small_book
from tests.shops import mixed_book, mixed_books

SAMPLE = Path(__file__).with_name("certificate_format_1.json")
"""Never regenerate it: a new format gets a new sample."""
END = 100


def sample_book(**changes):
    columns = {"release_time": [0, 1, 0], "penalty_cap": [None, 9, None], "distributor_name": ["N", "N", "S"]}
    times = {"manufacturer_time": [3, 1.5, 6], "distributor_time": [2, 4, 1], "due": [5, 6, 9]}
    return negsched.Instance(**times | columns | {"weight": [4, 1, 2], "job": ["A", "B", "C"]} | changes)


def certified(book, **options):
    return negsched.solve(book, certificate=True, workers=1, **{"time_limit": None} | options)


def random_firm(draw):
    hours = sorted(draw.sample(range(30), draw.choice([1, 3, 7, 11])))
    times = [0, *sorted(draw.sample(range(1, 40), draw.choice([1, 3, 9])))]
    steps = [[time, draw.choice([0, 1, 2, 9, 30]) * (time < times[-1])] for time in times]
    return draw.random() < 0.6, hours, steps


def every_slot(pauses, hours, steps, work):
    ticks = [time for time in range(END) if sum(edge <= time for edge in hours) % 2]
    price = {time: next(price for since, price in reversed(steps) if since <= time) for time in ticks}
    for first, start in enumerate(ticks[:-9]):
        used = ticks[first : first + work]
        end = used[-1] + 1 if work else start
        if pauses or end - start == work:
            yield start, end, sum(map(price.get, used))


@given(st.integers(0, 2**32).map(random.Random))
@settings(max_examples=400)
def test_the_corners_give_what_every_pair_of_slots_gives(draw):
    make, ship, lag, holding, weight = (draw.choice([0, 1, 1, 2, 3, 7]) for _ in range(5))
    release, due, fixed = draw.randint(-5, 20), draw.randint(-3, 45), draw.choice([0, 5, 90])
    job = checker.Job(1, make, ship, release, lag, due, holding, weight, fixed, draw.choice([None, 4, 99]))
    maker, shipper = random_firm(draw), random_firm(draw)
    making, shipping = list(every_slot(*maker, make)), list(every_slot(*shipper, ship))
    latest = None
    if maker[0] and draw.random() < 0.5:
        latest = sum(begun < release for begun, _, _ in making) + draw.randrange(9)
    least = min(
        2 * holding * (made - release) + rent + 2 * job.shipping_cost(end) + other_rent
        for begun, made, rent in making[: None if latest is None else latest + 1]
        if release <= begun < 60
        for start, end, other_rent in shipping
        if start >= made + lag
    )
    firms = checker.PricedTime(1, *maker), checker.PricedTime(1, *shipper)
    assert checker.cheapest_purchase(job, *firms, 2, latest) == least


@given(mixed_books(1, 5) | st.builds(small_book, st.integers(0, 999), st.integers(1, 5)))
@settings(max_examples=15)
def test_any_book_gets_a_certificate_that_holds_and_is_true(book):
    result = certified(book)
    certificate = json.loads(json.dumps(result.certificate))
    proven = checker.proven_bound(certificate)
    assert certificate["lower_bound"] <= result.lower_bound
    assert proven <= optimal_cost(book)
    if not book.problem.classic and book.problem.stages[0].pauses:  # elsewhere the checker knows more
        assert certificate["lower_bound"] == pytest.approx(proven, rel=1e-13)
    found = negsched.check(book, certificate)
    assert (found.violations, found.lower_bound) == ([], certificate["lower_bound"])


@given(mixed_books(1, 5), st.integers(0, 2**32).map(random.Random))
@settings(max_examples=60)
def test_no_prices_prove_more_than_the_optimum(book, draw):
    """Prices that fall steeply tempt jobs to start later than `latest_starts`."""
    firms = [
        firm_row(book, at, book.tick, each.stretches.size - 1) for at, each in enumerate(book.problem.stages)
    ]
    prices = [[[0, draw.randrange(20)], [draw.randrange(1, 40), 0]] for _ in firms]
    assert checker.proven_bound(certificate_document(book, firms, 1, prices, 0)) <= optimal_cost(book)


@pytest.mark.parametrize(
    ("family", "method"), [("loose", "auto"), ("tight", "cce"), ("everything", "search")]
)
def test_it_is_good_whatever_the_method_needed(family, method):
    result = certified(negsched.generate(family, 12, seed=3), method=method, iterations=0)
    best = negsched.solve(result.instance, time_limit=None, workers=1).cost
    assert 0.9 * best < result.certificate["lower_bound"] <= result.lower_bound


def test_the_end_of_the_solvers_hours_costs_it_little():
    result = certified(negsched.generate("shifts", 20, seed=2), iterations=3)
    assert result.certificate["lower_bound"] > 0.97 * result.lower_bound


def test_a_solve_that_is_interrupted_at_once_still_has_one():
    def interrupt(_):
        raise KeyboardInterrupt

    result = certified(negsched.generate("tight", 300), progress=interrupt)
    assert result.interrupted and negsched.check(result.instance, result.certificate).lower_bound > 0


def test_a_claim_in_thirds_is_rounded_down():
    book = negsched.Instance([2], [0], [9], manufacturer_rate=Fraction(1, 3))
    certificate = certified(book).certificate
    assert certificate["lower_bound"] == 0.666666666666666
    assert negsched.check(book.with_rates(1), certificate)


@cache
def sample():
    return json.loads(SAMPLE.read_text())


def edited(path, value):
    *way, last = (int(key) if key.lstrip("-").isdigit() else key for key in path.split("/"))
    certificate = deepcopy(sample())
    reduce(getitem, way, certificate)[last] = value
    return certificate


def test_the_checker_runs_alone_on_bare_python(tmp_path):
    shutil.copy(checker.__file__, tmp_path)
    (tmp_path / "raised.json").write_text(json.dumps(edited("lower_bound", sample()["lower_bound"] + 1e-9)))
    for path, status in ((SAMPLE, 0), ("raised.json", 1), ("absent.json", 1)):
        run = subprocess.run(
            [sys.executable, "-I", "-S", "certificate.py", path], cwd=tmp_path, capture_output=True, text=True
        )
        assert (run.returncode, "Traceback" in run.stderr) == (status, False)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        *(("lower_bound", value) for value in (10**400, float("nan"), "1", True, None)),
        ("multipliers/scale", 0),
        ("multipliers/scale", -1),
        ("multipliers/prices", [[[0, 0]]] * 3),
        ("multipliers/prices", []),
        ("multipliers/prices/1", [[0, -(10**12)], [999, 0]]),
        ("multipliers/prices/1", [[0, 10**12]]),
        ("multipliers/prices/1", [[0, 1], [9, 1], [5, 0]]),
        ("multipliers/prices/1", [[0, 0.5], [9, 0]]),
        ("multipliers/prices/1", []),
        ("multipliers", None),
        ("problem/cost_unit", [1, 0]),
        ("problem/firms/0/machines", 0),
        ("problem/firms/0/machines", 2),
        ("problem/firms/0/pauses", "no"),
        ("problem/firms/0/hours", [0, 16]),
        ("problem/firms/0/hours", []),
        ("problem/jobs/0/distributor", 0),
        ("problem/jobs/0/distributor", -1),
        ("problem/jobs/0/weight", -1),
        ("problem/jobs/0/due", 10.5),
        ("problem/jobs/0/due", float("inf")),
        ("problem/jobs/0/holding_cost", 0),
        ("problem/jobs/0", {}),
        ("problem", []),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_tampered_certificate_fails_both_checks(tmp_path, path, value):
    (file := tmp_path / "edited.json").write_text(json.dumps(edited(path, value)))
    assert checker.main([str(file)]) == 1
    found = negsched.check(sample_book(), file)
    assert (found.valid, found.lower_bound) == (False, None)


@pytest.mark.parametrize(
    "text", ["", "[]", "{}", "7", "[" * 10**5, '{"lower_bound": 1e99999999999999999999}'], ids=len
)
def test_what_is_no_certificate_fails(tmp_path, text):
    (tmp_path / "file").write_text(text)
    assert checker.main([str(tmp_path / "file")]) == 1


def test_format_1_stays_readable_and_a_later_one_is_refused():
    found = negsched.check(sample_book(), SAMPLE)
    assert found.lower_bound == sample()["lower_bound"] <= optimal_cost(found.instance)
    assert certified(found.instance).certificate["problem"]["jobs"] == sample()["problem"]["jobs"]
    assert "only format 1" in checker.fault(edited("format", 2))
    with pytest.raises(negsched.InputError, match="upgrade"):
        negsched.check(sample_book(), edited("format", 2))


@pytest.mark.parametrize(
    ("changes", "violation"),
    [
        ({"due": [5, 6.25, 9]}, "job B: due is 6.25 here, but 6 in the certificate"),
        ({"penalty_cap": None}, "job B: penalty_cap times the rate is none here, but 9 in the certificate"),
        ({"job": ["A", "B", "D"]}, "job C is not in the order book"),
        ({"distributor_name": ["N", "S", "S"]}, "job B has another distributor in the certificate"),
        ({"distributor_name": None}, "the order book has 2 firms, but the certificate has 3"),
        ({"shop": negsched.Shop(distributor_machines=2)}, "distributor N: machines is 2 here, but 1 in the"),
    ],
)
def test_check_names_what_differs_in_another_book(changes, violation):
    assert negsched.check(sample_book(**changes), SAMPLE).violations[0].startswith(violation)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("problem/jobs", [*sample()["problem"]["jobs"]] * 2),
        ("problem/jobs/0/weight", 99),
        ("problem/cost_unit", [9, 1]),
        ("problem/firms/0/hours/0", 3),
        ("problem/firms/0/pauses", False),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_true_bound_of_a_harder_problem_is_not_for_this_book(path, value):
    certificate = edited(path, value) | {"lower_bound": 0}
    assert checker.fault(certificate) is None
    assert not negsched.check(sample_book(), certificate)


def test_the_command_saves_one_that_check_takes_with_its_settings(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("orders.csv").write_text("job,Bench,distributor_time,due\nA,9,1,4\nB,2,3,5\n")
    shop = ["--start", "2027-01-04T06:00", "--time-unit", "hours", "--manufacturer-hours", "06:00-14:00"]
    shop += ["--column", "manufacturer_time=Bench"]
    assert main(["solve", "orders.csv", *shop, "--distributor-rate", "2", "--certificate", "c.json"]) == 0
    assert "It proves a lower bound of 77, and covers the Lagrangian bound" in capsys.readouterr().err
    assert main(["check", "orders.csv", "c.json"]) == 0
    assert "costs less than 77." in capsys.readouterr().out
    for flags in (
        ["--distributor-rate", "1"],
        ["--start", "2027-01-04T07:00"],
        ["--manufacturer-hours", "24/7"],
    ):
        assert main(["check", "orders.csv", "c.json", *flags]) == 1
    for refused, cause in {
        "check orders.csv c.json --retime": "needs a plan",
        "check orders.csv c.json -o plan.csv": "needs a plan",
        "solve orders.csv --column manufacturer_time=2 --initial c.json": "a certificate, not a plan",
        "solve orders.csv --certificate orders.csv": "never overwritten",
        "solve orders.csv --certificate p.json -o ./p.json": "both the plan and the certificate",
    }.items():
        assert main(refused.split()) == 2
        assert cause in capsys.readouterr().err


def test_the_library_saves_one_too(tmp_path):
    book = mixed_book(1, 4)
    result = negsched.solve(book, certificate=tmp_path / "c.json")
    assert json.loads((tmp_path / "c.json").read_text()) == result.certificate
    assert negsched.solve(book).certificate is None
    with pytest.raises(negsched.InputError, match="True or a path"):
        negsched.solve(book, certificate=3)
