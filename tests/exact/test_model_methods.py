"""cpsat and mip as users meet them."""

import json
import subprocess
import sys
from fractions import Fraction

import pytest

import negsched
from negsched.cli import main
from negsched.runtime.child import Child
from negsched.solving import models
from negsched.verify.enumeration import optimal_baseline_cost, optimal_cost
from tests.books import small_book

BOTH = pytest.mark.parametrize("method", ["cpsat", "mip"])


@pytest.mark.parametrize("imported", ["ortools.sat.python.cp_model", "highspy"])
def test_both_methods_run_whichever_solver_the_user_has_imported(imported):
    """The script has no `__main__` guard, and takes the methods in the order that would clash first."""
    methods = ["cpsat", "mip"] if imported == "highspy" else ["mip", "cpsat"]
    script = f"""
import sys, {imported}, negsched
for method in {methods}:
    book = negsched.Instance([1, 2, 2], [3, 1, 4], [5, 4, 6])
    result = negsched.solve(book, method=method, time_limit=None)
    print(result.status, result.cost)
print(sum(name in sys.modules for name in ("ortools", "highspy", "pyomo")))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    cost = optimal_cost(negsched.Instance([1, 2, 2], [3, 1, 4], [5, 4, 6]))
    assert done.stdout.splitlines() == [f"optimal {cost}", f"optimal {cost}", "1"]


@BOTH
def test_a_limit_that_ends_while_the_model_is_built_leaves_a_plan_and_a_bound(method):
    result = negsched.solve(negsched.generate("tight", models.MAX_JOBS, 0), method=method, time_limit=0.3)
    assert 0 < result.lower_bound <= result.cost


@BOTH
def test_ctrl_c_keeps_the_solvers_bound(method):
    bounds = []

    def interrupt_once_the_bound_rises(milestone):
        bounds.append(milestone.lower_bound)
        if bounds[-1] > bounds[0]:
            raise KeyboardInterrupt

    instance = negsched.generate("tight", 16, 1)
    result = negsched.solve(instance, method=method, time_limit=None, progress=interrupt_once_the_bound_rises)
    assert result.interrupted
    assert bounds[-1] <= result.lower_bound <= result.cost


def test_the_searchs_bounds_are_not_passed_on(monkeypatch):
    monkeypatch.setattr(models, "improve", lambda incumbent, _: incumbent.raise_bound(incumbent.cost))
    instance = small_book(0)
    result = negsched.solve(instance, method="cpsat", time_limit=None)
    assert result.lower_bound == optimal_cost(instance) < result.history[0].cost


@BOTH
def test_a_large_book_is_refused_with_a_method_that_works(method):
    with pytest.raises(negsched.InputError, match=r"201 jobs are too many.*use method auto"):
        negsched.solve(negsched.generate("loose", 201, 0), method=method)


def test_cpsat_refuses_numbers_that_would_overflow_it():
    with pytest.raises(negsched.InputError, match=r"too many digits.*use method auto"):
        negsched.solve(negsched.Instance([2**58, 1], [1, 3], [5, 7]), method="cpsat")


@pytest.mark.parametrize(
    ("method", "solver", "message"),
    [
        ("mip", "simplexx", "knows no solver named 'simplexx'"),
        ("mip", 3, "a name"),
        ("cpsat", "glpk", "is for"),
    ],
)
def test_a_solver_that_cannot_be_used_is_refused(method, solver, message):
    with pytest.raises(negsched.InputError, match=message):
        negsched.solve(small_book(0), method=method, solver=solver)


@pytest.mark.parametrize(("method", "package"), [("cpsat", "ortools"), ("mip", "pyomo"), ("mip", "highspy")])
def test_a_missing_solver_is_named(monkeypatch, method, package):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(negsched.InputError, match=f"not installed; run: pip install {package}$"):
        negsched.solve(small_book(0), method=method)


@pytest.mark.parametrize("method", ["mip", "cce", "gga", "pso", "aco", None])
def test_what_only_knows_the_papers_model_refuses_a_shop_by_name(tmp_path, method):
    shop = negsched.Shop(distributor_machines=2)
    book = negsched.Instance(
        [1, 2], [3, 1], [7, 4], transport_lag=[0, 1], distributor_name=["A", "A"], shop=shop
    )
    with pytest.raises(negsched.InputError, match="cannot honour transport_lag, distributor_machines;"):
        negsched.solve(book, method=method) if method else negsched.export_model(book, tmp_path / "model.lp")


def objective(path):
    with Child("tests.runtime.far_side") as child:
        return child.call("read_and_solve", str(path))


@pytest.mark.parametrize("suffix", [".lp", ".MPS"])
def test_an_exported_model_has_the_cost_as_its_optimum(tmp_path, suffix):
    path = tmp_path / f"model{suffix.lower()}"
    for shape in ("decimals", "overdue"):
        instance = small_book(3, 4, shape).with_rates(Fraction(3, 2), 5)
        for baseline, optimum in ((False, optimal_cost), (True, optimal_baseline_cost)):
            negsched.export_model(instance, path.with_suffix(suffix), baseline=baseline)
            path.with_suffix(suffix).rename(path)
            assert objective(path) == pytest.approx(float(optimum(instance)))


def test_the_command_exports_with_its_rates_and_then_solves(tmp_path, capsys):
    orders, model = tmp_path / "orders.csv", tmp_path / "model.lp"
    orders.write_text("manufacturer_time,distributor_time,due\n1,3,5\n2,1,4\n2,4,6\n")
    command = ["solve", str(orders), "--method", "mip", "--json", "--distributor-rate", "2.5"]
    assert main([*command, "--solver", "appsi_highs", "--export-model", str(model)]) == 0
    assert objective(model) == pytest.approx(json.loads(capsys.readouterr().out)["cost"])
    assert main([*command, "--export-model", str(tmp_path / "model.txt")]) == 2
    assert "must end in .lp or .mps" in capsys.readouterr().err
