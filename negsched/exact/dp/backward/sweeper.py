"""The backward program's start and end."""

import numpy as np

from negsched.exact.dp.backward.labels import BLOCK, COST_SHIFT, ENTRIES, FIRST_IDLE, SETS, admit_all
from negsched.exact.dp.backward.steps import Scratch, expand
from negsched.exact.dp.backward.tables import make_tables
from negsched.exact.dp.dominance import Rule, as_flags, as_sets
from negsched.exact.dp.layer import ESTIMATE, NEVER, Layer
from negsched.exact.dp.sweep import Ending, Sweeper, Trace
from negsched.exact.lagrangian.certificate import Multipliers
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem

_MOST_TICKS = 32_000
_MOST_JOBS = 250
_MOST_COST = 2**28
"""With a scale of at most 2**24, this keeps every estimate below the tables' IMPOSSIBLE."""


def suits_backward(problem: Problem) -> bool:
    """Whether the ticks and jobs fit the tables, and any plan's cost fits an entry."""
    end = int(problem.manufacturer_time.sum()) + int(problem.distributor_time.sum())
    if problem.size > _MOST_JOBS or end > _MOST_TICKS:
        return False
    lateness = np.maximum(end - problem.due, 0).astype(float)
    return problem.manufacturer_rate * problem.size * end + float(problem.weight @ lateness) < _MOST_COST


class BackwardSweeper(Sweeper):
    """For a problem that `suits_backward`, under one set of multipliers whose cells are single ticks."""

    trace_bytes = 4 * BLOCK + 32

    def __init__(self, problem: Problem, multipliers: Multipliers, rules: Rule = Rule.ALL) -> None:
        self.problem, self.scale, self.layers = problem, multipliers.scale, problem.size
        self._jobs = problem.shortest_first()
        made, shipped = problem.manufacturer_time[self._jobs], problem.distributor_time[self._jobs]
        fixed = None if problem.fixed_order is None else np.argsort(self._jobs)[problem.fixed_order]
        renumbered = Problem(
            made,
            shipped,
            problem.due[self._jobs],
            problem.weight[self._jobs],
            problem.manufacturer_rate,
            fixed,
        )
        self._most_idle = int(made.sum())
        self._tables = make_tables(renumbered, multipliers, rules)
        self.most_children = BLOCK + self._most_idle // BLOCK + 2

    def _roots(self) -> IntArray:
        """The distributor is idle in all for no longer than the manufacturer works."""
        first_idle = np.arange(0, self._most_idle + 1, BLOCK)
        sets = as_sets(np.ones((2, self.problem.size))).ravel()
        roots = np.zeros((len(first_idle), SETS + len(sets)), np.int64)
        roots[:, FIRST_IDLE], roots[:, SETS:] = first_idle, sets
        roots[:, ENTRIES:FIRST_IDLE] = (
            self.problem.manufacturer_rate * self._tables.release.sum() << COST_SHIFT
        )
        roots[-1, ENTRIES + self._most_idle % BLOCK + 1 : FIRST_IDLE] = NEVER
        return roots

    def _expand(self, parents: IntArray, first: int, stop: int, layer: Layer, cutoff: int) -> int:
        scratch = Scratch.empty(self.problem.size)
        return expand(self._tables, scratch, parents, first, stop, layer, cutoff, self.most_children)

    def _admit_all(self, layer: Layer, labels: IntArray) -> None:
        admit_all(layer, labels)

    def _trace(self, labels: IntArray) -> Trace:
        entries, row = labels[:, ENTRIES:FIRST_IDLE], labels[:, ESTIMATE].argmin()
        best = np.array([row * BLOCK + entries[row].argmin()])
        return labels[:, SETS:].copy(), entries.astype(np.uint32), best

    def _best_plan(self, labels: IntArray, trail: list[Trace]) -> Plan:
        size = self.problem.size
        # The jobs still to make go first, shortest first.
        left = as_flags(labels[:, SETS:], size)
        opening = (np.cumsum(left * self._tables.manufacturer_time, axis=1) * left).sum(axis=1)
        costs = (labels[:, ENTRIES:FIRST_IDLE] >> COST_SHIFT) + self.problem.manufacturer_rate * opening[
            :, None
        ]
        made, shipped = self._orders(self._unplaced(trail, int(costs.argmin())))
        return Plan(made if self.problem.fixed_order is None else self.problem.fixed_order, shipped)

    def _ending(self, trail: list[Trace]) -> Ending | None:
        """Labels die among the ties at the plan's start, where annealing does well. Keep what came after."""
        trail = trail[: len(trail) * 3 // 4]
        if not trail:
            return None
        unplaced = self._unplaced(trail, int(trail[-1][2][0]))
        made, shipped = (
            order[np.count_nonzero(each == len(trail)) :]
            for order, each in zip(self._orders(unplaced), unplaced, strict=True)
        )
        return Ending(made if self.problem.fixed_order is None else made[:0], shipped)

    def _unplaced(self, trail: list[Trace], entry: int) -> IntArray:
        """Count, by firm and job, the layers in which the job is not yet placed on the way to `entry`."""
        unplaced = np.zeros((2, self.problem.size), np.int64)
        for sets, origins, _ in reversed(trail):
            row, slot = divmod(entry, BLOCK)
            unplaced += as_flags(sets[row].astype(np.int64).reshape(2, -1), self.problem.size)
            entry = int(origins[row, slot])
        return unplaced

    def _orders(self, unplaced: IntArray) -> IntArray:
        """The longer a job stays unplaced at a firm, the earlier it runs there."""
        return self._jobs[np.argsort(-unplaced, axis=1, kind="stable")]
