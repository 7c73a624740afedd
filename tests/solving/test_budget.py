"""`budget`: the cheapest plan whose compensation is at most so much."""

import json
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import negsched
from negsched import InputError, Instance
from negsched.cli import main
from negsched.model.settlement import Costs, settle
from negsched.solving import spending
from negsched.verify.enumeration import non_dominated
from tests.shops import mixed_books

BOOK = Instance([1, 2, 3, 4, 5], [3, 1, 2, 2, 1], [14, 12, 6, 6, 7], [1, 2, 9, 7, 8])
QUICK = {"time_limit": None, "iterations": 6, "workers": 1}


def cheapest_that_fits(book, result):
    before = result.baseline.exact_costs
    plans = [before, *(Costs(each[0], sum(each[1:])) for each in non_dominated(book))]
    return min(
        each.total for each in plans if settle(before, each, result.share).compensation <= result.budget
    )


@settings(max_examples=15, derandomize=True, deadline=None)
@given(
    mixed_books(3, 5),
    st.sampled_from([0, 1, "2.5", 6, 20]),
    st.sampled_from([0, 0, Fraction(1, 4), 1]),
    st.sampled_from(["own", "listed"]),
)
def test_small_books_agree_with_enumeration(book, budget, share, baseline):
    result = negsched.solve(book, budget=budget, share=share, baseline=baseline, **QUICK)
    assert result.settlement.compensation <= Fraction(budget)
    assert result.exact_costs.total <= cheapest_that_fits(book, result)
    if not share:
        assert (result.status, result.exact_costs.total) == ("optimal", cheapest_that_fits(book, result))
    assert negsched.check(book, result)


def test_the_dual_bound_is_valid_and_sees_the_budget(monkeypatch):
    book = negsched.generate("tight", 11, 1)
    free = negsched.solve(book, time_limit=None, workers=1)
    exact = negsched.solve(book, budget=free.compensation // 4, **QUICK)
    monkeypatch.setattr(spending, "suits_labelling", lambda problem: False)
    monkeypatch.setattr(spending, "MOST_SHOP_JOBS", 0)
    rough = negsched.solve(book, budget=exact.budget, **QUICK)
    assert exact.status == "optimal"
    assert free.cost < rough.lower_bound <= exact.cost <= rough.cost
    assert rough.compensation <= exact.budget


def test_a_generous_budget_changes_nothing_but_the_claim():
    free, capped = negsched.solve(BOOK, **QUICK), negsched.solve(BOOK, budget=10**30, **QUICK)
    assert (capped.cost, capped.status, capped.schedule) == (free.cost, "optimal", free.schedule)
    assert (free.format, capped.format, "budget" in free.to_dict()) == (1, 2, False)


@pytest.mark.parametrize("stop", [{"time_limit": 0}, {"iterations": 0}])
def test_a_starting_plan_above_the_budget_never_stands(stop):
    free = negsched.solve(BOOK, **QUICK)
    assert negsched.solve(BOOK, budget=2, initial=free, **stop).compensation <= 2 < free.compensation


def test_cpsat_honours_it():
    results = [negsched.solve(BOOK, budget=4, method=method, workers=1) for method in ("auto", "cpsat")]
    assert {(each.cost, each.status) for each in results} == {
        (cheapest_that_fits(BOOK, results[0]), "optimal")
    }


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "mip"}, "the mip method cannot honour budget"),
        ({"method": "gga"}, "the gga method cannot honour budget"),
        ({"method": "cpsat", "share": 0.5}, "cannot honour budget with share"),
        ({"budget": -1}, "budget must be 0 or more"),
        ({"budget": "lots"}, "budget: 'lots' is not a number"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(InputError, match=cause):
        negsched.solve(BOOK, **{"budget": 4, **options})


@pytest.mark.parametrize("form", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("budget", [0, 4])
def test_every_saved_form_holds_the_budget(form, budget, tmp_path):
    negsched.save(negsched.solve(BOOK, budget=budget, **QUICK), tmp_path / f"plan.{form}")
    finding = negsched.check(BOOK, tmp_path / f"plan.{form}")
    assert finding.valid and f"within the budget of {budget}." in " ".join(finding.notes)


def test_check_holds_a_plan_to_its_budget():
    plan = negsched.solve(BOOK, budget=100, **QUICK).to_dict()
    finding = negsched.check(BOOK, plan | {"budget": 1})
    assert finding.violations == [f"the compensation of {plan['compensation']} is above the budget of 1"]


def test_a_replan_keeps_to_it():
    standing = negsched.solve(BOOK, budget=0, **QUICK)
    free, capped = (negsched.replan(BOOK, standing, now=1, budget=each, **QUICK) for each in (None, 2))
    assert 0 < capped.compensation <= 2 < free.compensation
    assert capped.status == "optimal" and negsched.check(BOOK, capped)
    with pytest.raises(InputError, match="tradeoff cannot honour a re-plan"):
        negsched.tradeoff(capped.instance)


def test_the_command_says_what_is_optimal(tmp_path, capsys):
    orders = tmp_path / "orders.csv"
    orders.write_text("manufacturer_time,distributor_time,due,weight\n1,1,9,1\n2,1,9,1\n3,1,4,9\n")
    assert main(["solve", str(orders), "--budget", "1", "-o", str(tmp_path / "plan.json")]) == 0
    assert "This plan is optimal within the budget of 1:" in capsys.readouterr().out
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert (plan["budget"], plan["compensation"], plan["saving"]) == (1, 1, 17)
