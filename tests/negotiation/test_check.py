"""What one firm can check alone: the agreement, its own schedule, and its copy of a solved plan."""

import csv
import json
import shutil
import zipfile
from fractions import Fraction
from pathlib import Path

import pytest

from negsched import InputError, Instance, check, check_firm, save, solve
from negsched.cli import main
from negsched.negotiation.messages import digest_of
from negsched.report.negotiation import save_commitment, save_negotiation
from tests.negotiation.stage import BOOK, QUICK, distributors_half, manufacturers_half, write_halves
from tests.negotiation.test_deals import saved
from tests.negotiation.test_records import VERSION_1
from tests.negotiation.test_several import NETWORK, TOKENS, talk
from tests.shops import mixed_book

FORMS = ("csv", "json", "xlsx")


@pytest.fixture
def checked(capsys, tmp_path):
    write_halves(BOOK, tmp_path)

    def run(line):
        capsys.readouterr()
        status, finding = main(["check", *line.split(), "--json"]), json.loads(capsys.readouterr().out)
        assert status == (not finding["valid"])
        return finding

    return run


def edit(path, job, **cells):
    with Path(path).open(newline="") as file:
        rows = [row | cells if row["job"] == job else row for row in csv.DictReader(file)]
    with Path(path).open("w", newline="") as file:
        csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])


def forge(path, **changes):
    terms = saved(path) | changes
    del terms["digest"]
    Path(path).write_text(json.dumps(terms | {"digest": digest_of(terms)}))


def test_either_firm_confirms_the_agreement_at_the_rate_of_the_signing(stage, checked, capsys):
    book = BOOK.with_rates(2, 3)
    stage.serve(book, margin=4)
    stage.negotiate(book)
    assert checked("made.csv theirs.json -o plan.csv")["manufacturer_gain"] == 4
    assert checked("made.csv plan.csv")["manufacturer_cost"] == 52
    assert checked("sent.csv ours.json")["distributor_gain"] == 180 - 16
    assert "at a rate of 5" in checked("made.csv theirs.json --manufacturer-rate 5")["violations"][0]
    assert main(["check", "made.csv", "theirs.json", "-o", "ours.json"]) == 2
    assert main(["check", "sent.csv", "ours.json"]) == 0
    assert "For the distributor, agreement" in capsys.readouterr().out


def test_an_agreement_of_the_first_release_is_confirmed_without_any_record(checked):
    shutil.copy(VERSION_1 / "agreement.json", "old.json")
    assert checked("made.csv old.json")["manufacturer_cost"] == 26
    assert checked("sent.csv old.json")["distributor_cost"] == 0


@pytest.mark.parametrize(
    ("changes", "book", "fault"),
    [
        ({"compensation": 5}, "made.csv", "pays 5 for an extra cost of 6"),
        ({"baseline_cost": 19}, "made.csv", "baseline cost of 19"),
        ({"deliveries": {"A": 1, "B": 7, "D": 10, "C": 4}}, "made.csv", "job C is promised for 4"),
        ({"deliveries": {"A": 5, "B": 7, "C": 4}}, "sent.csv", "job D has no delivery"),
        ({"deliveries": {"A": 5, "B": 7, "D": 10, "C": 4, "X": 1}}, "sent.csv", "job X is not in"),
    ],
)
def test_terms_that_do_not_fit_the_book_are_named(checked, changes, book, fault):
    shutil.copy(VERSION_1 / "agreement.json", "deal.json")
    forge("deal.json", **changes)
    assert fault in " ".join(checked(f"{book} deal.json")["violations"])


@pytest.mark.parametrize("line", ["made.csv theirs.json", "sent.csv ours.json"])
def test_a_changed_copy_fails_even_with_a_fitting_digest(stage, checked, line):
    stage.serve()
    stage.negotiate()
    path = Path(line.split()[1])
    path.write_text(path.read_text().replace('"compensation": 6', '"compensation": 7'))
    assert "has been changed" in checked(line)["violations"][0]
    forge(path)
    assert "about other terms" in checked(line)["violations"][0]


@pytest.mark.parametrize("seed", range(6))
def test_in_any_shop_each_firms_files_check_with_its_half(stage, seed):
    book = mixed_book(seed, 5)._replaced(distributor_name=None)
    stage.serve(book)
    outcome, form = stage.negotiate(book), FORMS[seed % 3]
    sides = [("distributor", distributors_half(book), "ours", outcome, save_negotiation)]
    sides += [
        ("manufacturer", manufacturers_half(book), "theirs", each, save_commitment) for each in stage.deals
    ]
    for firm, half, name, end, write in sides:
        write(end, f"plan.{form}")
        for path in (f"plan.{form}", *[f"{name}.json"] * len(stage.deals)):
            finding = check_firm(half, firm, path)
            assert (finding.violations, finding.notes) == ([], [])
            assert finding.figures[f"{firm}_cost"] == getattr(outcome.after, firm)


def test_each_of_several_deals_is_confirmed_with_or_without_its_record(stage):
    stage.serve(NETWORK, tokens=TOKENS)
    paths = [talk(stage, name).path for name in TOKENS]
    for path in (*paths, *(deal.path for deal in stage.deals)):
        for firm in ("manufacturer", "distributor"):
            assert check_firm(NETWORK, firm, path).violations == []


def test_an_edited_schedule_must_keep_the_promised_deliveries(stage, checked):
    stage.serve()
    save_negotiation(stage.negotiate(), "dispatch.csv")
    save_commitment(stage.deals[0], "plan.csv")
    edit("plan.csv", "D", manufacturer_start=8, manufacturer_end=11)
    assert checked("made.csv plan.csv")["violations"] == ["job D ends at 11, but it is promised for 10"]
    edit("dispatch.csv", "C", distributor_start=3, distributor_end=5)
    (fault,) = checked("sent.csv dispatch.csv")["violations"]
    assert "job C" in fault
    assert checked("made.csv plan.csv --retime")["manufacturer_cost"] == 26
    assert checked("sent.csv dispatch.csv --retime")["distributor_cost"] == 0
    with pytest.raises(InputError, match="only the distributor's schedule"):
        check(BOOK, "dispatch.csv")


def text_of(path):
    if not zipfile.is_zipfile(path):
        return Path(path).read_text(encoding="utf-8")
    with zipfile.ZipFile(path) as parts:
        return "".join(parts.read(name).decode() for name in parts.namelist() if "core" not in name)


@pytest.mark.parametrize("form", [*FORMS, "html"])
def test_a_copy_does_not_depend_on_what_is_the_other_firms(form):
    changes = {
        "manufacturer": {"distributor_time": [2, 2, 1, 7], "due": [50, 40, 5, 60], "weight": [3, 4, 77, 5]},
        "distributor": {"manufacturer_rate": 2, "holding_cost": ["0.5"] * 4},
    }
    for firm, change in changes.items():
        for name, book in (("one", BOOK), ("two", BOOK._replaced(**change, extra={"customer": "WXYZ"}))):
            save(solve(book, **QUICK), f"{name}.{form}", firm=firm)
        assert text_of(f"one.{form}") == text_of(f"two.{form}")
        assert "ompensation" in text_of(f"one.{form}")


def test_solve_saves_a_copy_for_each_firm_with_its_own_payment(checked, capsys):
    columns = ("job", "manufacturer_time", "distributor_time", "due", "weight", "distributor_name")
    rows = [columns, *zip(*(getattr(NETWORK, name) for name in columns), strict=True)]
    Path("all.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    copies = [word for firm in ("manufacturer", *TOKENS) for word in ("--copy-for", firm, f"{firm}.json")]
    assert main(["solve", "all.csv", "--json", *copies]) == 0
    result = json.loads(capsys.readouterr().out)
    assert saved("manufacturer.json")["compensation"] == result["compensation"]
    assert checked("all.csv manufacturer.json")["manufacturer_cost"] == result["manufacturer_cost"]
    for each in result["distributors"]:
        copy = saved(name := f"{each['name']}.json")
        assert {row["job"][0] for row in copy["schedule"]} == {name[0]}
        assert (copy["compensation"], checked(f"all.csv {name}")["distributor_cost"]) == (
            each["payment"],
            each["cost"],
        )
    for wrong in ("distributor a.csv", "North all.csv", "North a.csv -o a.csv", "North a.txt"):
        assert main(["solve", "all.csv", "--copy-for", *wrong.split()]) == 2


def test_a_delivery_in_thirds_survives_a_spreadsheet():
    book = Instance([Fraction(1, 3)] * 2, [1, 1], [0, 0])
    save(result := solve(book, **QUICK), "copy.csv", firm="distributor")
    finding = check_firm(distributors_half(book), "distributor", "copy.csv")
    assert finding.figures == {"distributor_cost": result.exact_costs.distributor}
