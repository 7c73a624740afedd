"""Due dates that are real dates, counted from the start."""

from contextlib import suppress
from datetime import date, datetime, time, timedelta

from negsched.files.orders.layout import Layout
from negsched.files.orders.options import Options
from negsched.files.orders.rows import Body
from negsched.files.orders.vocabulary import DUE
from negsched.files.tables.table import Cell, quoted, text_of
from negsched.files.values import AmbiguousError
from negsched.files.values.dates import DATE_ORDERS, DateReader, is_date
from negsched.files.values.durations import seconds_in, whole_seconds
from negsched.files.values.numbers import NumberReader
from negsched.model.numbers import Exact

_SERIAL_ZERO = datetime(1899, 12, 30)
_DAY = 86_400
_NEAR = timedelta(days=730)


class DueDates:
    """Decides whether the due column holds dates (`found`), and reads them."""

    def __init__(self, layout: Layout, body: Body, options: Options, notes: list[str]) -> None:
        self._layout, self._start, self._notes = layout, options.start, notes
        self._number = NumberReader(layout.table, (), options.decimal)
        cells = set(body[DUE]) - {""}
        self._coded = self._coded_dates(cells)
        first = next((cell for cell in body[DUE] if cell != ""), "")
        if self._coded and not options.date_order:
            raise layout.table.error(
                f"column {layout.label(DUE)} is ambiguous: {quoted(first)} may be a length of time, or a "
                f"spreadsheet's number for {self._coded[first]:%Y-%m-%d}. For dates give "
                "--date-order ymd; for lengths of time put a unit in the header, as in 'Due (min)'"
            )
        self.found = bool(self._coded) or _mostly_dates(cells)
        if not self.found:
            self._refuse_times_of_day(cells, first)
            return
        self._date = DateReader(cells, options.date_order, self._start)
        if self._date.inferred:
            notes.append(f"Dates have the {DATE_ORDERS[self._date.inferred]}.")

    def seconds_from_start(self, cell: Cell) -> tuple[Exact, bool]:
        if not (self._coded or is_date(cell)) and text_of(cell)[:1].isdigit():
            raise ValueError(f"{quoted(cell)} is not a date, as the others in its column are")
        due = self._coded[cell] if cell in self._coded else self._date(cell)
        if self._start is None:
            cause = f"{quoted(cell)} is a date, so say when work starts, as in --start 2027-01-13T08:00"
            raise AmbiguousError(cause, "--start")
        if not isinstance(due, datetime):
            if (note := "A due date without a time means the end of that day.") not in self._notes:
                self._notes.append(note)
            return whole_seconds(
                datetime.combine(due, time()) - self._start.replace(tzinfo=None)
            ) + _DAY, True
        if due.tzinfo is None:
            return whole_seconds(due - self._start.replace(tzinfo=None)), True
        if self._start.tzinfo is None:
            cause = f"{quoted(cell)} has a time zone, so --start needs one too, as in 2027-01-13T08:00+01:00"
            raise AmbiguousError(cause, "time zone")
        return whole_seconds(due - self._start), True

    def _coded_dates(self, cells: set[Cell]) -> dict[Cell, date]:
        """Read the column as serial days (46400.75) or as 20270113, if that puts every job near the start."""
        if self._start is None or self._layout.units[DUE]:
            return {}
        coded: dict[Cell, date] = {}
        for cell in cells:
            try:
                coded[cell] = _decoded(self._number(cell))
            except (ValueError, OverflowError):
                return {}
            if abs(timedelta(coded[cell].toordinal() - self._start.toordinal())) > _NEAR:
                return {}
        return coded

    def _refuse_times_of_day(self, cells: set[Cell], first: Cell) -> None:
        """With a start at 08:00, a due time of 18:00 is either ten or eighteen hours away."""
        if self._start is None or self._start.time() == time() or self._layout.units[DUE] or not cells:
            return
        with suppress(ValueError):
            clocks = (seconds_in(cell, self._number) if ":" in str(cell) else None for cell in cells)
            if not all(seconds is not None and 0 <= seconds < _DAY for seconds in clocks):
                return
        raise self._layout.table.error(
            f"column {self._layout.label(DUE)} is ambiguous: {quoted(first)} may be a time of day, or "
            "a length of time from --start. Write full dates, or for lengths of time put a unit in the "
            "header, as in 'Due (h)'"
        )


def _mostly_dates(cells: set[Cell]) -> bool:
    """Cells that are neither dates nor numbers are bad either way, and have no say."""
    dates = numbers = 0
    for cell in cells:
        if isinstance(cell, str) and cell.replace(".", "", 1).replace(",", "", 1).isdigit():
            numbers += 1
        elif is_date(cell):
            dates += 1
        else:
            numbers += text_of(cell)[:1].isdigit()
        if 2 * max(dates, numbers) > len(cells):
            break
    return dates >= max(numbers, 1)


def _decoded(number: Exact) -> date:
    if isinstance(number, int) and number > 10**7:
        return date(number // 10_000, number // 100 % 100, number % 100)
    moment = _SERIAL_ZERO + timedelta(seconds=round(number * _DAY))
    return moment.date() if isinstance(number, int) else moment
