"""Real `negsched` processes that can be killed at a chosen step.

They are forked from one that has already loaded everything, which keeps dozens of them affordable.
"""

import multiprocessing
import os
import pkgutil
import re
import signal
import sys
import time
from itertools import count
from pathlib import Path
from unittest import mock

from negsched.cli import main
from negsched.negotiation import client

PATIENCE = 300
_numbers = count()
_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(["pytest", "tests.negotiation.warmed"])


class Command:
    """`kill_at` is (function, "before" or "after", which call)."""

    def __init__(self, line, kill_at=None, pauses=(0.01,)):
        Path("logs").mkdir(exist_ok=True)
        self._log = Path("logs", str(next(_numbers))).absolute()
        arguments = (line.split(), self._log, dict(os.environ), kill_at, pauses)
        self.process = _context.Process(target=_run, args=arguments, daemon=True)
        # The first start launches the process to fork from, which has to find this checkout.
        with mock.patch.dict(os.environ, PYTHONPATH=str(Path(__file__).parents[2])):
            self.process.start()

    def text(self, stream):
        path = self._log.with_suffix(f".{stream}")
        return path.read_text() if path.exists() else ""

    def url(self):
        deadline = time.monotonic() + PATIENCE
        while not (found := re.search(r"listening on (\S+);", self.text("err"))):
            assert self.process.is_alive(), self.text("err")
            assert time.monotonic() < deadline
            time.sleep(0.01)
        return found[1]

    def status(self):
        self.process.join(PATIENCE)
        return self.process.exitcode

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.join()


def _run(arguments, log, environment, kill_at, pauses):
    os.environ.update(environment)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for descriptor, stream in ((1, "out"), (2, "err")):
        os.dup2(os.open(log.with_suffix(f".{stream}"), os.O_WRONLY | os.O_CREAT), descriptor)
    client.PAUSES = pauses
    if kill_at:
        _arm(*kill_at)
    sys.exit(main(arguments))


def _arm(name, moment, fatal_call):
    owner_name, attribute = name.rsplit(".", 1)
    owner = pkgutil.resolve_name(f"negsched.negotiation.{owner_name}")
    original, calls = getattr(owner, attribute), count(1)

    def fatal(*arguments):
        if next(calls) != fatal_call:
            return original(*arguments)
        if moment == "after":
            original(*arguments)
        return os.kill(os.getpid(), signal.SIGKILL)

    setattr(owner, attribute, fatal)
