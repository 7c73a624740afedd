"""Search, prices and proof, taking turns on one problem."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from negsched.exact.branching.tree import Tree, suits_branching
from negsched.exact.dp.sweep import Ending
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.prover import Prover, prove_tiny
from negsched.heuristic.polish import polish
from negsched.heuristic.search.rounds import Search, suits_dynasearch
from negsched.heuristic.search.starts import starting_plans, without_waiting
from negsched.model.incumbent import Incumbent
from negsched.model.numbers import FloatArray
from negsched.model.problem import Plan, Problem
from negsched.runtime.budget import Budget

_SECONDS_PER_MOVE = 2.5e-7
_SHOP_MOVE = 1.5
_RESTART_SHARE, _BRANCHING_RESTART_SHARE = 0.15, 0.5
_PAYING = 0.04
"""Rounds of prices come first for as long as each closes this share of the gap, or of 2% if that is less."""
_DYNASEARCH_FIRST = 500_000
"""Moves of dynasearch before any bound, which would take longer than it needs to find the optimum."""


class Mix(NamedTuple):
    """Shares of the work, relative to the search's."""

    prices: float
    proof: float
    stalled_proof: float
    branching: float = 0.0
    most_width: float = math.inf
    patience: float = math.inf
    """Give up after this many moves without a gain, times the cube of the number of jobs."""


def mix_for(method: str, problem: Problem) -> Mix:
    if method == "search":
        return Mix(prices=0.05, proof=0.8, stalled_proof=0.8, most_width=4_096, patience=100)
    if not problem.classic and problem.size <= 32:
        # Some small books yield only to branching, and others only to wide sweeps.
        return Mix(prices=0.15, proof=4.0, stalled_proof=2.5, branching=6.0)
    if not problem.classic:
        branching = 10.0 if method == "exact" else 2.0 if problem.size <= 100 else 0.4
        return Mix(prices=0.15, proof=branching / 20, stalled_proof=branching / 40, branching=branching)
    if method == "exact":
        return Mix(prices=1.0, proof=40.0, stalled_proof=40.0)
    if problem.size <= 64:
        return Mix(prices=0.5, proof=12.0, stalled_proof=4.0)
    if problem.size <= 120:
        return Mix(prices=0.25, proof=5.0, stalled_proof=1.0)
    return Mix(prices=0.25, proof=3.0, stalled_proof=1.0)


class Portfolio:
    """Turns go by counted work, not by the clock, so that an iteration budget gives one answer."""

    def __init__(self, incumbent: Incumbent, mix: Mix, budget: Budget) -> None:
        self.incumbent = incumbent
        self._mix = mix
        self._random = np.random.default_rng(budget.seed)
        self._search = Search(incumbent.problem, incumbent.plan, budget)
        self._lagrangian = LagrangianBound(incumbent.problem)
        self._prover = Prover(incumbent, self._lagrangian, mix.most_width)
        self._tree: Tree | None = None
        self._branches = mix.branching > 0 and suits_branching(self._lagrangian, budget.memory)
        self._prices_pay = mix.most_width == math.inf
        self._rough_work = 0.0
        self._restart_moves = 0
        self._steps = self._stalled_steps = self._moves_at_last_gain = 0

    @property
    def lagrangian(self) -> LagrangianBound:
        return self._lagrangian

    @property
    def work(self) -> float:
        """About the seconds spent since the opening; the same on every run."""
        return (
            self._search_work + self._lagrangian.work - self._rough_work + self._prover.work + self._tree_work
        )

    @property
    def _search_work(self) -> float:
        return self._search.moves * _SECONDS_PER_MOVE * (1 if self.incumbent.problem.classic else _SHOP_MOVE)

    @property
    def _tree_work(self) -> float:
        return 0.0 if self._tree is None else self._tree.work

    def is_over(self, budget: Budget) -> bool:
        patience = self._mix.patience * self.incumbent.problem.size**3
        return (
            self.incumbent.proved
            or not budget.allows(self._steps, self._stalled_steps)
            or self._search.moves - self._moves_at_last_gain > patience
        )

    def open(self, budget: Budget) -> None:
        """Take the quick wins: sorting rules, and the methods that settle special books at once."""
        incumbent = self.incumbent
        for plan in starting_plans(incumbent.problem):
            incumbent.offer(plan)
            if incumbent.proved or budget.expired:
                return
        incumbent.offer(without_waiting(incumbent.problem, incumbent.plan))
        prove_tiny(incumbent, budget)
        self._search.adopt(incumbent.plan)
        while suits_dynasearch(incumbent.problem) and not (incumbent.proved or budget.expired):
            self._search.round(budget)
            incumbent.offer(self._search.plan)
            if self._search.moves > _DYNASEARCH_FIRST * (incumbent.problem.size / 100) ** 2:
                break

    def price(self, budget: Budget) -> None:
        """Find rough prices, which give the first real bound and the search's starting plans."""
        if not (self.incumbent.proved or budget.expired):
            self._lagrangian.rough_out(budget)
            self.incumbent.raise_bound(self._lagrangian.bound)
            self._rough_work = self._lagrangian.work
        if self._lagrangian.optimiser.rounds and not budget.expired:
            # On a huge book the search's first turn may not end in time.
            self.incumbent.offer(self._suggested(np.full(self.incumbent.problem.size, 0.5)))

    def _suggested(self, quantile: FloatArray) -> Plan:
        plan = (self._tree and self._tree.suggest(quantile)) or self._lagrangian.optimiser.suggest(quantile)
        return without_waiting(self.incumbent.problem, plan)

    def step(self, budget: Budget) -> None:
        """Give a turn to whichever of search, prices, branching and proof is furthest behind its share."""
        incumbent, before = self.incumbent, self.incumbent.cost
        self._search.adopt(incumbent.plan)
        # A round of prices is long, so part of it must be earned before it starts.
        pricing_lead = (self._lagrangian.work - self._rough_work * 0.7) / (
            2 if self._prices_pay else self._mix.prices
        )
        proof_share = self._mix.stalled_proof if self._prover.stalled else self._mix.proof
        proof_share = proof_share if self._branches else max(proof_share, self._mix.branching)
        proof_lead = (self._prover.work + 0.005) / proof_share
        if not (self._lagrangian.exhausted or self._tree) and pricing_lead < self._search_work:
            bound = self._lagrangian.bound
            self._lagrangian.sharpen(budget)
            incumbent.raise_bound(self._lagrangian.bound)
            self._prices_pay &= self._lagrangian.bound - bound > _PAYING * min(
                incumbent.cost - bound, bound / 50
            )
        elif (
            self._branches
            and not self._prices_pay
            and self._tree_work < self._mix.branching * self._search_work
        ):
            self._tree = self._tree or Tree(incumbent, self._lagrangian)
            self._tree.step(budget)
            self._branches = not self._tree.exhausted
        elif not self._prover.exhausted and proof_lead < self._search_work:
            hint = self._prover.step(budget)
            if hint is not None and not incumbent.proved:
                self._follow(hint, budget)
        else:
            self._search_step(budget)
            incumbent.offer(self._search.plan)
        self._steps += 1
        self._stalled_steps += 1
        if incumbent.cost < before:
            self._stalled_steps, self._moves_at_last_gain = 0, self._search.moves

    def _search_step(self, budget: Budget) -> None:
        search, optimiser, size = self._search, self._lagrangian.optimiser, self.incumbent.problem.size
        share = _BRANCHING_RESTART_SHARE if self._tree else _RESTART_SHARE
        wants_restart = self._restart_moves <= share * search.moves * min(1, 300 / size)
        if not (optimiser.rounds and wants_restart):
            search.round(budget)
            return
        quantiles = self._random.random((budget.workers, size))
        if not self._restart_moves:
            quantiles[0] = 0.5
        before = search.moves
        search.restart([self._suggested(each) for each in quantiles], budget)
        self._restart_moves += search.moves - before

    def _follow(self, hint: Plan | Ending, budget: Budget) -> None:
        problem = self.incumbent.problem
        if isinstance(hint, Ending):
            self._search.repair(hint.after(self.incumbent.plan), problem.size - len(hint.shipped), budget)
            self.incumbent.offer(self._search.plan)
        else:
            # A relaxed plan has a good order for the manufacturer. The distributor needs one to match.
            problem = replace(problem, fixed_order=hint.manufacturer_order)
            start = without_waiting(
                problem, Plan(hint.manufacturer_order, self.incumbent.plan.distributor_order)
            )
            self.incumbent.offer(polish(problem, start, 2_000 * problem.size, self._steps, budget))
