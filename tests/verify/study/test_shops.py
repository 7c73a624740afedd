"""Studies of real shops."""

import json
import re
from datetime import datetime

import pytest

from negsched import InputError, Instance, Shop, generate, save
from negsched.cli import main
from negsched.verify import gap_study, read_study
from negsched.verify.enumeration import optimal_cost
from negsched.verify.study.books import in_shop
from negsched.verify.study.design import Design
from negsched.verify.study.task import Key, StopRule
from tests.output.results import result_of
from tests.verify.study.support import HEURISTICS, ROOT, rows_of

BOOK = "job,manufacturer_time,distributor_time,due,release_time,fixed_penalty\nA,3,1,5,0,10\nB,2,2,9,1,0\n"
HOURS = {"start": datetime(2027, 1, 4), "time_unit": "hours", "shop": Shop(manufacturer_hours="06:00-10:00")}


def two_jobs(**more):
    return Instance([3, 2], [1, 2], [5, 9], job="AB", **more)


def test_the_command_judges_every_method_by_the_whole_shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "book.csv").write_text(BOOK)
    save(result_of(Instance([1, 2], [1, 2], [5, 9], job="AB"), [0, 1], [0, 1]), "today.json")
    shop = ["--start", "2027-01-04", "--time-unit", "hours", "--manufacturer-hours", "06:00-10:00"]
    options = ["--methods", f"search,{HEURISTICS}:earliest_due", "--iterations", "3", "--workers", "1"]
    assert (
        main(["gap", ".", *shop, "--baseline", "today.json", *options, "-o", "runs.csv", "-o", "a.json"]) == 0
    )
    search, by_due = rows_of(tmp_path / "runs.csv")
    # A is made from 6 to 9, and is shipped 5 late. B pauses overnight, ends at 31, and is shipped 24 late.
    assert (by_due["manufacturer_cost"], by_due["distributor_cost"]) == (str(9 + 30), str(10 + 5 + 24))
    book = two_jobs(release_time=[0, 1], fixed_penalty=[10, 0], **HOURS)
    assert (int(search["cost"]), search["baseline_cost"]) == (optimal_cost(book), "78")
    assert json.loads(search["settings"])["shop"]["manufacturer_hours"] == "06:00-10:00"
    assert read_study("a.json").settings["book"]["book"]["shop"]["time_unit"] == "hours"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--family tight,fleet --methods search,cce", "method cce cannot run on fleet_4_1: .*_machines"),
        ("--family tight --distributor-machines 2 --methods mip", "method mip .*distributor_machines"),
        ("--family tight --baseline absent.json --methods search", "--baseline takes .* absent.json"),
        ("--family tight --baseline other.json --methods search", "baseline of tight_4_1: .*none of"),
        ("--family tight --manufacturer-hours 06:00-10:00 --methods search", "need a start"),
    ],
)
def test_what_cannot_be_honoured_is_refused_before_the_study(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save(result_of(two_jobs(), [0, 1], [0, 1]), "other.json")
    assert main(["gap", "--jobs", "4", *arguments.split(), "-o", "out.csv"]) == 2
    assert re.search(cause, capsys.readouterr().err)
    assert not list(tmp_path.glob("out*"))


def test_flags_override_a_generated_books_own_shop():
    own = generate("everything", 5, 1)
    book = in_shop(own, distributor_machines=4, baseline="due")
    assert book.shop.to_dict() == own.shop.to_dict() | {"distributor_machines": 4, "baseline": "due"}
    assert (book.calendar, book.release_time) == (own.calendar, own.release_time)


def test_books_that_differ_only_in_their_shop_are_told_apart(tmp_path):
    for name in "ab":
        (tmp_path / name).write_text(name)
    shops = [
        Shop(baseline=each) for each in ("own", "listed", "due", str(tmp_path / "a"), str(tmp_path / "b"))
    ]
    shops += [Shop(manufacturer_machines=2), Shop(distributor_machines=2)]
    numbers = (
        "release_time",
        "holding_cost",
        "transport_lag",
        "fixed_penalty",
        "penalty_cap",
        "distributor_name",
    )
    hours = {"manufacturer_hours": "06:00-10:00"}
    books = [
        *(two_jobs(shop=shop) for shop in shops),
        *(two_jobs(**{name: [2, last]}) for name in numbers for last in (2, 3)),
        two_jobs(distributor_name=[2, 3], shop=Shop(distributors={"2": {"rate": 2}})),
        two_jobs(**HOURS),
        two_jobs(**HOURS | {"start": datetime(2027, 1, 4, 7)}),
        two_jobs(**HOURS | {"time_unit": "minutes"}),
        two_jobs(**HOURS | {"shop": Shop(**hours, no_pause="manufacturer")}),
        two_jobs(**HOURS | {"shop": Shop(**hours, time_zone="Europe/Berlin")}),
    ]
    saved = {str(Design({"b": book}, {}, [Key("b", "m", 1)], {"b": StopRule()}).settings) for book in books}
    assert len(saved) == len(books)


def test_a_journal_refuses_the_same_book_in_another_shop(tmp_path):
    (journal := tmp_path / "journal").write_bytes((ROOT / "tests/verify/study/format_1.journal").read_bytes())
    books = {"tight_4_1": in_shop(generate("tight", 4, 1), manufacturer_machines=2)}
    with pytest.raises(InputError, match="shop manufacturer_machines was not set and is now 2"):
        gap_study(books, "search", iterations=2, journal=journal)
