"""Has each run take place in a child process, so that one that hangs or crashes harms nothing else."""

import math
import signal
import time
from contextlib import suppress

from negsched.runtime import clock
from negsched.runtime.child import Child, InterpreterPool
from negsched.runtime.interpreter import ChildDiedError
from negsched.verify.study.task import Record, RunTask

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
_SECONDS_TO_LOAD = 120.0


def sandboxes(kept_for: float = 3600, most_idle: float = math.inf) -> InterpreterPool:
    return InterpreterPool(kept_for, most_idle, heard=True)


def attempt(pool: InterpreterPool, task: RunTask, only_load: bool = False) -> Record:
    """Run the task, or only load its heuristic. Whatever goes wrong comes back as a record."""
    environment = dict.fromkeys(_THREAD_LIMITS, str(task.threads)) | {"PYTHONHASHSEED": "0"}
    if task.method.code:  # no two heuristics share a process
        environment["NEGSCHED_HEURISTIC"] = task.method.code.digest + task.method.code.text_digest
    watch = _Watch(task.method.stop.timeout or math.inf)
    with Child("negsched.verify.study.sandbox_main", environment, pool) as child:
        try:
            answer = child.call("run", task, only_load, budget=watch, on_report=watch.note)
        except ChildDiedError as death:
            return Record.failure(_cause_of_death(death.status), watch.seconds)
        if answer is None:
            cause = f"timed out: no answer after {watch.allowed:.3g} s, so it was killed"
            return Record.failure(cause, watch.seconds)
        record: Record = answer[0]
        if answer[1]:  # a method that was left behind would take a core from the next run
            child.end()
        return record


class _Watch:
    """A run's timeout, which starts once it has loaded and is put off while kernels compile."""

    def __init__(self, timeout: float) -> None:
        self._timeout, self._started, self.allowed = timeout, time.monotonic(), _SECONDS_TO_LOAD

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def expired(self) -> bool:
        return self.seconds >= self.allowed

    def note(self, event: str) -> None:
        if event == "started":
            self._started, self.allowed = time.monotonic(), self._timeout
        else:
            self.allowed = max(self.allowed, self.seconds + _SECONDS_TO_LOAD)
            clock.announce_compilation()


def _cause_of_death(status: int) -> str:
    with suppress(ValueError):
        return f"its process was killed by {signal.Signals(-status).name}"
    return f"its process ended with status {status}"
