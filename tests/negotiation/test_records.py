"""Agreements, offers and transcripts on disk."""

import json
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

from negsched import InputError, Instance, NegschedError
from negsched.negotiation.agreement import Agreement
from negsched.negotiation.amounts import decode, encode
from negsched.negotiation.manufacturer import Manufacturer
from negsched.negotiation.messages import RefusedError
from negsched.negotiation.store import Store
from tests.negotiation.stage import BOOK

VERSION_1 = Path(__file__).parent / "version_1"
OTHER_DUE_DATES = Instance(BOOK.manufacturer_time, BOOK.distributor_time, [20, 9, 30, 4], [9] * 4, BOOK.job)
NEXT_WEEK = Instance([2, 1, 4, 3], BOOK.distributor_time, BOOK.due, BOOK.weight, "EFGH")


class Unreachable(Manufacturer):
    def accept(self, acceptance, name):
        raise RefusedError(503, "not_saved", "try later")


class AnswerLost(Manufacturer):
    def accept(self, acceptance, name):
        super().accept(acceptance)
        raise RefusedError(503, "not_saved", "try later")


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def leave_an_offer(stage, kind):
    stage.serve(kind=kind)
    with pytest.raises(NegschedError, match="run the same command again"):
        stage.negotiate()
    stage.serve()


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (7, 7),
        (Fraction(-1, 8), "-0.125"),
        (Fraction(4, 3), "4/3"),
        (2**60, str(2**60)),
        (Fraction(1, 2**30), "1/1073741824"),
    ],
)
def test_amounts_are_written_exactly(value, written):
    assert (encode(value), decode(written)) == (written, value)


def test_a_rerun_repeats_the_deal_without_a_search(stage):
    stage.serve()
    first, before = stage.negotiate(), files()
    again = stage.negotiate(rows=[2, 0, 1, 3], as_published=True)
    assert (again.agreement, again.before, again.after, again.quotes) == (
        first.agreement,
        (20, 60),
        (26, 0),
        0,
    )
    assert files() == before


def test_a_second_deal_is_refused(stage):
    stage.serve()
    stage.negotiate()
    before = files()
    with pytest.raises(NegschedError, match=r"a second is refused.*renegotiate"):
        stage.negotiate(OTHER_DUE_DATES)
    assert files() == before


def test_an_offer_that_never_arrived_gives_way_to_new_figures(stage):
    leave_an_offer(stage, Unreachable)
    assert stage.negotiate(OTHER_DUE_DATES).agreement.deliveries["D"] == 3
    assert files()["ours.json"] == files()["theirs.json"]


def test_an_offer_that_did_arrive_binds_despite_new_figures(stage):
    leave_an_offer(stage, AnswerLost)
    with pytest.raises(NegschedError, match="already signed"):
        stage.negotiate(OTHER_DUE_DATES)
    assert files()["ours.json"] == files()["theirs.json"]


def test_an_offer_is_dropped_once_another_deal_has_won(stage):
    leave_an_offer(stage, Unreachable)
    rival = stage.negotiate(OTHER_DUE_DATES, agreement="rival.json")
    assert stage.negotiate().agreement == rival.agreement
    assert not list(Path().glob("ours*.offer"))


def test_a_named_file_about_another_baseline_is_left_alone(stage):
    stage.serve()
    stage.negotiate()
    before = files()
    with pytest.raises(InputError, match="another baseline"):
        stage.serve(NEXT_WEEK)
    stage.serve(NEXT_WEEK, agreement=Path("next.json"))
    with pytest.raises(InputError, match="another baseline"):
        stage.negotiate(NEXT_WEEK)
    assert files() == before


def test_each_baseline_and_firm_has_its_own_default_file(stage):
    for book in (BOOK, NEXT_WEEK):
        stage.serve(book, agreement=None)
        assert stage.negotiate(book, agreement=None).path.is_file()
    assert len(list(Path().glob("orders.*-agreement-*.json"))) == 4


@pytest.mark.parametrize("hard_links", [True, False])
def test_a_saved_record_is_never_replaced(stage, monkeypatch, hard_links):
    def refuse(*_):
        raise PermissionError

    if not hard_links:
        monkeypatch.setattr("os.link", refuse)
    stage.serve()
    signed, before = stage.negotiate().agreement, files()
    other = signed.model_copy(update={"compensation": Fraction(0)})
    assert Store(Path("ours.json"), Agreement).keep(other) == signed
    assert files() == before


def test_version_1_is_still_read_and_still_written(stage):
    for name in ("ours.json.offer", "wire.jsonl"):
        shutil.copy(VERSION_1 / name, name)
    shutil.copy(VERSION_1 / "agreement.json", "theirs.json")
    stage.serve()
    outcome = stage.negotiate(transcript="wire.jsonl")
    assert (outcome.cost, outcome.quotes) == (26, 0)
    assert json.loads(files()["ours.json"]) == json.loads((VERSION_1 / "agreement.json").read_bytes())
    old, new = ((folder / "wire.jsonl").read_text().splitlines() for folder in (VERSION_1, Path()))
    assert new[: len(old)] == old != new


@pytest.mark.parametrize(
    ("sample", "name", "old", "new", "message"),
    [
        ("agreement.json", "ours.json", '"format": 1', '"format": 3', "format 3.*upgrade"),
        ("ours.json.offer", "ours.json.offer", '"format": 1', '"format": 3', "format 3.*upgrade"),
        ("wire.jsonl", "wire.jsonl", '"format":1', '"format":2', "format 2.*upgrade"),
        ("agreement.json", "ours.json", '"compensation": 6', '"compensation": 5', "has been changed"),
        ("ours.json.offer", "ours.json.offer", '"starts": [', '"starts": [0,', "one start per job"),
        ("agreement.json", "ours.json", "{", "job,due", "not a negsched agreement"),
        ("agreement.json", "wire.jsonl", "", "", "not a negsched transcript"),
    ],
)
def test_a_later_changed_or_foreign_file_is_refused_and_kept(stage, sample, name, old, new, message):
    text = (VERSION_1 / sample).read_text().replace(old, new, 1)
    Path(name).write_text(text)
    stage.serve()
    with pytest.raises(InputError, match=message):
        stage.negotiate(transcript="wire.jsonl")
    assert Path(name).read_text() == text
