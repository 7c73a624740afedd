"""`solve` from a starting plan."""

import json

import pytest

import negsched
from negsched import InputError
from negsched.cli import main
from tests.replanning.weeks import TO_THE_END, part_of
from tests.shops import mixed_book


@pytest.mark.parametrize(("seed", "form"), [(1, "json"), (2, "csv"), (5, "xlsx")])
def test_without_any_time_the_starting_plan_is_the_answer(tmp_path, seed, form):
    book = mixed_book(seed, 6, 0.6)
    best = negsched.solve(book, **TO_THE_END)
    negsched.save(best, path := tmp_path / f"plan.{form}")
    assert negsched.solve(book, time_limit=0, initial=path).cost == best.cost
    assert negsched.solve(book, time_limit=0).cost > best.cost


def test_a_poor_or_outdated_start_changes_neither_the_optimum_nor_the_baseline():
    whole = mixed_book(4, 7)
    book, old = part_of(whole, range(6)), negsched.solve(part_of(whole, range(2, 7)), time_limit=0)
    usual, started = (negsched.solve(book, initial=start, **TO_THE_END) for start in (None, old))
    assert (started.status, started.cost, started.baseline.cost) == (
        "optimal",
        usual.cost,
        usual.baseline.cost,
    )


def test_a_replan_takes_one_too():
    book = mixed_book(1, 6, 0.6)
    rough = negsched.solve(book, time_limit=0)
    best = negsched.replan(book, rough, now=0.5, **TO_THE_END)
    assert negsched.replan(book, rough, now=0.5, time_limit=0, initial=best).cost == best.cost < rough.cost


def test_the_command_takes_it(tmp_path, capsys):
    orders, plan = "instances/orders.csv", str(tmp_path / "plan.json")
    good = negsched.solve(negsched.read(orders), iterations=1, **TO_THE_END)
    negsched.save(good, plan)
    assert main(["solve", orders, "--initial", plan, "--time-limit", "0", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cost"] == good.cost


def test_what_is_no_plan_for_this_book_is_refused():
    book = mixed_book(1, 3)
    with pytest.raises(InputError, match="initial takes a saved plan"):
        negsched.solve(book, initial="best")
    with pytest.raises(InputError, match="none of the manufacturer's jobs"):
        negsched.solve(book._replaced(job="abc"), initial=negsched.solve(book, time_limit=0))
