"""Numbers, dates and users' text as people read them."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction

from negsched.files.firm_schedule import FirmSchedule
from negsched.files.numerals import MOST_PLACES_SHOWN, amount, dates, decimal_places
from negsched.model.numbers import Exact, plain_multiples

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Spell out the characters that would move a cursor, turn text round or spoil a file."""
    return _UNPRINTABLE.sub(lambda found: " " if found[0] in "\t\r\n" else ascii(found[0])[1:-1], text)


def money(value: Exact) -> str:
    text = amount(value)
    return text + "0" if text[-2:-1] == "." else text


def signed(value: Exact) -> str:
    return "+" * (value > 0) + money(value)


def percent(part: Exact, whole: Exact, *, up: bool = False) -> str:
    """Show a share to two or three digits, never as a false 0% or 100%. A gap is rounded `up`."""
    if not part or not whole:
        return "0%"
    share = Fraction(100 * part, whole)
    scale = 10 ** max(1, 1 - math.floor(math.log10(abs(share))))
    shown = Fraction(math.ceil(share * scale) if up else round(share * scale), scale)
    return "99.9%" if shown == 100 > share and not up else f"{amount(shown)}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def column_text(schedule: FirmSchedule, column: str, jobs: Sequence[int]) -> list[str]:
    """Show "start", "end", "due", "time" or "tardiness" for `jobs`; moments are dates under a calendar."""
    values = getattr(schedule, column)
    counts = [values[job] for job in jobs]
    calendar = schedule.instance.calendar
    if calendar and column in ("start", "end", "due"):
        moments = dates(counts, schedule.unit, calendar)
        width = 19 if any(moment.second for moment in moments) else 16
        return [moment.isoformat(" ")[:width] for moment in moments]
    return amounts(counts, schedule.unit)


def amounts(counts: Sequence[int], unit: Fraction) -> list[str]:
    """Show many multiples of one unit quickly."""
    places = decimal_places(unit)
    if places is None or places > MOST_PLACES_SHOWN:
        places = 2
    return [
        f"{value:,}"
        if isinstance(value, int)
        else f"{value:,.{places}f}".rstrip("0").rstrip(".")
        if abs(value) >= 0.1
        else amount(count * unit)
        for count, value in zip(counts, plain_multiples(counts, unit), strict=True)
    ]
