import json
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

from negsched import NegschedError
from negsched.verify.study import cluster
from tests.verify.study.support import ENVIRONMENT, rows_of, start_gap, wait_until, words_of

pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
MINE = """
import os, pathlib, time

def shuffle(instance, seed, rng):
    import sibling
    if seed == 1 and os.environ.get("DOOMED"):
        pathlib.Path("midway").write_text("now")
        time.sleep(600)
    while seed == 1 and (signal := os.environ.get("WAIT_FOR")) and not os.path.exists(signal):
        time.sleep(0.02)
    if seed == 2:
        os._exit(7)
    return sibling.draw(rng, len(instance))
"""


def dask(stack, folder, *arguments, **environment):
    folder.mkdir()
    command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
    log = stack.enter_context((folder / "log").open("w"))
    environment |= {"DASK_TEMPORARY_DIRECTORY": str(folder)}
    process = subprocess.Popen(command, cwd=folder, env=ENVIRONMENT | environment, stdout=log, stderr=log)
    stack.enter_context(process)
    stack.callback(process.kill)
    return process


def test_a_cluster_that_loses_a_worker_gives_a_local_runs_results(tmp_path):
    (home := tmp_path / "client").mkdir()
    (home / "mine.py").write_text(MINE)
    (home / "sibling.py").write_text("def draw(rng, jobs):\n    return rng.permutation(jobs)")
    (home / "book.csv").write_text("manufacturer_time,distributor_time,due\n1.5,3,7\n2,1,4\n4,2,5\n")
    arguments = ["book.csv", "--family", "tight", "--jobs", "7,12", "--runs", "3", "--iterations", "3"]
    arguments += ["--methods", "search,cce-published,mine:shuffle"]
    with ExitStack() as stack:
        notice = tmp_path / "scheduler" / "address.json"
        dask(stack, notice.parent, "scheduler", "--port", "0", "--scheduler-file", notice.name)
        with start_gap(home, *arguments, "-o", "local.csv") as local:
            local.communicate(timeout=600)
        wait_until(lambda: words_of(notice)[-1:] == ["}"])
        address = json.loads(notice.read_text())["address"]
        worker = ("worker", address, "--nthreads", "1", "--no-nanny")
        # The survivor holds on to its own run of seed 1, so the doomed worker is sure to get one.
        midway = tmp_path / "doomed" / "midway"
        doomed = dask(stack, midway.parent, *worker, DOOMED="1")
        dask(stack, tmp_path / "survivor", *worker, WAIT_FOR=str(midway))
        wait_until(lambda: (notice.parent / "log").read_text().count("Register worker") == 2)
        remote = stack.enter_context(start_gap(home, *arguments, "-o", "remote.csv", "--scheduler", address))
        stack.callback(remote.kill)
        wait_until(lambda: midway.exists() or remote.poll() is not None)
        doomed.send_signal(signal.SIGKILL)
        _, errors = remote.communicate(timeout=600)

    assert midway.exists(), errors
    assert (local.returncode, remote.returncode) == (1, 1)
    here, there = (
        [row | {"seconds": ""} for row in rows_of(home / name)] for name in ("local.csv", "remote.csv")
    )
    assert here == there
    assert len(there) == 27
    assert [row["error"] for row in there if row["status"] == "failed"] == [
        "its process ended with status 7"
    ] * 3


def test_an_absent_scheduler_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(NegschedError, match="no Dask scheduler answers"):
            cluster.connected(f"tcp://127.0.0.1:{ours.getsockname()[1]}").__enter__()


def test_a_missing_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(NegschedError, match=r"\.\[cluster\]"):
        cluster.connected("unused").__enter__()
