"""Closes the gap with sweeps of growing width, on the problem itself and on its relaxations."""

import math
import os

from negsched.exact.prices.certificate import free_tariff
from negsched.exact.prices.pricing import Pricing
from negsched.exact.program.backward.sweeper import BackwardSweeper, suits_backward
from negsched.exact.program.forward.sweeper import ForwardSweeper
from negsched.exact.program.sweep import Ending, Finding, Sweeper
from negsched.exact.relaxation import relax, unhurried_jobs
from negsched.model import clock
from negsched.model.budget import Budget
from negsched.model.incumbent import Incumbent
from negsched.model.problem import IntArray, Plan

MOST_JOBS = 300
"""Beyond this the program's tables are too large, and its sweeps too narrow, to add to the price bound."""
_MOST_MEMORY = 4 * 2**30
_TABLE_ENTRIES = 3_000_000
_FIRST_WIDTH = 64
_WIDTH_TO_SKIP_FROM = 4_096
_SECONDS_PER_STEP = 3e-8
_TINY = 8


def prove_tiny(incumbent: Incumbent, budget: Budget) -> None:
    """Solve a handful of jobs outright: they need no prices."""
    if incumbent.problem.size <= _TINY:
        finding = ForwardSweeper(incumbent.problem, free_tariff()).sweep(incumbent.cost, 100_000, budget)
        if finding.plan is not None:
            incumbent.offer(finding.plan)
        incumbent.raise_bound(finding.bound)


class _Track:
    """Ever wider sweeps of one problem in one direction."""

    def __init__(self, pricing: Pricing, most_width: float, backward: bool = False) -> None:
        self.pricing = pricing
        self.bound = 0
        self.work = 0.0
        self.exhausted = False
        self._most_width, self._backward = most_width, backward
        self._sweeper: Sweeper | None = None
        self._priced_at = self._width = 0
        self._seconds = 0.0
        self._sweeps_to_go = math.inf

    def sweep(self, ceiling: int, budget: Budget) -> Finding:
        problem, sweeper = self.pricing.problem, self._current_sweeper()
        widest = min(self._most_width, sweeper.widest(_memory(), budget.workers))
        width = min(self._next_width(budget), widest)
        started = clock.now()
        finding = sweeper.sweep(ceiling, int(width), budget)
        self.exhausted = finding.complete or width == widest or width < 2 * self._width
        self._width, self._seconds = int(width), clock.now() - started
        bound = max(finding.bound, self.pricing.bound)
        self._sweeps_to_go = (ceiling - bound) / (bound - self.bound) if 0 < self.bound < bound else math.inf
        self.bound = bound
        if self.exhausted:
            self._sweeper = None
        self.work += finding.labels * problem.size * _SECONDS_PER_STEP + 2e-4 * sweeper.layers
        return finding

    def _current_sweeper(self) -> Sweeper:
        pricing, problem = self.pricing, self.pricing.problem
        if self._sweeper is None or self._priced_at < pricing.bound:
            self._priced_at = pricing.bound
            if self._backward:
                self._sweeper = BackwardSweeper(problem, pricing.tariff(pricing.optimiser.grid.horizon))
            else:
                self._sweeper = ForwardSweeper(problem, pricing.tariff(_TABLE_ENTRIES // problem.size))
        return self._sweeper

    def _next_width(self, budget: Budget) -> float:
        """Widen fourfold, but skip ahead where the end of the gap or of the time is near."""
        if not self._width:
            return _FIRST_WIDTH
        fits = self._width * budget.seconds_to_plan_for / max(self._seconds, 1e-6)
        # Each fourfold widening closes about the same amount, and a sweep that closes the gap wastes nothing.
        if self._width >= _WIDTH_TO_SKIP_FROM and self._sweeps_to_go <= 3.5:
            needed = self._width * 4**self._sweeps_to_go
            if needed <= 2 * fits:
                return min(4 * needed, 1.5 * fits)
        return max(0.8 * fits if fits < 10 * self._width else 4 * self._width, 1)


class Prover:
    """Shares its work among three tracks: forward, backward, and forward on a ladder of relaxations."""

    def __init__(self, incumbent: Incumbent, pricing: Pricing, most_width: float = math.inf) -> None:
        problem = incumbent.problem
        self._incumbent, self._pricing, self._most_width = incumbent, pricing, most_width
        self._tracks = [_Track(pricing, most_width)] if problem.size <= MOST_JOBS else []
        if suits_backward(problem) and pricing.optimiser.grid.cell == 1:
            self._tracks.insert(0, _Track(pricing, most_width, backward=True))
        self._unhurried: IntArray | None = None
        self._relieved = 0

    @property
    def work(self) -> float:
        """About the seconds that one core has spent; the same on every run."""
        return sum(track.work for track in self._tracks)

    @property
    def exhausted(self) -> bool:
        return all(track.exhausted for track in self._tracks)

    def step(self, budget: Budget) -> Plan | Ending | None:
        """Run one sweep. Return a hint for the search: a relaxation's best plan, or a promising ending."""
        incumbent = self._incumbent
        if self._unhurried is None and self.work > 0:
            self._start_ladder()
        # A track that has closed more of the gap is likelier to close the rest, and gets more work.
        track = min(
            (track for track in self._tracks if not track.exhausted),
            key=lambda track: track.work * float(incumbent.cost - track.bound) ** 4,
        )
        if track.pricing is not self._pricing:
            return self._climb(track, budget)
        finding = track.sweep(incumbent.cost, budget)
        if finding.plan is not None:
            incumbent.offer(finding.plan)
        incumbent.raise_bound(finding.bound)
        return finding.ending

    def _start_ladder(self) -> None:
        incumbent, pricing = self._incumbent, self._pricing
        # Relieving these jobs gives up no more of the price bound than about the present gap.
        rent = (incumbent.cost - pricing.bound) / incumbent.problem.size + pricing.optimiser.softness
        cell = pricing.optimiser.grid.cell
        self._unhurried = unhurried_jobs(incumbent.problem, incumbent.plan, pricing.prices[1], cell, rent)
        self._add_rung(self._unhurried, len(self._unhurried))

    def _add_rung(self, unhurried: IntArray, relieved: int) -> None:
        self._relieved = relieved
        if relieved >= self._incumbent.problem.size / 6:
            problem = relax(self._incumbent.problem, unhurried[:relieved])
            self._tracks.append(_Track(Pricing(problem), self._most_width))

    def _climb(self, track: _Track, budget: Budget) -> Plan | None:
        pricing, before = track.pricing, track.pricing.work
        for _ in range(2):
            if not pricing.exhausted:
                pricing.sharpen(budget)
        track.work += pricing.work - before
        finding = track.sweep(self._incumbent.cost, budget)
        self._incumbent.raise_bound(track.bound)
        if finding.complete and self._unhurried is not None:
            kept = len(self._unhurried) - self._relieved
            self._add_rung(self._unhurried, self._relieved - max(6, kept // 2))
        return finding.plan


def _memory() -> int:
    """Return the bytes that a sweep may take: a quarter of the machine's, and at most 4 GiB."""
    try:
        return min(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 4, _MOST_MEMORY)
    except (AttributeError, ValueError, OSError):
        return _MOST_MEMORY // 2
