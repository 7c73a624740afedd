import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from negsched.solving import solve as solving
from tests.output.edits import retype, swap_last_rows

ROOT = Path(__file__).parents[2]
LARGE_BOOK = ROOT / "benchmarks" / "books" / "tight_1000.csv"


def test_solve_prints_json_and_saves_several_files(command, orders, tmp_path):
    paths = [tmp_path / f"plan.{form}" for form in ("json", "csv", "xlsx")]
    flags = [
        "--manufacturer-rate",
        "0.1",
        "--share",
        "0.5",
        "--start",
        "2027-01-13T08:00",
        "--time-unit",
        "hours",
    ]
    status, out, err = command("solve", orders, "--json", *flags, *(f"-o{path}" for path in paths))
    document = json.loads(out)
    assert (status, document["cost"], document["saving"], document["compensation"]) == (0, 1.3, 29.7, 15.15)
    assert out == paths[0].read_text()
    assert "\x1b" not in err
    for path in paths:
        status, out, _ = command("check", orders, path, "--json")
        assert (status, json.loads(out)["cost"], json.loads(out)["compensation"]) == (0, 1.3, 15.15)


@pytest.mark.parametrize("name", ["orders.csv", "missing/plan.csv", "plan.docx"])
def test_a_bad_output_is_refused_before_solving(command, orders, monkeypatch, name):
    monkeypatch.setattr(solving, "solve", lambda *_, **__: pytest.fail("it began to solve"))
    status, out, err = command("solve", orders, "-o", orders.parent / name)
    assert (status, out, "cannot write" in err) == (2, "", True)


@pytest.mark.parametrize("flag", ["--share=2", "--time-limit=nan", "--time-limit=-1", "--distributor-rate=x"])
def test_a_bad_option_is_bad_input(command, orders, flag):
    assert command("solve", orders, flag)[:2] == (2, "")


def test_check_exits_with_0_1_or_2(command, orders, saved):
    status, out, _ = command(
        "check", orders, retype(saved("csv"), "B", distributor_start=8, distributor_end=9)
    )
    assert (status, "It costs 4 more than the saved plan" in out) == (0, True)
    status, out, _ = command(
        "check", orders, retype(saved("csv"), "B", distributor_start=5, distributor_end=6)
    )
    assert (status, "overlap" in out) == (1, True)
    assert command("check", orders, orders)[0] == 2
    assert command("check", orders, saved("html"))[0] == 2


@pytest.mark.parametrize("form", ["xlsx", "csv", "json"])
def test_a_retimed_plan_is_saved_and_passes(command, orders, saved, tmp_path, form):
    edited, new = swap_last_rows(saved("xlsx"), "Manufacturer"), tmp_path / f"new.{form}"
    assert command("check", orders, edited, "--retime", "-o", edited)[0] == 2
    assert command("check", orders, edited, "--retime", "-o", new, "-o", tmp_path / "new.html")[0] == 0
    status, out, _ = command("check", orders, new, "--json")
    assert (status, json.loads(out)["cost"], json.loads(out)["difference"]) == (0, 16, 0)
    assert "pays the manufacturer 4" in (tmp_path / "new.html").read_text()


def test_ctrl_c_at_the_progress_bar_keeps_the_best_plan(command, tmp_path):
    pty = pytest.importorskip("pty", reason="needs a pseudo-terminal")
    screen, terminal = pty.openpty()
    path = tmp_path / "plan.json"
    words = [sys.executable, "-m", "negsched", "solve", LARGE_BOOK, "--time-limit", "100", "-o", path]
    with subprocess.Popen(
        words,
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"Ctrl-C stops" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate(timeout=60)
    os.close(screen)
    assert (process.returncode, b"Interrupted" in out) == (0, True)
    assert json.loads(path.read_text())["interrupted"]
    assert command("check", LARGE_BOOK, path)[0] == 0


def test_check_asks_for_the_reading_flags_again(command, orders, saved):
    plan = saved("csv")
    orders.write_text(orders.read_text().replace("manufacturer_time", "Bench"))
    status, _, err = command("check", orders, plan)
    assert status == 2 and "the same reading flags that solve had" in err
    assert command("check", orders, plan, "--column", "manufacturer_time=Bench")[0] == 0
    assert "reading flags" not in command("check", orders.with_name("absent.csv"), plan)[2]
