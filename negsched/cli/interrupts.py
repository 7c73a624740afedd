"""Ctrl-C at a moment when nothing is lost by it."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_PATIENCE = 2.0
"""Seconds in which more presses count as the first, so that a double tap loses no plan."""


@contextmanager
def deferred_interrupt() -> Iterator[Callable[[], None]]:
    """Hold Ctrl-C until the yielded function is called, which raises it. A later press acts at once."""
    presses: list[float] = []

    def note_press(number: int, frame: object) -> None:
        presses.append(time.monotonic())
        if presses[-1] - presses[0] > _PATIENCE:
            raise KeyboardInterrupt

    def raise_if_pressed() -> None:
        if presses:
            raise KeyboardInterrupt

    ours = threading.current_thread() is threading.main_thread()
    ours = ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ours:
        signal.signal(signal.SIGINT, note_press)
    try:
        yield raise_if_pressed
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
