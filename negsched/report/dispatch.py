"""Dispatch lists: what each machine works on, day by day."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from negsched.files.firm_schedule import FirmSchedule
from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.model.numbers import Exact
from negsched.report.firms import Workload, pieces, workloads
from negsched.report.moments import column_text, moments_text


class Turn(NamedTuple):
    """A job's work on one day. `start` and `end` are clock times; without a calendar there is no `day`."""

    day: date | None
    job: int
    start: str
    end: str
    note: str = ""


def dispatch_list(load: Workload, jobs: Sequence[int], most_days: int) -> list[Turn]:
    """List one machine's `jobs`, each on every day on which it is worked on.

    Where they last more than `most_days` in all, each is listed once, on the day that it starts.
    """
    schedule, calendar = load.schedule, load.schedule.instance.calendar
    starts, ends = (column_text(schedule, column, jobs) for column in ("start", "end"))
    if calendar is None:
        return [Turn(None, *row) for row in zip(jobs, starts, ends, strict=True)]
    elapsed = sum(schedule.end[job] - schedule.start[job] for job in jobs) * schedule.unit
    daily = elapsed * SECONDS_PER_UNIT[calendar.time_unit] <= most_days * SECONDS_PER_UNIT["days"]
    turns = []
    for job, start, end in zip(jobs, starts, ends, strict=True):
        day, instant = date.fromisoformat(start[:10]), schedule.start[job] == schedule.end[job]
        if instant or start[:10] == end[:10]:
            paused = schedule.end[job] - schedule.start[job] > schedule.time[job]
            turns.append(
                Turn(day, job, start[11:], (start if instant else end)[11:], "with a break" * paused)
            )
        elif daily:
            turns += _by_day(load, job)
        else:
            turns.append(Turn(day, job, start[11:], end))
    return turns


def sheet_rows(schedules: Sequence[FirmSchedule]) -> Iterator[tuple[Any, ...]]:
    """Yield a workbook's rows: firm, machine, day, job, from, to and a note. Times count from midnight."""
    for load in (load for schedule in schedules for load in workloads(schedule)):
        schedule, calendar, name = load.schedule, load.schedule.instance.calendar, load.name
        for machine, job in ((machine, job) for machine, lane in load.by_machine.items() for job in lane):
            if calendar is None:
                times = (each[job] * schedule.unit for each in (schedule.start, schedule.end))
                yield name, machine + 1, None, job, *times, ""
                continue
            for day, first, last, note in _days_worked(load, job):
                midnight = datetime.combine(day, time())
                clock = (calendar.date(each).replace(tzinfo=None) - midnight for each in (first, last))
                yield name, machine + 1, day, job, *clock, note


def _by_day(load: Workload, job: int) -> Iterator[Turn]:
    def clock(moment: Exact, role: str) -> str:
        return moments_text(load.schedule.instance, [1], Fraction(moment), role)[0][11:]

    for day, first, last, note in _days_worked(load, job):
        yield Turn(day, job, clock(first, "start"), clock(last, "end"), note)


def _days_worked(load: Workload, job: int) -> Iterator[tuple[date, Exact, Exact, str]]:
    """Cut a job's work at closing times and at midnight, and yield each day's first and last moment."""
    schedule, calendar = load.schedule, load.schedule.instance.calendar
    assert calendar is not None
    start, end = schedule.start[job] * schedule.unit, schedule.end[job] * schedule.unit

    def parts() -> Iterator[tuple[date, Exact, Exact]]:
        for begin, stop in pieces(start, end, load.closed):
            day = calendar.date(begin).date()
            while begin < stop:
                midnight = calendar.time(datetime.combine(day + timedelta(1), time()))
                if begin < midnight:
                    yield day, begin, min(stop, midnight)
                begin, day = max(begin, midnight), day + timedelta(1)

    if start == end:
        yield calendar.date(start).date(), start, end, ""
    for day, group in groupby(parts(), itemgetter(0)):
        worked = list(group)
        first, last = worked[0][1], worked[-1][2]
        notes = {"continued": first > start, "with a break": len(worked) > 1, "unfinished": last < end}
        yield day, first, last, ", ".join(note for note in notes if notes[note])
