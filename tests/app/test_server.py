"""Who gets an answer, the limits, and the command."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from negsched.app import server
from negsched.app.actions import ACTIONS
from negsched.files import tables
from tests.app.conftest import PORT, SECRET

ROOT = Path(__file__).parents[2]
BOOK = "job,manufacturer_time,distributor_time,due,weight\nA,1,1,9,1\nB,2,1,7,2\nC,3,2,5,10\n"


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        (f"/{SECRET}/do", {"origin": f"http://127.0.0.1:{PORT}"}, 200),
        (f"/{SECRET}/do", {"host": f"localhost:{PORT}"}, 200),
        ("/do", {}, 403),
        (f"/{SECRET[:-1]}/do", {}, 403),
        (f"/{SECRET}x/do", {}, 403),
        (f"/{SECRET}/do", {"host": f"planner.example:{PORT}"}, 403),
        (f"/{SECRET}/do", {"origin": f"http://127.0.0.1:{PORT + 1}"}, 403),
        (f"/{SECRET}/do", {"origin": "null"}, 403),
    ],
)
def test_only_the_page_itself_is_answered(planner, path, headers, status):
    answer = planner.post(
        f"http://127.0.0.1:{PORT}{path}", json={"do": "seconds", "value": 2}, headers=headers
    )
    assert (answer.status_code, planner.space.seconds) == (status, 2 if status == 200 else 10)
    assert "default-src 'none'" in answer.headers["content-security-policy"]


def test_a_file_past_the_limit_replaces_nothing(planner, monkeypatch):
    planner.drop("small.csv", BOOK)
    for module in (server, tables):
        monkeypatch.setattr(module, "MAX_FILE_BYTES", 100)
    assert "large.csv: the file is too large" in planner.drop("large.csv", BOOK + "D,1,1,1,1\n" * 20)
    assert planner.space.orders.file.name == "small.csv"


@pytest.mark.parametrize("body", [b"", b"[]", b'{"do": "nonsense"}', b'{"do": []}', b"[" * 200_000], ids=len)
def test_what_is_no_action_is_refused(planner, body):
    assert planner.post("do", content=body).status_code == 400


@pytest.mark.parametrize("has_book", [False, True])
def test_no_action_fails_on_missing_or_senseless_fields(planner, has_book):
    names = ("value", "key", "job", "side", "keyword", "choice", "column", "step", "row")
    if has_book:
        planner.drop("book.csv", BOOK)
    for action in sorted(ACTIONS.keys() - {"sample"}):
        for fields in ({}, dict.fromkeys(names, "999999")):
            assert "<nav>" in planner.do(action, **fields)


def test_nothing_is_saved_without_a_plan_or_in_an_unknown_form(planner):
    assert planner.get("download/xlsx").text == "There is no plan yet"
    assert planner.get("download/exe").status_code == 400


def test_the_command_prints_its_address_and_ends_on_ctrl_c(tmp_path):
    (tmp_path / "dated.csv").write_text(BOOK.partition("\n")[0] + "\nA,1,1,2027-03-09,1")
    words = [sys.executable, "-m", "negsched", "app", "dated.csv", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(words, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(ROOT)}, **pipes) as app:
        try:
            address = app.stdout.readline().split()[-1]
            assert address.startswith("http://127.0.0.1:")
            page = httpx.get(f"{address}page", trust_env=False, timeout=None).json()["html"]
        finally:
            app.send_signal(signal.SIGINT)
        assert (app.wait(), app.stderr.read()) == (0, "")
    assert "When does work start?" in page
