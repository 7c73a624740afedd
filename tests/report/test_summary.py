from dataclasses import replace
from datetime import datetime
from fractions import Fraction

import pytest

from negsched import Instance, Shop
from negsched.model.settlement import Costs, settle
from negsched.report.figures import Money, amount, amounts, percent
from negsched.report.moments import moments_text
from negsched.report.summary import print_summary
from negsched.report.wording import terms
from tests.books import small_book
from tests.output.results import ODD_NAMES, START, deal, drawn_result, named_result, result_of, three_jobs
from tests.report.weeks import long_weekend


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


def test_one_job_is_read_back_with_every_column_and_its_unit(summary):
    assert (
        "Read as: job C takes 3 hours to make, 0 hours in transport and 1 hour to dispatch by North. "
        "It is released on Fri 26 Mar 2027 at 14:00. It is due by the end of Fri 26 Mar 2027, and each hour "
        "late costs €2.50, plus €50 once, up to €400 in all."
    ) in summary(long_weekend())
    book = Instance(["6.30"], [1], [9], holding_cost=["0.125"], time_unit="hours", currency="CHF")
    text = summary(drawn_result(book))
    assert "6.3 hours (6 h 18 min) to make" in text
    assert "Each hour in the manufacturer's hands costs 0.125 CHF. It is due at hour 9" in text


def test_dispatch_lists_follow_the_wall_clock_through_a_change(summary):
    text = summary(long_weekend())
    lines = [" ".join(line.split()) for line in text.splitlines()]
    for start in (
        "3 C 15:00 16:00 unfinished",
        "Mon 29 Mar 3 C 06:00 08:00 continued",
        "2 Fri 26 Mar 2 B 14:30 16:00",
        "Mon 29 Mar 2 C 08:00 09:00 56 2027-03-26 ",
        "South Fri 26 Mar 1 B 16:00 24:00 2027-03-26 ",
        "North 2 2 1 ",
    ):
        assert any(line.startswith(start) for line in lines), start
    assert "Europe/Berlin time" in text
    assert "Manufacturer: Mo-Fr 06:00-16:00, 2 machines." in text


def test_an_hour_that_the_clocks_repeat_is_told_apart():
    book = three_jobs(start=datetime(2027, 10, 31), time_unit="hours", shop=Shop(time_zone="Europe/Berlin"))
    clocks = [text[11:] for text in moments_text(book, [1, 2, 3, 4], Fraction(1))]
    assert clocks == ["01:00", "02:00 CEST", "02:00 CET", "03:00"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (
            {"currency": "€", "time_unit": "minutes"},
            "each minute until a job is made costs it €1 (€1,440 a day)",
        ),
        (
            {"currency": "", "time_unit": "days"},
            "each day until a job is made costs it 1 in the weights' money.",
        ),
        ({"start": START, "time_unit": "hours"}, "each hour until a job is made"),
        ({"currency": "$"}, "each unit of time until a job is made costs it $1."),
        ({"currency": "$", "holding_cost": [1, 2, 3]}, "holding costs count as they stand"),
    ],
)
def test_a_default_rate_beside_money_is_explained_until_it_is_chosen(summary, options, said):
    book = three_jobs(**options)
    assert said in summary(deal(book))
    assert "left at 1" not in summary(deal(book.with_rates(1))) + summary(deal())


def test_a_firm_without_hours_is_said_to_work_around_the_clock(summary):
    assert "The plan runs around the clock" in summary(deal(three_jobs(start=START, time_unit="hours")))
    assert "distributor North and distributor South work around the clock" in summary(long_weekend())
    shop = Shop(manufacturer_hours="06:00-22:00", distributor_hours="24/7")
    assert "around the clock" not in summary(long_weekend(shop=shop)) + summary(deal())


@pytest.mark.parametrize(
    ("after", "share", "said"),
    [
        ((12, 8), 0, "The distributor pays the manufacturer 2 and still saves 10 (33.3% of the joint cost);"),
        ((10, 10), 0, "Nothing is paid, and the distributor saves 10 "),
        ((6, 14), 0, "Both sides gain, so nothing is paid, and together they save 10 "),
        ((0, 20), 0, "Nothing is paid, and the manufacturer saves 10 "),
        ((2, 23), 0, "The manufacturer pays the distributor 3 and still saves 5 "),
        ((12, 8), 1, "The distributor pays the manufacturer 12, and the manufacturer saves 10 "),
    ],
)
def test_every_kind_of_settlement_has_its_sentence(after, share, said):
    before = Costs(Fraction(10), Fraction(20))
    assert terms(settle(before, Costs(*map(Fraction, after)), share), before).startswith(said)


def test_the_baseline_is_named_and_an_unproved_own_order_is_owned_up_to(summary):
    assert "works in the order of the book's rows" in summary(long_weekend())
    assert "works earliest due date first" in summary(deal(baseline_rule="due"))
    result = deal(baseline_bound=35)
    text = summary(replace(result, baseline=replace(result.baseline, exact_manufacturer_bound=Fraction(8))))
    assert "not proved: another could cost it up to 2 less" in text
    assert "needs the deal" not in text


def test_money_has_one_form_and_bounds_round_to_the_safe_side(summary):
    text = summary(deal(three_jobs(manufacturer_rate="1.0625", currency="€"), bound=Fraction("13.809")))
    assert "Total €40.63 €13.81 €0.00 €26.81" in " ".join(text.split())
    assert "at most €0.004 more (gap 0.026%, lower bound €13.80)" in text
    assert Money("EUR")(Fraction(-12_345, 10)) == "-1,234.50 EUR"
