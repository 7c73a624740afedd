"""One pass of the dynamic program over all layers, keeping at most `width` labels in each."""

from functools import partial
from typing import NamedTuple

import numpy as np

from negsched.exact.prices.certificate import Tariff, buyers_of, outlook_of
from negsched.exact.program.layer import COST, ESTIMATE, FITS_BY, PARENT, SETS, STEP, Layer, absorb, best_of
from negsched.exact.program.program import NEVER, Pending, Program
from negsched.exact.program.rules import Rule, as_sets, make_rules
from negsched.exact.program.steps import expand
from negsched.model.budget import Budget
from negsched.model.problem import IntArray, Plan, Problem
from negsched.model.threads import side_by_side

_STEPS_PER_CALL = 400_000
_STEPS_PER_WORKER = 20_000
"""A layer with less work than this for each is not worth more threads."""
_MOST_WORKERS = 8


class Finding(NamedTuple):
    """No plan costs less than `bound`. `plan` is the best that was reached, if it beats the ceiling."""

    bound: int
    plan: Plan | None
    labels: int
    complete: bool  # whether nothing was dropped, so that a wider sweep has nothing to add


class Sweeper:
    """The dynamic program for one problem under one tariff."""

    def __init__(self, problem: Problem, tariff: Tariff, rules: Rule = Rule.ALL) -> None:
        self.problem = problem
        keys = np.random.default_rng(0).integers(2**62, size=2 * problem.size)
        self._program = Program(
            buyers_of(problem, tariff), make_rules(problem, rules), tariff, outlook_of(problem, tariff), keys
        )
        dispatches = np.count_nonzero(problem.distributor_time) if problem.fixed_order is None else 0
        self.steps = problem.size + int(dispatches)

    def widest(self, memory: int, workers: int) -> int:
        """Return the width at which a sweep takes at most about `memory` bytes."""
        label = self._root().nbytes + 16
        return memory // (label * (3 + min(workers, _MOST_WORKERS)) + 6 * self.steps)

    def sweep(self, ceiling: int, width: int, budget: Budget) -> Finding:
        """Look for plans that cost less than `ceiling`.

        Labels beyond the width are dropped, worst estimate first, and the best of them caps the bound.
        """
        scale = self._program.tariff.scale
        labels, trail, dropped, total = self._root(), [], NEVER, 0
        for _ in range(self.steps):
            children, left_out = self._next_layer(labels, (ceiling - 1) * scale, width, budget)
            if budget.expired:
                bound = min(dropped, int(labels[:, ESTIMATE].min()))
                return Finding(min(-(-bound // scale), ceiling), None, total, complete=False)
            labels, dropped, total = children, min(dropped, left_out), total + len(children)
            if not len(labels):
                return Finding(min(-(-dropped // scale), ceiling), None, total, dropped == NEVER)
            trail.append((labels[:, PARENT].astype(np.int32), labels[:, STEP].astype(np.int16)))
        row, steps = int(labels[:, COST].argmin()), []
        bound = min(dropped, int(labels[row, COST]))
        for parents, taken in reversed(trail):
            steps.append(int(taken[row]))
            row = parents[row]
        return Finding(
            min(-(-bound // scale), ceiling), self._plan(np.array(steps[::-1])), total, dropped == NEVER
        )

    def _root(self) -> IntArray:
        problem, jobs = self.problem, self._program.jobs
        sets = as_sets(np.array([[jobs.fixed], [False]]).repeat(problem.size, axis=1))
        root = np.zeros((1, SETS + sets.size), np.int64)
        root[0, SETS:], root[0, STEP], root[0, FITS_BY] = sets.ravel(), -1, NEVER
        if jobs.fixed:
            root[0, COST] = (jobs.manufacturer_rate * jobs.earliest).sum()
            ends = (jobs.earliest + jobs.distributor_time)[jobs.distributor_time > 0]
            root[0, FITS_BY] = ends.min(initial=NEVER)
        return root

    def _next_layer(self, parents: IntArray, cutoff: int, width: int, budget: Budget) -> tuple[IntArray, int]:
        """Return the children, and the least estimate among those dropped for want of room."""
        steps = len(parents) * self.problem.size
        workers = min(budget.workers, _MOST_WORKERS, steps // _STEPS_PER_WORKER + 1)
        block = max(min(_STEPS_PER_CALL // self.problem.size, -(-len(parents) // workers)), 1)
        # Neighbours have children in common, so each worker takes a few long runs of blocks.
        runs = np.array_split(np.arange(0, len(parents), block), workers * (1 if steps < 10**7 else 4))
        shares = [np.concatenate(runs[worker::workers]).tolist() for worker in range(workers)]
        grow = partial(self._grow, parents, block, cutoff, width, budget)
        (layer, dropped), *others = side_by_side(grow, shares, workers)
        while others and not budget.expired:
            other, left_out = others.pop()
            layer, dropped = absorb(layer, other), min(dropped, left_out)
        children, left_out = best_of(layer, width)
        return children, min(dropped, left_out)

    def _grow(
        self, parents: IntArray, block: int, cutoff: int, width: int, budget: Budget, firsts: list[int]
    ) -> tuple[Layer, int]:
        size, dropped = self.problem.size, NEVER
        most = width + width // 2 + 2 * size
        layer, pending = (
            Layer.holding(parents[:0], min(3 * len(parents) + 2 * size, most)),
            Pending.empty(size),
        )
        for parent in firsts:
            stop = min(parent + block, len(parents))
            while parent < stop and not budget.expired:
                parent = expand(
                    self._program, pending, parents, parent, stop, layer, min(cutoff, dropped - 1)
                )
                if parent < stop:
                    kept, left_out = best_of(layer, width)
                    layer, dropped = (
                        Layer.holding(kept, min(4 * len(layer.labels), most)),
                        min(dropped, left_out),
                    )
        return layer, dropped

    def _plan(self, steps: IntArray) -> Plan:
        size, fixed = self.problem.size, self.problem.fixed_order
        dispatches = (steps >= size) | (self.problem.distributor_time[steps % size] == 0)
        return Plan(steps[steps < size] if fixed is None else fixed, steps[dispatches] % size)
