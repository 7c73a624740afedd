import errno
import json
import os
import signal
import sys
from types import SimpleNamespace

import psutil
import pytest

from negsched import InputError
from negsched.cli import main
from negsched.verify import gap_study
from negsched.verify.study.books import generated
from negsched.verify.study.journal import Journal
from negsched.verify.study.task import Key, Record
from tests.verify.study.support import HEURISTICS, ROOT, rows_of, start_gap, wait_until, words_of

BOOK = ("--family", "tight", "--jobs", "6", "--iterations", "1", "-o", "runs.csv")
SETTINGS = {"seed": 0, "method": {"search": {"time_limit": 1}}}
RECORDS = {
    Key("书", "search", run): Record("ok", 0.5, "7/2", "1", history=[], generations=[]) for run in (1, 2)
}
MINE = """
def note(name, book, seed):
    with open("calls", "a") as file:  # a comment
        print(f"{name}{len(book)}{seed}", file=file)
    return range(len(book))

def f(book, seed):
    return note("f", book, seed)

def g(book, seed, step):
    return note("g", book, seed)[::step]
"""


def test_a_killed_study_resumes_without_losing_or_repeating_a_run(tmp_path, monkeypatch, capsys):
    arguments = [*BOOK, "--methods", f"{HEURISTICS}:waits_at_seed_3", "--runs", "6", "--workers", "1"]
    monkeypatch.chdir(tmp_path)
    with start_gap(tmp_path, *arguments) as study:
        wait_until(lambda: "3" in words_of(tmp_path / "calls"))
        assert main(["gap", *arguments]) == 2
        assert "already running" in capsys.readouterr().err
        study.kill()
        study.communicate()
    (tmp_path / "go").touch()
    assert main(["gap", *arguments]) == 0
    assert words_of(tmp_path / "calls") == list("0123345")
    assert [row["run"] for row in rows_of(tmp_path / "runs.csv")] == list("123456")

    saved = {path: path.read_bytes() for path in tmp_path.glob("runs.*")}
    assert main(["gap", *arguments, "--seed", "9"]) == 2
    assert "seed was 0 and is now 9" in capsys.readouterr().err
    assert main(["gap", *arguments, "--distributor-rate", "2"]) == 2
    assert "book tight_6_1 content has changed" in capsys.readouterr().err
    assert main(["gap", *arguments, "--workers", "2"]) == 0
    assert {path: path.read_bytes() for path in saved} == saved
    assert len(words_of(tmp_path / "calls")) == 7


def test_a_study_grows_and_reruns_only_the_heuristic_that_changed(tmp_path, monkeypatch, capfd):
    def called(methods, *more):
        (tmp_path / "calls").write_text("")
        assert main(["gap", *BOOK, "--workers", "1", "--methods", methods, *more]) == 0
        return sorted(words_of(tmp_path / "calls"))

    monkeypatch.chdir(tmp_path)
    (mine := tmp_path / "mine.py").write_text(MINE)
    assert called("mine:f") == ["f60"]
    mine.write_text(MINE.replace("a comment", "another comment"))
    grown = ("mine:f,mine:g+step=-1", "--runs", "2", "--jobs", "6,7")
    assert called(*grown) == ["f61", "f70", "f71", "g60", "g61", "g70", "g71"]
    before = rows_of(tmp_path / "runs.csv")
    mine.write_text(MINE.replace("[::step]", "[::-step]"))
    assert called(*grown) == ["g60", "g61", "g70", "g71"]
    assert "mine:g+step=-1 has changed" in capfd.readouterr().err
    costs = [row["cost"] for row in rows_of(tmp_path / "runs.csv")]
    assert costs[0] == costs[2] != before[2]["cost"]

    mine.write_text(MINE)
    assert called("mine:f") == []
    assert "saved runs are not asked for now" in capfd.readouterr().err
    assert len(rows_of(tmp_path / "runs.csv")) == 1
    assert called(*grown) == []
    assert rows_of(tmp_path / "runs.csv") == before


def test_a_heuristic_known_by_its_exact_text_keeps_its_runs_through_later_edits(tmp_path):
    def records(code, same_code):
        with Journal(tmp_path / "journal", {"method": {"m": {"code": code}}}, same_code=same_code) as journal:
            if not same_code:
                journal.add(Key("book", "m", 1), Record("ok", 1))
            return len(journal.records)

    assert records("text", {}) == records("code", {"text": "code"}) == 1
    assert records("code", {"text with a comment": "code"}) == 1
    assert records("other code", {"other text": "other code"}) == 0


def test_on_windows_a_journal_that_is_locked_is_refused(tmp_path, monkeypatch):
    held = set()

    def locking(file, mode, length):
        place = os.lseek(file, 0, os.SEEK_CUR)
        if place in held:
            raise PermissionError(errno.EACCES, "Permission denied")
        held.add(place)

    content = filled_journal(tmp_path / "journal")
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    monkeypatch.setattr(sys, "platform", "win32")
    with Journal(tmp_path / "journal", SETTINGS) as journal:
        assert journal.records == RECORDS
        with pytest.raises(InputError, match="already running"):
            Journal(tmp_path / "journal", SETTINGS)
    assert min(held) > len(content)


@pytest.mark.parametrize(("sent", "status"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_no_process_outlives_the_study(tmp_path, sent, status):
    def running(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    with start_gap(tmp_path, *BOOK, "--methods", f"{HEURISTICS}:hangs_with_a_helper") as study:
        pids = wait_until(lambda: words_of(tmp_path / "pids"))
        family = psutil.Process(study.pid).children(recursive=True)
        assert set(map(int, pids)) <= {process.pid for process in family}
        study.send_signal(sent)
        _, errors = study.communicate(timeout=30)
    assert study.returncode == status
    assert "Traceback" not in errors
    wait_until(lambda: not any(map(running, family)), 30)
    assert b'"failed"' not in (tmp_path / "runs.csv.journal").read_bytes()


def filled_journal(path):
    with Journal(path, SETTINGS) as journal:
        for key, record in RECORDS.items():
            if key not in journal.records:
                journal.add(key, record)
    return path.read_bytes()


def test_a_journal_cut_anywhere_keeps_its_whole_lines(tmp_path):
    path = tmp_path / "journal"
    whole = filled_journal(path)
    for length in [*range(0, len(whole), 11), len(whole) - 1, len(whole)]:
        path.write_bytes(whole[:length])
        with Journal(path, SETTINGS) as journal:
            assert len(journal.records) == max(whole[:length].count(b"\n") - 1, 0)
        assert filled_journal(path) == whole


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b'"format": 1', b'"format": 2', "later negsched"),
        (b'"run": 1', b'"run" 1', "line 2 is damaged"),
        (b'"time_limit": 1', b'"time_limit": 2', "method search time_limit was 2 and is now 1"),
        (b'{"negsched"', b"job,due\n", "not a study's journal"),
    ],
)
def test_an_unusable_journal_is_refused_and_left_alone(tmp_path, old, new, cause):
    path = tmp_path / "journal"
    path.write_bytes(content := filled_journal(path).replace(old, new))
    with pytest.raises(InputError, match=cause):
        Journal(path, SETTINGS)
    assert path.read_bytes() == content


def test_restart_discards_the_saved_runs(tmp_path):
    filled_journal(tmp_path / "journal")
    with Journal(tmp_path / "journal", {"seed": 1}, restart=True) as journal:
        assert not journal.records
    assert json.loads((tmp_path / "journal").read_text())["settings"] == {"seed": 1}


def test_a_study_of_the_first_release_resumes_with_nothing_to_do(tmp_path):
    content = (ROOT / "tests/verify/study/format_1.journal").read_bytes()
    (journal := tmp_path / "journal").write_bytes(content)
    study = gap_study(generated(["tight"], [4], 1), "cce-published,search", iterations=2, journal=journal)
    assert [row.cost for row in study.rows] == [3800, 1461]
    assert journal.read_bytes() == content
