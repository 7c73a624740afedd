"""From a saved plan's rows to the exact entries that the checker judges."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import filterfalse, takewhile, zip_longest

from negsched.checking.checker import Entry
from negsched.checking.checker.book import ExactBook
from negsched.checking.saved.rounding import date_slack, number_slack, simplest, within
from negsched.errors import option
from negsched.files.saved_plan.dates import filled_from_dates, time_of
from negsched.files.saved_plan.names import JobNames
from negsched.files.saved_plan.saved import Rows, SavedPlan, Time
from negsched.model.hours import open_stretches
from negsched.model.instance import Instance
from negsched.model.numbers import Exact

Entries = tuple[list[Entry], list[Entry]]
"""The manufacturer's and the distributors', each in running order."""


class Timing:
    """Reads the rows of one saved plan against one order book."""

    def __init__(self, instance: Instance, plan: SavedPlan) -> None:
        self.instance, self.plan, self.book = instance, plan, ExactBook(instance)
        self.names = JobNames(instance.job, plan.form)
        self.number = {job: number for number, job in enumerate(instance.job)}

    def as_written(self, firms: Mapping[str, Rows]) -> Entries:
        made = self._exact(firms["manufacturer"], None)
        return made, self._exact(firms["distributor"], made)

    def earliest(self, orders: Sequence[Sequence[str]]) -> Entries:
        """Start every job as early as the firms' orders allow, on the machine that is free first."""
        made = list(self._packed(orders[0], None))
        return made, list(self._packed(orders[1], made))

    def _work(self, made: Sequence[Entry] | None) -> dict[str, tuple[int, Exact, Exact]]:
        """Return each job's stage, arrival and work: at the manufacturer, or once they are `made`."""
        book, jobs = self.book, self.instance.job
        if made is None:
            terms = zip([0] * len(jobs), book.release_time, book.manufacturer_time, strict=True)
        else:
            ends = {entry.job: entry.end for entry in made}
            arrivals = [ends.get(job, 0) + lag for job, lag in zip(jobs, book.transport_lag, strict=True)]
            terms = zip(self.instance.stage, arrivals, book.distributor_time, strict=True)
        return dict(zip(jobs, terms, strict=True))

    def _kept(self, made: Sequence[Entry] | None) -> Mapping[str, tuple[Exact, Exact, int]]:
        return self.book.kept["manufacturer" if made is None else "distributor"]

    def _slot(self, stage: int, ready: Exact, work: Exact) -> tuple[Exact, Exact]:
        """Where the hours have run out, the checker will say so."""
        try:
            return self.book.open_times[stage].earliest(ready, work)
        except (IndexError, AssertionError):
            return ready, ready + work

    def _packed(self, order: Sequence[str], made: Sequence[Entry] | None) -> Iterator[Entry]:
        work, free, kept = self._work(made), [*map(list, self.book.ready)], self._kept(made)
        yield from (Entry(job, *kept[job]) for job in sorted(filter(kept.get, order), key=kept.__getitem__))
        for job in filterfalse(kept.get, order):
            stage, arrival, takes = work.get(job, (made is not None, 0, 0))
            machine = free[stage].index(min(free[stage]))
            start, end = self._slot(stage, max(free[stage][machine], arrival), takes)
            free[stage][machine] = end
            yield Entry(job, start, end, machine + 1)

    def _exact(self, rows: Rows, made: Sequence[Entry] | None) -> list[Entry]:
        """Undo rounding: a time that is within its slack of the one to expect is that one."""
        work, kept, entries = self._work(made), self._kept(made), []
        free: dict[tuple[int, int | None], Exact] = {}
        for entry, slack in sorted(self._turns(rows, work), key=lambda turn: (turn[0].start, turn[0].end)):
            stage, arrival, takes = work.get(entry.job, (0, 0, 0))
            idle = max(free.get((stage, entry.machine), 0), min(self.book.ready[stage]))
            if fact := kept.get(entry.job):
                entry.start = self._unrounded(entry.start, slack, fact[0])
                entry.end = self._unrounded(entry.end, slack, fact[1])
                entry.machine = fact[2] if entry.machine is None else entry.machine
            elif slack:
                entry.start = self._unrounded(
                    entry.start, slack, self._slot(stage, max(idle, arrival), takes)[0]
                )
                entry.end = self._unrounded(entry.end, slack, self._slot(stage, entry.start, takes)[1])
            free[stage, entry.machine] = max(idle, entry.end)
            entries.append(entry)
        return entries

    def _unrounded(self, time: Exact, slack: Exact, expected: Exact) -> Exact:
        if time == expected or within(time, expected, slack):
            return expected
        on_tick = round(time / self.instance.tick) * self.instance.tick
        return on_tick if within(time, on_tick, slack) else simplest(time)

    def _turns(
        self, rows: Rows, work: Mapping[str, tuple[int, Exact, Exact]]
    ) -> Iterator[tuple[Entry, Exact]]:
        """Yield each turn with its slack. One empty time follows from the other; without both, it is none."""
        starts, ends = (
            filled_from_dates(rows.start, rows.start_date),
            filled_from_dates(rows.end, rows.end_date),
        )
        for job, first, last, machine in zip_longest(self.names.of(rows.job), starts, ends, rows.machine):
            stage, _, takes = work.get(job, (0, 0, 0))
            (start, start_slack), (end, end_slack) = self._read(first), self._read(last)
            if first is not None or last is not None:
                start = self._start(stage, end, takes) if first is None else start
                end = self._slot(stage, start, takes)[1] if last is None else end
                yield Entry(job, start, end, machine), max(start_slack, end_slack)

    def _start(self, stage: int, end: Exact, work: Exact) -> Exact:
        """Count working time back from the end."""
        instance = self.instance
        if (hours := instance.firms[stage].hours) and instance.calendar and work:
            stretches = open_stretches(hours, instance.shop.country, instance.calendar)
            earlier = list(takewhile(lambda each: each[0] < end, stretches))
            for opens, closes in reversed(earlier):
                end = end if closes is None else min(end, closes)
                if end - opens >= work:
                    break
                end, work = opens, work - (end - opens)
        return end - work

    def _read(self, time: Time) -> tuple[Exact, Exact]:
        if time is None:
            return 0, 0
        if not isinstance(time, datetime):
            return time, number_slack(time, self.instance.tick)
        if (calendar := self.instance.calendar) is None:
            raise self.plan.error(
                f"its times are dates, so it needs {option('start')} and {option('time_unit')}"
            )
        return time_of(time, self.plan, calendar), date_slack(calendar)
