from fractions import Fraction

import pytest

from negsched.report.figures import amount, amounts, percent
from negsched.report.summary import print_summary
from tests.books import small_book
from tests.output.results import ODD_NAMES, deal, drawn_result, named_result, result_of, three_jobs


@pytest.fixture
def summary(capsys):
    return lambda result: print_summary(result) or capsys.readouterr().out


def test_the_deal_and_both_bounds(summary):
    text = summary(deal(three_jobs(notes=["Skipped row 5."]), bound=12, baseline_bound=35))
    assert "pays the manufacturer 3 and still saves 27 (67.5%" in text
    assert "at most 1 more (gap 7.7%" in text
    assert "baseline by at most 5 (gap 12.5%), so at least 22" in text
    assert "Skipped row 5." in text
    assert "optimal" not in text
    assert "optimal" in summary(deal(bound=13))


def test_a_share(summary):
    text = summary(deal(share=Fraction(1, 2)))
    assert "pays the manufacturer 16.50" in text
    assert "13.50 for the manufacturer and 13.50 for the distributor" in text


def test_no_deal_says_what_the_method_proposed(summary):
    text = summary(result_of(three_jobs(), [1, 0, 2], [2, 1, 0], method="cce"))
    assert "No deal: no plan was found" in text
    assert "cce proposed a plan that costs 46 (manufacturer 11, distributor 35), 6 more" in text
    assert "no feasible plan" in summary(result_of(three_jobs(), [0, 1, 2], [0, 1, 2], proposal=None))


def test_it_stays_short(summary):
    assert summary(drawn_result(small_book(0, jobs=1_000))).count("\n") < 40


def test_names_stay_text(summary):
    text = summary(named_result(ODD_NAMES))
    assert all(name in text for name in ("[red]", ":smile:", "<b>x</b>", "007", "\\x1b[31mred"))
    assert "\x1b" not in text


def test_rounding_never_hides_a_gap():
    assert percent(1, 10**12, up=True) == "0.0000000001%"
    assert percent(1_001, 100_000, up=True) == "1.1%"
    assert percent(99_999, 100_000) == "99.9%"
    assert amount(Fraction(1, 3 * 10**9)) == "0.000000000333"
    assert amounts([0, 1, 3, 3_000_001], Fraction(1, 3_000)) == ["0", "0.000333", "0.001", "1,000"]
