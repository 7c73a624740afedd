"""Runs tasks on this machine."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice

from negsched.runtime import clock
from negsched.verify.study.sandbox import Sandboxes
from negsched.verify.study.task import Key, Record, Task

Finished = Callable[[Key, Record], None]


def run_locally(tasks: Sequence[Task], finished: Finished, at_once: int) -> None:
    """Call `finished` on this thread as each task ends. Nothing is left running, however this returns."""
    waiting = iter(tasks)
    running: dict[Future[Record], Key] = {}
    sandboxes = Sandboxes()
    with ThreadPoolExecutor(at_once) as threads:
        try:
            while True:
                # A run starts only once the one before it is saved, so a kill never loses a finished one.
                for task in islice(waiting, at_once - len(running)):
                    running[threads.submit(sandboxes.ask, "run", task, clock.announce_compilation)] = task.key
                if not running:
                    return
                for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                    finished(running.pop(future), future.result())
        finally:
            sandboxes.close()
