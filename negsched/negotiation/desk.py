"""What the manufacturer shows one distributor of its plan, and what it charges for changing it."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from negsched.model.numbers import IntArray
from negsched.negotiation.amounts import simplest
from negsched.negotiation.messages import Baseline
from negsched.negotiation.opening import Workshop
from negsched.negotiation.pricing import Answer, Pricing


class Desk:
    """The baseline is the plan `order`. Its cost counts only this distributor's jobs, and a request's cost
    adds what the change costs over all jobs, so neither shows what the others' jobs cost."""

    def __init__(self, pricing: Pricing, name: str | None, order: IntArray) -> None:
        self._pricing, self.name, self.order = pricing, name, order
        book, problem = pricing.own, pricing.problem
        ends = problem.deliveries(order)
        own, end = (job for job, owner in enumerate(pricing.owner) if owner == name), ends.tolist()
        # Jobs may share a delivery time; their order in the file is nobody's business.
        self.jobs = np.array(sorted(own, key=lambda job: (end[job], book.job[job])), np.int64)
        unit, (deliveries,) = simplest(pricing.tick, [ends[self.jobs].tolist()])
        cost = int(problem.making_costs(ends)[self.jobs].sum()) * book.cost_unit
        self._others_cost = pricing.money(ends) - cost
        self._last = int(ends[self.jobs[-1]])
        self.baseline = Baseline.model_validate(
            {
                "jobs": pricing.names(self.jobs),
                "unit": unit,
                "deliveries": deliveries,
                "cost": cost,
                "time_unit": book.time_unit,
                "start": book.calendar and book.calendar.start,
            }
        )
        self.digest = self.baseline.digest()

    def answers(self, unit: Fraction, rows: list[list[int]], rule: str) -> list[Answer | None]:
        found = self._pricing.answers(self.order, self.jobs, unit, rows, rule)
        return [answer and (answer[0] - self._others_cost, answer[1]) for answer in found]

    @cached_property
    def workshop(self) -> Workshop | None:
        book, problem = self._pricing.own, self._pricing.problem
        if problem.classic and self.name is None:
            return None
        stage, busy = problem.stages[0], self._busy()
        edges = stage.stretches.ravel()[:-1]
        if self.name is not None:
            # How far the hours reach would show how much work the others have.
            reach = max([self._last, *(end for *_, end in busy)])
            edges = edges[: 2 * int(np.searchsorted(stage.stretches[:, 0], reach, side="right")) + 1]
        times, releases = problem.manufacturer_time[self.jobs], np.maximum(problem.release_time[self.jobs], 0)
        unit, rows = simplest(book.tick, [times.tolist(), releases.tolist(), edges.tolist(), *busy])
        return Workshop(
            unit=unit,
            times=rows[0],
            releases=rows[1],
            rates=[Fraction(book.manufacturer_rate * book.holding_cost[job]) for job in self.jobs.tolist()],
            machines=len(stage.ready),
            pauses=stage.pauses,
            hours=rows[2],
            busy=rows[3:],
        )

    def _busy(self) -> list[list[int]]:
        """Merge the others' work into runs, up to this distributor's last delivery.

        A run with a job that waited for its release stays where it is.
        """
        problem, times = self._pricing.problem, self._pricing.timetable(self.order)
        runs: list[list[int]] = []
        open_run: dict[int, list[int]] = {}
        for job in self.order.tolist():
            start, end = int(times.manufacturer_start[job]), int(times.manufacturer_end[job])
            machine, released = int(times.manufacturer_machine[job]), problem.release_time[job] > 0
            run = open_run.pop(machine, None)
            if self._pricing.owner[job] == self.name or start >= self._last:
                continue
            if run is None or (start > run[2] and (released or not problem.stages[0].pauses)):
                runs.append(run := [0, 0, end, start])
            run[:3] = run[3] if released else run[0], run[1] + int(problem.manufacturer_time[job]), end
            open_run[machine] = run
        return [run[:3] for run in runs]
