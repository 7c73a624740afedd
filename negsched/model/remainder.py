"""What is left to decide of an order book: all of it, or in a re-plan the work that is not kept."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from negsched.model.numbers import NEVER, IntArray, in_units
from negsched.model.problem import Plan, Problem, Timetable
from negsched.model.shop import FIRMS
from negsched.model.standing import Standing

_TIMES = ("manufacturer_time", "distributor_time", "due", "release_time", "transport_lag")


class Remainder:
    """`problem` is what solvers get. It has the book's `jobs`, numbered as listed, and its unit of money."""

    def __init__(self, problem: Problem, cost_unit: Fraction) -> None:
        self.problem, self.jobs = problem, np.arange(problem.size)
        self._cost_unit, self._sunk = cost_unit, 0

    def money(self, cost: int) -> Fraction:
        """Return for the whole book a joint cost, or a bound on one, of `problem`."""
        return (cost + self._sunk) * self._cost_unit

    def plan(self, whole: Plan) -> Plan:
        """Return the part of the whole book's plan that is a plan of `problem`."""
        return whole

    def timetable(self, plan: Plan) -> Timetable:
        """Return the whole book's times under a plan of `problem`."""
        return self.problem.timetable(plan)


class OpenWork(Remainder):
    """The remainder of a re-plan: the jobs that no distributor has kept.

    Its time starts when the first machine is free and counts the longest tick that will do, so neither the
    past nor a time typed to the second makes the problem larger. The other attributes are in the book's own
    ticks and numbers.
    """

    def __init__(
        self, whole: Problem, cost_unit: Fraction, tick: Fraction, standing: Standing, names: Sequence[str]
    ) -> None:
        """`names` are the distributors'."""
        super().__init__(whole, cost_unit)
        self.whole = whole
        self.planned, self.kept = np.zeros((2, len(FIRMS), whole.size), bool)
        self.slots = np.zeros((len(FIRMS), 3, whole.size), np.int64)
        """By firm: the standing plan's start, end (where it is kept) and machine."""
        for side, firm in enumerate(FIRMS):
            slots, kept = standing.slots[firm], standing.kept[firm]
            self.planned[side, list(slots)] = self.kept[side, list(kept)] = True
            self.slots[side, 0, list(slots)] = in_units((slot.start for slot in slots.values()), tick)
            self.slots[side, 1, list(kept)] = in_units((slot.end for slot in kept.values()), tick)
            self.slots[side, 2, list(slots)] = [slot.machine for slot in slots.values()]
        self.ready = self._ready(standing, tick, names)
        self.jobs, self._origin = np.flatnonzero(~self.kept[1]), min(map(min, self.ready))
        self.problem, self._step = _coarsened(self._from_origin())
        # Each job's flow time before it enters `problem`, and the tardiness of the work that is kept.
        problem, entered = self.problem, np.maximum(whole.release_time, self._origin)
        before = whole.making_costs(np.where(self.kept[0], self.slots[0, 1], entered)).sum()
        counted = problem.making_costs(np.maximum(problem.made_at, problem.release_time)).sum()
        self._sunk = int(before - counted + whole.tardiness_costs(self.slots[1, 1])[self.kept[1]].sum())

    def _ready(self, standing: Standing, tick: Fraction, names: Sequence[str]) -> list[list[int]]:
        """Return by stage and machine when it is first free. A machine that kept work names may be gone."""
        ready = [[int(standing.now / tick)] * len(stage.ready) for stage in self.whole.stages]
        busy = [
            (self.whole.stage[job] if side else 0, self.slots[side, 2, job], int(self.slots[side, 1, job]))
            for side, job in np.argwhere(self.kept & (self.slots[:, 1] > ready[0][0])).tolist()
        ]
        stages = {name: stage for stage, name in enumerate(names, 1)}
        for each in standing.leftovers:
            stage = 0 if each.firm == FIRMS[0] else stages.get(each.distributor_name or "", 1)
            busy.append((stage, each.machine, int(each.end / tick)))
        for stage, machine, end in busy:
            if machine < len(ready[stage]):
                ready[stage][machine] = max(ready[stage][machine], end)
        return ready

    def _from_origin(self) -> Problem:
        part, origin = self.whole.subset(self.jobs), self._origin
        made, end = self.kept[0, self.jobs], self.slots[0, 1, self.jobs] - origin
        stages = []
        for stage, ready in zip(part.stages, self.ready, strict=True):
            stretches = np.maximum(stage.stretches[stage.stretches[:, 1] > origin] - origin, 0)
            stretches[-1, 1] = NEVER
            stages.append(stage._replace(ready=tuple(time - origin for time in ready), stretches=stretches))
        return replace(
            part,
            stages=tuple(stages),
            due=part.due - origin,
            manufacturer_time=np.where(made, 0, part.manufacturer_time),
            release_time=np.where(made, 0, np.maximum(part.release_time - origin, 0)),
            made_at=np.where(made, np.maximum(end, 0), -1),
            transport_lag=np.maximum(part.transport_lag + made * np.minimum(end, 0), 0),
        )

    def plan(self, whole: Plan) -> Plan:
        number = np.cumsum(~self.kept[1]) - 1
        return Plan(*(number[order[~self.kept[1, order]]] for order in whole))

    def timetable(self, plan: Plan) -> Timetable:
        times, orders = self.slots.copy(), []
        own = np.array(self.problem.timetable(plan)[1:]).reshape(len(FIRMS), 3, self.problem.size)
        own[:, :2] = own[:, :2] * self._step + self._origin
        for side, order in enumerate(plan):
            order = order[~self.kept[side, self.jobs[order]]]
            times[side][:, self.jobs[order]] = own[side][:, order]
            kept = np.flatnonzero(self.kept[side])
            orders.append(np.append(kept[np.lexsort(times[side][1::-1, kept])], self.jobs[order]))
        return Timetable(Plan(*orders), *times[0], *times[1])


def _coarsened(problem: Problem) -> tuple[Problem, int]:
    """Count time in the greatest common divisor of all times, and return that too. No cost changes."""
    times: list[IntArray] = [getattr(problem, name) for name in _TIMES] + [np.maximum(problem.made_at, 0)]
    times += [np.append(stage.ready, stage.stretches.ravel()[:-1]) for stage in problem.stages]
    step = math.gcd(*np.concatenate(times).tolist()) or 1
    stages = tuple(
        stage._replace(
            ready=tuple(time // step for time in stage.ready),
            stretches=np.where(stage.stretches < NEVER, stage.stretches // step, NEVER),
        )
        for stage in problem.stages
    )
    return replace(
        problem,
        stages=stages,
        weight=problem.weight * step,
        manufacturer_rate=problem.manufacturer_rate * step,
        **{name: getattr(problem, name) // step for name in (*_TIMES, "made_at")},
    ), step
