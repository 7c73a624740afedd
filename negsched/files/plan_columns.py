"""The named columns that saved plans share."""

import hashlib
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from negsched.files.firm_schedule import FirmSchedule
from negsched.model.instance import Instance
from negsched.model.numbers import Exact

SETTLEMENT_SHEET, RECORD_SHEET = "Settlement", "Record"
LONGEST_CELL, LONGEST_FIELD = 32_767, 131_072
"""What Excel keeps in a cell, and what Python's CSV reader takes."""


def time_columns(schedules: Iterable[FirmSchedule], prefix: str = "") -> dict[str, list[str]]:
    columns, machines = {}, {}
    for schedule in schedules:
        for edge in ("start", "end"):
            columns[f"{schedule.firm}_{edge}"] = schedule.numerals(edge)
        if schedule.has_due_dates:
            columns["tardiness"] = schedule.numerals("tardiness")
        if schedule.has_machines:
            machines[f"{schedule.firm}_machine"] = [str(machine + 1) for machine in schedule.machine]
    return {prefix + name: values for name, values in (columns | machines).items()}


def previous_columns(instance: Instance) -> dict[str, list[Exact | None]]:
    """Return a re-plan's record of the plan before it; nothing for another plan."""
    rows = list(instance.standing.rows(instance.job)) if instance.standing else [{}]
    return {f"previous_{name}": [row[name] for row in rows] for name in rows[0] if name != "job"}


def date_columns(schedules: Iterable[FirmSchedule], *, for_people: bool) -> dict[str, list[str]]:
    """Return the times as ISO dates; nothing for a book without a calendar."""
    columns = {}
    for schedule in schedules:
        if schedule.instance.calendar is None:
            break
        names = {"start": f"{schedule.firm}_start", "end": f"{schedule.firm}_end"}
        for column, name in (names | ({"due": "due"} if schedule.has_due_dates else {})).items():
            shown: Iterable[date] = schedule.dates(column)
            if for_people and column == "due":
                shown = map(day_meant, shown)
            columns[f"{name}_date"] = list(map(str if for_people else lambda each: each.isoformat(), shown))
    return columns


def day_meant(due: date) -> date:
    """What is due at midnight is due on the day that ends then, as order books have it."""
    at_midnight = isinstance(due, datetime) and due.time() == time() and due.toordinal() > 1
    return date(due.year, due.month, due.day) - timedelta(1) if at_midnight else due


def fitted(text: str, longest: int) -> str:
    """Cut text that a cell cannot hold, with a mark that keeps different texts apart."""
    if 2 * len(text) <= longest or len(units := text.encode("utf-16-le", "replace")) <= 2 * longest:
        return text
    mark = f"... [cut {hashlib.sha256(units).hexdigest()[:12]}]"
    return units[: 2 * (longest - len(mark) - 1)].decode("utf-16-le", "ignore") + mark


def extra_columns(instance: Instance, taken: Iterable[str]) -> dict[str, tuple[object, ...]]:
    """Return the book's extra columns, renamed where a name could be taken for one of the plan's."""
    keys = set(map(column_key, taken))
    columns = {}
    for name, values in instance.extra.items():
        heading = str(name)
        while column_key(heading) in keys or heading in columns:
            heading += " (order book)"
        columns[heading] = values
    return columns


def column_key(heading: str) -> str:
    """Reduce a heading to what identifies it, whatever its case and spacing."""
    return "_".join(heading.casefold().replace("_", " ").split())
