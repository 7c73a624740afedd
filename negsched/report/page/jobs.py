"""The page's table of jobs, and its dispatch lists."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby
from typing import NamedTuple

from negsched.files.firm_schedule import FirmSchedule
from negsched.files.numerals import extra_text
from negsched.report.changes import signed
from negsched.report.dispatch import Turn, dispatch_list
from negsched.report.figures import clipped, counted, printable
from negsched.report.firms import Workload, places, workloads
from negsched.report.moments import column_text
from negsched.report.story import Story

MOST_ROWS = 10_000
"""Browsers take too long over a longer table, or over more jobs in a firm's dispatch lists."""
_MOST_DAYS = 3_000
"""Where a machine is busy for longer, a job is listed only on the day that it starts."""


class PageColumn(NamedTuple):
    """`kind` is "words", "figure", "figure late" or "date", which settles its look and its sorting."""

    heading: str
    kind: str
    cells: list[str]


class JobTable(NamedTuple):
    """A row says whether its job is late, and gives each cell's kind and text."""

    groups: list[tuple[str, list[PageColumn]]]
    rows: list[tuple[bool, Iterator[tuple[str, str]]]]


class MachineList(NamedTuple):
    """A row holds the hours, the job, a note on it, its due date or destination, and if it is late."""

    name: str
    size: str
    days: list[tuple[date | None, list[tuple[str, str, str, str, bool]]]]


def job_table(story: Story) -> JobTable:
    """Whether a job is on time comes first and the book's extra columns last, so they never push it out."""
    book, last = story.instance, story.after[-1]
    jobs = sorted(last.order, key=last.start.__getitem__)[:MOST_ROWS]
    befores: list[FirmSchedule | None] = [*story.before] if story.changed else [None] * len(story.after)
    groups = [("", [PageColumn("Job", "words", [printable(book.job[job]) for job in jobs])])]
    if last.has_due_dates:
        groups.append(("Delivery", list(_delivery_columns(story, befores[-1], jobs))))
    for schedule, before in zip(story.after, befores, strict=True):
        groups.append((schedule.firm.capitalize(), list(_firm_columns(schedule, before, jobs))))
    extra = [
        PageColumn(printable(str(name)), "words", [printable(extra_text(values[job])) for job in jobs])
        for name, values in book.extra.items()
    ]
    groups += [("Order book", extra)] * bool(extra)
    columns = [column for _, group in groups for column in group]
    kinds, cells = [each.kind for each in columns], zip(*(each.cells for each in columns), strict=True)
    rows = zip(jobs, cells, strict=True)
    return JobTable(groups, [(last.tardiness[job] > 0, zip(kinds, row, strict=True)) for job, row in rows])


def _moments(heading: str, schedule: FirmSchedule, column: str, jobs: list[int]) -> PageColumn:
    kind = "date" if schedule.instance.calendar else "figure"
    return PageColumn(heading, kind, column_text(schedule, column, jobs))


def _delivery_columns(story: Story, before: FirmSchedule | None, jobs: list[int]) -> Iterator[PageColumn]:
    def lateness(schedule: FirmSchedule) -> list[str]:
        return ["" if text == "0" else text for text in column_text(schedule, "tardiness", jobs)]

    after, money, unit = story.after[-1], story.money, story.after[-1].cost_unit
    yield _moments("Due", after, "due", jobs)
    yield PageColumn("Late by", "figure late", lateness(after))
    if before is not None:
        yield PageColumn("Late before", "figure", lateness(before))
    costs = [money(after.job_cost[job] * unit) if after.tardiness[job] else "" for job in jobs]
    yield PageColumn("Penalty", "figure", costs)


def _firm_columns(
    schedule: FirmSchedule, before: FirmSchedule | None, jobs: list[int]
) -> Iterator[PageColumn]:
    book = schedule.instance
    if schedule.has_due_dates and book.distributors:
        yield PageColumn("Name", "words", [printable(book.distributor_name[job] or "") for job in jobs])
    for heading, each in (("No.", schedule), ("Was", before)):
        if each is not None:
            place = places(each)
            yield PageColumn(heading, "figure", [str(place[job]) for job in jobs])
    if schedule.has_machines:
        yield PageColumn("Machine", "figure", [str(schedule.machine[job] + 1) for job in jobs])
    if "release_time" in book.features and not schedule.has_due_dates:
        yield _moments("Released", schedule, "release_time", jobs)
    yield _moments("Start", schedule, "start", jobs)
    yield _moments("End", schedule, "end", jobs)
    if schedule.changes:
        yield PageColumn("Change", "words", [schedule.changes[job][0] for job in jobs])
        yield PageColumn("Later by", "figure", [signed(schedule.changes[job][1] or 0) for job in jobs])


def machine_lists(story: Story) -> list[MachineList]:
    """Without dates, machines or several distributors, the table of jobs says it all."""
    loads = [load for schedule in story.after for load in workloads(schedule)]
    if story.instance.calendar is None and sum(load.firm.machines for load in loads) == len(story.after):
        return []
    return [_machine_list(load, machine) for load in loads for machine in load.by_machine]


def _machine_list(load: Workload, machine: int) -> MachineList:
    schedule, book, lane = load.schedule, load.schedule.instance, load.by_machine[machine]
    jobs = lane[: max(1, len(lane) * MOST_ROWS // len(book))]
    remarks = dict.fromkeys(jobs, "")
    if schedule.has_due_dates:
        remarks = {
            job: f"due {due}" for job, due in zip(jobs, column_text(schedule, "due", jobs), strict=True)
        }
    elif len(book.distributors) > 1:
        remarks = {job: printable(f"for {book.distributor_name[job]}") for job in jobs}
    about = next(iter(book.extra.values()), None)
    labels = {job: clipped(printable(extra_text(about[job])), 40) if about else "" for job in jobs}
    turns = dispatch_list(load, jobs, max(_MOST_DAYS * len(jobs) // len(book), 2 * len(jobs)))

    def row(turn: Turn) -> tuple[str, str, str, str, bool]:
        job, note = turn.job, " · ".join(filter(None, (labels[turn.job], turn.note)))
        return (
            f"{turn.start}–{turn.end}",
            printable(book.job[job]),
            note,
            remarks[job],
            schedule.tardiness[job] > 0,
        )

    days = [(day, list(map(row, rows))) for day, rows in groupby(turns, lambda turn: turn.day)]
    size = counted(len(lane), "job") + f", of which the first {len(jobs):,} are listed" * (jobs != lane)
    return MachineList(load.machine_name(machine), size, days)
