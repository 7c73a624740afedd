"""Real shops, and several distributors at one server."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import pytest

from negsched import InputError, Instance, Shop, negotiate, solve
from negsched.checking.checker import check_entries
from negsched.negotiation.manufacturer import Manufacturer
from negsched.negotiation.secret import tokens_for
from tests.negotiation.stage import BOOK, QUICK, distributors_half
from tests.negotiation.test_deals import entries, joint_costs
from tests.shops import mixed_book

TOKENS = {name: f"the-secret-of-{name}" for name in ("North", "South")}
NETWORK = Instance(
    [1, 2, 4, 3, 5, 6, 7],
    [1, 1, 2, 1, 1, 1, 1],
    [90, 90, 6, 90, 90, 90, 18],
    [1, 2, 10, 1, 1, 1, 9],
    ["N1", "N2", "N3", "N4", "S1", "S2", "S3"],
    distributor_name=["North"] * 4 + ["South"] * 3,
)


def talk(stage, name, book=NETWORK, **options):
    rows = [row for row, owner in enumerate(book.distributor_name) if owner == name]
    return stage.negotiate(book, rows, token=f"the-secret-of-{name}", agreement=f"{name}.json", **options)


def ends(schedule):
    return {job: end for job, _, end in entries(schedule)}


@pytest.mark.parametrize("seed", range(14))
def test_in_any_shop_the_deal_is_the_one_that_solve_finds_with_both_files(stage, seed):
    book = mixed_book(seed, 5)._replaced(distributor_name=None)
    stage.serve(book)
    outcome = stage.negotiate(book, iterations=None)
    assert outcome.cost == solve(book, workers=1).exact_costs.total
    if outcome.agreement:
        assert joint_costs(book, stage, outcome) == outcome.after
        assert min(outcome.settlement.manufacturer_gain, outcome.settlement.distributor_gain) >= 0


@pytest.mark.parametrize("seed", range(8))
def test_every_deal_keeps_the_others_deliveries_and_all_fit_together(stage, seed):
    book = mixed_book(seed, 9, odds=0.3)
    book = book._replaced(distributor_name=["ABC"[job * (seed % 2 + 1) // 3 % 3] for job in range(9)])
    tokens = {name: f"the-secret-of-{name}" for name in book.distributors}
    stage.serve(book, tokens=tokens)
    outcomes = [talk(stage, name, book) for name in book.distributors]
    for deal in stage.deals:
        after, before = ends(deal.schedule), ends(deal.baseline)
        assert all(end <= deal.agreement.deliveries.get(job, before[job]) for job, end in after.items())
        assert deal.gain >= 0
    if stage.deals:
        shipped = [entry for outcome in outcomes for entry in entries(outcome.schedule)]
        made = entries(stage.deals[-1].schedule)
        assert check_entries(book, made, shipped).violations == ()
        stage.serve(book, tokens=tokens)
        assert entries(stage.deals[-1].schedule) == made


def test_a_distributor_sees_nothing_that_is_anothers(stage):
    other = NETWORK._replaced(manufacturer_time=[1, 2, 4, 3, 50, 60, 70], job=[*NETWORK.job[:4], *"XYZ"])
    for name, book in (("one", NETWORK), ("two", other)):
        stage.serve(book, tokens=TOKENS, agreement=Path(f"{name}.json"))
        assert talk(stage, "North", book, transcript=f"{name}.jsonl").agreement.compensation == 6
        for path in Path().glob("North*"):
            path.unlink()
    assert Path("one.jsonl").read_text() == Path("two.jsonl").read_text()
    theirs = stage.http.get("/v1/baseline", headers={"Authorization": f"Bearer {TOKENS['South']}"})
    assert "N1" not in theirs.text
    assert "standing" not in theirs.json()


def test_two_that_accept_at_once_cannot_both_take_the_same_room(stage):
    # The line waits until 10 for East's job. Either other job is punctual in that gap, but one fits.
    book = Instance(
        [5, 6, 6], [0] * 3, [99, 6, 6], [1, 50, 50], "ENS",
        release_time=[10, 0, 0], distributor_name=["East", "North", "South"], shop=Shop(baseline="listed"),
    )  # fmt: skip
    first_accepts = set()
    both_ready = Barrier(2)

    class Together(Manufacturer):
        def accept(self, acceptance, name):
            if name not in first_accepts:
                first_accepts.add(name)
                both_ready.wait(300)
            return super().accept(acceptance, name)

    stage.serve(book, kind=Together, tokens=TOKENS)
    with ThreadPoolExecutor(2) as threads:
        outcomes = list(threads.map(lambda name: talk(stage, name, book), TOKENS))
    made = ends(stage.deals[-1].schedule)
    promised = {
        job: time for each in outcomes if each.agreement for job, time in each.agreement.deliveries.items()
    }
    assert list(promised.values()).count(6) == 1
    assert all(made[job] <= time for job, time in (promised | {"E": 15}).items())


def test_a_distributor_takes_its_own_table_of_a_shared_shop(stage):
    shop = Shop(distributors={"north": {"rate": 3}, "South": {"rate": 0}})
    own = distributors_half(NETWORK, range(4))._replaced(shop=shop)
    stage.serve(NETWORK, tokens=TOKENS)
    assert negotiate(own, stage.url, token=TOKENS["North"], **QUICK).before.distributor == 3 * 60
    stage.serve(BOOK, agreement=Path("alone.json"))
    with pytest.raises(InputError, match="settings for north, South"):
        negotiate(distributors_half(BOOK)._replaced(shop=shop), stage.url)


def test_a_quote_that_would_delay_anothers_delivery_is_infeasible(stage):
    stage.serve(NETWORK, tokens=TOKENS)
    south = {"Authorization": f"Bearer {TOKENS['South']}"}
    digest = stage.http.get("/v1/baseline", headers=south).json()["digest"]
    talk(stage, "North")
    request = {"baseline": digest, "unit": 1, "deadlines": [[28, 28, 16], [28, 28, 17]]}
    answer = stage.http.post("/v1/quotes", json=request, headers=south)
    assert json.loads(answer.text) == {"quotes": ["infeasible", 67]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "each needs a token of its own"),
        ('North = "hush"\nSouth = "hush"', "North and South have the same token"),
        ('West = "hush"', "'West' is no distributor"),
        ("North = 7", "North's token must be"),
        ("North = hush", "tokens.toml: it must be"),
        ("", "no token in it"),
    ],
)
def test_unusable_tokens_are_refused_without_being_shown(text, message):
    Path("tokens.toml").write_text(text or "")
    with pytest.raises(InputError, match=message) as error:
        tokens_for(NETWORK.distributors, None, None if text is None else "tokens.toml")
    assert "hush" not in str(error.value)


@pytest.mark.parametrize(
    ("change", "server", "options"),
    [
        ({"release_time": [1] * 7}, {"rule": "dds"}, {}),
        ({"release_time": [1] * 7}, {}, {"as_published": True}),
        ({"transport_lag": [1] * 7}, {}, {"as_published": True}),
    ],
)
def test_the_papers_methods_refuse_a_real_shop(stage, change, server, options):
    book = NETWORK._replaced(distributor_name=None, **change)
    with pytest.raises(InputError, match="cannot honour"):
        stage.serve(book, **server)
        stage.negotiate(book, **options)
