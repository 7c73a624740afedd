"""One firm's schedule: what every table, sheet and chart is drawn from."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from typing import Self

from negsched.files.numerals import dates, numerals
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, common_unit, in_units
from negsched.model.result import Outcome

FIRMS = ("manufacturer", "distributor")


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

    @classmethod
    def from_starts(cls, instance: Instance, firm: str, starts: Sequence[Exact]) -> Self:
        """Build it from each job's start, in the order book's order and unit of time."""
        unit = common_unit([instance.tick, *starts])
        start = in_units(starts, unit)
        times = getattr(instance, f"{firm}_time")
        order = sorted(range(len(start)), key=lambda job: (start[job], times[job] > 0))
        return cls(instance, firm, order, start, unit)

    @property
    def has_due_dates(self) -> bool:
        return self.firm == "distributor"

    @cached_property
    def time(self) -> list[int]:
        return self._counted(f"{self.firm}_time")

    @cached_property
    def end(self) -> list[int]:
        return [start + time for start, time in zip(self.start, self.time, strict=True)]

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

    @property
    def cost_unit(self) -> Fraction:
        return self.instance.cost_unit * self.unit / self.instance.tick

    @cached_property
    def job_cost(self) -> list[int]:
        """What each job costs this firm, counted in `cost_unit`."""
        problem = self.instance.problem
        if self.has_due_dates:
            return [each * late for each, late in zip(problem.weight.tolist(), self.tardiness, strict=True)]
        return [problem.manufacturer_rate * end for end in self.end]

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
    plan, made, dispatched = times.plan, times.manufacturer_start, times.distributor_start
    return (
        FirmSchedule(instance, FIRMS[0], plan.manufacturer_order.tolist(), made.tolist(), instance.tick),
        FirmSchedule(instance, FIRMS[1], plan.distributor_order.tolist(), dispatched.tolist(), instance.tick),
    )
