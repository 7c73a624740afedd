"""The named columns of text that JSON and CSV plans share."""

from collections.abc import Iterable

from negsched.files.firm_schedule import FirmSchedule
from negsched.model.instance import Instance

SETTLEMENT_SHEET = "Settlement"


def time_columns(schedules: Iterable[FirmSchedule]) -> dict[str, list[str]]:
    columns = {}
    for schedule in schedules:
        for edge in ("start", "end"):
            columns[f"{schedule.firm}_{edge}"] = schedule.numerals(edge)
        if schedule.has_due_dates:
            columns["tardiness"] = schedule.numerals("tardiness")
    return columns


def date_columns(schedules: Iterable[FirmSchedule], separator: str) -> dict[str, list[str]]:
    """Return the times as ISO dates; nothing for a book without a calendar."""
    columns = {}
    for schedule in schedules:
        if schedule.instance.calendar is None:
            break
        names = {"start": f"{schedule.firm}_start", "end": f"{schedule.firm}_end"}
        for column, name in (names | ({"due": "due"} if schedule.has_due_dates else {})).items():
            columns[f"{name}_date"] = [each.isoformat(separator) for each in schedule.dates(column)]
    return columns


def calendar_settings(instance: Instance) -> dict[str, str]:
    settings = {"start": instance.calendar.start.isoformat()} if instance.calendar else {}
    return settings | ({"time_unit": instance.time_unit} if instance.time_unit else {})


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
