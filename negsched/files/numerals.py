"""Exact numbers, dates and extra columns as the text that saved plans hold."""

import math
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction

from negsched.errors import InputError, option
from negsched.model.calendar import SECONDS_PER_UNIT, Calendar
from negsched.model.numbers import Exact, plain

MOST_PLACES_SHOWN = 6


def decimal_places(value: Exact) -> int | None:
    """Return how many decimals write `value` exactly, or None if they never end."""
    denominator = value.denominator
    return next((n for n in range(denominator.bit_length()) if 10**n % denominator == 0), None)


def numeral(value: Exact) -> str:
    """Write the exact decimal where there is one, else the nearest float."""
    places = decimal_places(value)
    if places is None:
        return repr(plain(value))
    return _with_point(value.numerator * 10**places // value.denominator, places)


def amount(value: Exact) -> str:
    """Show a short decimal exactly, and any other number rounded, but never to 0."""
    size, places = abs(Fraction(value)), decimal_places(value)
    if places is None or places > MOST_PLACES_SHOWN:
        size = round(size, max(2, 2 - math.floor(math.log10(size))))
    whole, point, decimals = numeral(size).partition(".")
    return f"{'-' * (value < 0)}{int(whole):,}{point}{decimals}"


def numerals(counts: Iterable[int], unit: Fraction) -> list[str]:
    """Return `numeral(count * unit)` for each count, without the cost of fractions."""
    places = decimal_places(unit)
    if places is not None:
        step = int(unit * 10**places)
        return [_with_point(count * step, places) for count in counts]
    places = unit.denominator.bit_length()
    up, down = unit.numerator, unit.denominator
    shifted = up * 10**places
    return [
        repr(count * up / down) if count * shifted % down else _with_point(count * shifted // down, places)
        for count in counts
    ]


def dates(counts: Iterable[int], unit: Fraction, calendar: Calendar) -> list[datetime]:
    """Return the date of each time, to the nearest second and in the start's zone."""
    seconds = unit * SECONDS_PER_UNIT[calendar.time_unit]
    up, down = 2 * seconds.numerator, 2 * seconds.denominator
    start, zone = calendar.start.replace(microsecond=0), calendar.start.tzinfo
    offset = down // 2 + calendar.start.microsecond * down // 10**6
    try:
        start = start.astimezone(UTC) if zone else start  # Time elapses evenly through a change of clocks.
        moments = [start + timedelta(0, (count * up + offset) // down) for count in counts]
        return [moment.astimezone(zone) for moment in moments] if zone else moments
    except OverflowError:
        raise InputError(
            f"in {calendar.time_unit}, the plan runs outside the years 1 to 9999; check {option('time_unit')}"
        ) from None


def extra_text(value: object) -> str:
    """Write a cell of an extra column as its owner would recognise it."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, datetime) and value.time() == time():
        return date.isoformat(value)
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return numeral(value) if isinstance(value, Fraction) else str(value)


def _with_point(digits: int, places: int) -> str:
    if not places:
        return str(digits)
    text = str(abs(digits)).rjust(places + 1, "0")
    return f"{'-' * (digits < 0)}{text[:-places]}.{text[-places:]}".rstrip("0").rstrip(".")
