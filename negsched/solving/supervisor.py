"""Runs a method on its own thread, so that the caller stays free for progress and Ctrl-C."""

import threading
from collections.abc import Callable

from negsched.runtime import clock
from negsched.runtime.budget import Budget

THREAD_NAME = "negsched-method"
_REPORT_EVERY = 0.1
_GRACE = 0.5
"""Seconds that a method gets to hand in its last results once it has been told to stop."""


def supervise(work: Callable[[], None], budget: Budget, report: Callable[[], None]) -> bool:
    """Wait for `work`, but not long past the budget. Return whether the user interrupted it."""
    failures: list[BaseException] = []
    done = threading.Event()

    def guarded() -> None:
        try:
            work()
        except BaseException as error:
            failures.append(error)
        finally:
            done.set()

    thread = threading.Thread(target=guarded, name=THREAD_NAME, daemon=True)
    interrupted = False
    try:
        thread.start()
        while not done.wait(_REPORT_EVERY) and clock.now() < budget.deadline + _GRACE:
            report()
    except KeyboardInterrupt:
        interrupted = True
    finally:
        budget.cancelled.set()
    if done.wait(_GRACE if interrupted else 0):
        thread.join()
    if failures:
        raise failures[0]
    return interrupted


def method_is_running() -> bool:
    """Whether a method was left behind, for instance inside the compiler."""
    return any(thread.name == THREAD_NAME for thread in threading.enumerate())
