"""The forward program's start and end."""

import numpy as np

from negsched.exact.dp.dominance import Rule, as_sets, make_rules
from negsched.exact.dp.forward.labels import COST, FITS_BY, PARENT, SETS, STEP, admit_all
from negsched.exact.dp.forward.program import Pending, Program
from negsched.exact.dp.forward.steps import expand
from negsched.exact.dp.layer import NEVER, Layer
from negsched.exact.dp.sweep import Sweeper, Trace
from negsched.exact.lagrangian.certificate import Multipliers, buyers_of, outlook_of
from negsched.exact.state_space.certificate import Forecast
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem


class ForwardSweeper(Sweeper):
    trace_bytes = 6

    def __init__(self, problem: Problem, guide: Multipliers | Forecast, rules: Rule = Rule.ALL) -> None:
        if isinstance(guide, Multipliers):
            guide = Forecast(
                guide, outlook_of(problem, guide), np.zeros((0, 0), np.int64), np.zeros(0, np.int64)
            )
        else:
            rules |= (
                Rule.SWAP
            )  # A forecast holds only where a make is followed by a make or its own dispatch.
        multipliers = guide.multipliers
        self.problem, self.scale, self.most_children = problem, multipliers.scale, problem.size
        dispatches = np.count_nonzero(problem.distributor_time) if problem.fixed_order is None else 0
        self.layers = problem.size + int(dispatches)
        keys = np.random.default_rng(0).integers(2**62, size=2 * problem.size)
        self._program = Program(buyers_of(problem, multipliers), make_rules(problem, rules), *guide, keys)

    def _roots(self) -> IntArray:
        problem, jobs = self.problem, self._program.jobs
        sets = as_sets(np.array([[jobs.fixed], [False]]).repeat(problem.size, axis=1))
        root = np.zeros((1, SETS + sets.size), np.int64)
        root[0, SETS:], root[0, STEP], root[0, FITS_BY] = sets.ravel(), -1, NEVER
        if jobs.fixed:
            root[0, COST] = (jobs.manufacturer_rate * jobs.earliest).sum()
            ends = (jobs.earliest + jobs.distributor_time)[jobs.distributor_time > 0]
            root[0, FITS_BY] = ends.min(initial=NEVER)
        return root

    def _expand(self, parents: IntArray, first: int, stop: int, layer: Layer, cutoff: int) -> int:
        return expand(self._program, Pending.empty(self.problem.size), parents, first, stop, layer, cutoff)

    def _admit_all(self, layer: Layer, labels: IntArray) -> None:
        admit_all(layer, labels)

    def _trace(self, labels: IntArray) -> Trace:
        return labels[:, PARENT].astype(np.int32), labels[:, STEP].astype(np.int16)

    def _best_plan(self, labels: IntArray, trail: list[Trace]) -> Plan:
        row, steps = int(labels[:, COST].argmin()), np.empty(len(trail), np.int64)
        for depth, (parents, taken) in reversed(list(enumerate(trail))):
            steps[depth], row = taken[row], parents[row]
        size, fixed = self.problem.size, self.problem.fixed_order
        dispatches = (steps >= size) | (self.problem.distributor_time[steps % size] == 0)
        return Plan(steps[steps < size] if fixed is None else fixed, steps[dispatches] % size)
