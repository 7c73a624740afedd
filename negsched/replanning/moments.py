"""`now` and `freeze`, as people give them, in the order book's unit of time."""

from datetime import date, datetime, time, timedelta
from fractions import Fraction

from negsched.errors import InputError, option
from negsched.files.values.dates import DateReader, is_date
from negsched.files.values.durations import seconds_in
from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, NumberLike, exact


def time_now(book: Instance, now: NumberLike | date | timedelta, date_order: str | None) -> Exact:
    """A day alone is its beginning, as it is for the start. A duration counts from the start."""
    if not isinstance(now, date) and not (isinstance(now, str) and is_date(now)):
        if isinstance(now, str) and ":" in now and book.calendar is not None:
            raise InputError(f"{option('now')}: {now!r} has no day; give one, as in 2027-01-13T08:00")
        return duration(book, "now", now, "a time such as 36, or a date such as 2027-01-13T08:00")
    if book.calendar is None:
        raise InputError(f"{option('now')} is a date, but the plan has no start date; give a plain time")
    try:
        moment = DateReader([now], date_order, book.calendar.start.date())(now)
        moment = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
        elapsed = book.calendar.time(moment.replace(microsecond=0))
    except (ValueError, OverflowError) as error:
        raise InputError(f"{option('now')}: {error}") from None
    if elapsed < 0:
        raise InputError(f"{option('now')}: {moment} is before the plan's start, {book.calendar.start}")
    return elapsed


def duration(book: Instance, keyword: str, given: NumberLike | timedelta, wanted: str) -> Exact:
    try:
        seconds = seconds_in(given, exact) if isinstance(given, str | timedelta) else None
        length = exact(given) if seconds is None else seconds
    except ValueError:
        raise InputError(f"{option(keyword)} takes {wanted}, not {given!r}") from None
    if length < 0:
        raise InputError(f"{option(keyword)} cannot be negative, and is {given}")
    if seconds is None:
        return length
    if book.time_unit is None:
        raise InputError(
            f"{option(keyword)}: the plan's times have no unit; give a number or {option('time_unit')}"
        )
    return Fraction(seconds, SECONDS_PER_UNIT[book.time_unit])
