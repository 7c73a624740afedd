"""The one way to run something in an interpreter of its own: a third-party solver, or a run of a study.

ortools and highspy each bundle a build of HiGHS, and some releases cannot be loaded into one process, so
neither is ever loaded into the user's. A process can also be ended at any moment, which makes time limits
and Ctrl-C hold while a model is being built, and keeps a heuristic that hangs or crashes from doing harm.

    with Child("negsched.exact.cpsat.solver") as child:
        child.call("solve", task, budget=budget, on_report=record)
"""

import math
import os
import queue
import threading
from collections.abc import Callable, Mapping
from typing import Any, Protocol, Self

from negsched.errors import NegschedError
from negsched.runtime.interpreter import Interpreter, living

_POLL = 0.02


class Expiring(Protocol):
    @property
    def expired(self) -> bool: ...


class InterpreterPool:
    """Keeps up to `most_idle` interpreters warm for `kept_for` seconds, which spares the next user's imports.

    If they are `heard`, what they print goes to standard error. Thread-safe.
    """

    def __init__(self, kept_for: float, most_idle: float = math.inf, heard: bool = False) -> None:
        self._kept_for, self._most_idle, self._heard = kept_for, most_idle, heard
        self._lock = threading.Lock()
        self._kinds: dict[Interpreter, object] = {}
        self._idle: dict[Interpreter, threading.Timer] = {}
        self._closed = False

    def take(self, module: str, environment: Mapping[str, str]) -> Interpreter:
        with self._lock:
            if self._closed:
                raise NegschedError("the work has ended")
            self._kinds = {each: kind for each, kind in self._kinds.items() if each.running}
            for interpreter in self._idle:
                if self._kinds.get(interpreter) == (module, environment):
                    self._idle.pop(interpreter).cancel()
                    return interpreter
            while len(self._idle) > self._most_idle:
                self._idle.pop(oldest := next(iter(self._idle))).cancel()
                oldest.end()
            interpreter = Interpreter(module, environment, self._heard)
            self._kinds[interpreter] = (module, environment)
            return interpreter

    def put_back(self, interpreter: Interpreter) -> None:
        def retire() -> None:
            with self._lock:
                if self._idle.get(interpreter) is not timer:
                    return
                del self._idle[interpreter]
            interpreter.end()

        if not interpreter.running:
            return interpreter.end()
        timer = threading.Timer(self._kept_for, retire)
        timer.daemon = True
        with self._lock:
            self._idle[interpreter] = timer
            timer.start()

    def close(self) -> None:
        """End every interpreter, busy or not, and start no more."""
        with self._lock:
            self._closed = True
            for timer in self._idle.values():
                timer.cancel()
            for interpreter in (*self._kinds, *self._idle):
                interpreter.end()


class Child:
    """The functions of one module, run elsewhere. The module starts loading as soon as the block opens.

    `environment` adds variables, and only children with the same ones ever share a process.
    """

    def __init__(
        self, module: str, environment: Mapping[str, str] | None = None, pool: InterpreterPool | None = None
    ) -> None:
        self._module, self._environment, self._pool = module, dict(environment or {}), pool or _solvers

    def __enter__(self) -> Self:
        self._interpreter = self._pool.take(self._module, self._environment)
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.put_back(self._interpreter)

    def end(self) -> None:
        """Kill the process. A further call starts another."""
        self._interpreter.end()

    def call(
        self,
        function: str,
        *arguments: object,
        budget: Expiring | None = None,
        on_report: Callable[[Any], object] | None = None,
    ) -> Any:
        """Return what the function returns, or None if the budget expires first, which ends the process.

        Arguments and results must pickle. With `on_report`, the function gets one more keyword, `report`,
        and whatever it passes to that, from any thread, arrives at `on_report` on the caller's thread.
        """
        if self._interpreter not in living:
            self.__enter__()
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
                    if interpreter.finished:
                        raise interpreter.death() from None
                    continue
                if kind == "report":
                    if on_report is not None:
                        on_report(value)
                    continue
                answered = True
                if kind == "error":
                    raise value
                return value
        finally:
            if not answered:
                interpreter.end()


def _start_afresh() -> None:
    """A forked copy of this process has none of its threads, and so needs a pool of its own."""
    global _solvers
    _solvers = InterpreterPool(kept_for=3.0)


_solvers: InterpreterPool
_start_afresh()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_start_afresh)
