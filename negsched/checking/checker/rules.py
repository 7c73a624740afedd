"""The rules that a plan must keep."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from heapq import heappush, heapreplace
from operator import itemgetter
from typing import NamedTuple

from negsched.checking.checker.book import ExactBook
from negsched.model.numbers import Exact

Facts = Collection[tuple[str, str]]
"""Pairs of a firm, "manufacturer" or "distributor", and a job's name."""
_Turn = tuple[str, Exact, Exact, int | None]


class Turns(NamedTuple):
    """The entries at the manufacturer, or at all distributors, as columns."""

    job: Sequence[str]
    start: Sequence[Exact]
    end: Sequence[Exact]
    machine: Sequence[int | None]


class PlanRules:
    def __init__(self, book: ExactBook, facts: Facts) -> None:
        self.book, self.instance, self.when = book, book.instance, book.when
        self.facts = {*facts, *((firm, job) for firm, jobs in book.kept.items() for job in jobs)}

    def violations(self, made: Turns, shipped: Turns, *, whole: bool = True) -> Iterator[str]:
        """Unless the plan is `whole`, jobs may be missing."""
        for firm, turns in (("manufacturer", made), ("distributor", shipped)):
            if whole:
                yield from self._roll_violations(firm, turns.job)
            for stage, rows in self._by_stage(firm, turns).items():
                yield from self._time_violations(firm, stage, rows)
                yield from self._replan_violations(firm, stage, rows)
                rows.sort(key=itemgetter(2))
                rows.sort(key=itemgetter(1))
                yield from self._machine_violations(firm, stage, rows)
        yield from self._handover_violations(made, shipped)

    def ends(self, turns: Turns) -> Sequence[Exact]:
        """Return the ends in the book's order. Every job must be there."""
        if turns.job == self.instance.job:
            return turns.end
        return list(map(dict(zip(turns.job, turns.end, strict=True)).__getitem__, self.instance.job))

    @cached_property
    def _number(self) -> dict[str, int]:
        return {job: number for number, job in enumerate(self.instance.job)}

    def _numbers(self, jobs: Sequence[str]) -> Iterable[int | None]:
        return range(len(jobs)) if jobs == self.instance.job else map(self._number.get, jobs)

    def _roll_violations(self, firm: str, jobs: Sequence[str]) -> Iterator[str]:
        if jobs == self.instance.job:
            return
        seen = Counter(jobs)
        yield from (f"job {job} is missing at the {firm}" for job in self._number if job not in seen)
        for job, count in seen.items():
            if job not in self._number:
                yield f"job {job} at the {firm} is not in the order book"
            elif count > 1:
                yield f"job {job} appears {count} times at the {firm}"

    def _by_stage(self, firm: str, turns: Turns) -> dict[int, list[_Turn]]:
        rows = zip(*turns, strict=True)
        if firm == "manufacturer" or len(self.instance.distributors) < 2:
            return {int(firm == "distributor"): list(rows)}
        by_stage: dict[int, list[_Turn]] = {stage: [] for stage in range(1, len(self.instance.firms))}
        for number, row in zip(self._numbers(turns.job), rows, strict=True):
            if number is not None:
                by_stage[self.instance.stage[number]].append(row)
        return by_stage

    def _time_violations(self, firm: str, stage: int, rows: Sequence[_Turn]) -> Iterator[str]:
        book, when, place = self.book, self.when, self.instance.firm_name(stage)
        needed = book.distributor_time if stage else book.manufacturer_time
        has_hours = self.instance.firms[stage].hours is not None
        numbers = self._numbers(tuple(map(itemgetter(0), rows)))
        for number, (job, start, end, _) in zip(numbers, rows, strict=True):
            if self.facts and (firm, job) in self.facts:
                if end < start:
                    yield f"job {job} ends at {place} at {when(end)}, before it starts at {when(start)}"
                continue
            if start < 0:
                yield f"job {job} starts at {place} at {when(start)}, before time 0"
            if number is None:
                continue
            if not stage and start < book.release_time[number] > 0:
                release = when(book.release_time[number])
                yield f"job {job} starts at {place} at {when(start)}, before its release at {release}"
            if has_hours:
                yield from self._hours_violations(stage, job, start, end, needed[number])
            elif end - start != needed[number]:
                takes = book.show(needed[number])
                yield f"job {job} runs at {place} from {when(start)} to {when(end)}, but it takes {takes}"

    def _replan_violations(self, firm: str, stage: int, rows: Sequence[_Turn]) -> Iterator[str]:
        """Kept work stays, and all other work starts from now on and after its machine's kept work."""
        if self.instance.standing is None:
            return
        when, place, ready = self.when, self.instance.firm_name(stage), self.book.ready[stage]
        now = self.instance.standing.now / self.book.unit
        for job, start, end, machine in rows:
            if kept := self.book.kept[firm].get(job):
                if (start, end, machine or kept[2]) != kept:
                    where = f" on machine {kept[2]}" * (machine not in (None, kept[2]))
                    yield (
                        f"job {job} is kept at {place} from {when(kept[0])} to {when(kept[1])}{where}; "
                        "only another re-plan takes other times for it"
                    )
            elif start < (
                free := ready[machine - 1] if machine and 0 < machine <= len(ready) else min(ready)
            ):
                cause = (
                    f"the re-plan's now, {when(now)}" if start < now else f"kept work ends at {when(free)}"
                )
                yield f"job {job} starts at {place} at {when(start)}, before {cause}"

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

    def _machine_violations(self, firm: str, stage: int, rows: Sequence[_Turn]) -> Iterator[str]:
        """The rows rise by start, and then by end. A fact's machine may have been given up since."""
        place, machines = self.instance.firm_name(stage), self.instance.firms[stage].machines
        last: dict[int, _Turn] = {}
        unplaced = False
        for row in rows:
            job, start, end, machine = row
            if machine is None and machines > 1:
                unplaced = True
                continue
            if machine is None:
                machine = 1
            elif machine < 1 or (machine > machines and (firm, job) not in self.facts):
                yield f"job {job} is on machine {machine} at {place}, which has {machines}"
            busy = last.get(machine)
            if busy is not None and start < busy[2]:
                where = f"on machine {machine} at {place}" if machines > 1 else f"at {place}"
                yield (
                    f"jobs {busy[0]} and {job} overlap {where}: {job} starts at {self.when(start)}, "
                    f"before {busy[0]} ends at {self.when(busy[2])}"
                )
            if busy is None or end > busy[2]:
                last[machine] = row
        if unplaced:
            running = [row for row in rows if (row[3] or 1) <= machines]
            yield from self._crowding_violations(place, machines, running)

    def _crowding_violations(self, place: str, machines: int, rows: Sequence[_Turn]) -> Iterator[str]:
        busy: list[tuple[Exact, str]] = []
        for job, start, end, _ in rows:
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

    def _handover_violations(self, made: Turns, shipped: Turns) -> Iterator[str]:
        deliveries: Iterable[Exact | None] = made.end
        if made.job != shipped.job:
            deliveries = map(dict(zip(made.job, made.end, strict=True)).get, shipped.job)
        rows = zip(self._numbers(shipped.job), shipped.job, shipped.start, deliveries, strict=True)
        for number, job, start, delivery in rows:
            if number is None or delivery is None:
                continue
            if start < (arrival := delivery + self.book.transport_lag[number]):
                place = self.instance.firm_name(self.instance.stage[number])
                starts = f"job {job} starts at {place} at {self.when(start)}"
                if start < delivery:
                    yield f"{starts}, before the manufacturer ends it at {self.when(delivery)}"
                elif ("distributor", job) not in self.facts:
                    yield f"{starts}, before its transport arrives at {self.when(arrival)}"
