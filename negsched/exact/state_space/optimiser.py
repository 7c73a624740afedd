"""Adjusts the jobs' rewards by the volume algorithm, and gives the potentials that they lead to."""

import numpy as np

from negsched.exact.lagrangian.certificate import Multipliers
from negsched.exact.state_space.arrivals import spread
from negsched.exact.state_space.network import make_network, row_width
from negsched.exact.state_space.paths import CostToGo, count_uses, fill
from negsched.exact.volume import Volume
from negsched.model.numbers import FloatArray
from negsched.model.problem import Problem
from negsched.runtime.budget import Budget
from negsched.runtime.threads import side_by_side

_STEPS_PER_CALL = 1e8
_MARGIN = 10.0
"""While rewards are tried, steps dearer than this many times a job's share of the gap are left out."""
_STRIDES = (1.0, 0.35)
"""Two workers try a long and a short stride at once."""


class RewardOptimiser:
    """No time may be 0, and the multipliers' cells must be single ticks."""

    def __init__(self, problem: Problem, multipliers: Multipliers, ceiling: int, workers: int) -> None:
        self.multipliers = multipliers
        self._network, self._gap = make_network(problem, multipliers, ceiling)
        self._margin = _MARGIN * self._gap / problem.size
        rows, width = int(problem.manufacturer_time.sum()) + 1, row_width(problem)
        self._tables = [
            CostToGo(np.zeros((rows, width), np.float32), *np.zeros((3, width), np.float32))
            for _ in _STRIDES[:workers]
        ]
        # Beyond the last backlog a dispatch leaves the state as it is, so it must not pay its own way.
        self._most_rewards = np.array([np.full(problem.size, np.inf), self._network.fetching.min(axis=1)])
        self._volume = Volume(np.zeros((2, problem.size)))

    @property
    def gain(self) -> float:
        return max(self._volume.value, 0.0)

    @property
    def settled(self) -> bool:
        return self._volume.stride < 1e-3

    def improve(self, iterations: int, budget: Budget) -> None:
        for _ in range(iterations):
            step = self._volume.step(self._gap + min(self._volume.value, 0))
            trials = [
                (np.minimum(self._volume.rewards + stride * step, self._most_rewards), table)
                for stride, table in zip(_STRIDES, self._tables, strict=False)
            ]
            outcomes = side_by_side(
                lambda trial: self._try(*trial, self._margin, budget), trials, len(trials)
            )
            if budget.expired:
                return
            for (rewards, _), (gain, shortfall) in zip(trials, outcomes, strict=True):
                if gain > 1.01 * self._gap:
                    self._margin *= 2  # Too few steps were left to make a cheap path.
                else:
                    self._volume.learn(rewards, gain, shortfall)

    def cost_to_go(self, budget: Budget) -> FloatArray:
        """Return the forward program's potential: the cost to go under the best rewards, over all steps."""
        gain, _ = self._try(self._volume.rewards, self._tables[0], np.inf, budget)
        self._check_margin(gain, budget)
        return self._tables[0].value[:, : self._network.backlogs + 1].astype(np.float64)

    def cost_so_far(self, budget: Budget) -> FloatArray:
        """Return the backward program's potential: less the cost of reaching each state."""
        network, value, rewards = self._network, self._tables[0].value, self._volume.rewards
        value[:], value[0, 0] = network.dead_end, 0
        per_call = int(_STEPS_PER_CALL / 10 / value.shape[1] / rewards.shape[1]) + 1
        for first in range(0, len(value), per_call):
            if not budget.expired:
                spread(network, rewards.astype(np.float32), value, first, min(first + per_call, len(value)))
        so_far = value[:, : network.backlogs + 1].astype(np.float64)
        unused = np.append(network.paid[-1] - network.paid[len(value) - 1 :][: network.backlogs], 0)
        self._check_margin(float((so_far[-1] + unused).min() + rewards.sum()), budget)
        return -so_far

    def _check_margin(self, gain: float, budget: Budget) -> None:
        """Take in the best rewards' gain over all steps, and leave fewer out if the margin flattered it."""
        volume = self._volume
        if gain < volume.value - self._gap / 100 and not budget.expired:
            volume.value, volume.stride, self._margin = gain, max(volume.stride, 0.02), 1.5 * self._margin

    def _try(
        self, rewards: FloatArray, table: CostToGo, margin: float, budget: Budget
    ) -> tuple[float, FloatArray]:
        """Return what the rewards add to the Lagrangian bound, and each job's uses that the path lacks."""
        singles, uses = rewards.astype(np.float32), np.zeros_like(rewards)
        per_call = int(_STEPS_PER_CALL / len(table.row) / rewards.shape[1]) + 1
        for top in range(len(table.value) - 1, -1, -per_call):
            if budget.expired:
                return -np.inf, uses
            fill(self._network, singles, margin, table, top, max(top - per_call + 1, 0))
        count_uses(self._network, singles, table.value, uses)
        return float(table.value[0, 0] + rewards.sum()), 1 - uses
