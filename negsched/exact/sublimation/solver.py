"""Successive sublimation on a `Problem`, a little at a time."""

from itertools import chain

import numpy as np

from negsched.exact.lagrangian.certificate import lagrangian_bound
from negsched.exact.lagrangian.multipliers import Multipliers
from negsched.exact.sublimation.lattice import priced_lattice
from negsched.exact.sublimation.machine import (
    DISTRIBUTOR,
    MANUFACTURER,
    Reduction,
    known_deliveries,
    reduce_to,
)
from negsched.exact.sublimation.stages import Stages, Working
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem
from negsched.runtime.budget import Budget

_MOST_TICKS, _MOST_ENTRIES = 2**17, 20_000_000
_SIZES = (12_000_000, 48_000_000)
"""The room for each pass's network. A pass that outgrows it settles for a bound."""
_AIMS = (10, 20, 32, 45, 60, 80, 100)
"""Per cent of the gap. A relaxation's optimum lies somewhere in it, and a ceiling far above that is dear."""
_BYTES_PER_SIZE, _BYTES_PER_NODE = 30, 150
_SECONDS_PER_ARC = 1.5e-9
_ARCS_PER_ENTRY = 6
"""The work for an entry of the machine's table."""


def suits_sublimation(problem: Problem) -> bool:
    ticks = int(problem.manufacturer_time.sum()) + int(problem.distributor_time.sum())
    fits = ticks < _MOST_TICKS and problem.size * ticks <= _MOST_ENTRIES
    return fits and bool(problem.distributor_time.any())


def dearer_firm(problem: Problem, multipliers: Multipliers) -> int:
    """Return the firm to schedule exactly."""
    if (
        known_deliveries(problem) is None
        and multipliers.paid[MANUFACTURER, -1] >= multipliers.paid[DISTRIBUTOR, -1]
    ):
        return MANUFACTURER
    return DISTRIBUTOR


class Sublimation:
    """For a problem that `suits_sublimation`. No plan costs less than `bound`.

    The last `plan` is the best if every delivery is known and no job takes the distributor no time.
    Otherwise it is only a hint at the `firm`'s order.
    """

    def __init__(
        self, problem: Problem, firm: int, multipliers: Multipliers, ceiling: int, memory: int
    ) -> None:
        self.bound, self.work, self.finished = 0, 0.0, False
        self.plan: Plan | None = None
        self._problem, self._firm, self._ceiling = problem, firm, ceiling
        self._rewards: IntArray | None = None
        self._steps = self._passes(multipliers, memory)

    def advance(self, ceiling: int, seconds: float, budget: Budget) -> None:
        """Do about so many seconds of counted work, looking for plans below `ceiling`."""
        self._ceiling, until = min(self._ceiling, ceiling), self.work + seconds
        while self.work < until and not (self.finished or budget.expired):
            arcs = next(self._steps, None)
            self.work, self.finished = self.work + (arcs or 0) * _SECONDS_PER_ARC, arcs is None

    def _passes(self, multipliers: Multipliers, memory: int) -> Working[None]:
        problem = self._problem
        ticks = int(problem.manufacturer_time.sum() + self._firm * problem.distributor_time.sum())
        memory -= 8 * problem.size * ticks
        reduction = reduce_to(self._firm, problem, multipliers, self._ceiling) if memory > 0 else None
        if reduction is None:
            return
        self.bound = floor = min(lagrangian_bound(problem, multipliers, Budget()), self._ceiling)
        yield 2 * reduction.machine.cost.size * _ARCS_PER_ENTRY
        for size in sorted({min(each, memory // _BYTES_PER_SIZE) for each in _SIZES}):
            for share in _AIMS if known_deliveries(problem) is None else (100,):
                aim = floor + (self._ceiling - floor) * share // 100
                if self.bound < aim:
                    yield from self._pass(reduction, aim, size, memory // _BYTES_PER_NODE)
                if self.bound < min(aim, self._ceiling):
                    break

    def _pass(self, reduction: Reduction, aim: int, size: int, most_nodes: int) -> Working[None]:
        """Find the machine's best order, or show that it costs `aim` or more, as far as the room allows."""
        machine, jobs, price, scale, offset = reduction
        if (start := priced_lattice(machine, price, (aim - offset - 1) * scale, most_nodes)) is None:
            return
        lattice, rewards = start
        stages = Stages(
            machine, scale, aim - offset, size, rewards if self._rewards is None else self._rewards
        )
        for arcs in chain([machine.cost.size * _ARCS_PER_ENTRY], stages.run(lattice), [0]):
            self.bound, self._rewards = max(self.bound, offset + stages.bound), stages.first_rewards
            if stages.order is not None:
                self.plan, stages.order = self._plan_with(jobs[stages.order]), None
                self._ceiling = min(self._ceiling, offset + stages.ceiling)
            yield arcs
            stages.ceiling = min(stages.ceiling, self._ceiling - offset)

    def _plan_with(self, order: IntArray) -> Plan:
        problem, delivery = self._problem, known_deliveries(self._problem)
        if delivery is None:
            instant = np.setdiff1d(np.arange(problem.size), order)
            return Plan(*[np.append(instant, order)] * 2)
        made = problem.shortest_first() if problem.fixed_order is None else problem.fixed_order
        # A job of no time goes before the first that starts once it is delivered, and delays none.
        start = delivery * 2
        start[order] = problem.timetable(Plan(made, order)).distributor_start[order] * 2 + 1
        return Plan(made, np.argsort(start, kind="stable"))
