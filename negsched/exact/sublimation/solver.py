"""Successive sublimation on a `Problem`, a little at a time."""

import numpy as np

from negsched.exact.lagrangian.certificate import Multipliers
from negsched.exact.sublimation.lattice import Machine, priced_lattice
from negsched.exact.sublimation.stages import MOST_REWARD, Stages, Working
from negsched.model.problem import Plan, Problem
from negsched.runtime.budget import Budget

_MOST_JOBS, _MOST_TICKS, _MOST_NODES = 300, 2**17, 8_000_000
_FINEST_SCALE = 2**12
_SIZES = (12_000_000, 48_000_000)
"""The room for each attempt's network. An attempt that outgrows it settles for a bound."""
_BYTES_PER_SIZE, _BYTES_PER_NODE = 20, 60
_SECONDS_PER_ARC = 8e-10


def suits_sublimation(problem: Problem) -> bool:
    """Whether every delivery is known, and the first network fits."""
    if problem.fixed_order is None and problem.manufacturer_time.any():
        return False
    ticks = int(problem.manufacturer_time.sum()) + int(problem.distributor_time.sum())
    fits = ticks < _MOST_TICKS and problem.size * ticks <= _MOST_NODES
    return fits and problem.size <= _MOST_JOBS and bool(problem.distributor_time.any())


class Sublimation:
    """For a problem that `suits_sublimation`. No plan costs less than `bound`.

    A job that takes no time is left out, and charged as if it ended on delivery. That relaxes the problem.
    """

    def __init__(self, problem: Problem, multipliers: Multipliers, ceiling: int, memory: int) -> None:
        self.work, self.finished = 0.0, False
        self.plan: Plan | None = None
        self._problem, self._jobs = problem, np.flatnonzero(problem.distributor_time)
        self._made = problem.shortest_first() if problem.fixed_order is None else problem.fixed_order
        self._release = problem.deliveries(self._made)
        instant = problem.tardiness_costs(self._release)[problem.distributor_time == 0]
        self._settled = int(problem.making_costs(self._release).sum() + instant.sum())
        self._ceiling = ceiling - self._settled
        self.bound = self._settled
        self._steps = self._attempts(multipliers, memory)

    def advance(self, ceiling: int, seconds: float, budget: Budget) -> None:
        """Do about so many seconds of counted work, looking for plans below `ceiling`."""
        self._ceiling, until = min(self._ceiling, ceiling - self._settled), self.work + seconds
        while self.work < until and not (self.finished or budget.expired):
            arcs = next(self._steps, None)
            self.work, self.finished = self.work + (arcs or 0) * _SECONDS_PER_ARC, arcs is None

    def _attempts(self, multipliers: Multipliers, memory: int) -> Working[None]:
        problem, jobs = self._problem, self._jobs
        # A weight of the ceiling already keeps a job on time.
        weight = np.minimum(problem.weight[jobs], self._ceiling)
        machine = Machine.of(problem.distributor_time[jobs], self._release[jobs], problem.due[jobs], weight)
        if machine.horizon * len(jobs) * _BYTES_PER_NODE > memory:
            return
        cells = np.arange(machine.horizon) // multipliers.cell
        price = multipliers.price[1].take(cells, mode="clip") / multipliers.scale
        scale = min(MOST_REWARD // (self._ceiling + int(price.sum()) + 1), _FINEST_SCALE)
        for size in sorted({min(each, memory // _BYTES_PER_SIZE) for each in _SIZES}):
            if not scale or self.bound >= self._settled + self._ceiling:
                return
            lattice, rewards = priced_lattice(machine, (price * scale).astype(np.int64), scale, self._ceiling)
            stages = Stages(machine, scale, self._ceiling, size)
            for arcs in stages.run(lattice, rewards):
                self._take_stock(stages)
                yield arcs
                stages.ceiling = min(stages.ceiling, self._ceiling)
            self._take_stock(stages)

    def _take_stock(self, stages: Stages) -> None:
        self.bound = max(self.bound, self._settled + stages.bound)
        if stages.order is not None:
            order, stages.order = self._jobs[stages.order], None
            self._ceiling = min(self._ceiling, stages.ceiling)
            # A job of no time goes before the first that starts once it is delivered, and delays none.
            start = self._release * 2
            start[order] = self._problem.timetable(Plan(self._made, order)).distributor_start[order] * 2 + 1
            self.plan = Plan(self._made, np.argsort(start, kind="stable"))
