"""The distributor against networks and servers that misbehave."""

import asyncio
import json
import shutil
import subprocess
from pathlib import Path

import pytest
from starlette.responses import PlainTextResponse, RedirectResponse, StreamingResponse

from negsched import InputError, NegschedError, negotiate
from negsched.negotiation import client, limits, listening
from negsched.negotiation.manufacturer import Manufacturer
from negsched.negotiation.messages import Quotes
from negsched.negotiation.opening import Limits
from negsched.negotiation.secret import Token
from tests.negotiation.stage import BOOK, TOKEN, Stage


def counting(app):
    calls = []

    async def counted(scope, receive, send):
        calls.append(scope["path"])
        await app(scope, receive, send)

    return counted, calls


def test_a_busy_server_is_retried(stage):
    stage.serve()
    real, turns = stage.app, iter([503, None, 429, 502, None, 500, None])

    async def busy(scope, receive, send):
        status = next(turns)
        await (PlainTextResponse("busy", status) if status else real)(scope, receive, send)

    stage.app = busy
    outcome = stage.negotiate()
    assert (outcome.cost, outcome.requests) == (26, 7)


def test_retries_are_bounded(stage):
    stage.app, calls = counting(PlainTextResponse("busy", 503))
    with pytest.raises(NegschedError, match="status 503"):
        stage.negotiate()
    assert len(calls) == 6


def test_a_port_where_nobody_listens_is_reported():
    with listening.bind("127.0.0.1", 0) as ours, pytest.raises(NegschedError, match=r"reach .* 6 attempts"):
        negotiate(BOOK, f"http://127.0.0.1:{ours.getsockname()[1]}")


def test_a_silent_server_times_out():
    with listening.bind("127.0.0.1", 0) as silent:
        silent.listen()
        with pytest.raises(NegschedError, match=r"2 attempts: no answer within 0\.1 s"):
            negotiate(BOOK, f"http://127.0.0.1:{silent.getsockname()[1]}", timeout=0.1)


def test_an_answer_that_trickles_times_out(stage):
    async def drips():
        for _ in range(200):
            yield b" "
            await asyncio.sleep(0.02)

    stage.app = lambda *call: StreamingResponse(drips())(*call)
    with pytest.raises(NegschedError, match="no answer within"):
        stage.negotiate(timeout=0.2)


def test_an_oversized_answer_is_cut_off(stage, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ANSWER_BYTES", 1_000)
    stage.app = PlainTextResponse(" " * 2_000)
    with pytest.raises(NegschedError, match="more than 1,000 bytes"):
        stage.negotiate()


def test_a_wrong_token_is_not_retried(stage):
    stage.serve()
    stage.app, calls = counting(stage.app)
    with pytest.raises(NegschedError, match="token is missing or wrong"):
        stage.negotiate(token="another")
    assert len(calls) == 1


def test_redirects_are_not_followed(stage):
    stage.app, calls = counting(RedirectResponse(f"{stage.url}/elsewhere"))
    with pytest.raises(NegschedError, match="redirects are not followed"):
        stage.negotiate()
    assert calls == ["/v1/baseline"]


def test_proxies_in_the_environment_are_ignored(stage, monkeypatch):
    stage.serve()
    with Stage() as proxy:
        proxy.app, calls = counting(PlainTextResponse("proxy", 400))
        for name in ("http_proxy", "all_proxy", "no_proxy"):
            for spelling in (name, name.upper()):
                monkeypatch.setenv(spelling, "" if name == "no_proxy" else proxy.url)
        assert stage.negotiate().cost == 26
    assert calls == []


@pytest.mark.parametrize("body", ["<html>", "{}", "[]", '{"baseline": {"jobs": []}}'])
def test_another_kind_of_server_is_reported(stage, body):
    stage.app = PlainTextResponse(body)
    with pytest.raises(NegschedError, match="does not answer as `negsched serve` does"):
        stage.negotiate()


def test_a_refusal_cannot_write_to_the_terminal_or_show_the_token(stage):
    stage.app = PlainTextResponse(json.dumps({"error": "x", "detail": f"\x1b[2J{TOKEN}"}), 400)
    with pytest.raises(NegschedError) as error:
        stage.negotiate()
    assert str(error.value) == "the manufacturer refused:  [2J[token]"


def test_missing_quotes_are_reported(stage):
    class Forgetful(Manufacturer):
        def quote(self, batch, name):
            return Quotes(quotes=[])

    stage.serve(kind=Forgetful)
    with pytest.raises(NegschedError, match="0 quotes for 1 requests"):
        stage.negotiate()


def test_other_terms_than_were_offered_are_not_saved(stage):
    class Greedy(Manufacturer):
        def accept(self, acceptance, name):
            return super().accept(acceptance.model_copy(update={"deadlines": [1, 3, 10, 7], "cost": 21}))

    stage.serve(kind=Greedy)
    with pytest.raises(NegschedError, match="other terms"):
        stage.negotiate()
    assert not Path("ours.json").exists()


@pytest.mark.parametrize(("batch", "body_bytes", "requests"), [(30, 10**6, 4), (1_000, 1_024, 3)])
def test_batches_are_split_to_the_stated_limits(stage, batch, body_bytes, requests):
    stage.serve()
    wire = client.Client(stage.url, Token())
    stated = Limits(batch=batch, body_bytes=body_bytes, requests_per_second=100)
    opening = wire.opening().model_copy(update={"limits": stated})
    assert wire.quote(opening, 1, [[10] * 4, [1] * 4] * 50) == [20, None] * 50
    assert wire.requests == 1 + requests
    wire.close()


def test_the_client_keeps_under_the_stated_rate(stage):
    stage.serve(rate=20)
    stage.negotiate(as_published=True, iterations=30, transcript="wire.jsonl")
    statuses = [json.loads(line).get("status") for line in Path("wire.jsonl").read_text().splitlines()]
    assert statuses.count(200) >= 32
    assert 429 not in statuses


@pytest.mark.parametrize(
    "url", ["localhost:1", "ftp://localhost", "http://", "http://a:b@localhost", "http://["]
)
def test_an_unusable_address_is_bad_input(url):
    with pytest.raises(InputError, match=r"^url takes"):
        client.Client(url, Token())


def test_plain_http_to_another_machine_is_warned_of_before_anything_is_sent():
    notes = []
    client.Client("http://manufacturer.invalid", Token(), tell=notes.append).close()
    assert "without https" in notes[0]


def make_certificate(name):
    if not shutil.which("openssl"):
        pytest.skip("needs openssl")
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test"
    command += f" -addext subjectAltName={name} -keyout key.pem -out cert.pem"
    subprocess.run(command.split(), check=True, capture_output=True)


@pytest.mark.parametrize(("name", "ca_file"), [("IP:127.0.0.1", None), ("DNS:another.invalid", "cert.pem")])
def test_an_unknown_or_misnamed_certificate_gets_no_request(name, ca_file):
    make_certificate(name)
    with Stage(ssl_certfile="cert.pem", ssl_keyfile="key.pem") as secure:
        secure.app, calls = counting(PlainTextResponse(""))
        with pytest.raises(NegschedError, match=r"certificate .* is not trusted"):
            negotiate(BOOK, secure.url, ca_file=ca_file)
    assert calls == []
