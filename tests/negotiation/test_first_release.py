"""The first release's programs, stood in for by the messages that they sent and would take."""

import json
import shutil
from pathlib import Path

import pytest
from starlette.responses import JSONResponse

from negsched import InputError
from tests.negotiation.stage import BOOK
from tests.negotiation.test_deals import saved
from tests.negotiation.test_records import VERSION_1
from tests.negotiation.test_replacing import RUSH_ORDER
from tests.negotiation.test_terms import START

WIRE = [json.loads(line) for line in (VERSION_1 / "wire.jsonl").read_text().splitlines()[1:]]
EXCHANGES = list(zip(WIRE[::2], WIRE[1::2], strict=True))
AGREEMENT = saved(VERSION_1 / "agreement.json")


async def old_server(scope, receive, send):
    """It refuses a request with any field that it does not know."""
    body = json.loads((await receive())["body"] or "null")
    known = [
        answer
        for request, answer in EXCHANGES
        if (request["route"], request["body"]) == (scope["path"], body)
    ]
    refusal = {"error": "malformed", "detail": f"{scope['path']} {body}"}
    await JSONResponse(*((known[0]["body"], 200) if known else (refusal, 422)))(scope, receive, send)


def test_its_client_gets_the_answers_that_it_got_then(stage):
    stage.serve()
    for request, answer in EXCHANGES:
        now = stage.http.request(request["method"], request["route"], json=request["body"]).json()
        now.pop("margin", None)  # that client skips what is new in an opening, and in nothing else
        assert now == answer["body"]
    assert Path("theirs.json").read_bytes() == (VERSION_1 / "agreement.json").read_bytes()


@pytest.mark.parametrize("replanned", [False, True])
def test_its_client_gets_its_own_format_under_a_margin_and_after_a_replan(stage, replanned):
    if replanned:
        shutil.copy(VERSION_1 / "agreement.json", "theirs.json")
    stage.serve(RUSH_ORDER if replanned else BOOK, margin=4)
    deadlines, cost = ([5, 6, 8, 11, 1], 31 + 4) if replanned else ([5, 7, 10, 4], 26 + 4)
    terms = stage.http.post("/v1/agreement", json=stage.request(deadlines=deadlines, cost=cost)).json()
    assert (terms.keys(), terms["format"]) == (AGREEMENT.keys(), 1)
    assert terms["compensation"] == cost - terms["baseline_cost"]
    assert (stage.deals[0].gain, stage.deals[0].replaces) == (4, AGREEMENT["digest"] if replanned else None)


@pytest.mark.parametrize("book", [BOOK, BOOK._replaced(start=START, time_unit="hours")])
def test_its_server_is_sent_only_what_it_knows(stage, book):
    stage.app, notes = old_server, []
    assert stage.negotiate(book, budget=6, tell=notes.append).cost == 26
    assert saved("ours.json") == AGREEMENT
    assert any("will have no start" in note for note in notes) == bool(book.calendar)


@pytest.mark.parametrize("options", [{"share": "0.5"}, {"renegotiate": True}])
def test_what_its_server_cannot_honour_is_refused(stage, options):
    stage.app = old_server
    with pytest.raises(InputError, match=f"too old to honour {next(iter(options))}"):
        stage.negotiate(**options)
