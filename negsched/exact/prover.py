"""Closes the gap with sweeps of growing width, on the problem itself and on its relaxations."""

import math
import os

from negsched.exact.prices.certificate import free_tariff
from negsched.exact.prices.pricing import Pricing
from negsched.exact.program.sweep import Finding, Sweeper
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
_SECONDS_PER_STEP = 3e-8
_TINY = 8


def prove_tiny(incumbent: Incumbent, budget: Budget) -> None:
    """Solve a handful of jobs outright: they need no prices."""
    if incumbent.problem.size <= _TINY:
        finding = Sweeper(incumbent.problem, free_tariff()).sweep(incumbent.cost, 100_000, budget)
        if finding.plan is not None:
            incumbent.offer(finding.plan)
        incumbent.raise_bound(finding.bound)


class _Track:
    """Ever wider sweeps of one problem."""

    def __init__(self, pricing: Pricing, most_width: float) -> None:
        self.pricing = pricing
        self.work = 0.0
        self.exhausted = False
        self._most_width = most_width
        self._width = 0
        self._seconds = 0.0

    def sweep(self, ceiling: int, budget: Budget) -> Finding:
        problem = self.pricing.problem
        sweeper = Sweeper(problem, self.pricing.tariff(_TABLE_ENTRIES // problem.size))
        widest = min(self._most_width, sweeper.widest(_memory(), budget.workers))
        width = min(self._next_width(budget), widest)
        started = clock.now()
        finding = sweeper.sweep(ceiling, int(width), budget)
        self.exhausted = finding.complete or width == widest or width < 2 * self._width
        self._width, self._seconds = int(width), clock.now() - started
        self.work += finding.labels * problem.size * _SECONDS_PER_STEP + 0.005
        return finding

    def _next_width(self, budget: Budget) -> float:
        """Widen fourfold, or at once to all that fits the time when only one more such sweep would."""
        if not self._width:
            return _FIRST_WIDTH
        fits = self._width * budget.seconds_to_plan_for / max(self._seconds, 1e-6)
        if self._width >= 16_000 and self.pricing.problem.size <= 45:
            return min(2 * fits, 16 * self._width)
        return max(fits if fits < 8 * self._width else 4 * self._width, 1)


class Prover:
    """Takes turns between the problem and a ladder of relaxations, each with fewer jobs relieved."""

    def __init__(self, incumbent: Incumbent, pricing: Pricing, most_width: float = math.inf) -> None:
        self._incumbent = incumbent
        self._most_width = most_width
        self._whole = _Track(pricing, most_width)
        self._whole.exhausted = incumbent.problem.size > MOST_JOBS
        self._relaxed: _Track | None = None
        self._unhurried: IntArray | None = None
        self._relieved = 0
        self._ladder_work = 0.0

    @property
    def work(self) -> float:
        """About the seconds that one core has spent; the same on every run."""
        return self._whole.work + self._ladder_work

    @property
    def exhausted(self) -> bool:
        return self._whole.exhausted and self._relaxed is None

    def step(self, budget: Budget) -> Plan | None:
        """Run one sweep. Return a relaxation's best plan, if it gave one, as a hint for the search."""
        if self._unhurried is None and self._whole.work > 0:
            self._start_ladder()
        if self._relaxed is not None and (self._whole.exhausted or self._ladder_work <= self._ladder_share()):
            return self._climb(self._relaxed, budget)
        finding = self._whole.sweep(self._incumbent.cost, budget)
        if finding.plan is not None:
            self._incumbent.offer(finding.plan)
        self._incumbent.raise_bound(finding.bound)
        return None

    def _ladder_share(self) -> float:
        """The more jobs are relieved, the likelier it is that the relaxation gets there first."""
        return self._whole.work * 20 * (self._relieved / self._incumbent.problem.size) ** 3

    def _start_ladder(self) -> None:
        incumbent, pricing = self._incumbent, self._whole.pricing
        # Relieving these jobs gives up no more of the price bound than about the present gap.
        rent = (incumbent.cost - pricing.bound) / incumbent.problem.size + pricing.optimiser.softness
        cell = pricing.optimiser.grid.cell
        self._unhurried = unhurried_jobs(incumbent.problem, incumbent.plan, pricing.prices[1], cell, rent)
        self._set_rung(len(self._unhurried))

    def _set_rung(self, relieved: int) -> None:
        self._relieved, self._relaxed = relieved, None
        if self._unhurried is not None and relieved >= 4:
            problem = relax(self._incumbent.problem, self._unhurried[:relieved])
            self._relaxed = _Track(Pricing(problem), self._most_width)

    def _climb(self, track: _Track, budget: Budget) -> Plan | None:
        pricing, before = track.pricing, track.work + track.pricing.work
        for _ in range(2 if pricing.exhausted else 3):
            if pricing.is_rough or not pricing.exhausted:
                pricing.sharpen(budget)
        finding = track.sweep(self._incumbent.cost, budget)
        self._incumbent.raise_bound(max(finding.bound, pricing.bound))
        self._ladder_work += track.work + pricing.work - before
        if finding.complete and self._unhurried is not None:
            kept = len(self._unhurried) - self._relieved
            self._set_rung(self._relieved - max(6, kept // 2))
        elif track.exhausted:
            self._relaxed = None
        return finding.plan


def _memory() -> int:
    """Return the bytes that a sweep may take: a quarter of the machine's, and at most 4 GiB."""
    try:
        return min(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 4, _MOST_MEMORY)
    except (AttributeError, ValueError, OSError):
        return _MOST_MEMORY // 2
