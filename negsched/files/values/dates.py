"""Dates, with or without a time of day."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta, timezone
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
        days = {_split(cell)[0] for cell in cells if isinstance(cell, str)}
        open_days = [day for day in days if len(_readings(day)) > 1]
        self._orders = [order] if order else _best_orders(open_days, near)
        self.inferred = self._orders[0] if open_days and not order and len(self._orders) == 1 else None
        """The order that the cells themselves settled, if one was needed."""

    def __call__(self, cell: Cell) -> date | datetime:
        """Return a `date` if the cell gives no time of day."""
        if isinstance(cell, date):
            return cell
        text, clock = _split(cell) if isinstance(cell, str) else ("", None)
        readings = _readings(text)
        if not readings:
            raise unreadable(cell, "a date such as 2027-01-13 18:00")
        day = readings[""] if "" in readings else self._choose(cell, readings)
        if day is None:
            raise ValueError(f"{quoted(cell)} is not a date in the calendar")
        return _at(day, clock, cell) if clock else day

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
            reason = "as --date-order says" if self._given else "like the other rows (see --date-order)"
            raise ValueError(
                f"{quoted(cell)} is not a date with the {DATE_ORDERS[self._orders[0]]}, {reason}"
            )
        return days.pop() if days else None


def is_date(cell: Cell) -> bool:
    """Say whether a cell is written as a date, be it a valid one or not."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    return len(cell) > 5 and not cell.isdigit() and bool(_readings(_split(cell)[0]))


def _split(cell: str) -> tuple[str, re.Match[str] | None]:
    if len(cell) > _LONGEST:
        return "", None
    text = narrow(cell).lower()
    clock = _TIME.search(text, 5)
    return (text[: clock.start()] if clock else text), clock


@lru_cache(maxsize=4096)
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


def _at(day: date, clock: re.Match[str], cell: Cell) -> datetime:
    half, hours, minutes, seconds, noon, zone = clock.groups()
    hour, minute, second = int(hours), int(minutes or 0), float(seconds.replace(",", ".")) if seconds else 0
    if (hour, minute, second) > (24, 0, 0) or (noon and hour > 12) or day == date.max:
        raise ValueError(f"{quoted(cell)} has no valid time of day")
    if noon or half:
        hour = hour % 12 + 12 * (noon == "p" or half == "下午")
    moment = datetime(day.year, day.month, day.day) + timedelta(0, hour * 3_600 + minute * 60 + second)
    if not zone:
        return moment
    offset = (
        timedelta()
        if zone.isalpha()
        else timedelta(hours=int(zone[1:3]), minutes=int(zone[3:].lstrip(":") or 0))
    )
    return moment.replace(tzinfo=timezone(-offset if zone[0] == "-" else offset))
