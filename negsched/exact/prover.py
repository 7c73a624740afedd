"""Closes the gap with sweeps of growing width, on the problem itself and on its relaxations."""

import math

from negsched.exact.dp.backward.sweeper import suits_backward
from negsched.exact.dp.shop.sweeper import MOST_SHOP_JOBS
from negsched.exact.dp.sweep import Ending
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.lagrangian.certificate import zero_multipliers
from negsched.exact.relaxation import relax, unhurried_jobs
from negsched.exact.state_space.optimiser import suits_lags
from negsched.exact.widening import BackwardTrack, LagTrack, Track, forward_sweeper, lag_round_work
from negsched.model.incumbent import Incumbent
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget

MOST_JOBS = 300
"""Beyond this the program's tables are too large, and its sweeps too narrow, to add to the price bound."""
_TINY, _TINY_SHOP = 8, 6


def prove_tiny(incumbent: Incumbent, budget: Budget) -> None:
    """Solve a handful of jobs outright: they need no prices."""
    problem = incumbent.problem
    if problem.size <= (_TINY if problem.classic else _TINY_SHOP):
        sweeper = forward_sweeper(problem, zero_multipliers(len(problem.stages)))
        swept = sweeper.sweep(incumbent.cost, 100_000, budget)
        if swept.plan is not None:
            incumbent.offer(swept.plan)
        incumbent.raise_bound(swept.bound)


class Prover:
    """Shares its work among tracks: forward, backward, under the lag bound, and on relaxations."""

    def __init__(
        self, incumbent: Incumbent, lagrangian: LagrangianBound, most_width: float = math.inf
    ) -> None:
        problem = incumbent.problem
        self._incumbent, self._lagrangian, self._most_width = incumbent, lagrangian, most_width
        suits = problem.size <= (MOST_JOBS if problem.classic else MOST_SHOP_JOBS)
        self._tracks = [Track(lagrangian, most_width)] if suits else []
        by_tick = problem.classic and lagrangian.optimiser.grid.cell == 1
        if by_tick and suits_backward(problem):
            self._tracks.insert(0, BackwardTrack(lagrangian, most_width))
        wants_lags = most_width == math.inf and problem.size <= MOST_JOBS and suits_lags(problem)
        self._lag_work = lag_round_work(problem) if wants_lags and by_tick else math.inf
        self._unhurried: IntArray | None = None
        self._relieved = 0

    @property
    def work(self) -> float:
        """About the seconds that one core has spent; the same on every run."""
        return sum(track.work for track in self._tracks)

    @property
    def exhausted(self) -> bool:
        return all(track.exhausted for track in self._tracks)

    @property
    def stalled(self) -> bool:
        """Whether no track is getting anywhere, and none is waiting to start."""
        return self._lag_work == math.inf and all(track.stalled for track in self._tracks)

    def step(self, budget: Budget) -> Plan | Ending | None:
        """Run one sweep. Return a hint for the search: a relaxation's best plan, or a promising ending."""
        incumbent = self._incumbent
        if self._unhurried is None and self.work > 0 and incumbent.problem.classic:
            self._start_ladder()
        # The lag bound is dear to start. It waits for the other tracks to try, and needs time to finish.
        if self._lag_work < math.inf and (
            self._lag_work < 5 * self.work or all(track.stalled for track in self._tracks)
        ):
            if self._lag_work < budget.seconds_to_plan_for / 1.5:
                self._tracks.append(LagTrack(self._lagrangian, self._most_width))
            self._lag_work = math.inf
        track = min(
            (track for track in self._tracks if not track.exhausted),
            key=lambda track: track.work * track.distance(incumbent.cost) ** 2,
        )
        if track.lagrangian is not self._lagrangian:
            return self._climb(track, budget)
        swept = track.sweep(incumbent.cost, budget)
        if swept.plan is not None:
            incumbent.offer(swept.plan)
        incumbent.raise_bound(swept.bound)
        return swept.ending

    def _start_ladder(self) -> None:
        incumbent, lagrangian = self._incumbent, self._lagrangian
        # Relieving these jobs gives up no more of the price bound than about the present gap.
        rent = (incumbent.cost - lagrangian.bound) / incumbent.problem.size + lagrangian.optimiser.softness
        cell = lagrangian.optimiser.grid.cell
        self._unhurried = unhurried_jobs(incumbent.problem, incumbent.plan, lagrangian.prices[1], cell, rent)
        self._add_rung(self._unhurried, len(self._unhurried))

    def _add_rung(self, unhurried: IntArray, relieved: int) -> None:
        self._relieved = relieved
        if relieved >= self._incumbent.problem.size / 6:
            problem = relax(self._incumbent.problem, unhurried[:relieved])
            self._tracks.append(Track(LagrangianBound(problem), self._most_width))

    def _climb(self, track: Track, budget: Budget) -> Plan | None:
        lagrangian, before = track.lagrangian, track.lagrangian.work
        for _ in range(2):
            if not lagrangian.exhausted:
                lagrangian.sharpen(budget)
        track.work += lagrangian.work - before
        swept = track.sweep(self._incumbent.cost, budget)
        self._incumbent.raise_bound(track.bound)
        if swept.complete and self._unhurried is not None:
            kept = len(self._unhurried) - self._relieved
            self._add_rung(self._unhurried, self._relieved - max(6, kept // 2))
        return swept.plan
