"""The search, a round at a time: each worker anneals a stretch of the best plan, and gains are spliced."""

from itertools import product
from typing import NamedTuple

import numpy as np

from negsched.heuristic.search.annealing import Annealer, typical_cost
from negsched.heuristic.search.dynasearch import Dynasearch
from negsched.heuristic.search.starts import by_start
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem
from negsched.runtime import clock
from negsched.runtime.budget import Budget
from negsched.runtime.threads import side_by_side

_SHORTEST_STRETCH = 30
_HEATS = (0.08, 0.5, 2.5)
_MOVES_PER_JOB = (200, 1_500, 10_000)
_LEAST_MOVES = 50_000
"""Each worker makes about this many moves in a round, or more, so that starting threads costs little."""
_MEMORY = 0.7
_MOST_JOBS_FOR_DYNASEARCH = 300


class Recipe(NamedTuple):
    length: int
    heat: float
    moves_per_job: int

    @property
    def moves(self) -> int:
        return self.length * self.moves_per_job


class Search:
    """Improves one problem's plan. Recipes that gained lately are drawn more often.

    Rounds depend on the clock only where there is no iteration budget, and then only to end in time.
    """

    def __init__(self, problem: Problem, plan: Plan, budget: Budget) -> None:
        self.problem = problem
        self.plan, self.cost = plan, problem.cost(plan)
        self.moves = 0
        """Made by each worker so far."""
        self._random = np.random.default_rng(budget.seed)
        self._annealers = [Annealer(problem, budget.seed, worker) for worker in range(budget.workers)]
        self._walkers = []
        if suits_dynasearch(problem):
            self._walkers = [Dynasearch(problem, budget.seed, worker) for worker in range(budget.workers)]
        self._recipes = _recipes(problem)
        self._yield = np.full(len(self._recipes), np.inf)
        self._seconds = 0.0

    def adopt(self, plan: Plan) -> None:
        """Go on from `plan` if it is no dearer than the present one."""
        cost = self.problem.cost(plan)
        if cost <= self.cost:
            self.plan, self.cost = plan, cost

    def round(self, budget: Budget) -> None:
        started = clock.now()
        if self._walkers:
            self._walk(budget)
        else:
            choice, before = self._choose(budget), self.cost
            moves = self._anneal_stretches(self._recipes[choice], budget)
            gained, known = (before - self.cost) / moves, self._yield[choice]
            self._yield *= 0.97
            self._yield[choice] = gained if np.isinf(known) else _MEMORY * known + (1 - _MEMORY) * gained
        self._seconds += clock.now() - started

    def restart(self, plans: list[Plan], budget: Budget) -> None:
        """Anneal other plans whole, one a worker, and adopt the best if it wins."""
        size = self.problem.size
        moves = min(max(self.moves // 4, min(100 * size, _LEAST_MOVES)), 10_000 * size)
        heat = _HEATS[0] if moves < 1000 * size else self._random.choice(_HEATS)
        self._anneal_others(plans, size, heat, moves, budget)

    def repair(self, plan: Plan, length: int, budget: Budget) -> None:
        """Anneal the first `length` jobs of a plan with a good ending, and adopt the outcome if it wins."""
        self._anneal_others([plan] * len(self._annealers), length, _HEATS[1], 2_000 * length, budget)

    def _anneal_others(self, plans: list[Plan], length: int, heat: float, moves: int, budget: Budget) -> None:
        started, moves = clock.now(), int(min(moves, self._moves_left(budget) / 3))

        def work(worker: int) -> Plan:
            return self._annealers[worker].anneal(
                plans[worker], 0, length, heat * typical_cost(self.problem), moves, budget
            )

        for plan in side_by_side(work, range(len(plans)), budget.workers):
            self.adopt(plan)
        self.moves += moves
        self._seconds += clock.now() - started

    def _moves_left(self, budget: Budget) -> float:
        return budget.seconds_to_plan_for * (
            self.moves / self._seconds if self.moves and self._seconds else 1e6
        )

    def _choose(self, budget: Budget) -> int:
        """Draw a recipe that takes no longer than all rounds so far, and ends in time."""
        moves = np.array([recipe.moves for recipe in self._recipes])
        allowed = moves <= max(min(max(self.moves, _LEAST_MOVES), self._moves_left(budget) / 2), moves.min())
        untried = np.flatnonzero(allowed & np.isinf(self._yield))
        if len(untried):
            return int(untried[moves[untried].argmin()])
        known = np.where(allowed, self._yield, 0.0)
        # Shares of time, turned into shares of rounds.
        odds = allowed * (known + known.max() / 8 + 1e-12) / np.maximum(moves, _LEAST_MOVES)
        return int(self._random.choice(len(odds), p=odds / odds.sum()))

    def _anneal_stretches(self, recipe: Recipe, budget: Budget) -> int:
        size, workers = self.problem.size, len(self._annealers)
        if not self.problem.classic:
            self.adopt(by_start(self.problem, self.plan))
        repeats = -(-_LEAST_MOVES // recipe.moves) if size > 12 else 1
        # Each worker walks through its own part of the plan, so that their changes seldom meet.
        span = size + recipe.length // 2
        lanes = self._random.random() + np.arange(workers)[:, None] / workers
        starts = (lanes * span + np.arange(repeats) * (recipe.length // 2)) % span - recipe.length * 3 // 4
        firsts = np.clip(starts, 0, size - recipe.length).astype(int)

        def work(worker: int) -> Plan:
            plan = self.plan
            for first in firsts[worker].tolist():
                plan = self._annealers[worker].anneal(
                    plan, first, recipe.length, recipe.heat, recipe.moves, budget
                )
            return plan

        base = self.plan
        for plan in side_by_side(work, range(workers), workers):
            made, shipped = map(_splice, base, self.plan, plan)
            self.adopt(plan)
            if made is not None and shipped is not None:
                self.adopt(Plan(made, shipped))
        self.moves += repeats * recipe.moves
        return repeats * recipe.moves

    def _walk(self, budget: Budget) -> None:
        kicks = min(600_000 // self.problem.size**2 + 1, 200)
        for plan in side_by_side(
            lambda walker: walker.walk(self.plan, kicks, budget), self._walkers, budget.workers
        ):
            self.adopt(plan)
        self.moves += kicks * self.problem.size**2 // 6 + 1


def suits_dynasearch(problem: Problem) -> bool:
    return (
        problem.classic and problem.size <= _MOST_JOBS_FOR_DYNASEARCH and not problem.manufacturer_time.any()
    )


def _recipes(problem: Problem) -> list[Recipe]:
    lengths = [problem.size]
    while lengths[-1] >= 2 * _SHORTEST_STRETCH:
        lengths.append(max(lengths[-1] * 2 // 5, _SHORTEST_STRETCH))
    heats = [heat * typical_cost(problem) for heat in _HEATS]
    # Where lateness is far dearer than the manufacturer's time, the latter needs a heat of its own.
    gentle = (
        problem.manufacturer_rate * float(problem.holding_cost.mean() * problem.manufacturer_time.mean()) / 2
    )
    if problem.fixed_order is None and 0 < gentle < heats[0] / 4:
        heats.append(gentle)
    return list(map(Recipe._make, product(lengths, heats, _MOVES_PER_JOB)))


def _splice(base: IntArray, one: IntArray, other: IntArray) -> IntArray | None:
    """Return `base` with the changes of both, or None if they touch the same place."""
    changed = one != base
    return None if (changed & (other != base)).any() else np.where(changed, one, other)
