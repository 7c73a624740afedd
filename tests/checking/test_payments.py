"""Several distributors' payments, saved, edited and checked."""

import json
from fractions import Fraction

import pytest

from negsched import InputError, check, save
from negsched.files.plan_json import plan_json
from negsched.report.finding import save_finding
from tests.checking.shop_plans import edit_row
from tests.output.edits import edit_json
from tests.output.results import read_rows, write_rows
from tests.solving.coalitions.books import trio, trio_deal

FORMS = [".json", ".csv", ".xlsx"]


@pytest.fixture(params=FORMS)
def plan(request, tmp_path):
    save(trio_deal("nucleolus"), path := tmp_path / f"plan{request.param}")
    return path


def pay(path, **payments):
    """The nucleolus has A paid 4 and B 10, and C paying 17."""
    for name, payment in payments.items():
        if path.suffix == ".json":
            document = json.loads(path.read_text())
            document["distributors"]["ABC".index(name)]["payment"] = payment
            path.write_text(json.dumps(document))
        elif path.suffix == ".csv":
            cell = {"distributor_payment": payment}
            write_rows(
                path, [row | cell if row["distributor_name"] == name else row for row in read_rows(path)]
            )
        else:
            edit_row(path, "Payments", name, Payment=payment)
    return path


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("names", ["ABC", ("Total", "=1+1", "007")])
def test_payments_come_back_from_every_form_and_go_on_to_another(tmp_path, form, names):
    result = trio_deal("shapley", names)
    save(result, tmp_path / f"plan{form}")
    finding = check(trio(names), tmp_path / f"plan{form}")
    assert (finding.violations, finding.notes, finding.distributors) == ([], [], result.distributors)
    save_finding(finding, again := tmp_path / f"again{FORMS[FORMS.index(form) - 1]}")
    finding = check(trio(names), again)
    assert (finding.distributors, finding.division.game.split) == (result.distributors, "shapley")


def test_thirds_add_up_exactly_as_written():
    document = json.loads(plan_json(trio_deal()), parse_float=Fraction)
    assert sum(each["payment"] for each in document["distributors"]) == document["compensation"] == 3
    assert json.loads(plan_json(trio_deal())).items() >= trio_deal().division.to_dict().items()


def test_payments_must_add_up(plan):
    finding = check(trio(), pay(plan, C=16.5))
    assert "the distributors' payments add up to 2.5, but the compensation is 3" in finding.violations
    assert finding.distributors == []


def test_nobody_may_be_worse_off(plan):
    violations = check(trio(), pay(plan, A=1, C=12)).violations
    assert "with its payment, distributor A is 1 worse off than in the baseline" in violations


def test_every_distributor_needs_a_payment(plan):
    assert check(trio(), pay(plan, B=None)).violations == ["distributor B has no payment"]


def test_a_payment_that_is_no_number_is_refused(plan):
    with pytest.raises(InputError, match=r"row \d, column (distributor_)?payment"):
        check(trio(), pay(plan, B="some"))


def test_the_firms_may_agree_on_other_payments(plan):
    finding = check(trio(), pay(plan, A=-5, C=18))
    stale = "the stated saving of A is 4, but it comes to 5"
    assert stale in (finding.violations if plan.suffix == ".json" else finding.notes)[0]
    assert finding.valid is (plan.suffix != ".json")
    assert [each.saving for each in finding.distributors] == [5, 10, 12]


def test_an_edited_plan_keeps_the_shares_of_its_own_saving(tmp_path):
    def make_x_first(document):
        for row, start in zip(document["schedule"], (0, 2, 1), strict=True):
            row["manufacturer_start"] = start

    save(trio_deal("nucleolus"), path := tmp_path / "plan.json")
    finding = check(trio(), edit_json(path, make_x_first), retime=True)
    assert (finding.valid, finding.saving, finding.compensation) == (True, 19, 1)
    assert [each.saving for each in finding.distributors] == pytest.approx(
        [19 * each / 27 for each in (4, 10, 13)]
    )
    assert "The saved payments do not fit this plan" in finding.notes[-1]


def test_a_changed_book_has_no_payments(plan):
    finding = check(trio()._replaced(weight=[1, 1, 20]), plan)
    assert finding.distributors == []
    assert "saved payments do not hold" in finding.notes[-1]
