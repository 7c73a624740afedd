"""Runs a third-party solver in an interpreter of its own.

ortools and highspy each bundle a build of HiGHS, and some releases cannot be loaded into one process, so
neither is ever loaded into the user's. A process can also be ended at any moment, which makes time limits
and Ctrl-C hold while a model is being built or presolved.

    with Child("negsched.exact.cpsat.solver") as child:
        child.call("solve", task, budget=budget, on_report=record)
"""

import atexit
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from negsched.errors import NegschedError
from negsched.runtime.budget import Budget

_BOOT = "import sys; sys.path[:] = sys.argv[3:]; from negsched.runtime.child_main import serve; serve()"
_POLL = 0.02
_KEPT_FOR = 3.0
"""Seconds that an idle interpreter waits for another user, which spares a loop of solves its imports."""

_lock = threading.Lock()
_living: set["_Interpreter"] = set()
_idle: dict["_Interpreter", threading.Timer] = {}


class Child:
    """The functions of one module, run elsewhere. The module starts loading as soon as the block opens."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __enter__(self) -> Self:
        self._interpreter = _take(self._module)
        return self

    def __exit__(self, *_: object) -> None:
        _put_back(self._interpreter)

    def call(
        self,
        function: str,
        *arguments: object,
        budget: Budget | None = None,
        on_report: Callable[[Any], object] | None = None,
    ) -> Any:
        """Return what the function returns, or None if the budget expires first, which ends the process.

        Arguments and results must pickle. With `on_report`, the function gets one more keyword, `report`,
        and whatever it passes to that, from any thread, arrives at `on_report` on the caller's thread.
        """
        if self._interpreter not in _living:
            self._interpreter = _take(self._module)
        interpreter, answered = self._interpreter, False
        try:
            interpreter.send((function, arguments, on_report is not None))
            while True:
                # What has arrived by the time the budget expires is still handed on.
                expired = budget is not None and budget.expired
                try:
                    kind, value = interpreter.inbox.get(block=not expired, timeout=_POLL)
                except queue.Empty:
                    if expired:
                        return None
                    continue
                if kind == "report" and on_report is not None:
                    on_report(value)
                    continue
                if kind == "ended":
                    raise NegschedError(interpreter.cause_of_death())
                answered = True
                if kind == "error":
                    raise value
                return value
        finally:
            if not answered:
                interpreter.end()


class _Interpreter:
    def __init__(self, module: str) -> None:
        self.module = module
        self.inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._folder = Path(tempfile.mkdtemp(prefix="negsched-"))
        with (self._folder / "log").open("wb") as log:
            # Its own session keeps the terminal's Ctrl-C away, and groups it with any program it starts.
            self._process = subprocess.Popen(
                [sys.executable, "-c", _BOOT, module, self._folder, *map(os.path.abspath, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                start_new_session=True,
            )
        _living.add(self)
        self._outbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._write, daemon=True).start()
        threading.Thread(target=self._read, daemon=True).start()

    @property
    def running(self) -> bool:
        return self._process.poll() is None

    def send(self, request: object) -> None:
        self._outbox.put(pickle.dumps(request))

    def _write(self) -> None:
        assert self._process.stdin is not None
        with suppress(OSError), self._process.stdin as pipe:
            while data := self._outbox.get():
                pipe.write(data)
                pipe.flush()

    def _read(self) -> None:
        assert self._process.stdout is not None
        try:
            with suppress(EOFError, OSError, pickle.UnpicklingError), self._process.stdout as pipe:
                while True:
                    self.inbox.put(pickle.load(pipe))
        finally:
            self.inbox.put(("ended", None))

    def cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        last_words = []
        with suppress(OSError):
            last_words = (self._folder / "log").read_text(errors="replace").strip().splitlines()[-1:]
        status = f"the solver's process ended unexpectedly with status {self._process.returncode}"
        return ": ".join([status, *last_words])

    def end(self) -> None:
        with _lock:
            if self not in _living:
                return
            if self.running and hasattr(os, "killpg"):
                with suppress(OSError):
                    os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()
            self._outbox.put(b"")
            self._process.wait()
            shutil.rmtree(self._folder, ignore_errors=True)
            _living.remove(self)


def _take(module: str) -> _Interpreter:
    with _lock:
        for interpreter in _idle:
            if interpreter.module == module and interpreter.running:
                _idle.pop(interpreter).cancel()
                return interpreter
    return _Interpreter(module)


def _put_back(interpreter: _Interpreter) -> None:
    def retire() -> None:
        with _lock:
            if _idle.get(interpreter) is not timer:
                return
            del _idle[interpreter]
        interpreter.end()

    timer = threading.Timer(_KEPT_FOR, retire)
    timer.daemon = True
    with _lock:
        if interpreter in _living:
            _idle[interpreter] = timer
            timer.start()


@atexit.register
def _end_all() -> None:
    for interpreter in list(_living):
        interpreter.end()


def _forget_all() -> None:
    """A forked copy of this process has none of its threads, and must not end its interpreters."""
    global _lock
    _lock = threading.Lock()
    _living.clear()
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_all)
