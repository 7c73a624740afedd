"""The rules that a plan must keep."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from heapq import heappush, heapreplace
from operator import attrgetter
from typing import Any

from negsched.checking.checker.book import ExactBook
from negsched.model.instance import Instance
from negsched.model.numbers import Exact
from negsched.model.settlement import Costs

Facts = Collection[tuple[str, str]]
"""Pairs of a firm, "manufacturer" or "distributor", and a job's name."""


@dataclass(slots=True)
class Entry:
    """One job's turn at one firm, in the order book's unit of time. Machines count from 1."""

    job: str
    start: Exact
    end: Exact
    machine: int | None = None

    def __iter__(self) -> Iterator[Any]:
        """Unpack as job, start and end."""
        return iter(_TIMES(self))


_TIMES = attrgetter("job", "start", "end")


@dataclass(frozen=True)
class Verdict:
    """What is wrong with a plan, and what it costs if nothing is."""

    violations: tuple[str, ...]
    costs: Costs | None
    distributor_costs: Mapping[str, Fraction] = field(default_factory=dict)  # where the book has names

    @property
    def valid(self) -> bool:
        return not self.violations


def check_entries(
    instance: Instance,
    manufacturer: Sequence[Entry],
    distributor: Sequence[Entry],
    unit: Exact = 1,
    *,
    facts: Facts = (),
) -> Verdict:
    """Name every rule that the firms' schedules break, and price them if there is none.

    The entries' times count multiples of `unit`, which lets whole numbers stand for decimals. Work among the
    `facts` has happened: it occupies its machine, and no job is shipped before it is made, but durations,
    hours, releases and transport lags do not bind it.
    """
    return judge(ExactBook(instance, unit), manufacturer, distributor, facts)


def judge(book: ExactBook, made: Sequence[Entry], shipped: Sequence[Entry], facts: Facts) -> Verdict:
    rules, instance = _Rules(book, set(facts)), book.instance
    delivery = {entry.job: entry.end for entry in made}
    violations = (
        *rules.firm_violations("manufacturer", made),
        *rules.firm_violations("distributor", shipped),
        *rules.handover_violations(delivery, shipped),
    )
    if violations:
        return Verdict(violations, None)
    end = {entry.job: entry.end for entry in shipped}
    each = book.distributor_costs([end[job] for job in instance.job])
    costs = Costs(book.manufacturer_cost([delivery[job] for job in instance.job]), sum(each, Fraction(0)))
    return Verdict((), costs, dict(zip(instance.distributors, each, strict=False)))


class _Rules:
    def __init__(self, book: ExactBook, facts: Facts) -> None:
        self.book, self.instance, self.facts, self.when = book, book.instance, facts, book.when
        self.number = {job: number for number, job in enumerate(book.instance.job)}

    def firm_violations(self, firm: str, entries: Sequence[Entry]) -> Iterator[str]:
        seen = Counter(map(attrgetter("job"), entries))
        if len(seen) < len(entries) or seen.keys() != self.number.keys():
            yield from (f"job {job} is missing at the {firm}" for job in self.number if job not in seen)
            for job, count in seen.items():
                if job not in self.number:
                    yield f"job {job} at the {firm} is not in the order book"
                elif count > 1:
                    yield f"job {job} appears {count} times at the {firm}"
        by_stage = {int(firm == "distributor"): sorted(entries, key=attrgetter("start", "end"))}
        if firm == "distributor" and len(self.instance.distributors) > 1:
            for entry in by_stage.pop(1):
                if entry.job in self.number:
                    by_stage.setdefault(self.instance.stage[self.number[entry.job]], []).append(entry)
        for stage, own in sorted(by_stage.items()):
            yield from self._time_violations(firm, stage, own)
            yield from self._machine_violations(stage, own)

    def _time_violations(self, firm: str, stage: int, entries: Sequence[Entry]) -> Iterator[str]:
        book, when, place = self.book, self.when, self.instance.firm_name(stage)
        needed = book.distributor_time if stage else book.manufacturer_time
        has_hours = self.instance.firms[stage].hours is not None
        for job, start, end in map(_TIMES, entries):
            if self.facts and (firm, job) in self.facts:
                if end < start:
                    yield f"job {job} ends at {place} at {when(end)}, before it starts at {when(start)}"
                continue
            if start < 0:
                yield f"job {job} starts at {place} at {when(start)}, before time 0"
            if (number := self.number.get(job)) is None:
                continue
            if not stage and start < book.release_time[number] > 0:
                release = when(book.release_time[number])
                yield f"job {job} starts at {place} at {when(start)}, before its release at {release}"
            if has_hours:
                yield from self._hours_violations(stage, job, start, end, needed[number])
            elif end - start != needed[number]:
                takes = book.show(needed[number])
                yield f"job {job} runs at {place} from {when(start)} to {when(end)}, but it takes {takes}"

    def _hours_violations(self, stage: int, job: str, start: Exact, end: Exact, work: Exact) -> Iterator[str]:
        hours, when, place = self.book.open_times[stage], self.when, self.instance.firm_name(stage)
        if not hours.is_open(start):
            if start >= 0:
                yield f"job {job} starts at {place} at {when(start)}, outside its working hours"
        elif hours.must_pause(start, work):
            yield (
                f"job {job} starts at {place} at {when(start)}, takes {self.book.show(work)} and cannot "
                f"pause, but the firm closes at {when(hours.closing_after(start) or 0)}"
            )
        elif (done := hours.end(start, work)) != end:
            outcome = "the hours run out before it is done" if done is None else f"ends at {when(done)}"
            yield (
                f"job {job} runs at {place} from {when(start)} to {when(end)}, "
                f"but it takes {self.book.show(work)} of working time and {outcome}"
            )

    def _machine_violations(self, stage: int, entries: Sequence[Entry]) -> Iterator[str]:
        place, machines = self.instance.firm_name(stage), self.instance.firms[stage].machines
        last: dict[int, Entry] = {}
        unplaced = False
        for entry in entries:
            job, start, end, machine = entry.job, entry.start, entry.end, entry.machine
            if machine is None and machines > 1:
                unplaced = True
                continue
            machine = 1 if machine is None else machine
            if not 1 <= machine <= machines:
                yield f"job {job} is on machine {machine} at {place}, which has {machines}"
            busy = last.get(machine)
            if busy is not None and start < busy.end:
                where = f"on machine {machine} at {place}" if machines > 1 else f"at {place}"
                yield (
                    f"jobs {busy.job} and {job} overlap {where}: {job} starts at {self.when(start)}, "
                    f"before {busy.job} ends at {self.when(busy.end)}"
                )
            if busy is None or end > busy.end:
                last[machine] = entry
        if unplaced:
            yield from self._crowding_violations(place, machines, entries)

    def _crowding_violations(self, place: str, machines: int, entries: Sequence[Entry]) -> Iterator[str]:
        busy: list[tuple[Exact, str]] = []
        for job, start, end in map(_TIMES, entries):
            if len(busy) < machines:
                heappush(busy, (end, job))
                continue
            free, other = busy[0]
            if start < free:
                yield (
                    f"more jobs overlap at {place} than its {machines} machines can take: {job} starts at "
                    f"{self.when(start)}, and none is free before {other} ends at {self.when(free)}"
                )
            if end > free:
                heapreplace(busy, (end, job))

    def handover_violations(self, delivery: Mapping[str, Exact], shipped: Sequence[Entry]) -> Iterator[str]:
        lags = dict(zip(self.instance.job, self.book.transport_lag, strict=True))
        for job, start, _ in map(_TIMES, shipped):
            if (made := delivery.get(job)) is None or start >= (arrival := made + lags.get(job, 0)):
                continue
            stage = self.instance.stage[self.number[job]] if job in self.number else 0
            place = self.instance.firm_name(stage) if stage else "the distributor"
            starts = f"job {job} starts at {place} at {self.when(start)}"
            if start < made:
                yield f"{starts}, before the manufacturer ends it at {self.when(made)}"
            elif ("distributor", job) not in self.facts:
                yield f"{starts}, before its transport arrives at {self.when(arrival)}"
