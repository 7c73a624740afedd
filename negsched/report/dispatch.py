"""Dispatch lists: what each machine works on, day by day."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import NamedTuple

from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.model.numbers import Exact
from negsched.report.firms import Workload, pieces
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


def _by_day(load: Workload, job: int) -> Iterator[Turn]:
    schedule, calendar = load.schedule, load.schedule.instance.calendar
    assert calendar is not None
    worked: dict[date, list[Exact]] = {}
    for begin, end in pieces(
        schedule.start[job] * schedule.unit, schedule.end[job] * schedule.unit, load.closed
    ):
        day = calendar.date(begin).date()
        while begin < end:
            midnight = calendar.time(datetime.combine(day + timedelta(1), time()))
            if begin < midnight:
                worked.setdefault(day, []).extend((begin, min(end, midnight)))
            begin, day = max(begin, midnight), day + timedelta(1)
    for number, (day, edges) in enumerate(worked.items(), 1):
        first, last = (
            moments_text(schedule.instance, [1], Fraction(edges[at]), role)[0][11:]
            for at, role in ((0, "start"), (-1, "end"))
        )
        notes = ["continued"] * (number > 1) + ["with a break"] * (len(edges) > 2)
        yield Turn(day, job, first, last, ", ".join(notes + ["unfinished"] * (number < len(worked))))
