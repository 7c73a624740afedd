"""Durations such as 1:30, 90 min and Excel's duration cells, in seconds."""

import re
from collections.abc import Callable
from datetime import timedelta
from fractions import Fraction

from negsched.files.tables.table import Cell, quoted
from negsched.files.values import narrow
from negsched.files.values.locales import folded, unit_named
from negsched.model.numbers import Exact

_CLOCK = re.compile(
    r"(?:(?P<days>\d{1,9})(?:[. ]|:(?=\d+:\d+:)| ?(?P<word>[^\W\d]+)\.?,? ?(?P<sign>[-+]?)))??"
    r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?(?: ?(?:h|hrs?|std\.?))?"
)
_HOURS_AND_MINUTES = re.compile(r"(\d{1,9}):([0-5]\d)")
_AMOUNT = re.compile(r"([\d.,][\d.,' ]*)([^\W\d]+)\.?,? *(?:(?:and|und|et|y|e) )?")
_PART = r"(?:(-?\d{1,12}(?:[.,]\d{1,9})?)%s)?"
_ISO = re.compile(
    rf"p(?=.*\d)(?:0y)?(?:0m)?{_PART % 'w'}{_PART % 'd'}(?:t{_PART % 'h'}{_PART % 'm'}{_PART % 's'})?"
)
_DAY = 86_400
_LONGEST = 60


def seconds_in(cell: Cell, number: Callable[[Cell], Exact]) -> Exact | None:
    """Return the length of a duration, or None if the cell is not written as one. 1:30 is 90 minutes."""
    if isinstance(cell, timedelta):
        return seconds_of(cell)
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    if match := _HOURS_AND_MINUTES.fullmatch(cell):
        return int(match[1]) * 3_600 + int(match[2]) * 60
    text = folded(narrow(cell))
    sign = -1 if text.startswith("-") or text.endswith("-") else 1
    text = text[1:] if text.startswith(("-", "+")) else text.removesuffix("-")
    text = re.sub(r"^(\d+) ?h ?(\d\d)$", r"\1:\2", text) if "h" in text else text
    if match := _CLOCK.fullmatch(text):
        return _on_a_clock(cell, match, sign)
    if match := _ISO.fullmatch(text):
        weeks, days, hours, minutes, seconds = map(_plain, match.groups("0"))
        return sign * ((((weeks * 7 + days) * 24 + hours) * 60 + minutes) * 60 + seconds)
    amounts = _AMOUNT.findall(text)
    if amounts and not _AMOUNT.sub("", text):
        units = [unit for _, word in amounts if isinstance(unit := unit_named(word), int)]
        if len(units) == len(amounts):
            return sign * sum(
                number(each[0].strip()) * unit for each, unit in zip(amounts, units, strict=True)
            )
    return None


def seconds_of(span: timedelta) -> Exact:
    seconds = span.days * _DAY + span.seconds
    return seconds + Fraction(span.microseconds, 10**6) if span.microseconds else seconds


def _on_a_clock(cell: str, match: re.Match[str], sign: int) -> Exact | None:
    days, word, own_sign, hours, minutes, seconds = match.groups("")
    rest = (int(hours) * 60 + int(minutes)) * 60 + _plain(seconds or "0")
    if not days:
        return sign * rest
    if (word and unit_named(word) != _DAY) or int(hours) > 23:
        return None
    if word and (len(word) > 1 or own_sign) and int(days):
        # Python, pandas and PostgreSQL give the sign to the days alone: "-1 day, 22:00:00" is -2 hours.
        return sign * int(days) * _DAY + (-rest if own_sign == "-" else rest)
    if sign < 0 and int(days) and rest and not word and " " in match[0][: match.start(4)]:
        raise ValueError(f"{quoted(cell)} is ambiguous: its sign may cover the days alone; write it in hours")
    return sign * (int(days) * _DAY + rest)


def _plain(digits: str) -> Exact:
    return int(digits) if digits.isdigit() else Fraction(digits.replace(",", "."))
