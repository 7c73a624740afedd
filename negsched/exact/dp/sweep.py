"""What both programs share: layers of labels, grown side by side and cut to a width."""

import sys
from abc import ABC, abstractmethod
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from negsched.exact.dp.layer import ESTIMATE, NEVER, Layer, best_of
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem
from negsched.runtime.budget import Budget
from negsched.runtime.threads import side_by_side

_STEPS_PER_CALL = 400_000
_STEPS_PER_WORKER = 20_000
"""A layer with less work than this for each is not worth more threads."""
_MOST_WORKERS = 8
_LAYERS_RESERVED = 10
"""Few layers of a wide sweep are full, so each leaves room for only so many more like itself."""

Trace = tuple[NDArray[np.integer], ...]
"""What is kept of a layer, to rebuild the best plan at the end."""


class Ending(NamedTuple):
    """The last jobs at each firm, in running order, of a promising plan that a sweep could not finish."""

    made: IntArray
    shipped: IntArray

    def after(self, plan: Plan) -> Plan:
        """Return `plan` with these jobs moved to its end."""
        return Plan(
            *(np.append(order[~np.isin(order, last)], last) for order, last in zip(plan, self, strict=True))
        )


class SweepResult(NamedTuple):
    """No plan costs less than `bound`. `plan` is the best that was reached, if it beats the ceiling."""

    bound: int
    plan: Plan | None
    labels: int
    complete: bool  # whether a wider sweep has nothing to add
    ending: Ending | None = None


class Sweeper(ABC):
    """A program for one problem under one set of multipliers. Estimates are in 1/`scale` of a cost unit."""

    problem: Problem
    scale: int
    layers: int
    most_children: int  # of one label
    trace_bytes: int  # of one label
    beam_width = 4_096
    """Sweeps up to this wide also serve the search, so they go on looking for plans to the end."""

    @abstractmethod
    def _roots(self) -> IntArray: ...

    @abstractmethod
    def _expand(self, parents: IntArray, first: int, stop: int, layer: Layer, cutoff: int) -> int:
        """Add the children of parents `first` to `stop` whose estimate is within `cutoff`.

        Return the next parent, which comes before `stop` if the layer is full.
        """

    @abstractmethod
    def _admit_all(self, layer: Layer, labels: IntArray) -> None: ...

    @abstractmethod
    def _trace(self, labels: IntArray) -> Trace: ...

    @abstractmethod
    def _best_plan(self, labels: IntArray, trail: list[Trace]) -> Plan:
        """Return the cheapest plan among the last layer's labels."""

    def _least_cost(self, labels: IntArray, plan: Plan) -> int:
        """Return a cost that no plan through the last layer goes below, given `_best_plan`."""
        return self.problem.cost(plan)

    def _ending(self, trail: list[Trace]) -> Ending | None:
        """Salvage what can be from a narrow sweep whose labels all died."""
        return None

    @cached_property
    def _label_bytes(self) -> int:
        return self._roots()[0].nbytes + 16

    def widest(self, memory: int, workers: int, layers_done: int = 0) -> int:
        """Return the most labels that the next layer may keep, with about `memory` bytes left."""
        growing = self._label_bytes * (2 + 3 * min(workers, _MOST_WORKERS) // 2)
        reserved = self.trace_bytes * min(self.layers - layers_done, _LAYERS_RESERVED)
        return max(memory // (growing + reserved), 1)

    def sweep(self, ceiling: int, width: int, budget: Budget, memory: int = sys.maxsize) -> SweepResult:
        """Look for plans that cost less than `ceiling`, in about `memory` bytes at most.

        Labels beyond the width are dropped, worst estimate first, and the best of them caps the bound.
        """
        labels, dropped, total = self._roots(), NEVER, 0
        trail: list[Trace] = []

        def bound(estimate: int) -> int:
            return min(-(-estimate // self.scale), ceiling)

        for done in range(self.layers):
            room = min(width, self.widest(memory, budget.workers, done))
            # A label no better than one already dropped can lead to a plan, but not to a higher bound.
            cutoff = min((ceiling - 1) * self.scale, (dropped if width > self.beam_width else NEVER) - 1)
            children, left_out = self._next_layer(labels, cutoff, room, budget)
            if budget.expired:
                return SweepResult(bound(min(dropped, int(labels[:, ESTIMATE].min()))), None, total, False)
            labels, dropped, total = children, min(dropped, left_out), total + len(children)
            if not len(labels):
                ending = self._ending(trail) if dropped < NEVER else None
                return SweepResult(bound(dropped), None, total, dropped == NEVER, ending)
            trail.append(self._trace(labels))
            memory -= sum(each.nbytes for each in trail[-1])
        plan = self._best_plan(labels, trail)
        least = self._least_cost(labels, plan)
        return SweepResult(
            min(bound(dropped), least), plan, total, dropped == NEVER or least <= bound(dropped)
        )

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
            needed = len(layer.used) + len(other.used) + 1
            if needed > len(layer.labels):
                layer = self._holding(layer.used, needed)
            self._admit_all(layer, other.used)
            dropped = min(dropped, left_out)
        children, left_out = best_of(layer, width)
        return children, min(dropped, left_out)

    def _grow(
        self, parents: IntArray, block: int, cutoff: int, width: int, budget: Budget, firsts: list[int]
    ) -> tuple[Layer, int]:
        most, dropped = width + width // 2 + 2 * self.most_children, NEVER
        layer = self._holding(parents[:0], min(3 * len(parents) + 2 * self.most_children, most))
        for parent in firsts:
            stop = min(parent + block, len(parents))
            while parent < stop and not budget.expired:
                parent = self._expand(parents, parent, stop, layer, min(cutoff, dropped - 1))
                if parent < stop:
                    kept, left_out = best_of(layer, width)
                    layer = self._holding(kept, min(4 * len(layer.labels), most))
                    dropped = min(dropped, left_out)
        return layer, dropped

    def _holding(self, labels: IntArray, capacity: int) -> Layer:
        layer = Layer.empty(capacity, labels.shape[1])
        self._admit_all(layer, labels)
        return layer
