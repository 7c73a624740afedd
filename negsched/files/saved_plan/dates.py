"""A saved plan's dates: those that stand for times, and those that repeat them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from negsched.files.saved_plan.saved import SavedPlan, Time
from negsched.files.tables.table import quoted
from negsched.files.values.dates import DATE_ORDERS, DateReader
from negsched.model.calendar import SECONDS_PER_UNIT, Calendar
from negsched.model.numbers import Exact, plain

_READERS = [DateReader(order=order) for order in DATE_ORDERS]


def time_of(moment: datetime, plan: SavedPlan, calendar: Calendar) -> Fraction:
    """Count from the start of `calendar`, to the millisecond. A date without a zone is in the plan's."""
    if moment.tzinfo is None and (own := plan.calendar):
        moment = moment.replace(tzinfo=own.start.tzinfo)
    steps = 1_000 * SECONDS_PER_UNIT[calendar.time_unit]
    return Fraction(round(calendar.time(moment) * steps), steps)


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
                if cell and isinstance(stated, Exact) and not agrees(cell, stated, calendar):
                    yield (
                        f"job {job}: {firm}_{edge} is {plain(stated)}, which is not {quoted(str(cell))} as "
                        f"{firm}_{edge}_date says; change both, or empty one"
                    )


def agrees(cell: object, stated: Exact, calendar: Calendar, *, due: bool = False) -> bool:
    """Say whether a cell can be the date of a time. What is `due` on a day is due at its end."""
    try:
        expected = calendar.date(stated)
        for moment in _meanings(cell, due):
            # Excel drops the seconds when it saves a CSV file.
            slack = timedelta(seconds=1 if moment.second else 60)
            if abs(moment.replace(tzinfo=None) - expected.replace(tzinfo=None)) < slack:
                return True
            if moment.tzinfo and expected.tzinfo and abs(moment - expected) < slack:
                return True
    except OverflowError:
        pass
    return False


def _only(cell: object) -> datetime | None:
    meanings = _meanings(cell, False) if cell else set()
    return meanings.pop() if len(meanings) == 1 else None


def _meanings(cell: object, due: bool) -> set[datetime]:
    """A spreadsheet writes dates back in its own country's order, so every order is tried."""
    text, days = str(cell), list[date]()
    if len(text) > len("2027-01-13"):
        with suppress(ValueError):
            return {datetime.fromisoformat(text)}
    for read in _READERS:
        with suppress(ValueError):
            days.append(read(text))
    return {
        day if isinstance(day, datetime) else datetime.combine(day, time()) + timedelta(due) for day in days
    }
