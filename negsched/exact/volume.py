"""The volume algorithm (Barahona and Anbil 2000): subgradient ascent along a running mean of subgradients."""

import numpy as np

from negsched.model.numbers import FloatArray

_PATIENCE = 9
_LEAST_SHARE = 0.07
"""Of the newest subgradient in the mean."""


class Volume:
    """Adjusts the jobs' rewards until the cheapest path uses each job about once."""

    def __init__(self, rewards: FloatArray) -> None:
        self.rewards, self.value, self.stride = rewards, -np.inf, 0.1
        self._direction = np.zeros_like(rewards)
        self._trials = self._failures = 0

    def step(self, target: float) -> FloatArray:
        """Return the change to try next, when no value can pass `target`."""
        if not self._trials:
            return self._direction
        length = self.stride * (target - self.value)
        return self._direction * length / max(float((self._direction**2).sum()), 1e-9)

    def learn(self, rewards: FloatArray, value: float, shortfall: FloatArray) -> None:
        """Take in a trial's bound, and the uses of each job that its path lacks."""
        self._trials += 1
        self._direction = self._direction + (shortfall - self._direction) * max(
            1 / self._trials, _LEAST_SHARE
        )
        if value > self.value:
            self.rewards, self.value, self._failures = rewards, value, 0
            if np.vdot(shortfall, self._direction) > 0:
                self.stride = min(self.stride * 1.12, 2.0)
        else:
            self._failures += 1
            if self._failures % _PATIENCE == 0:
                self.stride *= 0.67
