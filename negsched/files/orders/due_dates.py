"""Due dates and releases that are real dates, counted from the start."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import islice

from negsched.files.orders.layout import Layout
from negsched.files.orders.notes import row_list
from negsched.files.orders.options import Options
from negsched.files.orders.rows import Body
from negsched.files.orders.vocabulary import DUE
from negsched.files.tables.table import Cell, quoted, text_of
from negsched.files.values import AmbiguousError
from negsched.files.values.dates import DATE_ORDERS, DateReader, is_date
from negsched.files.values.durations import seconds_in
from negsched.files.values.numbers import NumberReader
from negsched.model.calendar import Calendar
from negsched.model.numbers import Exact

_SERIAL_ZERO = datetime(1899, 12, 30)
_SAMPLE = 1_000
_DAY = 86_400
_NEAR_DAYS = 730
_OUR_TIMES = range(2000, 2100)


class DueDates:
    """Decides whether a column holds dates (`found`), and reads them."""

    def __init__(self, layout: Layout, body: Body, options: Options, name: str) -> None:
        self._layout, self._body, self._start = layout, body, options.start
        self._name, self._calendar = name, Calendar(options.start or datetime.min, "seconds")
        self._whole_days: set[Cell] = set()
        self._number = NumberReader(layout.table, (), options.decimal)
        cells = set(body[name]) - {""}
        coded = self._coded_dates(cells)
        self._coded = coded if self._start else {}
        self._may_be_dates = bool(coded)
        first = next((cell for cell in body[name] if cell != ""), "")
        if self._coded and not options.date_order:
            raise layout.table.error(
                f"column {layout.label(name)} is ambiguous: {quoted(first)} may be a length of time, or a "
                f"spreadsheet's number for {self._coded[first]:%Y-%m-%d}. For dates give "
                "--date-order ymd; for lengths of time put a unit in the header, as in 'Due (min)'"
            )
        self.found = bool(self._coded) or _mostly_dates(
            list(islice((cell for cell in body[name] if cell != ""), _SAMPLE))
        )
        if not self.found:
            self._refuse_times_of_day(cells, first)
            return
        self._date = DateReader(
            cells, options.date_order or _order_in(layout.headers[layout.column(name)]), self._start
        )

    def seconds_from_start(self, cell: Cell) -> tuple[Exact, bool]:
        due = self._coded[cell] if self._coded and cell in self._coded else self._date(cell)
        if self._start is None:
            cause = f"{quoted(cell)} is a date, so say when work starts, as in --start 2027-01-13T08:00"
            raise AmbiguousError(cause, "--start")
        if not isinstance(due, datetime):
            self._whole_days.add(cell)
            return self._calendar.time(
                datetime.combine(due, time.max if self._name == DUE else time())
            ).__ceil__(), True
        if due.tzinfo is None:
            return self._calendar.time(due), True
        if self._start.tzinfo is None:
            cause = f"{quoted(cell)} has a time zone, so --start needs one too, as in 2027-01-13T08:00+01:00"
            raise AmbiguousError(cause, "time zone")
        return self._calendar.time(due), True

    def notes(self) -> list[str]:
        """Say how the dates were taken, once all are read."""
        if not self.found:
            doubt = "Took the due numbers for lengths of time; if they stand for dates, give --start."
            return [doubt] if self._may_be_dates else []
        notes = [f"Dates have the {DATE_ORDERS[self._date.inferred]}."] if self._date.inferred else []
        if self._whole_days:
            body = self._body
            rows = [
                index
                for index, cell in zip(body.indexes, body[self._name], strict=True)
                if cell in self._whole_days
            ]
            where = f" ({row_list(self._layout.table, rows)})" if len(rows) < len(body.indexes) else ""
            what, edge = ("due date", "end") if self._name == DUE else ("release", "beginning")
            notes.append(f"A {what} without a time{where} means the {edge} of that day.")
        return notes

    def _coded_dates(self, cells: set[Cell]) -> dict[Cell, date]:
        """Read the column as serial days (46400.75) or as 20270113, if that puts all jobs in one period."""
        if self._layout.units[self._name]:
            return {}
        near: date | None = self._start
        coded: dict[Cell, date] = {}
        for cell in cells:
            try:
                coded[cell] = _decoded(self._number(cell))
            except (ValueError, OverflowError):
                return {}
            near = near or coded[cell]
            if abs(coded[cell].toordinal() - near.toordinal()) > _NEAR_DAYS or near.year not in _OUR_TIMES:
                return {}
        return coded

    def _refuse_times_of_day(self, cells: set[Cell], first: Cell) -> None:
        """With a start at 08:00, a due time of 18:00 is either ten or eighteen hours away."""
        if self._start is None or self._start.time() == time() or self._layout.units[self._name] or not cells:
            return
        with suppress(ValueError):
            clocks = (seconds_in(cell, self._number) if ":" in str(cell) else None for cell in cells)
            if not all(seconds is not None and 0 <= seconds < _DAY for seconds in clocks):
                return
        raise self._layout.table.error(
            f"column {self._layout.label(self._name)} is ambiguous: {quoted(first)} may be a time of day, or "
            "a length of time from --start. Write full dates, or for lengths of time put a unit in the "
            "header, as in 'Due (h)'"
        )


def _order_in(header: str) -> str | None:
    """Return the order that a header such as "Due (dd/mm/yyyy)" spells out."""
    pattern = re.search(r"\b([dmy])\1*[-/.]([dmy])\2*[-/.]([dmy])\3*\b", header.lower())
    order = "".join(pattern.groups()) if pattern else None
    return order if order in DATE_ORDERS else None


def _mostly_dates(cells: Sequence[Cell]) -> bool:
    """Cells that are neither dates nor numbers are bad either way, and have no say."""
    votes = [is_date(cell) for cell in cells if is_date(cell) or text_of(cell)[:1].isdigit()]
    return any(votes) and 2 * sum(votes) >= len(votes)


def _decoded(number: Exact) -> date:
    if isinstance(number, int) and number > 10**7:
        return date(number // 10_000, number // 100 % 100, number % 100)
    moment = _SERIAL_ZERO + timedelta(seconds=round(number * _DAY))
    return moment.date() if isinstance(number, int) else moment
