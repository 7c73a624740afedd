"""Durations such as 1:30, 90 min and Excel's duration cells, in seconds."""

import re
from collections.abc import Callable
from datetime import timedelta
from fractions import Fraction

from negsched.files.tables.table import Cell
from negsched.files.values import narrow
from negsched.model.numbers import Exact

_UNIT_WORDS = {
    1: "s sec secs second seconds sek sekunden 秒",
    60: "m min mins minute minutes minuten minutos 分 分钟 分鐘",
    3_600: "h hr hrs hour hours std stunde stunden heure heures horas 时 小时 小時",
    86_400: "d day days tag tage jour jours dias 天 日",
    604_800: "wk wks week weeks woche wochen 周",
}
UNIT_SECONDS = {word: seconds for seconds, words in _UNIT_WORDS.items() for word in words.split()}

_CLOCK = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?(?: ?h)?")
_AMOUNT = re.compile(r"([\d.,][\d.,' ]*)([^\W\d]+)\.?,? *")
_ISO = re.compile(r"p(?=.*\d)(?:([\d.]+)d)?(?:t(?:([\d.]+)h)?(?:([\d.]+)m)?(?:([\d.]+)s)?)?")
_LONGEST = 60


def seconds_in(cell: Cell, number: Callable[[Cell], Exact]) -> Exact | None:
    """Return the length of a duration, or None if the cell is not written as one. 1:30 is 90 minutes."""
    if isinstance(cell, timedelta):
        return whole_seconds(cell)
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    text = narrow(cell).lower()
    sign, text = (-1, text[1:]) if text.startswith("-") else (1, text)
    text = re.sub(r"^(\d+)h(\d\d)$", r"\1:\2", text) if "h" in text else text
    if match := _CLOCK.fullmatch(text) or _ISO.fullmatch(text):
        days, hours, minutes, seconds = map(_plain, match.groups("0"))
        return sign * (((days * 24 + hours) * 60 + minutes) * 60 + seconds)
    amounts = _AMOUNT.findall(text)
    if amounts and not _AMOUNT.sub("", text) and all(unit in UNIT_SECONDS for _, unit in amounts):
        return sign * sum(number(amount.strip()) * UNIT_SECONDS[unit] for amount, unit in amounts)
    return None


def whole_seconds(span: timedelta) -> Exact:
    """Return a span's seconds exactly, as an int where they are whole."""
    seconds = span.days * 86_400 + span.seconds
    return seconds + Fraction(span.microseconds, 10**6) if span.microseconds else seconds


def _plain(digits: str) -> Exact:
    return int(digits) if digits.isdigit() else Fraction(digits.replace(",", "."))
