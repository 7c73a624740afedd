"""Dates, with or without a time of day."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time
from functools import cached_property

from negsched.errors import Question, option
from negsched.files.tables.table import Cell, quoted, setting
from negsched.files.values import AmbiguousError, unreadable
from negsched.files.values.locales import COUNTRIES, months_begun
from negsched.files.values.spellings import NO_YEAR, readings, split, time_of_day
from negsched.files.values.zones import zone_named

DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_NEAR_YEARS = 5
_MOSTLY_AHEAD = 60
"""Days. A date without a year is taken within half a year of this far after the start."""


class DateReader:
    """Reads the dates of one column, whose other `cells` may settle which part is the day, or the language.

    `near` is a date in the same period, which tells the year from the day in 13/01/27. The `country`
    settles a month's name that the cells leave open.
    """

    def __init__(
        self,
        cells: Iterable[Cell] = (),
        order: str | None = None,
        near: date | None = None,
        country: str | None = None,
    ) -> None:
        self._given, self._near, self._country = order, near, country
        self.yearless = False
        self._offset = near.utcoffset() if isinstance(near, datetime) else None
        self._days: dict[str, date] = {}
        self.parts: dict[Cell, tuple[str, str]] = {
            cell: split(cell) for cell in cells if isinstance(cell, str)
        }
        """Each text's day and time of day."""
        days = {day for day, _ in self.parts.values()}
        open_days = [day for day in days if "dmy" in readings(day)]
        self._orders = [order] if order else _best_orders(open_days, near)
        self.inferred = self._orders[0] if open_days and not order and len(self._orders) == 1 else None
        """The order that the cells themselves settled, if one was needed."""

    def __call__(self, cell: Cell) -> date | datetime:
        """Return a `date` if the cell gives no time of day."""
        if isinstance(cell, date):
            return cell
        text, clock = self.parts.get(cell) or (split(cell) if isinstance(cell, str) else ("", ""))
        if text not in self._days:
            self._days[text] = self._day(cell, readings(text))
        if not clock:
            return self._days[text]
        if (found := time_of_day(clock)) is None or (found[0].days and self._days[text] == date.max):
            raise ValueError(f"{quoted(cell)} has no valid time of day")
        since, zone = found
        return (
            datetime.combine(self._days[text], time.min, zone_named(zone, self._offset) if zone else None)
            + since
        )

    def _day(self, cell: Cell, found: dict[str, date | None]) -> date:
        if not found:
            raise unreadable(cell, "a date such as 2027-01-13 18:00")
        if "" in found:
            day = found[""]
        else:
            day = self._choose(cell, found) if "dmy" in found else self._in_its_language(cell, found)
        if day is None:
            raise ValueError(f"{quoted(cell)} is not a date in the calendar")
        return self._in_a_year(cell, day) if day.year == NO_YEAR else day

    def _in_a_year(self, cell: Cell, day: date) -> date:
        if (near := self._near) is None:
            raise AmbiguousError(
                f"{quoted(cell)} has no year, and no {option('start')} gives it", Question("start")
            )
        self.yearless, middle = True, near.toordinal() + _MOSTLY_AHEAD
        years = range(near.year - 1, near.year + 2)
        year = min(years, key=lambda each: abs(date(each, day.month, 1).toordinal() + day.day - middle))
        return day.replace(year=year)

    @cached_property
    def _words_known(self) -> dict[str, int]:
        """By language, how many of the column's words are its months."""
        words = {word for day, _ in self.parts.values() for word in re.findall(r"[^\W\d]{3,}", day)}
        return {each: sum(bool(months_begun(each, word)) for word in words) for each in COUNTRIES}

    def _in_its_language(self, cell: Cell, found: dict[str, date | None]) -> date | None:
        fit = {each: (self._words_known[each], self._country in COUNTRIES[each]) for each in found}
        days = {found[each]: COUNTRIES[each][0] for each in found if fit[each] == max(fit.values())}
        if len(real := {day: code for day, code in days.items() if day}) < 2:
            return next(iter(real), None)
        ways = " or ".join(f"{day:%B} ({setting('country', code)})" for day, code in real.items())
        raise AmbiguousError(
            f"{quoted(cell)} is ambiguous: {ways}; or write the month as a number",
            Question("country", tuple(real.values()), labels=tuple(f"{day:%B}" for day in real)),
        )

    def _choose(self, cell: Cell, found: dict[str, date | None]) -> date | None:
        chosen = {order: found[order] for order in self._orders if order in found}
        days = set(chosen.values())
        if len(days) > 1:
            options = [
                f"{day.day} {day:%B %Y} ({setting('date_order', order)})"
                for order, day in chosen.items()
                if day
            ]
            if len(options) == 1:
                options.append("a mistake, as other rows have day and month the other way round")
            question = Question("date_order", tuple(chosen))
            raise AmbiguousError(f"{quoted(cell)} is ambiguous: {' or '.join(options)}", question)
        if not any(days) and any(found.values()):
            reason = (
                f"as {option('date_order')} or the header says"
                if self._given
                else f"like the other rows (see {option('date_order')})"
            )
            raise ValueError(
                f"{quoted(cell)} is not a date with the {DATE_ORDERS[self._orders[0]]}, {reason}"
            )
        return days.pop() if days else None


def is_date(cell: Cell) -> bool:
    """Say whether a cell is written as a date, be it a valid one or not."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    return len(cell) > 3 and not cell.isdigit() and bool(readings(split(cell)[0]))


def _best_orders(days: list[str], near: date | None) -> list[str]:
    """Keep the orders under which most of the days exist, and of those the ones that put them near."""

    def fit(order: str) -> tuple[int, bool]:
        found = [day for text in days if (day := readings(text).get(order))]
        return len(found), near is not None and all(abs(day.year - near.year) <= _NEAR_YEARS for day in found)

    fits = {order: fit(order) for order in DATE_ORDERS}
    return [order for order in fits if fits[order] == max(fits.values())]
