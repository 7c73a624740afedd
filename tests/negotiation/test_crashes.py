"""Kills either firm at each step. After a retry, both hold the same agreement."""

import json
import os
import signal
from pathlib import Path

import pytest

from tests.negotiation.stage import BOOK, write_halves

if os.name != "posix":
    pytest.skip("needs fork and SIGKILL", allow_module_level=True)

from tests.negotiation.processes import Command

SERVE = "serve made.csv --port 0 -o made-plan.json"
NEGOTIATE = "negotiate sent.csv --iterations 20 --workers 1 --json -o sent-plan.json --url"
ANOTHER_SEARCH = "--as-published --xi 3"

# Each step, and what is on disk after it: the manufacturer's agreement, the offer, the distributor's.
MANUFACTURERS_STEPS = {
    ("manufacturer.Manufacturer.opening", "after", 1): (False, False, False),
    ("manufacturer.Manufacturer.quote", "after", 1): (False, False, False),
    ("manufacturer.Manufacturer.accept", "before", 1): (False, True, False),
    ("store.Store._publish", "before", 1): (False, True, False),
    ("store.Store._publish", "after", 1): (True, True, False),
    ("manufacturer.Manufacturer.accept", "after", 1): (True, True, False),
}
DISTRIBUTORS_STEPS = {
    ("client.Client.opening", "after", 1): (False, False, False),
    ("client.Client.quote", "after", 1): (False, False, False),
    ("store.Store._publish", "before", 1): (False, False, False),
    ("client.Client.accept", "before", 1): (False, True, False),
    ("client.Client.accept", "after", 1): (True, True, False),
    ("store.Store._publish", "before", 2): (True, True, False),
    ("store.Store._publish", "after", 2): (True, True, True),
}


@pytest.fixture(autouse=True)
def halves(tmp_path):
    write_halves(BOOK, tmp_path)


def on_disk():
    return tuple(
        any(Path().glob(each)) for each in ("made.*agreement*.json", "*.offer", "sent.*agreement*.json")
    )


def finish(url):
    """Retry. Where an offer was left, ask for a search that would end elsewhere: it must not run."""
    with Command(f"{NEGOTIATE} {url} {ANOTHER_SEARCH if on_disk()[1] else ''}") as retry:
        assert retry.status() == 0, retry.text("err")
    assert_agreed(json.loads(retry.text("out")))


def assert_agreed(result):
    theirs, ours = (path.read_bytes() for path in sorted(Path().glob("*agreement*.json")))
    assert theirs == ours
    assert json.loads(ours)["deliveries"] == {"C": 4, "A": 5, "B": 7, "D": 10}
    assert (result["cost"], result["compensation"], result["saving"]) == (26, 6, 54)
    for name in ("made-plan.json", "sent-plan.json"):
        assert json.loads(Path(name).read_text())["digest"] == result["digest"]


@pytest.mark.parametrize("step", MANUFACTURERS_STEPS, ids=str)
def test_the_manufacturer_is_killed(step):
    with Command(SERVE, step) as server, Command(f"{NEGOTIATE} {server.url()}") as first:
        assert (first.status(), server.status()) == (1, -signal.SIGKILL)
    assert "Traceback" not in first.text("err")
    assert on_disk() == MANUFACTURERS_STEPS[step]
    with Command(SERVE) as server:
        finish(server.url())


@pytest.mark.parametrize("step", DISTRIBUTORS_STEPS, ids=str)
def test_the_distributor_is_killed(step):
    with Command(SERVE) as server, Command(f"{NEGOTIATE} {server.url()}", step) as first:
        assert first.status() == -signal.SIGKILL
        assert on_disk() == DISTRIBUTORS_STEPS[step]
        finish(server.url())


def test_both_are_killed_between_their_two_saves():
    step = ("client.Client.accept", "after", 1)
    with Command(SERVE) as server, Command(f"{NEGOTIATE} {server.url()}", step) as first:
        assert first.status() == -signal.SIGKILL
    with Command(SERVE) as server:
        finish(server.url())


def test_one_run_outlasts_a_restart_of_the_manufacturer():
    with Command(SERVE, ("store.Store._publish", "after", 1)) as server:
        url = server.url()
        with Command(f"{NEGOTIATE} {url}", pauses=(0.1,) * 1_000) as only_run:
            assert server.status() == -signal.SIGKILL
            with Command(f"{SERVE} --port {url.rsplit(':', 1)[1]}"):
                assert only_run.status() == 0
    assert_agreed(json.loads(only_run.text("out")))
