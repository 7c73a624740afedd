"""Following a solve from another thread."""

import threading
from collections.abc import Callable

from negsched.model.result import Milestone, Result


class Watcher:
    """A `progress` callback that can stop the solve, and that the solve tells where its best plan is."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self.seen: list[Milestone] = []
        self.so_far: Callable[[], Result] | None = None
        """Settles the best plans of this moment, unchecked. Any thread may call it."""

    def __call__(self, milestone: Milestone) -> None:
        self.seen.append(milestone)
        if self.stop.is_set():
            raise KeyboardInterrupt
