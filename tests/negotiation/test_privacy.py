"""Reads transcripts to confirm each claim of docs/privacy.md."""

import json
import re
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest

from negsched import Instance
from tests.negotiation.stage import TOKEN, times_of
from tests.negotiation.test_deals import dishonest
from tests.negotiation.test_several import NETWORK, TOKENS, talk
from tests.negotiation.test_terms import START

PAGE = Path(__file__).parents[2] / "docs" / "privacy.md"
SECRETS = {
    "manufacturer_time": [1100, 2300, 4700, 3100],
    "distributor_time": ["1009.125", "1013.375", "2003.625", "1019.875"],
    "due": [20011, 9601, 6709, 30013],
    "weight": [101, 211, 1021, 103],
    "job": ["A", "B", "C", "D"],
    "manufacturer_rate": "0.75",
    "distributor_rate": "1.37",
}
BOOK = Instance(**SECRETS)


def record(stage, name="run", book=BOOK, server=(), **options):
    """Return the transcript of a fresh negotiation, less its first line."""
    stage.serve(book, agreement=Path(f"{name}-theirs.json"), **dict(server))
    stage.negotiate(book, agreement=f"{name}-ours.json", transcript=f"{name}.jsonl", **options)
    return [json.loads(line) for line in Path(f"{name}.jsonl").read_text().splitlines()[1:]]


def sent(lines, route):
    return [line["body"] for line in lines if line.get("route") == route]


def fields(body):
    for name, value in (body or {}).items():
        if name in ("baseline", "limits", "margin", "workshop") and isinstance(value, dict):
            yield from (f"{name}.{inner}" for inner in value)
        else:
            yield name


def test_the_page_lists_exactly_the_fields_that_are_sent(stage):
    rows = re.findall(
        r"^\| (\w+) \| `\w+ (/v1/\w+)` \|(.*?)\|", PAGE.read_text(encoding="utf-8"), re.MULTILINE
    )
    listed = {
        (firm.lower(), route, name) for firm, route, cell in rows for name in re.findall("`(.*?)`", cell)
    }
    lines = record(stage, as_published=True, xi="2.4", iterations=2)
    stage.serve(NETWORK, tokens=TOKENS)
    for options in ({"budget": 0}, {"budget": 3}, {"renegotiate": True}):
        talk(
            stage,
            "North",
            NETWORK._replaced(time_unit="hours", start=START),
            transcript="more.jsonl",
            **options,
        )
    lines += [json.loads(line) for line in Path("more.jsonl").read_text().splitlines()[1:]]
    seen = {
        (line["from"], request["route"].replace("renegotiation", "baseline"), name)
        for request, answer in zip(lines[::2], lines[1::2], strict=True)
        for line in (request, answer)
        for name in fields(line["body"])
    }
    assert seen == listed


def test_the_transcript_is_what_the_server_received(stage):
    record(stage, server={"transcript": Path("received.jsonl")})
    assert Path("received.jsonl").read_text() == Path("run.jsonl").read_text()
    assert all(TOKEN not in path.read_text() for path in Path().iterdir())


def test_headers_carry_only_the_token(stage):
    stage.serve(BOOK)
    app, seen = stage.app, set()

    async def watching(scope, receive, send):
        assert scope["query_string"] == b""
        seen.update(pair for pair in scope["headers"] if pair[0] not in (b"host", b"content-length"))
        await app(scope, receive, send)

    stage.app = watching
    stage.negotiate(BOOK)
    assert {value.decode() for _, value in seen} == {
        *("*/*", "identity", "keep-alive", "application/json", "negsched"),
        f"Bearer {TOKEN}",
    }


def test_the_distributor_can_work_out_the_manufacturers_times_and_rate(stage):
    baseline = record(stage)[1]["body"]["baseline"]
    ends = times_of(baseline, baseline["deliveries"])
    times = dict(zip(baseline["jobs"], (end - start for start, end in pairwise([0, *ends])), strict=True))
    assert times == dict(zip(BOOK.job, BOOK.manufacturer_time, strict=True))
    assert Fraction(baseline["cost"]) / sum(ends) == BOOK.manufacturer_rate


def test_by_default_the_distributor_sends_only_an_order_of_the_manufacturers_own_times(stage):
    lines = record(stage)
    (request,), (acceptance,) = sent(lines, "/v1/quotes"), sent(lines, "/v1/agreement")
    assert request["deadlines"] == [acceptance["deadlines"]]
    assert request["unit"] == acceptance["unit"] == 1
    gaps = [end - start for start, end in pairwise([0, *sorted(acceptance["deadlines"])])]
    assert sorted(gaps) == sorted(BOOK.manufacturer_time)
    assert acceptance["cost"] == lines[3]["body"]["quotes"][0]


@pytest.mark.parametrize("server", [{}, {"kind": dishonest(lambda cost, before: cost + 1)}])
def test_distributors_that_want_the_same_order_cannot_be_told_apart(stage, server):
    changes = {
        "distributor_time": [900, 950, 2000, 7],
        "due": [25000, 9300, 6700, 40000],
        "distributor_rate": 2,
    }
    other = Instance(**SECRETS | changes | {"weight": [5, 70, 300, 1]}, extra={"customer": "WXYZ"})
    first, second = (
        record(stage, "one", server=server),
        record(stage, "two", other, server, rows=[1, 3, 0, 2]),
    )
    assert len(sent(first, "/v1/quotes")) == (2 if server else 1)
    assert first == second


@pytest.mark.parametrize("options", [{}, {"as_published": True, "xi": "2.4", "iterations": 1}])
def test_requests_do_not_show_the_distributors_unit_of_time(stage, options):
    scaled = {name: [Fraction(time) * 60 for time in SECRETS[name]] for name in ("distributor_time", "due")}
    scaled["distributor_rate"] = BOOK.distributor_rate / 60
    in_hours, in_minutes = (
        Instance(**SECRETS, time_unit="hours"),
        Instance(**SECRETS | scaled, time_unit="minutes"),
    )
    for book in (in_hours, in_minutes):
        unit = book.time_unit
        stage.serve(in_hours, agreement=Path(f"{unit}-theirs.json"))
        stage.negotiate(book, agreement=f"{unit}.json", transcript=f"{unit}.jsonl", **options)
    assert Path("hours.jsonl").read_text() == Path("minutes.jsonl").read_text()


def test_the_published_protocol_gives_away_the_distributors_times(stage):
    request = sent(record(stage, as_published=True, xi="1.5", iterations=1), "/v1/quotes")[0]
    first_starts, gaps = {}, []
    for row in request["deadlines"]:
        (start, job), (next_start, next_job), *_ = sorted(zip(times_of(request, row), "ABDC", strict=True))
        first_starts[job] = start
        gaps.append((job, next_job, next_start - start))
    times = {job: gap - first_starts[next_job] for job, next_job, gap in gaps}
    assert times == dict(zip(BOOK.job, BOOK.distributor_time, strict=True))


def test_the_published_protocols_first_batch_does_not_depend_on_due_dates_or_weights(stage):
    other = Instance(**SECRETS | {"due": ["0.0001", 5, 99999, 7], "weight": [1, 2, 3, 4]})
    options = {"as_published": True, "iterations": 1}
    first, second = record(stage, "one", **options), record(stage, "two", other, rows=[1, 3, 0, 2], **options)
    assert sent(first, "/v1/quotes")[0] == sent(second, "/v1/quotes")[0]
