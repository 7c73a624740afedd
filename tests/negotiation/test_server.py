"""The manufacturer's routes, as any HTTP client meets them."""

import json
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import accumulate, permutations
from pathlib import Path

import pytest

from negsched import InputError, Instance
from negsched.negotiation import limits, listening
from negsched.negotiation.secret import Token
from tests.books import small_book
from tests.negotiation.stage import TOKEN, times_of

ROUTES = [("GET", "/v1/baseline"), ("POST", "/v1/quotes"), ("POST", "/v1/agreement")]
ROUTES += [("GET", "/v1/renegotiation"), ("POST", "/v1/farewell")]
URGENT_FIRST = {"deadlines": [5, 7, 10, 4], "cost": 26}
URGENT_THIRD = {"deadlines": [1, 3, 10, 7], "cost": 21}


def refusal(response):
    return response.status_code, response.json()["error"]


def test_the_baseline_is_shortest_first_with_ties_in_input_order(stage):
    stage.serve(Instance([2, "0.5", 2, 0, 0], [0] * 5, [0] * 5, job="ZYXWV", manufacturer_rate=3))
    baseline = stage.http.get("/v1/baseline").json()["baseline"]
    assert baseline["jobs"] == list("VWYZX")
    assert times_of(baseline, baseline["deliveries"]) == [0, 0, 0.5, 2.5, 4.5]
    assert baseline["cost"] == "22.5"


@pytest.mark.parametrize("seed", range(14))
def test_quotes_equal_the_best_of_all_orders(stage, seed):
    book, draw = small_book(seed), random.Random(seed)
    stage.serve(book)
    time_of = dict(zip(book.job, book.manufacturer_time, strict=True))
    jobs = stage.http.get("/v1/baseline").json()["baseline"]["jobs"]
    unit = draw.choice([1, Fraction(1, 7), Fraction(3, 2), Fraction(10**11 + 1, 10**11)])
    most = int(sum(time_of.values()) * 2 / unit) + 1
    rows = [[draw.randint(0, most) for _ in jobs] for _ in range(20)]

    def best(row):
        deadline = {job: count * unit for job, count in zip(jobs, row, strict=True)}
        plans = (
            dict(zip(order, accumulate(map(time_of.get, order)), strict=True)) for order in permutations(jobs)
        )
        sums = [sum(ends.values()) for ends in plans if all(ends[job] <= deadline[job] for job in jobs)]
        return book.manufacturer_rate * min(sums) if sums else "infeasible"

    quotes = stage.http.post("/v1/quotes", json=stage.request(unit=str(unit), deadlines=rows)).json()[
        "quotes"
    ]
    assert [each if each == "infeasible" else Fraction(each) for each in quotes] == list(map(best, rows))


@pytest.mark.parametrize(("rule", "cost"), [("smith", 11), ("dds", 13)])
def test_dds_is_used_only_if_asked_for(stage, rule, cost):
    stage.serve(Instance([3, 2, 1], [0] * 3, [0] * 3), rule=rule)
    assert stage.http.post("/v1/quotes", json=stage.request(deadlines=[[7, 6, 5]])).json() == {
        "quotes": [cost]
    }


def test_the_largest_deadlines_do_not_overflow(stage):
    stage.serve()
    request = stage.request(unit=10**30, deadlines=[[2**63 - 1] * 4, [0] * 4])
    assert stage.http.post("/v1/quotes", json=request).json() == {"quotes": [20, "infeasible"]}


@pytest.mark.parametrize("header", ["", "Bearer", f"Bearer {TOKEN}x", f"Basic {TOKEN}", TOKEN, "Bearer é"])
def test_every_route_needs_the_token(stage, header):
    stage.serve()
    for method, route in ROUTES:
        response = stage.http.request(method, route, headers={"Authorization": header.encode()})
        assert refusal(response) == (401, "token")
        assert TOKEN not in response.text


def test_the_description_covers_the_versioned_routes_and_holds_no_data(stage):
    stage.serve(Instance([7654321], [0], [0], job=["Secret order"]))
    response = stage.http.get("/openapi.json", headers={"Authorization": ""})
    paths = response.json()["paths"]
    assert [(method.upper(), route) for route in paths for method in paths[route]] == ROUTES
    assert all(paths[route][method.lower()]["security"] for method, route in ROUTES)
    assert "Secret order" not in response.text
    assert "7654321" not in response.text


@pytest.mark.parametrize(
    "change",
    [
        *({"deadlines": each} for each in ([], [[]], [[1, 2, 3]], [1, 2, 3, 4], "soon", None, {"A": 1})),
        *({"deadlines": [[1, 2, 3, each]]} for each in (-1, 1.5, "4", True, None, 2**63, float("nan"))),
        *({"unit": each} for each in (0, -1, "1/0", 0.1, "1e999999999", "9" * 200, True, [1], "١")),
        {"baseline": "\ud800"},
        {"due": [1]},
    ],
    ids=lambda change: ascii(change)[:40],
)
def test_a_malformed_request_gets_a_422(stage, change):
    stage.serve()
    request = stage.request(deadlines=[[10] * 4])
    headers = {"Content-Type": "application/json"}
    response = stage.http.post("/v1/quotes", content=json.dumps(request | change), headers=headers)
    assert refusal(response) == (422, "malformed")
    assert stage.http.post("/v1/quotes", json=request).json() == {"quotes": [20]}


def test_the_server_carries_on_after_bodies_that_are_not_requests(stage):
    stage.serve(transcript=Path("wire.jsonl"))
    for body in (b"", b"{", b"\xff\xfe\x00", b"[]", b"null", b"[" * 100_000, b"9" * 5_000, b"[1e999]"):
        for route in ("/v1/quotes", "/v1/agreement"):
            for kind in ("application/json", "text/plain"):
                response = stage.http.post(route, content=body, headers={"Content-Type": kind})
                assert refusal(response) in ((400, "malformed"), (422, "malformed"))
    assert refusal(stage.http.get("/v2/baseline")) == (404, "not_found")
    assert refusal(stage.http.delete("/v1/agreement")) == (405, "method_not_allowed")
    assert stage.negotiate().cost == 26


def test_the_limit_on_a_batch(stage):
    stage.serve()
    full = stage.http.post("/v1/quotes", json=stage.request(deadlines=[[10] * 4] * limits.MAX_BATCH))
    assert full.json() == {"quotes": [20] * limits.MAX_BATCH}
    over = stage.http.post("/v1/quotes", json=stage.request(deadlines=[[10] * 4] * (limits.MAX_BATCH + 1)))
    assert refusal(over) == (413, "batch_size")
    assert "1,000" in over.text


@pytest.mark.parametrize("chunked", [False, True])
def test_the_limit_on_a_body(stage, chunked):
    stage.serve()
    body = b" " * (limits.MAX_BODY_BYTES + 1)
    response = stage.http.post("/v1/quotes", content=iter([body]) if chunked else body)
    assert refusal(response) == (413, "body_size")
    assert stage.http.get("/v1/baseline").status_code == 200


def test_the_limit_on_the_rate_counts_only_the_partner(stage):
    stage.serve(rate=1)
    for _ in range(5):
        assert stage.http.get("/v1/baseline", headers={"Authorization": ""}).status_code == 401
    responses = [stage.http.get("/v1/baseline") for _ in range(10)]
    assert responses[0].status_code == 200
    refused = next(each for each in responses if each.status_code != 200)
    assert (refusal(refused), refused.headers["Retry-After"]) == ((429, "rate"), "1")


def test_acceptance_recomputes_the_quote(stage):
    stage.serve()
    for change in ({"cost": 25}, {"cost": 27}, {"deadlines": [1, 1, 1, 1]}):
        response = stage.http.post("/v1/agreement", json=stage.request(**URGENT_FIRST | change))
        assert refusal(response) == (409, "quote_changed")
    stale = stage.request(**URGENT_FIRST, baseline="0" * 64)
    assert refusal(stage.http.post("/v1/agreement", json=stale)) == (409, "other_baseline")
    assert list(Path().iterdir()) == []


def test_one_deal_may_be_accepted_again_and_no_other_even_after_a_restart(stage):
    stage.serve()
    first = stage.http.post("/v1/agreement", json=stage.request(**URGENT_FIRST)).json()
    in_halves = {"unit": "0.5", "deadlines": [10, 14, 20, 8], "cost": "26"}
    for rule in ("smith", "dds"):
        assert stage.http.post("/v1/agreement", json=stage.request(**in_halves)).json() == first
        other = stage.http.post("/v1/agreement", json=stage.request(**URGENT_THIRD))
        assert refusal(other) == (409, "other_agreement")
        assert [deal.schedule.cost for deal in stage.deals] == [26]
        stage.serve(rule=rule)
    assert json.loads(Path("theirs.json").read_text()) == first


def test_a_deal_signed_under_dds_keeps_its_schedule_under_smith(stage):
    book = Instance([3, 2, 1], [0] * 3, [0] * 3)
    stage.serve(book, rule="dds")
    stage.http.post("/v1/agreement", json=stage.request(deadlines=[7, 6, 5], cost=13))
    stage.serve(book, rule="smith")
    assert stage.deals[0].schedule.cost == 13


def test_of_two_deals_at_once_exactly_one_wins(stage):
    stage.serve()
    requests = [stage.request(**URGENT_FIRST), stage.request(**URGENT_THIRD)] * 4
    with ThreadPoolExecutor(8) as threads:
        statuses = list(
            threads.map(lambda each: stage.http.post("/v1/agreement", json=each).status_code, requests)
        )
    assert statuses in ([200, 409] * 4, [409, 200] * 4)


def test_a_deal_that_cannot_be_saved_is_not_accepted(stage):
    Path("deals").mkdir()
    stage.serve(agreement=Path("deals/theirs.json"))
    Path("deals").rmdir()
    assert refusal(stage.http.post("/v1/agreement", json=stage.request(**URGENT_FIRST))) == (503, "not_saved")
    assert stage.http.get("/v1/baseline").json()["agreement"] is None


@pytest.mark.parametrize(
    ("host", "tls", "token", "expected"),
    [
        ("127.0.0.1", False, "short", []),
        ("::1", False, "short", []),
        ("0.0.0.0", False, TOKEN, ["without TLS"]),
        ("0.0.0.0", True, TOKEN, []),
        ("::", True, "short", ["short enough to guess"]),
    ],
)
def test_exposure_is_warned_of(host, tls, token, expected):
    warnings = listening.exposure_warnings(host, tls, [Token(token)])
    assert all(words in warning for words, warning in zip(expected, warnings, strict=True))


@pytest.mark.parametrize("text", ["", "  ", "two\nlines", "x" * 2_000])
def test_an_unusable_token_is_refused_without_being_shown(text):
    with pytest.raises(InputError, match="NEGSCHED_TOKEN") as error:
        Token(text)
    assert not text.strip() or text not in str(error.value)
