"""A schedule taken apart by firm and machine, and the time in which each firm is closed."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from operator import add, itemgetter
from typing import TypeVar

from negsched.files.firm_schedule import FirmSchedule
from negsched.model.hours import open_stretches
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, in_units
from negsched.model.shop import Firm
from negsched.report.figures import printable

Time = TypeVar("Time", Exact, float)


@dataclass(frozen=True)
class Workload:
    """One firm's jobs in running order. `stage` is its index in the book's `firms`."""

    schedule: FirmSchedule
    stage: int
    jobs: list[int]

    @property
    def firm(self) -> Firm:
        return self.schedule.instance.firms[self.stage]

    @property
    def name(self) -> str:
        return firm_title(self.schedule.instance, self.stage)

    @property
    def cost(self) -> Fraction:
        return sum(map(self.schedule.job_cost.__getitem__, self.jobs)) * self.schedule.cost_unit

    @property
    def late_jobs(self) -> int:
        return sum(self.schedule.tardiness[job] > 0 for job in self.jobs)

    @cached_property
    def by_machine(self) -> dict[int, list[int]]:
        """The jobs of each machine that has any."""
        lanes: dict[int, list[int]] = {}
        for job in self.jobs:
            lanes.setdefault(self.schedule.machine[job], []).append(job)
        return dict(sorted(lanes.items()))

    @cached_property
    def closed(self) -> list[tuple[Exact, Exact]]:
        until = max(map(self.schedule.end.__getitem__, self.jobs)) * self.schedule.unit
        return list(closures(self.schedule.instance, self.firm.hours, until))

    def machine_name(self, machine: int) -> str:
        return f"{self.name}, machine {machine + 1}" if self.firm.machines > 1 else self.name


def firm_title(instance: Instance, stage: int) -> str:
    if stage and instance.distributors:
        return printable(instance.distributors[stage - 1])
    return "Distributor" if stage else "Manufacturer"


def workloads(schedule: FirmSchedule) -> list[Workload]:
    """Return the manufacturer's one, or one for each distributor."""
    instance = schedule.instance
    if not schedule.has_due_dates:
        return [Workload(schedule, 0, schedule.order)]
    loads = [Workload(schedule, stage, []) for stage in range(1, len(instance.firms))]
    for job in schedule.order:
        loads[instance.stage[job] - 1].jobs.append(job)
    return loads


def places(schedule: FirmSchedule) -> list[int]:
    """Return each job's place in its own firm's order, from 1."""
    place = [0] * len(schedule.order)
    for load in workloads(schedule):
        for number, job in enumerate(load.jobs, 1):
            place[job] = number
    return place


def releases(schedule: FirmSchedule) -> list[int]:
    return in_units(schedule.instance.release_time, schedule.unit)


def arrivals(made: FirmSchedule) -> list[int]:
    """Return when each job reaches its distributor, from the manufacturer's schedule."""
    return list(map(add, made.end, in_units(made.instance.transport_lag, made.unit)))


def closures(instance: Instance, hours: str | None, until: Exact) -> Iterator[tuple[Exact, Exact]]:
    """Yield when a firm with these hours closes and opens again, from time 0 to `until`."""
    if hours is None or instance.calendar is None:
        return
    closed: Exact = 0
    for opens, closes in open_stretches(hours, instance.shop.country, instance.calendar):
        if opens > closed:
            yield closed, min(opens, until)
        if closes is None or closes >= until:
            return
        closed = closes
    yield closed, until


def pieces(start: Time, end: Time, closed: Sequence[tuple[Time, Time]]) -> Iterator[tuple[Time, Time]]:
    """Yield the parts of the time from `start` to `end` that are not `closed`."""
    number = bisect_right(closed, start, key=itemgetter(1))
    while number < len(closed) and closed[number][0] < end:
        if start < closed[number][0]:
            yield start, closed[number][0]
        start, number = closed[number][1], number + 1
    if start < end:
        yield start, end
