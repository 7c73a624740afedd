"""A clock that stands still while kernels compile or load, so that neither eats a time limit."""

import threading
import time
from collections.abc import Callable

_lock = threading.Lock()
_open_pauses = 0
_paused_at = 0.0
_paused_for = 0.0

on_compile: list[Callable[[], None]] = []
"""Called whenever a kernel has to be compiled because the cache does not hold it."""


def announce_compilation() -> None:
    for callback in on_compile:
        callback()


def now() -> float:
    with _lock:
        return (_paused_at if _open_pauses else time.perf_counter()) - _paused_for


def pause() -> None:
    global _open_pauses, _paused_at
    with _lock:
        if not _open_pauses:
            _paused_at = time.perf_counter()
        _open_pauses += 1


def resume() -> None:
    global _open_pauses, _paused_for
    with _lock:
        _open_pauses -= 1
        if not _open_pauses:
            _paused_for += time.perf_counter() - _paused_at
