"""A sheet or CSV file of a plan, as columns of jobs, numbers and times."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta
from statistics import mode
from typing import Any

from negsched.files.orders.rows import TOTAL
from negsched.files.plan_columns import column_key
from negsched.files.saved_plan.saved import BadCells, Rows, Time, machine_number
from negsched.files.tables.table import Cell, Table, Uncalculated, text_of
from negsched.files.values import AmbiguousError
from negsched.files.values.dates import DateReader, is_date
from negsched.files.values.numbers import NumberReader
from negsched.model.numbers import Exact
from negsched.model.shop import FIRMS

_UNIT = re.compile(r" *\((?:seconds|minutes|hours|days)\)$")
_NAMES_A_UNIT = re.compile(r"[(\[]?(?:s|sec|seconds|min|minutes|h|hrs?|hours|d|days)[)\]]?", re.IGNORECASE)
_TITLE_ROWS = 20


class HeadedRows:
    """A table's columns by heading, and the rows under them that name a time or their `subject`."""

    def __init__(self, table: Table, faults: BadCells, date_order: str | None, subject: str = "job") -> None:
        self.table, self.faults, self.date_order = table, faults, date_order
        headings = ([_key(cell, table) for cell in row] for row in table.rows[:_TITLE_ROWS])
        top, keys = next(((top, keys) for top, keys in enumerate(headings) if subject in keys), (0, []))
        self.columns = {key: keys.index(key) for key in keys}
        own = [
            index for key, index in self.columns.items() if key == subject or key.endswith(("start", "end"))
        ]
        self.indices = [
            index
            for index, row in enumerate(table.rows)
            if index > top and any(row[column] != "" for column in own if column < len(row))
        ]
        self._number = NumberReader(table)
        self.jobs = [text_of(cell) or "(no name)" for cell in self.cells(subject)]

    def cells(self, name: str) -> list[Cell]:
        column = self.columns.get(name)
        rows = (self.table.rows[index] for index in self.indices)
        return [] if column is None else [row[column] if column < len(row) else "" for row in rows]

    def skip_added_rows(self) -> None:
        """Leave out a total or a row of units under a CSV plan's headings. Jobs' rows state the format."""
        formats = self.cells("format")
        usual = mode([text_of(cell) for cell in formats if cell != ""] or [""])
        starts = zip(*filter(None, (self.cells(f"{firm}_start") for firm in FIRMS)), strict=True)
        added = {
            at
            for at, (job, stated, times) in enumerate(zip(self.jobs, formats, starts, strict=False))
            if text_of(stated) != usual
            and (TOTAL.fullmatch(job) or all(_NAMES_A_UNIT.fullmatch(text_of(each)) for each in times))
        }
        self.indices = [index for at, index in enumerate(self.indices) if at not in added]
        self.jobs = [job for at, job in enumerate(self.jobs) if at not in added]

    def read(self, name: str, read: Callable[[Any], Any]) -> list[Any]:
        sheet = f"sheet {self.table.sheet}, " if self.table.sheet else ""
        cells = self.cells(name) or [""] * len(self.indices)
        return self.faults.column(
            name, cells, read, lambda index: f"{sheet}row {self.table.row_number(self.indices[index])}"
        )

    def number(self, cell: Cell) -> Exact:
        try:
            return self._number(cell)
        except AmbiguousError:  # Plans are saved without thousands marks.
            return NumberReader(self.table, decimal="comma" if "," in str(cell) else "point")(cell)

    def figures(self, name: str) -> list[Exact | None]:
        """Read a column that only informs, so that a cell which is no number counts as empty."""
        figures: list[Exact | None] = []
        for cell in self.cells(name):
            try:
                figures.append(None if cell == "" or isinstance(cell, Uncalculated) else self.number(cell))
            except ValueError:
                figures.append(None)
        return figures

    def rows(self, prefix: str, machines: bool) -> Rows:
        rows = Rows(self.jobs, self._times(f"{prefix}start"), self._times(f"{prefix}end"))
        if machines:
            rows.machine = self.read(f"{prefix}machine", lambda cell: machine_number(self.number(cell)))
        return rows

    def _times(self, name: str) -> list[Time]:
        written: Sequence[Cell] = [cell for cell in self.cells(name) if _is_date(cell)]
        read_date = DateReader(written, self.date_order)

        def read(cell: Cell) -> Time:
            if isinstance(cell, Uncalculated):
                raise ValueError("the formula has no stored value; save the workbook in Excel or LibreOffice")
            if isinstance(cell, timedelta):
                raise ValueError(f"{cell} has no day; type a date with the time, or a plain number")
            if not _is_date(cell):
                return self.number(cell)
            # Unlike a due date, a start or end at midnight is what a spreadsheet shows as a bare day.
            moment = read_date(cell)
            return moment if isinstance(moment, datetime) else datetime.combine(moment, time())

        return self.read(name, read)


def _is_date(cell: Cell) -> bool:
    return isinstance(cell, date) or (
        isinstance(cell, str) and not cell.replace(".", "", 1).isdigit() and is_date(cell)
    )


def _key(heading: Cell, table: Table) -> str:
    """Only the firms' sheets have units in their headings."""
    text = text_of(heading)
    return column_key(_UNIT.sub("", text) if column_key(table.sheet or "") in FIRMS else text)
