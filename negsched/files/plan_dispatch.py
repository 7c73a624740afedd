"""The rows of a workbook's dispatch lists: what each machine works on, day by day."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import islice, takewhile
from operator import itemgetter
from typing import Any

from negsched.files.firm_schedule import FirmSchedule
from negsched.model.calendar import Calendar
from negsched.model.hours import open_stretches
from negsched.model.numbers import Exact

MOST_ROWS = 50_000
_Stretch = tuple[Exact, Exact]


def dispatch_rows(schedules: Sequence[FirmSchedule]) -> list[tuple[Any, ...]]:
    """Return firm, machine, day, job number, from, to and a note; one row more than fits, if there is one."""
    rows = (
        row
        for schedule in schedules
        for stage in (range(1, len(schedule.instance.firms)) if schedule.has_due_dates else [0])
        for row in _firm_rows(schedule, stage)
    )
    return list(islice(rows, MOST_ROWS + 1))


def _firm_rows(schedule: FirmSchedule, stage: int) -> Iterator[tuple[Any, ...]]:
    instance, calendar = schedule.instance, schedule.instance.calendar
    firm = instance.distributors[stage - 1] if stage and instance.distributors else schedule.firm.capitalize()
    jobs = [job for job in schedule.order if stage in (0, instance.stage[job])]
    until = max(schedule.end) * schedule.unit
    stretches: list[_Stretch] = [(0, until)]
    if calendar and (hours := instance.firms[stage].hours):
        found = takewhile(
            lambda each: each[0] <= until, open_stretches(hours, instance.shop.country, calendar)
        )
        stretches = [(opens, until if closes is None else closes) for opens, closes in found]
    for job in sorted(jobs, key=lambda job: (schedule.machine[job], schedule.start[job], schedule.end[job])):
        start, end = schedule.start[job] * schedule.unit, schedule.end[job] * schedule.unit
        if calendar is None:
            yield firm, schedule.machine[job] + 1, None, job, start, end, ""
            continue
        for day, pieces in _by_day(start, end, stretches, calendar).items():
            first, last = pieces[0][0], pieces[-1][1]
            notes = {"continued": first > start, "with a break": len(pieces) > 1, "unfinished": last < end}
            midnight = datetime.combine(day, time())
            clock = (calendar.date(each).replace(tzinfo=None) - midnight for each in (first, last))
            yield firm, schedule.machine[job] + 1, day, job, *clock, ", ".join(filter(notes.get, notes))


def _by_day(
    start: Exact, end: Exact, stretches: list[_Stretch], calendar: Calendar
) -> dict[date, list[_Stretch]]:
    """Cut a job's work at closing times and at midnight."""
    worked: dict[date, list[_Stretch]] = {}
    for index in range(bisect_right(stretches, start, key=itemgetter(1)), len(stretches)):
        begin, stop = max(start, stretches[index][0]), min(end, stretches[index][1])
        if begin >= end:
            break
        day = calendar.date(begin).date()
        while begin < stop and len(worked) <= MOST_ROWS:
            midnight = calendar.time(datetime.combine(day + timedelta(1), time()))
            if begin < midnight:
                worked.setdefault(day, []).append((begin, min(stop, midnight)))
            begin, day = max(begin, midnight), day + timedelta(1)
    return worked or {calendar.date(start).date(): [(start, end)]}
