"""The protocol's stated limits and defaults. It imports nothing heavy."""

import time
from typing import Literal, get_args

DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 8750
Rule = Literal["smith", "dds"]
RULES = get_args(Rule)

MAX_BODY_BYTES = 8 * 2**20
MAX_ANSWER_BYTES = 64 * 2**20
MAX_BATCH = 1_000
DEFAULT_RATE = 200
"""Requests a second. The server also lets a second's worth arrive at once."""
BODY_SECONDS = 30.0
DEFAULT_TIMEOUT = 10.0
DEFAULT_WAIT = 600.0
"""Seconds that the distributor waits for the manufacturer's approval."""
MAX_PAPER_JOBS = 5_000
"""For DDS and the published protocol, beyond which one batch outlasts the time-out."""


class RateLimit:
    """A token bucket that refills at `rate` a second, and holds one second's worth."""

    def __init__(self, rate: float) -> None:
        self.rate = rate
        self._size = self._left = max(rate, 1)
        self._counted_at = time.monotonic()

    def take(self) -> float:
        """Use up one request and return 0, or return the seconds until there is one to use."""
        now = time.monotonic()
        self._left = min(self._left + (now - self._counted_at) * self.rate, self._size)
        self._counted_at = now
        if self._left < 1:
            return (1 - self._left) / self.rate
        self._left -= 1
        return 0.0
