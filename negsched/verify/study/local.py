"""Runs tasks on this machine."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import replace
from itertools import islice

from negsched.runtime.memory import LEAST_MEMORY, MEGABYTE, memory_in_use
from negsched.verify.study.sandbox import attempt, sandboxes
from negsched.verify.study.task import Key, Record, RunTask

Finished = Callable[[Key, Record], None]
_BUSY, _IDLE = 320 * MEGABYTE, 200 * MEGABYTE
"""The least with which a run is worth starting beside another, and what a process holds between runs."""


def share_out(room: int, at_once: int, kinds: int) -> tuple[int, int, int]:
    """Return how many runs go on at once, how many more processes stay warm, and each run's bytes."""
    at_once = max(min(at_once, room // _BUSY), 1)
    idle = min(at_once * (kinds - 1), max(room - at_once * _BUSY, 0) // 2 // _IDLE)
    return at_once, idle, max((room - idle * _IDLE) // at_once, LEAST_MEMORY)


def run_locally(tasks: Sequence[RunTask], finished: Finished, at_once: int, memory: int) -> None:
    """Call `finished` on this thread as each task ends. Nothing is left running, however this returns."""
    kinds = {(task.method.code and task.method.code.digest, task.threads) for task in tasks}
    at_once, idle, share = share_out(memory - memory_in_use(), min(at_once, len(tasks)), len(kinds))
    waiting = iter(tasks)
    running: dict[Future[Record], Key] = {}
    with ThreadPoolExecutor(at_once) as threads, closing(sandboxes(most_idle=max(idle, 0))) as pool:
        while True:
            # A run starts only once the one before it is saved, so a kill never loses a finished one.
            for task in islice(waiting, at_once - len(running)):
                running[threads.submit(attempt, pool, replace(task, memory=share))] = task.key
            if not running:
                return
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                finished(running.pop(future), future.result())
