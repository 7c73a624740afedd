"""Closes the gap that the Lagrangian bound leaves, by whichever attempt at a proof is nearest to one."""

import math

from negsched.exact.attempts import BranchingAttempt, ProofAttempt, SublimationAttempt, spare_memory
from negsched.exact.branching.tree import suits_branching
from negsched.exact.dp.backward.sweeper import MOST_BACKWARD_JOBS
from negsched.exact.dp.shop.sweeper import MOST_SHOP_JOBS
from negsched.exact.dp.sweep import Ending
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.lagrangian.certificate import zero_multipliers
from negsched.exact.relaxation import relax, unhurried_jobs
from negsched.exact.state_space.guide import StateSpaceGuide, guide_bytes, starting_work, suits_state_space
from negsched.exact.sublimation.machine import known_deliveries
from negsched.exact.sublimation.solver import suits_sublimation
from negsched.exact.widening import BackwardAttempt, ForwardAttempt, forward_sweeper
from negsched.model.incumbent import Incumbent
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget

MOST_JOBS = 300
"""Beyond this the tables are too large, and the sweeps too narrow, to add to the Lagrangian bound."""
TINY, _TINY_SHOP = 8, 6
_LUMPY_GAP = 0.015
"""So wide a Lagrangian gap comes from a few jobs that are in two places at once. Branching forbids that."""
_MOST_JOBS_TO_BRANCH, _BRANCHING_WORK = 120, 0.6
_MOST_DISTANCE_RATIO = 5
_TIME_FOR_BOTH = 12
"""Both directions follow the guide if the time is this many times its starting work."""
_QUICK_TRY = 0.15
"""The seconds that attempts get under rough multipliers."""
_WORTH_SHARPENING = 0.04
"""The share of the gap that a round must close to earn another."""


def prove_tiny(incumbent: Incumbent, budget: Budget) -> None:
    """Solve a handful of jobs outright: they need no prices."""
    problem = incumbent.problem
    if problem.size <= (TINY if problem.classic else _TINY_SHOP):
        sweeper = forward_sweeper(problem, zero_multipliers(len(problem.stages)))
        swept = sweeper.sweep(incumbent.cost, 100_000, budget)
        if swept.plan is not None:
            incumbent.offer(swept.plan)
        incumbent.raise_bound(swept.bound)


class Prover:
    """Shares its work among sublimation, branching, both programs, and the forward one on relaxations."""

    def __init__(
        self, incumbent: Incumbent, lagrangian: LagrangianBound, most_width: float = math.inf
    ) -> None:
        problem = incumbent.problem
        self._incumbent, self._lagrangian, self._most_width = incumbent, lagrangian, most_width
        self._attempts: list[ProofAttempt] = []
        self._unhurried: IntArray | None = None
        self._relieved = 0
        self._guide: StateSpaceGuide | None = None
        self._shared_work = 0.0
        self._wants_prices = self._holds_back = False
        if problem.size > (MOST_JOBS if problem.classic else MOST_SHOP_JOBS):
            return
        if problem.classic and most_width == math.inf:
            self._wants_prices = True
            if suits_sublimation(problem) and known_deliveries(problem) is not None:
                self._attempts.append(SublimationAttempt(lagrangian))
        if problem.classic and problem.size <= MOST_BACKWARD_JOBS:
            self._attempts.append(BackwardAttempt(lagrangian, most_width))
        self._attempts.append(ForwardAttempt(lagrangian, most_width))

    @property
    def work(self) -> float:
        """About the seconds that one core has spent; the same on every run."""
        shared = self._shared_work + (self._guide.work if self._guide else 0)
        return shared + sum(attempt.work for attempt in self._attempts)

    @property
    def exhausted(self) -> bool:
        return all(attempt.exhausted for attempt in self._attempts)

    @property
    def stalled(self) -> bool:
        """Whether no attempt is getting anywhere, and none is waiting to start."""
        waiting = self._wants_prices or self._holds_back
        return not waiting and all(attempt.stalled for attempt in self._attempts)

    def step(self, budget: Budget) -> Plan | Ending | None:
        """Give an attempt a turn. Return a hint for the search: a relaxation's best plan, or an ending."""
        incumbent = self._incumbent
        if self._unhurried is None and self.work > 0 and incumbent.problem.classic:
            self._start_ladder()
        if self._wants_prices and self.work > _QUICK_TRY:
            self._sharpen(budget)
            return None
        if self._holds_back:
            self._consider_more(budget)
        attempt = self._most_deserving()
        if attempt.lagrangian is not self._lagrangian:
            return self._climb(attempt, budget)
        swept = attempt.advance(incumbent.cost, budget)
        if swept.plan is not None:
            incumbent.offer(swept.plan)
        incumbent.raise_bound(swept.bound)
        is_hint = isinstance(attempt, SublimationAttempt) and known_deliveries(incumbent.problem) is None
        return swept.plan if is_hint else swept.ending

    def _most_deserving(self) -> ProofAttempt:
        """Share the work by the inverse square of distance. A pace can mislead, so none goes without."""
        distances = {
            each: each.distance(self._incumbent.cost) for each in self._attempts if not each.exhausted
        }
        furthest = _MOST_DISTANCE_RATIO * min(distances.values())
        return min(distances, key=lambda each: each.work * min(distances[each], furthest) ** 2)

    def _sharpen(self, budget: Budget) -> None:
        """Improve the multipliers until they settle. Then start the attempts that cannot change them."""
        lagrangian, incumbent, problem = self._lagrangian, self._incumbent, self._incumbent.problem
        bound, work = lagrangian.bound, lagrangian.work
        lagrangian.sharpen(budget)
        incumbent.raise_bound(lagrangian.bound)
        self._shared_work += lagrangian.work - work
        self._wants_prices = lagrangian.bound - bound > _WORTH_SHARPENING * (incumbent.cost - bound)
        self._holds_back = not self._wants_prices
        if self._holds_back and known_deliveries(problem) is None and suits_sublimation(problem):
            self._attempts.append(SublimationAttempt(lagrangian))

    def _consider_more(self, budget: Budget) -> None:
        """Start branching or the state-space bound. Both are dear, so plain sweeps first show their pace."""
        lagrangian, incumbent, problem = self._lagrangian, self._incumbent, self._incumbent.problem
        is_lumpy = incumbent.cost - lagrangian.bound > _LUMPY_GAP * incumbent.cost
        branches = is_lumpy and problem.size <= _MOST_JOBS_TO_BRANCH
        work = _BRANCHING_WORK if branches else starting_work(problem)
        own = [each for each in self._attempts if each.lagrangian is lagrangian]
        sweeps = [each for each in own if isinstance(each, ForwardAttempt)]
        is_early = self.work < work / 3 or min(each.work_to_go for each in sweeps) < 4 * work
        if is_early and not all(each.stalled for each in self._attempts):
            return
        self._holds_back, grid, memory = False, lagrangian.optimiser.grid, spare_memory(budget)
        if 2.4 * work > budget.work_to_plan_for:
            return
        if branches and suits_branching(lagrangian, budget.memory):
            self._attempts.append(BranchingAttempt(incumbent, lagrangian))
        elif suits_state_space(problem) and grid.cell == 1 and guide_bytes(problem) <= memory:
            self._guide = StateSpaceGuide(
                problem, lagrangian.multipliers(grid.horizon), incumbent.cost, budget.workers
            )
            # Each direction certifies estimates of its own, and there may be time for one only.
            has_time = _TIME_FOR_BOTH * work < budget.work_to_plan_for
            for attempt in sweeps if has_time else sweeps[-1:]:
                attempt.follow(self._guide)
                # The better direction may now be the other, so both start level.
                self._shared_work, attempt.work = self._shared_work + attempt.work, 0.0
            # Forward goes first, because its estimates are a bound before any sweep.
            self._attempts.sort(key=lambda each: isinstance(each, BackwardAttempt))

    def _start_ladder(self) -> None:
        incumbent, lagrangian = self._incumbent, self._lagrangian
        # Relieving these jobs gives up no more of the Lagrangian bound than about the present gap.
        price = (incumbent.cost - lagrangian.bound) / incumbent.problem.size + lagrangian.optimiser.softness
        cell = lagrangian.optimiser.grid.cell
        self._unhurried = unhurried_jobs(incumbent.problem, incumbent.plan, lagrangian.prices[1], cell, price)
        self._add_rung(self._unhurried, len(self._unhurried))

    def _add_rung(self, unhurried: IntArray, relieved: int) -> None:
        self._relieved = relieved
        if relieved >= self._incumbent.problem.size / 6:
            problem = relax(self._incumbent.problem, unhurried[:relieved])
            self._attempts.append(ForwardAttempt(LagrangianBound(problem), self._most_width))

    def _climb(self, attempt: ProofAttempt, budget: Budget) -> Plan | None:
        lagrangian, before = attempt.lagrangian, attempt.lagrangian.work
        for _ in range(2):
            if not lagrangian.exhausted:
                lagrangian.sharpen(budget)
        attempt.work += lagrangian.work - before
        swept = attempt.advance(self._incumbent.cost, budget)
        self._incumbent.raise_bound(attempt.bound)
        if swept.complete and self._unhurried is not None:
            kept = len(self._unhurried) - self._relieved
            self._add_rung(self._unhurried, self._relieved - max(6, kept // 2))
        return swept.plan
