"""The date columns that repeat the times of a CSV or JSON plan."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta

from negsched.files.saved_plan.saved import SavedPlan, Time
from negsched.files.tables.table import quoted
from negsched.files.values.dates import DATE_ORDERS, DateReader
from negsched.model.calendar import Calendar
from negsched.model.numbers import Exact, plain

_READERS = [DateReader(order=order) for order in DATE_ORDERS]
_MINUTE = timedelta(minutes=1)
"""Excel drops the seconds when it saves a CSV file."""


def filled_from_dates(times: Sequence[Time], dates: Sequence[object]) -> Sequence[Time]:
    """Let a date with only one meaning stand in for an emptied time."""
    if not dates:
        return times
    return [_only(cell) if each is None else each for each, cell in zip(times, dates, strict=True)]


def contradictions(plan: SavedPlan) -> Iterator[str]:
    """Name each date that says something other than the time beside it."""
    calendar = plan.calendar
    if calendar is None:
        return
    for firm, rows in plan.firms.items():
        for edge in ("start", "end"):
            for job, stated, cell in zip(
                rows.job, getattr(rows, edge), getattr(rows, f"{edge}_date"), strict=False
            ):
                if cell and isinstance(stated, Exact) and not _agree(stated, cell, calendar):
                    yield (
                        f"job {job}: {firm}_{edge} is {plain(stated)}, which is not {quoted(str(cell))} as "
                        f"{firm}_{edge}_date says; change both, or empty one"
                    )


def _agree(stated: Exact, cell: object, calendar: Calendar) -> bool:
    try:
        expected = calendar.date(stated).replace(tzinfo=None)
    except OverflowError:
        return False
    return any(abs(moment - expected) < _MINUTE for moment in _meanings(cell))


def _only(cell: object) -> datetime | None:
    meanings = _meanings(cell) if cell else set()
    return meanings.pop() if len(meanings) == 1 else None


def _meanings(cell: object) -> set[datetime]:
    """A spreadsheet writes dates back in its own country's order, so every order is tried."""
    with suppress(ValueError):
        return {datetime.fromisoformat(str(cell)).replace(tzinfo=None)}
    meanings = set()
    for read in _READERS:
        with suppress(ValueError):
            day = read(str(cell))
            meanings.add(
                day.replace(tzinfo=None) if isinstance(day, datetime) else datetime.combine(day, time())
            )
    return meanings
