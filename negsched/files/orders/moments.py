"""Due dates and releases that are real dates, counted from the start."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import islice

from negsched.errors import InputError, Question, option
from negsched.files.orders.layout import Layout
from negsched.files.orders.notes import row_list
from negsched.files.orders.options import PLAIN, Options
from negsched.files.orders.rows import Body
from negsched.files.orders.vocabulary import DATE_WORDS, DUE
from negsched.files.tables.table import Cell, field_setting, quoted, setting, text_of
from negsched.files.values import AmbiguousError
from negsched.files.values.coded_dates import coded_dates, is_placeholder, swapped_dates
from negsched.files.values.dates import DATE_ORDERS, DateReader, is_date
from negsched.files.values.durations import seconds_in, seconds_of
from negsched.files.values.numbers import NumberReader
from negsched.files.values.units import Unit
from negsched.files.values.zones import zone_named
from negsched.model.calendar import Calendar
from negsched.model.numbers import Exact

_SAMPLE = 200
_DAY = timedelta(days=1)
_DAY_AND_MONTH = re.compile(r"(?:0?[1-9]|[12]\d|3[01])\.(0[1-9]|1[0-2])")
_YEARS = range(-5, 41)
"""From the start, within which a date is believed."""


class Moments:
    """Decides whether a column holds dates (`found`), and reads them."""

    def __init__(self, layout: Layout, body: Body, options: Options, name: str, unit: Unit) -> None:
        self._layout, self._body, self._name, self._start = layout, body, name, options.start
        self._calendar = Calendar(options.start or datetime.min, "seconds")
        offset = options.start.utcoffset() if options.start else None
        try:
            self._zone = zone_named(unit.zone, offset) if unit.zone else None
        except ValueError as error:
            raise layout.table.error(f"column {layout.label(name)}: {error}", Question("time_zone")) from None
        self._is_naive = not self._zone and offset is None
        distinct = dict.fromkeys(body[name])
        distinct.pop("", None)
        self._cells = list(distinct)
        self._whole_days: set[Cell] = set()
        self._days: dict[str, Exact] = {}
        self._clocks: dict[str, Exact] = {}
        """The seconds that each day's and each time's text adds to a usual date."""
        self._midnights: set[Cell] = set()
        self.placeholders: set[Cell] = set()
        """The cells that stand for no date, such as 9999-12-31."""
        self._said: list[str] = []
        number, order = NumberReader(layout.table, (), options.decimal), options.date_order or unit.date_order
        is_length = bool(unit.seconds or unit.clock or name in options.units) and not unit.date_order
        self.coded = False
        """Whether the numbers could be dates."""
        self._stated = options.units.get(name)
        may_be_coded = not is_length or (unit.seconds == 1 and not self._stated)
        self._known = self._coded(number, order, bool(is_length)) if may_be_coded else {}
        self.found = bool(self._known) or _mostly_dates(body[name])
        if self.found:
            self._date = DateReader(
                () if self._known else self._cells, order, self._start, options.shop.country
            )
            self._known = self._known or self._swapped(options.date_order)
        elif not is_length:
            self._refuse_times_of_day(number)
            self._refuse_days_and_months()

    def seconds_from_start(self, cell: Cell) -> Exact:
        parts = self._date.parts.get(cell)
        if parts and parts[0] in self._days and parts[1] in self._clocks:
            return self._days[parts[0]] + self._clocks[parts[1]]
        try:
            moment = self._moment(cell)
        except ValueError:
            if not is_placeholder(cell):
                raise
            moment = date.max
        if self._start is None:
            cause = f"{quoted(cell)} is a date, so say when work starts, as in "
            raise AmbiguousError(cause + setting("start", "2027-01-13T08:00"), Question("start"))
        years = moment.year - self._start.year
        if abs(years) <= -_YEARS.start and isinstance(moment, datetime) and self._is_usual(moment):
            seconds = seconds_of(moment - self._start)
            if parts and not self._known:
                clock = self._clocks[parts[1]] = seconds_of(moment - datetime.combine(moment, time.min))
                self._days[parts[0]] = seconds - clock
            return seconds
        if abs(years) > -_YEARS.start and is_placeholder(moment):
            self.placeholders.add(cell)
            return 0
        if years not in _YEARS:
            raise ValueError(f"{quoted(cell)} is {abs(years):,} years from the start")
        if isinstance(moment, datetime) and self._stamped:
            moment = self._day_of(moment) or moment
        elif isinstance(moment, datetime) and self._name == DUE and self._is_stamp(cell, moment):
            self._midnights.add(cell)
        if not isinstance(moment, datetime):
            self._whole_days.add(cell)
            return self._calendar.time(datetime.combine(moment, time()) + _DAY * (self._name == DUE))
        moment = moment if moment.tzinfo or not self._zone else moment.replace(tzinfo=self._zone)
        if moment.tzinfo and not self._start.tzinfo:
            raise AmbiguousError(
                f"{quoted(cell)} has a time zone, so the start needs one too: give {option('time_zone')}, "
                f"or {setting('start', '2027-01-13T08:00+01:00')}",
                Question("time_zone"),
            )
        return self._calendar.time(moment)

    def notes(self) -> list[str]:
        """Say how the dates were taken, once all are read."""
        notes, is_due = list(self._said), self._name == DUE
        if self.found and self._date.inferred:
            notes.append(f"Dates have the {DATE_ORDERS[self._date.inferred]}.")
        if self.found and self._date.yearless:
            notes.append("Dates without a year are taken near the start.")
        if (
            self._midnights
            and not self._stated
            and 2 * self._count(self._midnights) > len(self._body.indexes) > 2
        ):
            how = self._layout.offer_unit(DUE, "days", PLAIN)
            notes.append(f"Most due dates are at 00:00, the day's beginning; for its end, give {how}.")
        if self._whole_days and is_due and self._stamped:
            how = self._layout.offer_unit(DUE, PLAIN, "days")
            notes.append(
                f"A due date at 00:00 is taken for a whole day, and means its end; {how} keeps 00:00."
            )
        elif self._whole_days:
            where = f" ({self._rows(self._whole_days)})" * (len(self._whole_days) < len(self._cells))
            what, edge = ("due date", "end") if is_due else ("release", "beginning")
            notes.append(f"A {what} without a time{where} means the {edge} of that day.")
        if self.placeholders:
            first = next(cell for cell in self._cells if cell in self.placeholders)
            means = "no due date, so lateness costs nothing there" if is_due else "no release time"
            notes.append(f"Took {quoted(first)} ({self._rows(self.placeholders)}) for {means}.")
        return notes

    def _is_usual(self, moment: datetime) -> bool:
        return self._is_naive and not moment.tzinfo and moment.hour > 0

    def _count(self, cells: Collection[Cell]) -> int:
        return sum(map(cells.__contains__, self._body[self._name]))

    def _rows(self, cells: Collection[Cell]) -> str:
        pairs = zip(self._body.indexes, self._body[self._name], strict=True)
        return row_list(self._layout.table, [index for index, cell in pairs if cell in cells])

    def _moment(self, cell: Cell) -> date:
        return self._known[cell] if self._known and cell in self._known else self._date(cell)

    @cached_property
    def _stamped(self) -> bool:
        """Say whether every due date is at midnight, which is how a database holds plain days."""
        if self._name != DUE or self._stated:
            return self._name == DUE and self._stated is not None and self._stated.seconds == 86_400
        for cell in self._cells:
            with suppress(ValueError):
                moment = self._moment(cell)
                if not (self._is_stamp(cell, moment) or is_placeholder(moment)):
                    return False
        return len(self._body.indexes) > 1

    def _is_stamp(self, cell: Cell, moment: date) -> bool:
        is_midnight = isinstance(moment, datetime) and self._day_of(moment) is not None
        return is_midnight and not re.search("[ T]24[:.]", str(cell))

    def _day_of(self, moment: datetime) -> date | None:
        """Return the day that begins at a moment, in its own zone or in the start's."""
        if (
            moment.time() != time()
            and moment.tzinfo
            and self._start
            and self._start.tzinfo
            and 1 < moment.year < 9_999
        ):
            moment = moment.astimezone(self._start.tzinfo)
        return moment.date() if moment.time() == time() else None

    def _coded(self, number: NumberReader, order: str | None, in_seconds: bool) -> dict[Cell, date]:
        found = coded_dates(self._cells, number, self._start, order)
        if not found or (in_seconds and getattr(next(iter(found[0][1].values())), "tzinfo", None) is None):
            return {}
        self.coded = True
        if self._start is None:
            self._said.append(
                f"Took the {self._name} numbers for lengths of time; for dates, give {option('start')}."
            )
            return {}
        first = next(cell for cell, day in found[0][1].items() if day != date.max)
        is_named = re.search(DATE_WORDS, self._layout.headers[self._layout.column(self._name)], re.IGNORECASE)
        if len(found) > 1 or not (order or number(first) >= (10**5 if is_named else 10**9)):
            days = " or ".join(
                f"{dates[first]:%Y-%m-%d} ({setting('date_order', each)})" for each, dates in found
            )
            raise self._unclear(first, f"a number for {days}", Question("date_order", tuple(dict(found))))
        self._said.append(f"Took numbers such as {quoted(first)} for dates: {found[0][1][first]}.")
        return found[0][1]

    def _swapped(self, order: str | None) -> dict[Cell, date]:
        swapped = swapped_dates(self._cells, self._date)
        label = self._layout.label(self._name)
        if swapped and not order:
            cell, day = next(iter(swapped.items()))
            raise self._layout.table.error(
                f"column {label} mixes dates with text that a spreadsheet could not read, so it has probably "
                f"swapped day and month in {self._rows(swapped)}: {quoted(cell)} for {day:%Y-%m-%d}. "
                f"{setting('date_order', self._date.inferred or 'dmy')} swaps them back; or retype the text",
                Question("date_order", (self._date.inferred or "dmy",), self._name, label),
            )
        self._said += [f"Swapped day and month back in {label}, {self._rows(swapped)}."] if swapped else []
        return swapped

    def _refuse_times_of_day(self, number: NumberReader) -> None:
        """With a start at 08:00, a due time of 18:00 is either ten or eighteen hours away."""
        if self._start is None or self._start.time() == time() or not self._cells:
            return
        with suppress(ValueError):
            clocks = (seconds_in(cell, number) if ":" in str(cell) else None for cell in self._cells)
            if not all(seconds is not None and 0 <= seconds < 86_400 for seconds in clocks):
                return
        raise self._unclear(self._cells[0], "a time of day, which needs its date")

    def _refuse_days_and_months(self) -> None:
        """13.01 and 14.01 are numbers too."""
        parts = [_DAY_AND_MONTH.fullmatch(text_of(cell)) for cell in self._cells[:_SAMPLE]]
        if self._start and len(parts) > 1 and all(parts):
            months = {int(each[1]) for each in parts if each}
            if self._start.month in months and all((month - self._start.month) % 12 < 3 for month in months):
                raise self._unclear(self._cells[0], "a day and a month, which need their year")

    def _unclear(self, cell: Cell, other: str, *questions: Question) -> InputError:
        header = self._layout.header(self._layout.column(self._name))
        return self._layout.table.error(
            f"column {self._layout.label(self._name)} is ambiguous: {quoted(cell)} may be a length of time "
            f"({field_setting('units', self._name, 'plain')}), or {other}",
            *questions,
            Question("units", ("plain",), self._name, header),
        )


def _mostly_dates(cells: Collection[Cell]) -> bool:
    """Cells that are neither dates nor numbers are bad either way, and have no say."""
    sample = islice((cell for cell in cells if cell != ""), _SAMPLE)
    votes = [vote for cell in sample if (vote := is_date(cell)) or text_of(cell)[:1].isdigit()]
    return any(votes) and 2 * sum(votes) >= len(votes)
