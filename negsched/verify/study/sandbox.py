"""A process in which runs take place, so that one that hangs or crashes harms nothing else."""

import json
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import negsched
from negsched.verify.study.task import Record, Task

_BOOT = (
    "import sys; sys.path[:] = sys.argv[1:]; from negsched.verify.study.sandbox_main import serve; serve()"
)
# A run that holds the interpreter's lock cannot notice that the study has gone, so a second process
# watches: its input closes however the study ends, and it then kills the sandbox with all that it started.
_KEEPER = "import os, sys; sys.stdin.read(); getattr(os, 'killpg', os.kill)(int(sys.argv[1]), 9)"
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
_SECONDS_TO_LOAD = 120.0
_POLL = 0.1


class Sandbox:
    """Takes one task at a time, and stays warm between tasks. Any thread may close it."""

    def __init__(self, threads: int) -> None:
        home = str(Path(negsched.__file__).resolve().parent.parent)
        # Sessions of their own keep Ctrl-C away: it would make a run end early with a plausible result.
        self._process = subprocess.Popen(
            [sys.executable, "-c", _BOOT, *map(os.path.abspath, sys.path), home],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | dict.fromkeys(_THREAD_LIMITS, str(threads)) | {"PYTHONHASHSEED": "0"},
            start_new_session=True,
        )
        self._keeper = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _KEEPER, str(self._process.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self._inbox: queue.SimpleQueue[list[Any]] = queue.SimpleQueue()
        self._closing = threading.Lock()
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, action: str, task: Task, on_compile: Callable[[], None] = lambda: None) -> Record:
        """Have the task "run", or only "load" its heuristic. Whatever goes wrong comes back as a record."""
        assert self._process.stdin is not None
        with suppress(OSError, ValueError):  # a dead process is noticed below
            self._process.stdin.write(pickle.dumps((action, task)))
            self._process.stdin.flush()
        started, allowed = time.monotonic(), _SECONDS_TO_LOAD
        while (seconds := time.monotonic() - started) < allowed:
            try:
                kind, value = self._inbox.get(timeout=_POLL)
            except queue.Empty:
                if self.alive:
                    continue
                self.close()
                self._listener.join(1)
                if self._inbox.empty():
                    return Record.failure(self._cause_of_death(), seconds)
                continue
            if kind == "started":
                started, allowed = time.monotonic(), task.method.stop.timeout or math.inf
            elif kind == "compiling":
                allowed = max(allowed, seconds + _SECONDS_TO_LOAD)
                on_compile()
            else:
                if kind == "last record":
                    self.close()
                return Record(**value)
        self.close()
        return Record.failure(f"timed out: no answer after {allowed:.3g} s, so it was killed", seconds)

    def close(self) -> None:
        with self._closing:
            if self._keeper.returncode is None and hasattr(os, "killpg"):
                with suppress(OSError):
                    os.killpg(self._process.pid, signal.SIGKILL)
            for process in (self._keeper, self._process):
                assert process.stdin is not None
                process.kill()
                process.wait()
                with suppress(OSError):
                    process.stdin.close()

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with suppress(OSError, ValueError), self._process.stdout as pipe:
            for line in pipe:
                self._inbox.put(json.loads(line))

    def _cause_of_death(self) -> str:
        status = self._process.returncode
        with suppress(ValueError):
            return f"its process was killed by {signal.Signals(-status).name}"
        return f"its process ended with status {status}"


class Sandboxes:
    """Hands each task an idle sandbox, or a new one. No two heuristics share one. Thread-safe."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: dict[Sandbox, tuple[str | None, int]] = {}
        self._busy: set[Sandbox] = set()
        self._closed = False

    def ask(self, action: str, task: Task, on_compile: Callable[[], None] = lambda: None) -> Record:
        kind = (task.method.code.digest if task.method.code else None, task.threads)
        with self._lock:
            if self._closed:
                return Record.failure("the study has ended")
            fitting = (each for each, its_kind in self._idle.items() if its_kind == kind and each.alive)
            sandbox = next(fitting, None) or Sandbox(task.threads)
            self._idle.pop(sandbox, None)
            self._busy.add(sandbox)
        record = sandbox.ask(action, task, on_compile)
        with self._lock:
            self._busy.discard(sandbox)
            if sandbox.alive:
                self._idle[sandbox] = kind
                return record
        sandbox.close()
        return record

    def close_idle(self) -> None:
        with self._lock:
            idle, self._idle = self._idle, {}
        for sandbox in idle:
            sandbox.close()

    def close(self) -> None:
        """Kill every sandbox, busy or not, and start no more."""
        with self._lock:
            self._closed = True
            busy = list(self._busy)
        for sandbox in busy:
            sandbox.close()
        self.close_idle()
