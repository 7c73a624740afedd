"""Margin, share, budget, approval, the start, and what each firm is told."""

import threading
from datetime import datetime
from fractions import Fraction
from itertools import accumulate, permutations
from pathlib import Path

import pytest

from negsched import InputError, Instance, NegschedError, generate, solve
from negsched.negotiation import distributor, talks
from negsched.negotiation.manufacturer import Manufacturer
from negsched.report.negotiation import distributors_headline
from negsched.runtime import clock
from tests.books import small_book
from tests.negotiation.stage import BOOK
from tests.negotiation.test_deals import least_cost, saved
from tests.negotiation.test_server import URGENT_FIRST, refusal

START = datetime(2027, 1, 4, 8)


@pytest.mark.parametrize(
    ("margin", "options", "paid"),
    [
        (4, {}, 10),
        ("50%", {}, 9),
        (0, {"share": "0.5"}, 33),
        (4, {"share": "0.5"}, 33),
        (40, {"share": "0.5"}, 46),
        (0, {"share": "0.5", "budget": 20}, 20),
    ],
)
def test_the_manufacturer_gains_the_more_of_margin_and_share(stage, margin, options, paid):
    stage.serve(margin=margin)
    outcome = stage.negotiate(**options)
    assert (outcome.after, outcome.settlement.compensation, outcome.requests) == ((26, 0), paid, 3)
    assert outcome.settlement.manufacturer_gain == stage.deals[0].gain == paid - 6
    assert saved("ours.json") == saved("theirs.json")
    assert stage.negotiate(**options).settlement == outcome.settlement


@pytest.mark.parametrize("seed", range(10))
def test_under_a_margin_and_a_budget_the_distributor_pays_the_least_in_all(stage, seed):
    book, factor, budget = small_book(seed, jobs=4), Fraction(seed % 3, 2), seed
    stage.serve(book, margin=f"{seed % 3 * 50}%")
    outcome = stage.negotiate(book, iterations=None, budget=budget)
    totals = []
    for made in permutations(range(4)):
        own = book.manufacturer_rate * sum(accumulate(book.manufacturer_time[job] for job in made))
        if (paid := (own - outcome.before.manufacturer) * (1 + factor)) <= budget:
            totals.append(least_cost(book, made) - own + paid)
    assert outcome.after.distributor + outcome.settlement.compensation == min(totals)


def test_a_payment_below_the_quote_is_refused(stage):
    stage.serve(margin=4)
    request = stage.request(**URGENT_FIRST | {"cost": 30, "compensation": 9})
    assert refusal(stage.http.post("/v1/agreement", json=request)) == (409, "quote_changed")


@pytest.mark.parametrize(
    ("server", "options", "reason"),
    [
        ({"margin": 54}, {}, "price"),
        ({}, {"budget": 0}, "budget"),
        ({"margin": 5}, {"budget": 4}, "budget"),
        ({"book": BOOK.with_rates(100)}, {"time_limit": 0}, "time"),
        ({"approve": lambda deal: False}, {}, "declined"),
        ({"approve": lambda deal: 1 / 0}, {}, "declined"),
    ],
)
def test_both_firms_hear_that_there_is_no_deal_and_the_distributor_why(stage, server, options, reason):
    stage.serve(**server)
    outcome = stage.negotiate(**options)
    assert (outcome.agreement, outcome.figures()["reason"], list(Path().iterdir())) == (None, reason, [])
    assert ("time ran out" in distributors_headline(outcome)) == (reason == "time")
    assert stage.notes[-1] == "the talk with the distributor has ended without a deal"


def test_waiting_for_the_manufacturer_does_not_use_up_the_search(stage, monkeypatch):
    class Slow(Manufacturer):
        def opening(self, *request):
            monkeypatch.setattr(clock, "_paused_for", clock._paused_for - 1_000)
            return super().opening(*request)

    book = generate("cumulative", 6, seed=3)
    stage.serve(book, kind=Slow)
    assert stage.negotiate(book, time_limit=500).agreement


@pytest.mark.parametrize("seed", [0, 1, 6])
def test_a_search_that_had_no_time_signs_only_against_the_true_baseline(stage, monkeypatch, seed):
    monkeypatch.setattr(distributor, "_LEAST_SECONDS", 300)
    book = generate("loose", 10, seed=seed)
    stage.serve(book)
    outcome = stage.negotiate(book, time_limit=0)
    assert outcome.agreement
    assert outcome.before.total == solve(book, workers=1).baseline.cost


def test_nothing_is_signed_until_the_planner_approves_and_the_distributor_asks_again(stage):
    asked, answered = [], threading.Event()
    stage.serve(approve=lambda deal: asked.append(deal) or answered.wait())
    with pytest.raises(NegschedError, match=r"approval\s.*run the same command again"):
        stage.negotiate(wait=0)
    answered.set()
    assert not Path("theirs.json").exists()
    outcome = stage.negotiate()
    assert [deal.agreement for deal in asked] == [outcome.agreement] == [stage.deals[0].agreement]


def test_a_start_at_the_distributor_alone_dates_the_agreement(stage):
    stage.serve()
    stage.negotiate(BOOK._replaced(start=START, time_unit="hours"))
    assert (saved("theirs.json")["start"], saved("theirs.json")["time_unit"]) == (START.isoformat(), "hours")
    assert saved("ours.json") == saved("theirs.json")
    with pytest.raises(InputError, match="same start"):
        stage.negotiate(BOOK._replaced(start=START.replace(day=5), time_unit="hours"), renegotiate=True)


def test_the_server_says_whom_it_turns_away_but_not_every_time(stage):
    stage.serve()
    for _ in range(3):
        stage.http.get("/v1/baseline", headers={"Authorization": "Bearer guess"})
    stage.http.post("/v1/quotes", json={"\x1b[2J": 1})
    stranger, partner = stage.notes[1:]
    assert stranger.startswith("turned away a caller at 127.0.0.1: the token")
    assert partner.startswith("turned away the distributor")
    assert partner.isprintable()


def test_a_talk_that_falls_silent_is_reported(monkeypatch):
    monkeypatch.setattr(talks, "QUIET_SECONDS", 0)
    ended = threading.Event()
    talks.Talks(lambda note: "without a deal, after" in note and ended.set()).begin("North")
    assert ended.wait(300)


@pytest.mark.parametrize("margin", [-1, "-5%", "lots", "%", None])
def test_a_margin_that_is_no_sum_or_percentage_is_refused(stage, margin):
    with pytest.raises(InputError, match=r"^margin must be"):
        stage.serve(Instance([1], [1], [1]), margin=margin)
