"""The backward program's start and end."""

import sys

import numpy as np

from negsched.exact.dp.backward.estimates import Unplaced
from negsched.exact.dp.backward.labels import BLOCK, COST_SHIFT, ENTRIES, FIRST_IDLE, SETS, admit_all
from negsched.exact.dp.backward.steps import expand
from negsched.exact.dp.backward.tables import IDLE_COLUMNS, make_program
from negsched.exact.dp.dominance import Rule, as_flags, as_sets
from negsched.exact.dp.layer import ESTIMATE, NEVER, Layer
from negsched.exact.dp.sweep import Ending, Sweeper, SweepResult, Trace
from negsched.exact.lagrangian.certificate import Multipliers
from negsched.exact.state_space.certificate import Lookback
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem
from negsched.runtime.budget import Budget

MOST_BACKWARD_JOBS = 250
_COST_BITS = 30


def table_bytes(problem: Problem, cell: int) -> int:
    """Return about the most memory that the program's tables take, with cells of so many ticks."""
    made, shipped = int(problem.manufacturer_time.sum()), int(problem.distributor_time.sum())
    return ((made + shipped) * 24 * problem.size + shipped * 8 * IDLE_COLUMNS) // cell


class BackwardSweeper(Sweeper):
    """Exact if the multipliers' cells are single ticks and the ceiling fits an entry; else a relaxation."""

    trace_bytes = 4 * BLOCK + 32

    def __init__(self, problem: Problem, guide: Multipliers | Lookback, rules: Rule = Rule.ALL) -> None:
        multipliers = guide if isinstance(guide, Multipliers) else guide.multipliers
        self.problem, self.scale, self.layers = problem, multipliers.scale, problem.size
        self._jobs = problem.shortest_first()
        renumbered = problem.subset(self._jobs)
        if problem.fixed_order is not None:
            renumbered = renumbered.baseline(np.argsort(self._jobs)[problem.fixed_order])
        self._program = make_program(renumbered, multipliers, rules)
        if isinstance(guide, Lookback):
            guided = guide.payments.take(self._jobs, axis=2)
            self._program = self._program._replace(guided=guided, potential=guide.potential)
        # The distributor is idle in all for no longer than the manufacturer works.
        self._most_idle = int(problem.manufacturer_time.sum()) // multipliers.cell
        self.most_children = BLOCK + problem.size + self._most_idle // BLOCK + 2

    def sweep(self, ceiling: int, width: int, budget: Budget, memory: int = sys.maxsize) -> SweepResult:
        shift = max(int(ceiling).bit_length() - _COST_BITS, 0)
        self._program = self._program._replace(cost_shift=shift, most_cost=int(ceiling) - 1)
        return super().sweep(ceiling, width, budget, memory)

    def _roots(self) -> IntArray:
        program, first_idle = self._program, np.arange(0, self._most_idle + 1, BLOCK)
        sets = as_sets(np.ones((2, self.problem.size))).ravel()
        roots = np.zeros((len(first_idle), SETS + len(sets)), np.int64)
        roots[:, FIRST_IDLE], roots[:, SETS:] = first_idle, sets
        cost = self.problem.manufacturer_rate * int(program.release.sum())
        roots[:, ENTRIES:FIRST_IDLE] = min(cost >> program.cost_shift, 2**_COST_BITS - 1) << COST_SHIFT
        roots[-1, ENTRIES + self._most_idle % BLOCK + 1 : FIRST_IDLE] = NEVER
        return roots

    def _expand(self, parents: IntArray, first: int, stop: int, layer: Layer, cutoff: int) -> int:
        unplaced = Unplaced.empty(self.problem.size)
        return expand(self._program, unplaced, parents, first, stop, layer, cutoff, self.most_children)

    def _admit_all(self, layer: Layer, labels: IntArray) -> None:
        admit_all(layer, labels)

    def _trace(self, labels: IntArray) -> Trace:
        entries, row = labels[:, ENTRIES:FIRST_IDLE], labels[:, ESTIMATE].argmin()
        best = np.array([row * BLOCK + entries[row].argmin()])
        return labels[:, SETS:].copy(), entries.astype(np.uint32), best

    def _final_costs(self, labels: IntArray) -> IntArray:
        """Return the last layer's costs by label and slot. Jobs still to make go first, shortest first."""
        jobs, entries = self._program.jobs, labels[:, ENTRIES:FIRST_IDLE]
        left = as_flags(labels[:, SETS:], self.problem.size)
        opening = jobs.manufacturer_rate * (np.cumsum(left * jobs.manufacturer_time, axis=1) * left).sum(
            axis=1
        )
        costs = (entries >> COST_SHIFT << self._program.cost_shift) + opening[:, None]
        return np.where(entries == NEVER, NEVER, costs)

    def _least_cost(self, labels: IntArray, plan: Plan) -> int:
        return int(self._final_costs(labels).min())

    def _best_plan(self, labels: IntArray, trail: list[Trace]) -> Plan:
        made, shipped = self._orders(self._unplaced(trail, int(self._final_costs(labels).argmin())))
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
