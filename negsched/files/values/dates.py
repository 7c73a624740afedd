"""Dates, with or without a time of day."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import lru_cache

from negsched.files.tables.table import Cell, quoted
from negsched.files.values import AmbiguousError, narrow, unreadable

DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_MONTHS = [(name, number) for names in _MONTH_NAMES for number, name in enumerate(names.split(), 1)]
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_TIME = re.compile(
    r"(?:t|,? +(?:at +)?|(?<=日))(?P<half>[上下]午)? ?"
    r"(?P<hour>\d\d?)(?=:| ?[ap]\.?m)(?::(?P<minute>[0-5]\d))?"
    r"(?::(?P<second>[0-5]\d(?:[.,]\d+)?))? ?(?:(?P<noon>[ap])\.?m\.?|uhr)?"
    r" ?(?P<zone>z|utc|gmt|[-+](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?$"
)
_PLAIN = re.compile(r"([-/.\d]{6,})[ T]([:\d]{3,})", re.ASCII)
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/.年]) ?(\d\d?) ?(?:\2|月) ?(\d{1,4})[日号.]?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH = r"(?P<month>[^\W\d]{3,})"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_NAMED = [
    re.compile("[-/., ]+".join(parts))
    for parts in ((_DAY, _MONTH, _YEAR), (_MONTH, _DAY, _YEAR), (r"(?P<year>\d{4})", _MONTH, _DAY))
]
_NEAR_YEARS = 5
_LONGEST = 60


class DateReader:
    """Reads the dates of one column, whose other `cells` may settle which part is the day.

    `near` is a date in the same period, which tells the year from the day in 13/01/27.
    """

    def __init__(
        self, cells: Iterable[Cell] = (), order: str | None = None, near: date | None = None
    ) -> None:
        self._given = order
        self._days: dict[str, date] = {}
        days = {_split(cell)[0] for cell in cells if isinstance(cell, str)}
        open_days = [day for day in days if len(_readings(day)) > 1]
        self._orders = [order] if order else _best_orders(open_days, near)
        self.inferred = self._orders[0] if open_days and not order and len(self._orders) == 1 else None
        """The order that the cells themselves settled, if one was needed."""

    def __call__(self, cell: Cell) -> date | datetime:
        """Return a `date` if the cell gives no time of day."""
        if isinstance(cell, date):
            return cell
        text, clock = _split(cell) if isinstance(cell, str) else ("", "")
        if text not in self._days:
            self._days[text] = self._day(cell, _readings(text))
        if not clock:
            return self._days[text]
        if (found := _clock(clock)) is None or self._days[text] == date.max:
            raise ValueError(f"{quoted(cell)} has no valid time of day")
        midnight, since = found
        return datetime.combine(self._days[text], midnight) + since

    def _day(self, cell: Cell, readings: dict[str, date | None]) -> date:
        if not readings:
            raise unreadable(cell, "a date such as 2027-01-13 18:00")
        day = readings[""] if "" in readings else self._choose(cell, readings)
        if day is None:
            raise ValueError(f"{quoted(cell)} is not a date in the calendar")
        return day

    def _choose(self, cell: Cell, readings: dict[str, date | None]) -> date | None:
        chosen = {order: readings[order] for order in self._orders if order in readings}
        days = set(chosen.values())
        if len(days) > 1:
            options = [
                f"{day.day} {day:%B %Y} (--date-order {order})" for order, day in chosen.items() if day
            ]
            if len(options) == 1:
                options.append("a mistake, as other rows have day and month the other way round")
            raise AmbiguousError(f"{quoted(cell)} is ambiguous: {' or '.join(options)}", "--date-order")
        if not any(days) and any(readings.values()):
            reason = (
                "as --date-order or the header says"
                if self._given
                else "like the other rows (see --date-order)"
            )
            raise ValueError(
                f"{quoted(cell)} is not a date with the {DATE_ORDERS[self._orders[0]]}, {reason}"
            )
        return days.pop() if days else None


def is_date(cell: Cell) -> bool:
    """Say whether a cell is written as a date, be it a valid one or not."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    return len(cell) > 5 and not cell.isdigit() and bool(_readings(_split(cell)[0]))


def _split(cell: str) -> tuple[str, str]:
    """Return the day's text and the time's. Few of either are distinct, so each is parsed once."""
    if len(cell) > _LONGEST:
        return "", ""
    if match := _PLAIN.fullmatch(cell):
        return match[1], match[2]
    text = narrow(cell).lower()
    clock = _TIME.search(text, 5)
    return (text[: clock.start()], clock[0].lstrip("ta, ")) if clock else (text, "")


@lru_cache(maxsize=16_384)
def _readings(text: str) -> dict[str, date | None]:
    """Return the day under each order that the text allows, or under "" if its form leaves no doubt."""
    text = _WEEKDAY.sub("", text)
    if match := _COMPACT.fullmatch(text):
        return {"": _day(*match.groups())}
    if match := _NUMERIC.fullmatch(text):
        first, mark, second, third = match.groups()
        if len(first) == 4 or mark == "年":
            return {"": _day(first, second, third)}
        readings = {"dmy": _day(third, second, first), "mdy": _day(third, first, second)}
        return readings if len(third) == 4 else readings | {"ymd": _day(first, second, third)}
    for pattern in _NAMED:
        if match := pattern.fullmatch(text):
            months = {number for name, number in _MONTHS if name.startswith(match["month"])}
            if len(months) == 1:
                return {"": _day(match["year"], str(months.pop()), match["day"])}
    return {}


def _day(year: str, month: str, day: str) -> date | None:
    try:
        found = date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    except ValueError:
        return None
    return found if len(year) in (2, 4) else None


def _best_orders(days: list[str], near: date | None) -> list[str]:
    """Keep the orders under which most of the days exist, and of those the ones that put them near."""

    def fit(order: str) -> tuple[int, bool]:
        found = [day for text in days if (day := _readings(text).get(order))]
        return len(found), near is not None and all(abs(day.year - near.year) <= _NEAR_YEARS for day in found)

    fits = {order: fit(order) for order in DATE_ORDERS}
    return [order for order in fits if fits[order] == max(fits.values())]


@lru_cache(maxsize=4096)
def _clock(text: str) -> tuple[time, timedelta] | None:
    """Return midnight in the text's time zone, and the time since."""
    clock = _TIME.fullmatch(f" {text}")
    if clock is None:
        return None
    half, hours, minutes, seconds, noon, zone = clock.groups("")
    hour, minute, second = int(hours), int(minutes or 0), float(seconds.replace(",", ".") or 0)
    if (hour, minute, second) > (24, 0, 0) or (noon and hour > 12):
        return None
    if noon or half:
        hour = hour % 12 + 12 * (noon == "p" or half == "下午")
    return time(tzinfo=_zone(zone)), timedelta(hours=hour, minutes=minute, seconds=second)


def _zone(text: str) -> timezone | None:
    if not text or text.isalpha():
        return UTC if text else None
    offset = timedelta(hours=int(text[1:3]), minutes=int(text[3:].lstrip(":") or 0))
    return timezone(-offset if text[0] == "-" else offset)
