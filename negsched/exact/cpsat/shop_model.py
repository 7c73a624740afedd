"""The interval model of a real shop for CP-SAT, as docs/solver-models.md states it.

It referees the engine, so it reads the problem's data and uses none of the engine's arithmetic.
"""

from collections.abc import Sequence
from heapq import heapreplace
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from negsched.exact.cpsat.open_clock import OpenClock
from negsched.model.numbers import NEVER, IntArray
from negsched.model.problem import Plan, Problem


class _Moment(NamedTuple):
    """An elapsed time in the model, with its range and its value in the starting plan."""

    value: Any
    least: int
    most: int
    hint: int


class ShopModel:
    """Minimises the cost less `constant`. A machine's work is one interval of its firm's open clock."""

    def __init__(self, problem: Problem, start: Plan) -> None:
        self.problem, self.model, self.constant = problem, cp_model.CpModel(), 0
        self._clocks = [OpenClock(stage) for stage in problem.stages]
        self._stage: list[int] = problem.stage.tolist()
        self._made: dict[int, tuple[cp_model.IntVar, int]] = {}
        self._shipped: dict[int, tuple[cp_model.IntVar, int]] = {}
        self._costs: list[Any] = []
        self.latest = 0  # no interval ends after this
        deliveries = self._manufacturer(start.manufacturer_order)
        for stage in range(1, len(problem.stages)):
            jobs = [job for job in start.distributor_order.tolist() if self._stage[job] == stage]
            self._distributor(stage, jobs, deliveries)
        self.objective = cp_model.LinearExpr.sum(self._costs)
        self.model.minimize(self.objective)

    def plan(self, solution: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> Plan:
        """Taken by their starts, each on the machine that is free first, no job ends later than here."""

        def order(turns: dict[int, tuple[cp_model.IntVar, int]]) -> IntArray:
            keys = {job: (solution.value(start), work) for job, (start, work) in turns.items()}
            return np.array(sorted(range(self.problem.size), key=lambda job: keys.get(job, ())), np.int64)

        fixed = self.problem.fixed_order
        return Plan(order(self._made) if fixed is None else fixed, order(self._shipped))

    def _manufacturer(self, hinted: IntArray) -> dict[int, _Moment]:
        problem, model, clock = self.problem, self.model, self._clocks[0]
        work, release = problem.manufacturer_time.tolist(), problem.release_time.tolist()
        made_at = problem.made_at.tolist()
        order = (hinted if problem.fixed_order is None else problem.fixed_order).tolist()
        ends = {job: _Moment(*[made_at[job]] * 4) for job in order if made_at[job] >= 0}
        jobs = [job for job in order if job not in ends]
        hints = self._list_schedule(0, jobs, release, work)
        last = clock.last_start(max(*release, *problem.stages[0].ready), sum(work))
        for job in jobs:
            if problem.fixed_order is not None:
                ends[job] = _Moment(*[clock.end(hints[job], work[job])] * 4)
                continue
            start, ends[job] = self._turn(clock, release[job], last, hints[job], work[job])
            self._made[job] = start, work[job]
        self._share_machines(0, list(self._made.values()))

        rates = [problem.manufacturer_rate * holding for holding in problem.holding_cost.tolist()]
        self.constant += sum(rates[job] * (end.least - release[job]) for job, end in ends.items())
        self._costs += [rates[job] * (ends[job].value - ends[job].least) for job in self._made]
        if problem.manufacturer_limit < NEVER:
            model.add(cp_model.LinearExpr.sum(self._costs) <= problem.manufacturer_limit - self.constant)
        for job, deadline in enumerate(problem.deadline.tolist()):
            if deadline < ends[job].most:
                model.add(ends[job].value <= deadline)
        return ends

    def _distributor(self, stage: int, jobs: list[int], deliveries: dict[int, _Moment]) -> None:
        clock, work = self._clocks[stage], self.problem.distributor_time.tolist()
        lag = self.problem.transport_lag.tolist()
        arrivals = [deliveries[job].hint + lag[job] for job in range(self.problem.size)]
        hints = self._list_schedule(stage, jobs, arrivals, work)
        at_hand = max([*self.problem.stages[stage].ready, *(deliveries[job].most + lag[job] for job in jobs)])
        last = clock.last_start(at_hand, sum(work[job] for job in jobs))
        for job in jobs:
            start, end = self._turn(clock, deliveries[job].least + lag[job], last, hints[job], work[job])
            self._shipped[job] = start, work[job]
            if job in self._made:
                begins = self._end(clock, start, hints[job], 0)  # work of no time ends when it starts
                self.model.add(begins.value >= deliveries[job].value + lag[job])
            self._charge(job, end)
        self._share_machines(stage, [self._shipped[job] for job in jobs])

    def _list_schedule(
        self, stage: int, jobs: list[int], ready: Sequence[int], work: Sequence[int]
    ) -> dict[int, int]:
        """Return the starts on the open clock, if each job in turn takes the machine that is free first."""
        clock, free, starts = self._clocks[stage], sorted(self.problem.stages[stage].ready), {}
        for job in jobs:
            starts[job] = clock.first_start(max(free[0], ready[job]), work[job])
            heapreplace(free, clock.end(starts[job], work[job]))
        return starts

    def _number(self, domain: cp_model.Domain, hint: int) -> cp_model.IntVar:
        variable = self.model.new_int_var_from_domain(domain, "")
        self.model.add_hint(variable, int(hint))
        return variable

    def _at_least(self, value: Any, threshold: int, hint: int) -> cp_model.IntVar:
        reached = self._number(cp_model.Domain(0, 1), hint >= threshold)
        self.model.add(value >= threshold).only_enforce_if(reached)
        self.model.add(value < threshold).only_enforce_if(~reached)
        return reached

    def _turn(
        self, clock: OpenClock, ready: int, last: int, hint: int, work: int
    ) -> tuple[cp_model.IntVar, _Moment]:
        """Return a job's start on the open clock, and its end in elapsed time."""
        domain = cp_model.Domain.from_intervals(clock.starts(clock.first_start(ready, work), last, work))
        start = self._number(domain, hint)
        return start, self._end(clock, start, hint, work)

    def _end(self, clock: OpenClock, start: cp_model.IntVar, hint: int, work: int) -> _Moment:
        """Elapsed time is open time plus every break that has gone by."""
        first, *_, last = start.proto.domain
        least, most, hinted = (clock.end(each, work) for each in (first, last, hint))
        value = start + (least - first)
        if breaks := clock.breaks(first, last, work):
            passed = [length * self._at_least(start, threshold, hint) for threshold, length in breaks]
            end = self._number(cp_model.Domain(least, most), hinted)
            self.model.add(end == value + cp_model.LinearExpr.sum(passed))
            value = end
        return _Moment(value, least, most, hinted)

    def _share_machines(self, stage: int, turns: list[tuple[cp_model.IntVar, int]]) -> None:
        """A job of no time also takes its turn, so each tick is split and each such job gets a part."""
        instants = [start for start, work in turns if not work]
        parts, interval = len(instants) + 1, self.model.new_fixed_size_interval_var
        busy = [interval(parts * start + part, 1, "") for part, start in enumerate(instants)]
        busy += [
            interval(parts * start + parts - 1, parts * (work - 1) + 1, "") for start, work in turns if work
        ]
        self.latest = max([self.latest, *(parts * (max(start.proto.domain) + work) for start, work in turns)])
        ready = [self._clocks[stage].open_before(time) for time in self.problem.stages[stage].ready]
        busy += [interval(0, parts * time, "") for time in ready if time]
        if len(ready) == 1:
            self.model.add_no_overlap(busy)
        else:
            self.model.add_cumulative(busy, [1] * len(busy), len(ready))

    def _charge(self, job: int, end: _Moment) -> None:
        problem = self.problem
        columns = (problem.due, problem.weight, problem.fixed_penalty, problem.penalty_cap)
        due, weight, fixed, cap = (int(column[job]) for column in columns)

        def uncapped(time: int) -> int:
            return fixed + weight * (time - due) if time > due else 0

        least, most, hinted = map(uncapped, (end.least, end.most, end.hint))
        self.constant += min(least, cap)
        if least == most or least >= cap:
            return
        on_time_until = max(due, end.least)
        tardiness = self._number(
            cp_model.Domain(0, end.most - on_time_until), max(end.hint - on_time_until, 0)
        )
        self.model.add(tardiness >= end.value - on_time_until)
        extra = weight * tardiness
        if fixed and end.least <= due:
            extra += fixed * self._at_least(end.value, due + 1, end.hint)
        if cap < most:
            capped = self._number(cp_model.Domain(0, cap - least), min(hinted, cap) - least)
            self.model.add_min_equality(capped, [extra, cap - least])
            extra = capped
        self._costs.append(extra)
