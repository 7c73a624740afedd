"""Who pays whom, and whether a group would do better alone, as people read it."""

from dataclasses import replace
from fractions import Fraction

import openpyxl
import pytest

from negsched import save
from negsched.report.division import sentences
from negsched.report.figures import Money
from negsched.report.summary import print_summary
from tests.solving.coalitions.books import trio_deal


def said(split="shapley", worth=(), bounds=(), first=0, **changes):
    result = trio_deal(split)
    groups = [
        each._replace(saving=Fraction(saving := dict(worth).get(name, each.saving)))._replace(
            upper_bound=Fraction(dict(bounds).get(name, saving))
        )
        for each in result.game.groups[first:]
        for name in ["".join(each.members)]
    ]
    game = replace(result.game, **{"groups": groups} | changes)
    return " ".join(sentences(replace(result, game=game).division, Money("€", 0)))


def test_the_summary_shows_payments_that_add_up_to_the_cent(capsys):
    print_summary(trio_deal())
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert {"A 1 0 0 0 0 -3.84 3.84", "B 1 0 0 0 0 -9.83 9.83", "C 1 1 0 30 0 +16.67 13.33"} <= set(lines)
    assert {"C A 3.84", "C B 9.83", "C Manufacturer 3.00"} <= set(lines)
    assert "The division is stable: it is proved that no group would do better alone." in lines


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"worth": {"BC": 26}},
            "B and C would do better alone: with only the manufacturer, they could save €26.00",
        ),
        ({"worth": {"A": 5, "AB": 20}}, "which is €6.33 more than in this deal. So would 1 other group."),
        ({"split": "nucleolus", "worth": {"A": 9}}, "No division of this saving satisfies every group."),
        ({"bounds": {"BC": 26}}, "For 1 of 7 groups the value is the best found, not proved"),
        ({"bounds": {"BC": 26}}, "but that is not proved: B and C might gain up to €2.84."),
        ({"first": 3}, "but only 4 groups were tried."),
        ({"errors": {"A": 1.234, "B": 0, "C": 0}, "orders": 9}, "9 random orders of joining"),
        ({"errors": dict.fromkeys("ABC", 9.0)}, "no time to sample groups"),
    ],
)
def test_doubts_and_objections_are_put_in_words(changes, words):
    assert words in said(**changes)


def test_the_page_and_the_workbook_say_who_pays_whom(tmp_path):
    result = trio_deal("nucleolus", ("<b>", "B", "C"))
    for name in ("plan.html", "plan.xlsx"):
        save(result, tmp_path / name)
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert '<th scope="row" class="words">C</th><td class="words">&lt;b&gt;</td><td>4</td>' in page
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert ("C pays <b>", 4) in [row[:2] for row in book["Settlement"].values]
    assert ("B, C", 19, 19, "optimal") in book["Groups"].values
