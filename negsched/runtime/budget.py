"""The stop rules and resources of one piece of work."""

import math
import threading
from dataclasses import dataclass, field, replace
from typing import Self

from negsched.runtime import clock
from negsched.runtime.machine import available_cores as available_cores
from negsched.runtime.machine import default_memory


@dataclass(frozen=True)
class Budget:
    """Work stops at the first rule that is met.

    `iterations` and `stall` count a method's own steps (rounds of the search, generations of a
    population); `stall` counts those since the last improvement. `deadline` is a reading of `clock.now`.
    `memory` is the bytes that the process may hold in all, what it holds already included.
    """

    deadline: float = math.inf
    iterations: int | None = None
    stall: int | None = None
    seed: int = 0
    workers: int = 1
    cancelled: threading.Event = field(default_factory=threading.Event)
    memory: int = field(default_factory=default_memory)

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.cancelled.is_set() else max(self.deadline - clock.now(), 0.0)

    @property
    def seconds_to_plan_for(self) -> float:
        """The time by which to size a step. With an iteration budget the clock must not shape the work."""
        return self.seconds_left if self.iterations is None else math.inf

    @property
    def work_to_plan_for(self) -> float:
        """That time in seconds of one core's work. Workers are taken to speed it up by their square root."""
        return self.seconds_to_plan_for * math.sqrt(self.workers)

    @property
    def expired(self) -> bool:
        """Whether time is up or the user has interrupted. Ask at least ten times a second."""
        return self.seconds_left == 0

    def allows(self, iterations_done: int, stalled_for: int) -> bool:
        return not (
            self.expired
            or (self.iterations is not None and iterations_done >= self.iterations)
            or (self.stall is not None and stalled_for >= self.stall)
        )

    def portion(self, share: float, at_most: float = math.inf) -> Self:
        """Return the budget for a step that may use `share` of the time left, and `at_most` seconds."""
        return replace(self, deadline=clock.now() + min(share * self.seconds_left, at_most))
