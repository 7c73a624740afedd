"""One firm's schedule: what every table, sheet and chart is drawn from."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from typing import Self

from negsched.files.numerals import dates, numerals
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, IntArray, common_unit, in_units
from negsched.model.result import Outcome
from negsched.model.shop import FIRMS

CHANGE = "replan_change"
PROMISED = "promised_delivery"
__all__ = ["CHANGE", "FIRMS", "PROMISED", "FirmSchedule", "both_firms"]


@dataclass(frozen=True, eq=False)
class FirmSchedule:
    """`order` holds job numbers in running order. Times are indexed by job and count `unit`.

    Only the firm's own columns of `instance` are used, so the other firm's may be unknown.
    """

    instance: Instance
    firm: str
    order: list[int]
    start: list[int]
    unit: Fraction
    end: list[int]
    """Later than start plus time where the job pauses."""
    machine: list[int]
    """From 0, within the job's own firm."""

    @classmethod
    def from_starts(
        cls,
        instance: Instance,
        firm: str,
        starts: Sequence[Exact],
        ends: Sequence[Exact] | None = None,
        machines: Sequence[int] | None = None,
    ) -> Self:
        """Build it from each job's start, in the order book's order and unit of time.

        A firm with working hours needs `ends`, and one with several machines needs `machines`.
        """
        if ends is None:
            assert f"{firm}_hours" not in instance.features
            times = getattr(instance, f"{firm}_time")
            ends = [start + time for start, time in zip(starts, times, strict=True)]
        unit = common_unit([instance.tick, *starts, *ends])
        start, end = in_units(starts, unit), in_units(ends, unit)
        order = sorted(range(len(start)), key=lambda job: (start[job], end[job]))
        return cls(instance, firm, order, start, unit, end, list(machines or [0] * len(start)))

    def promising(self, deliveries: Sequence[Exact | None]) -> Self:
        """Add a column with the time by which each job is made: all that ties it to the other firm."""
        book = copy(self.instance)
        book.extra = {PROMISED: tuple(deliveries)}
        if calendar := book.calendar:
            moments = (
                time if time is None else calendar.date(time).replace(tzinfo=None) for time in deliveries
            )
            book.extra = {f"{PROMISED}_date": tuple(moments)} | book.extra
        book.extra = {
            name: each for name, each in self.instance.extra.items() if name not in book.extra
        } | book.extra
        return replace(self, instance=book)

    def marked(self, changes: Sequence[object]) -> Self:
        """Add a column with what a re-plan did to each job. Kept work is a fact, whatever the book says."""
        book = copy(self.instance)
        book.extra = book.extra | {CHANGE: tuple(changes)}
        return replace(self, instance=book)

    @property
    def has_machines(self) -> bool:
        return f"{self.firm}_machines" in self.instance.features

    @property
    def has_due_dates(self) -> bool:
        return self.firm == "distributor"

    @cached_property
    def time(self) -> list[int]:
        return self._counted(f"{self.firm}_time")

    @cached_property
    def due(self) -> list[int]:
        return self._counted("due")

    @cached_property
    def tardiness(self) -> list[int]:
        if not self.has_due_dates:
            return [0] * len(self.order)
        return [end - due if end > due else 0 for end, due in zip(self.end, self.due, strict=True)]

    @property
    def late_jobs(self) -> int:
        return len(self.order) - self.tardiness.count(0)

    @cached_property
    def position(self) -> list[int]:
        """Each job's place in the running order, from 1."""
        position = [0] * len(self.order)
        for place, job in enumerate(self.order, 1):
            position[job] = place
        return position

    @cached_property
    def changes(self) -> list[tuple[str, Exact | None]]:
        """In a re-plan, what becomes of each job's work here and how much later it starts; else empty."""
        standing = self.instance.standing
        return list(standing.changes(self.firm, self.start, self.machine, self.unit)) if standing else []

    @property
    def cost_unit(self) -> Fraction:
        return self.instance.cost_unit * self.unit / self.instance.tick

    @cached_property
    def job_cost(self) -> list[int]:
        """What each job costs this firm, counted in `cost_unit`."""
        problem = self.instance.problem
        if not self.has_due_dates:
            terms = zip(problem.holding_cost.tolist(), self.end, self._counted("release_time"), strict=True)
            return [problem.manufacturer_rate * holding * (end - release) for holding, end, release in terms]
        costs = [each * late for each, late in zip(problem.weight.tolist(), self.tardiness, strict=True)]
        if not problem.uses("fixed_penalty", "penalty_cap"):
            return costs
        lumps = zip(self.tardiness, self._counted("fixed_penalty"), self._counted("penalty_cap"), strict=True)
        return [
            late and min(fixed + cost, cap) for cost, (late, fixed, cap) in zip(costs, lumps, strict=True)
        ]

    @property
    def cost(self) -> Fraction:
        return sum(self.job_cost) * self.cost_unit

    def numerals(self, column: str) -> list[str]:
        """Write "start", "end", "time", "due", "tardiness" or "cost" exactly, indexed by job."""
        if column == "cost":
            return numerals(self.job_cost, self.cost_unit)
        return numerals(getattr(self, column), self.unit)

    def dates(self, column: str) -> list[datetime]:
        """Return "start", "end" or "due" as dates, indexed by job. The book must have a calendar."""
        assert self.instance.calendar is not None
        return dates(getattr(self, column), self.unit, self.instance.calendar)

    def _counted(self, column: str) -> list[int]:
        factor = int(self.instance.tick / self.unit)
        return [ticks * factor for ticks in getattr(self.instance.problem, column).tolist()]


def both_firms(outcome: Outcome) -> tuple[FirmSchedule, FirmSchedule]:
    instance, times = outcome.instance, outcome.timetable

    def of(firm: str, order: IntArray) -> FirmSchedule:
        start, end, machine = (
            getattr(times, f"{firm}_{each}").tolist() for each in ("start", "end", "machine")
        )
        return FirmSchedule(instance, firm, order.tolist(), start, instance.tick, end, machine)

    return of(FIRMS[0], times.plan.manufacturer_order), of(FIRMS[1], times.plan.distributor_order)
