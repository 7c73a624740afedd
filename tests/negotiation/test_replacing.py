"""One deal stands at a time, whatever happens to the files."""

import shutil
from datetime import timedelta
from pathlib import Path

import pytest

from negsched import Instance, NegschedError, Shop
from negsched.files.firm_book import firm_book
from tests.negotiation.stage import BOOK
from tests.negotiation.test_deals import joint_costs, saved
from tests.negotiation.test_records import OTHER_DUE_DATES, VERSION_1, files
from tests.negotiation.test_terms import START

TIED = Instance([2, 2, 4, 3], BOOK.distributor_time, BOOK.due, BOOK.weight, BOOK.job)
RUSH_ORDER = Instance([1, 2, 4, 3, 1], [1, 1, 2, 1, 1], [20, 9, 6, 30, 6], [1, 2, 10, 1, 9], "ABCDE")
PLACES = [{}, {"agreement": None}]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("baseline", ["own", "listed"])
def test_sorting_the_file_makes_no_new_deal(stage, place, baseline):
    stage.serve(TIED._replaced(shop=Shop(baseline=baseline)), **place)
    first, before = stage.negotiate(TIED, **place), files()
    stage.serve(firm_book(TIED, "manufacturer", [1, 0, 3, 2], shop=Shop(baseline=baseline)), **place)
    again = stage.negotiate(TIED, **place)
    assert (again.agreement, again.settlement, files()) == (first.agreement, first.settlement, before)
    assert [deal.agreement for deal in stage.deals] == [first.agreement]


def test_nor_does_it_where_only_the_agreement_is_left(stage):
    stage.serve(TIED)
    first = stage.negotiate(TIED)
    Path("theirs.json.undertaking").unlink()
    stage.serve(firm_book(TIED, "manufacturer", [1, 0, 2, 3]))
    again = stage.negotiate(TIED)
    assert (again.agreement, again.quotes, stage.deals[0].agreement) == (first.agreement, 0, first.agreement)


@pytest.mark.parametrize("place", PLACES)
def test_a_deal_after_a_replan_names_the_last_and_settles_the_difference(stage, place):
    stage.serve(**place)
    first = stage.negotiate(**place).agreement
    stage.serve(RUSH_ORDER, **place)
    assert "the book has changed" in stage.notes[0]
    second = stage.negotiate(RUSH_ORDER, share="0.5", **place)
    # To carry on is C, A, B, D and then E. The deal brings the short E forward.
    assert second.before == (26 + 11, 54)
    assert joint_costs(RUSH_ORDER, stage, second) == second.after
    assert second.settlement.manufacturer_gain == second.settlement.saving / 2
    assert (second.agreement.replaces, second.agreement.agreed_before) == (first.digest, 6)
    assert second.path.read_bytes() == stage.deals[0].path.read_bytes()
    stage.serve(RUSH_ORDER, **place)
    assert stage.negotiate(RUSH_ORDER, **place).agreement == second.agreement
    assert stage.deals[0].agreed_in_all == 6 + second.agreement.compensation


def test_a_change_that_needs_no_new_deal_leaves_the_old_one_standing(stage):
    shutil.copy(VERSION_1 / "agreement.json", "theirs.json")
    slower = BOOK._replaced(manufacturer_time=[1, 2, 4, 5])
    stage.serve(slower)
    assert "delivers D later than" in stage.notes[1]
    outcome = stage.negotiate(slower)
    assert (outcome.agreement, outcome.standing.digest) == (None, saved("theirs.json")["digest"])
    assert saved("ours.json") == saved("theirs.json")


def test_the_distributor_renegotiates_when_its_own_figures_change(stage):
    stage.serve()
    first = stage.negotiate().agreement
    second = stage.negotiate(OTHER_DUE_DATES, renegotiate=True)
    assert (second.before.manufacturer, second.agreement.replaces) == (26, first.digest)
    assert second.agreement.deliveries["D"] == 3
    assert stage.negotiate(OTHER_DUE_DATES, renegotiate=True).agreement is None
    assert stage.negotiate(OTHER_DUE_DATES).agreement == second.agreement


def test_a_deal_that_was_over_before_the_start_binds_nobody(stage):
    for week in (0, 1):
        book = BOOK._replaced(start=START + timedelta(weeks=week), time_unit="hours")
        stage.serve(book, agreement=None)
        agreement = stage.negotiate(book, agreement=None).agreement
        assert (agreement.compensation, agreement.replaces) == (6, None)


def test_no_deal_is_signed_beside_one_that_the_manufacturer_does_not_know(stage):
    stage.serve()
    stage.negotiate(agreement=None)
    before = files()
    stage.serve(RUSH_ORDER, agreement=Path("elsewhere.json"))
    with pytest.raises(NegschedError, match="does not name it"):
        stage.negotiate(RUSH_ORDER, agreement=None)
    assert files() == before


def test_a_lost_copy_is_fetched(stage):
    stage.serve(margin=1)
    first = stage.negotiate()
    for path in Path().glob("ours*"):
        path.unlink()
    again = stage.negotiate()
    assert (again.before, again.after, again.settlement) == (first.before, first.after, first.settlement)
    assert files()["ours.json"] == files()["theirs.json"]
