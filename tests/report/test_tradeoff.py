"""A trade-off in the terminal and in every saved form."""

import csv
import json

import openpyxl
import pytest

import negsched
from negsched.cli import main

ORDERS = """job,manufacturer_time,distributor_time,due,weight,distributor_name
A,1,3,14,1,<b>$East$
B,2,1,12,2,=West
C,3,2,6,9,=West
D,4,2,6,7,<b>$East$
E,5,1,7,1.5,=West
"""


@pytest.fixture
def orders(tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS)
    return tmp_path / "orders.csv"


def test_the_command_prints_the_librarys_document(orders, capsys):
    assert main(["tradeoff", str(orders), "--json"]) == 0
    printed, document = (
        json.loads(capsys.readouterr().out),
        negsched.tradeoff(negsched.read(orders)).to_dict(),
    )
    assert printed["format"] == 1 and printed["complete"] is True
    for key in ("lower_curve", "alone", "found"):
        assert printed[key] == document[key]
    for point, same in zip(printed["points"], document["points"], strict=True):
        assert point["distributor_costs"] == same["distributor_costs"] and len(point["schedule"]) == 5
        assert sum(point["distributor_costs"].values()) == point["distributor_cost"]


def test_every_form_holds_every_point_and_keeps_text_as_text(orders, capsys):
    paths = {form: orders.with_name(f"curve.{form}") for form in ("html", "csv", "xlsx", "svg", "json")}
    assert main(["tradeoff", str(orders), *(f"--output={path}" for path in paths.values())]) == 0
    count, shown = len(json.loads(paths["json"].read_text())["points"]), capsys.readouterr().out
    assert f"holds {count} plans" in shown and "Could save alone" in shown
    page = paths["html"].read_text()
    assert "<b>$East" not in page and page.count(f'data-point="{count - 1}"') == 4
    assert "&lt;b&gt;$East$" in paths["svg"].read_text()
    assert len(list(csv.DictReader(paths["csv"].read_text().splitlines()))) == count + 1
    book = openpyxl.load_workbook(paths["xlsx"])
    assert book["Points"].max_row == count + 2
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert main(["check", str(orders), str(paths["json"])]) == 2
    assert "--plans" in capsys.readouterr().err


def test_every_point_is_a_plan_even_one_that_is_no_deal(orders):
    book = negsched.read(orders).with_rates(3)
    tradeoff = negsched.tradeoff(book)
    plans = [tradeoff.plan(index, share=0.5) for index in range(len(tradeoff.points))]
    assert {each.deal for each in plans if each.cost != each.baseline.cost} == {True, False}
    for plan, point in zip(plans, tradeoff.points, strict=True):
        finding = negsched.check(book, plan)
        assert sum(each.payment for each in plan.distributors) == pytest.approx(plan.compensation)
        assert finding.valid and (finding.cost, finding.compensation) == (point.cost, plan.compensation)


@pytest.mark.parametrize("form", ["xlsx", "csv", "json"])
def test_the_command_saves_chosen_points(orders, form, capsys):
    plans = ["--plans", str(orders.with_name(f"plan.{form}")), "--only", "2", "--only", "50"]
    assert main(["tradeoff", str(orders), *plans]) == 1
    assert "there is no point 50" in capsys.readouterr().err
    assert main(["check", str(orders), str(orders.with_name(f"plan-2.{form}"))]) == 0


@pytest.mark.parametrize("flags", [["--only", "1"], ["--points", "0"], ["--plans", "plan.doc"]])
def test_bad_flags(orders, flags):
    assert main(["tradeoff", str(orders), *flags]) == 2
