"""The linear-ordering model in Pyomo, as docs/solver-models.md states it."""

from collections.abc import Callable, Iterator
from itertools import combinations, permutations
from pathlib import Path
from typing import Any

import pyomo.environ as pyomo

from negsched.exact.mip.load_rows import add_load_rows
from negsched.exact.mip.units import Units
from negsched.exact.ordering import JobRanges, Precedences

_SMALL = 12
"""Up to this many jobs triangle rows pay and load rows do not; beyond it, the reverse."""


class OrderingMip:
    """Minimises the cost less `jobs.constant`, in the given units. Variables number the jobs from 1."""

    def __init__(
        self, jobs: JobRanges, units: Units, *, triangles: bool | None = None, load_rows: bool | None = None
    ) -> None:
        self.jobs, self._tick = jobs, float(units.time)
        self.model = model = pyomo.ConcreteModel("negsched")
        every = range(jobs.size)
        pairs = [(i + 1, j + 1) for i, j in combinations(every, 2)]
        model.made_before = pyomo.Var([] if jobs.fixed else pairs, within=pyomo.Binary)
        model.shipped_before = pyomo.Var(pairs, within=pyomo.Binary)
        model.rows = pyomo.ConstraintList()
        self._triangles = jobs.size <= _SMALL if triangles is None else triangles

        delivery = [self._tick * end for end in jobs.earliest] if jobs.fixed else self._manufacturer()
        start = self._distributor(delivery)
        tardiness = self._times("tardiness", lambda job: (0, jobs.horizon - jobs.due[job]))
        for job in every:
            model.rows.add(tardiness[job] >= start[job] + self._tick * (jobs.ship[job] - jobs.due[job]))
        if jobs.size > _SMALL if load_rows is None else load_rows:
            add_load_rows(model, jobs, self._tick, start, tardiness)
        rate, *weight = (float(each * units.weight) for each in (jobs.rate, *jobs.weight))
        model.cost = pyomo.Objective(expr=sum(rate * delivery[j] + weight[j] * tardiness[j] for j in every))

    def suggest(self, precedences: Precedences) -> None:
        """Give the order variables these values, and the others none."""
        for variable in self.model.component_data_objects(pyomo.Var):
            variable.value = None
        for variable, first in self._settings(precedences):
            variable.value = int(first)

    def exclude(self, precedences: Precedences) -> None:
        """Cut off these orders and no others."""
        changes = (1 - variable if first else variable for variable, first in self._settings(precedences))
        self.model.rows.add(sum(changes) >= 1)

    def precedences(self, value: Callable[[Any], float]) -> Precedences:
        """Read a solution, given the value of each variable."""
        made, shipped = (
            {(i - 1, j - 1): value(variable) > 0.5 for (i, j), variable in order.items()}
            for order in (self.model.made_before, self.model.shipped_before)
        )
        return Precedences(made, shipped)

    def _settings(self, precedences: Precedences) -> Iterator[tuple[Any, bool]]:
        for order, pairs in zip(
            (self.model.made_before, self.model.shipped_before), precedences, strict=True
        ):
            yield from ((order[i + 1, j + 1], first) for (i, j), first in pairs.items())

    def _times(self, name: str, ticks: Callable[[int], tuple[int, int]]) -> list[Any]:
        bounds = {job + 1: tuple(self._tick * end for end in ticks(job)) for job in range(self.jobs.size)}
        variables = pyomo.Var(list(bounds), bounds=bounds)
        self.model.add_component(name, variables)
        return list(variables.values())

    def _work_before(self, job: int, order: Any, time: list[int]) -> Any:
        return sum(self._tick * time[i] * _before(order, i, job) for i in self.jobs.others(job))

    def _follows(self, order: Any, i: int, j: int, later: Any, earlier: Any, slack: int) -> None:
        """Require `later >= earlier` if i goes before j. No plan breaks that by more than `slack` ticks."""
        self.model.rows.add(later >= earlier - self._tick * slack * _before(order, j, i))

    def _forbid_cycles(self, order: Any) -> None:
        if self._triangles:
            for i, j, k in combinations(range(1, self.jobs.size + 1), 3):
                self.model.rows.add((0, order[i, j] + order[j, k] - order[i, k], 1))

    def _manufacturer(self) -> list[Any]:
        jobs, tick, rows, order = self.jobs, self._tick, self.model.rows, self.model.made_before
        delivery = self._times("manufacturer_end", lambda job: (jobs.earliest[job], jobs.latest[job]))
        for job in range(jobs.size):
            rows.add(delivery[job] == tick * jobs.make[job] + self._work_before(job, order, jobs.make))
        for i, j in permutations(range(jobs.size), 2):
            if not self._triangles:
                self._follows(order, i, j, delivery[j], delivery[i] + tick * jobs.make[j], jobs.latest[i])
            if jobs.no_longer(i, j):
                rows.add(_before(order, i, j) >= _before(self.model.shipped_before, i, j))
        self._forbid_cycles(order)
        return delivery

    def _distributor(self, delivery: list[Any]) -> list[Any]:
        jobs, tick, rows, order = self.jobs, self._tick, self.model.rows, self.model.shipped_before
        start = self._times("distributor_start", lambda j: (jobs.earliest[j], jobs.horizon - jobs.ship[j]))
        least_idle, most_idle = min(jobs.make), sum(jobs.make)
        idle = self._times("idle_before", lambda _: (least_idle, most_idle))
        for job in range(jobs.size):
            rows.add(start[job] >= delivery[job])
            rows.add(start[job] == idle[job] + self._work_before(job, order, jobs.ship))
            rows.add(start[job] >= tick * jobs.make[job] + self._work_before(job, order, jobs.make))
        for i, j in permutations(range(jobs.size), 2):
            if not self._triangles:
                slack = jobs.horizon - jobs.earliest[j]
                self._follows(order, i, j, start[j], start[i] + tick * jobs.ship[i], slack)
            if jobs.fixed:
                wait = delivery[i] - (start[i] - idle[i])
                self._follows(order, i, j, idle[j], wait, jobs.latest[i] - least_idle)
            # With no cycles, idle time that never falls is what keeps two jobs from overlapping.
            if self._triangles:
                self._follows(order, i, j, idle[j], idle[i], most_idle - least_idle)
        self._forbid_cycles(order)
        return start


def write(model: Any, path: Path) -> Any:
    """Write an .lp or .mps file, and return Pyomo's map between variables and their names in it."""
    options = {"symbolic_solver_labels": True}
    if path.suffix == ".mps":
        options["skip_objective_sense"] = True  # not every reader knows that section, and all minimise
    _, key = model.write(str(path), io_options=options)
    return model.solutions.symbol_map.pop(key)


def _before(order: Any, i: int, j: int) -> Any:
    return order[i + 1, j + 1] if i < j else 1 - order[j + 1, i + 1]
