"""Tells the manufacturer's planner when a talk begins, and when it ends without a deal."""

import threading
from collections.abc import Callable

QUIET_SECONDS = 300.0
"""A client that is cut off, or is of the first release, leaves without a word."""


class Talks:
    def __init__(self, tell: Callable[[str], None]) -> None:
        self._tell = tell
        self._lock = threading.Lock()
        self._open: dict[str | None, threading.Timer] = {}

    def begin(self, name: str | None) -> None:
        if name not in self._open:
            self._tell(f"{name or 'the distributor'} has opened a talk")
        self.hear(name)

    def hear(self, name: str | None) -> None:
        silence = f", after {QUIET_SECONDS:g} s of silence"
        timer = threading.Timer(QUIET_SECONDS, self.end, (name, False, silence))
        timer.daemon = True
        with self._lock:
            if name in self._open:
                self._open[name].cancel()
            self._open[name] = timer
            timer.start()

    def end(self, name: str | None, deal: bool, cause: str = "") -> None:
        with self._lock:
            timer = self._open.pop(name, None)
        if timer is not None:
            timer.cancel()
            if not deal:
                self._tell(f"the talk with {name or 'the distributor'} has ended without a deal{cause}")

    def close(self) -> None:
        for name in list(self._open):
            self.end(name, deal=False)
