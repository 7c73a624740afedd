"""A saved plan from a CSV file or a workbook."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

from negsched.files.firm_schedule import FIRMS
from negsched.files.plan_columns import SETTLEMENT_SHEET, column_key
from negsched.files.saved_plan.saved import Faults, Rows, SavedPlan, Time
from negsched.files.tables.table import Cell, Table, Uncalculated, text_of
from negsched.files.values import AmbiguousError
from negsched.files.values.dates import DateReader, is_date
from negsched.files.values.numbers import NumberReader
from negsched.model.instance import RATES
from negsched.model.numbers import Exact

_UNIT = re.compile(r" *\((?:seconds|minutes|hours|days)\)$")
_TITLE_ROWS = 20
_FIGURES = ("compensation", "saving", "lower_bound")
_ACCOUNTS = {"manufacturer": "manufacturer_cost", "distributor": "distributor_cost", "total": "cost"}


def tables_plan(tables: list[Table], date_order: str | None) -> SavedPlan:
    sheets = {column_key(table.sheet or ""): table for table in tables}
    faults = Faults()
    settlement = sheets.get(column_key(SETTLEMENT_SHEET))
    if sheets.keys() & set(FIRMS) or (settlement and len(tables) > 1):
        plan = SavedPlan(tables[0].source, "workbook")
        if settlement:
            _take_settlement(plan, settlement)
        plan.require_both_firms([firm for firm in FIRMS if firm in sheets], "the firms' sheets")
        plan.firms = {firm: _Grid(sheets[firm], faults, date_order).firm_sheet(firm) for firm in FIRMS}
    else:
        plan = SavedPlan(tables[0].source, "csv")
        _take_columns(plan, _Grid(tables[0], faults, date_order))
    faults.raise_any(plan)
    return plan


def _take_columns(plan: SavedPlan, grid: "_Grid") -> None:
    settings = {}
    for name in ("format", *RATES, "share", "start", "time_unit"):
        values = set(grid.cells(name)) - {""}
        if len(values) > 1:
            raise plan.error(f"column {name} must hold the same value in every row")
        settings[name] = next(iter(values), None)
    plan.take_settings(settings, grid.number)
    present = [firm for firm in FIRMS if {"job", f"{firm}_start"} <= grid.columns.keys()]
    plan.require_both_firms(present, "the columns job, manufacturer_start and distributor_start")
    for firm in FIRMS:
        plan.firms[firm] = rows = grid.rows(f"{firm}_")
        rows.start_date, rows.end_date = (grid.cells(f"{firm}_{edge}_date") for edge in ("start", "end"))
        if f"baseline_{firm}_start" in grid.columns:
            plan.baseline[firm] = grid.rows(f"baseline_{firm}_")
        costs = grid.read(f"{firm}_cost", grid.number)
        if None not in costs:
            plan.figures[f"{firm}_cost"] = sum(costs)
    plan.firms["distributor"].tardiness = grid.read("tardiness", grid.number)


def _take_settlement(plan: SavedPlan, table: Table) -> None:
    lines = {column_key(text_of(row[0])): row[1:] for row in table.rows if len(row) > 1}
    number = NumberReader(table, decimal="point")
    plan.take_settings({name: line[0] for name, line in lines.items()}, number)
    stated = {name: line[0] for name, line in lines.items() if name in _FIGURES}
    for label, name in _ACCOUNTS.items():
        stated |= dict(zip((f"baseline_{name}", name), lines.get(label, ()), strict=False))
    if len(lines.get("distributor", ())) > 2:
        stated["payment"] = lines["distributor"][2]
    for name, cell in stated.items():
        try:
            if cell != "":
                plan.figures[name] = number(cell)
        except ValueError as error:
            raise table.error(f"{name.replace('_', ' ')}: {error}") from None


class _Grid:
    """A table's columns by heading, and the rows under them that name a job or a time."""

    def __init__(self, table: Table, faults: Faults, date_order: str | None) -> None:
        self.table, self.faults, self.date_order = table, faults, date_order
        headings = ([_key(cell, table) for cell in row] for row in table.rows[:_TITLE_ROWS])
        top, keys = next(((top, keys) for top, keys in enumerate(headings) if "job" in keys), (0, []))
        self.columns = {key: keys.index(key) for key in keys}
        own = [index for key, index in self.columns.items() if key == "job" or key.endswith(("start", "end"))]
        self.indices = [
            index
            for index, row in enumerate(table.rows)
            if index > top and any(row[column] != "" for column in own if column < len(row))
        ]
        self._number = NumberReader(table)

    def cells(self, name: str) -> list[Cell]:
        column = self.columns.get(name)
        rows = (self.table.rows[index] for index in self.indices)
        return [] if column is None else [row[column] if column < len(row) else "" for row in rows]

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

    def rows(self, prefix: str) -> Rows:
        jobs = [text_of(cell) or "(no name)" for cell in self.cells("job")]
        return Rows(jobs, self._times(f"{prefix}start"), self._times(f"{prefix}end"))

    def firm_sheet(self, firm: str) -> Rows:
        if not {"job", "start"} <= self.columns.keys():
            raise self.table.error("it needs the headings Job and Start")
        rows = self.rows("")
        if firm == "distributor":
            rows.tardiness = self.read(
                "tardiness", lambda cell: None if isinstance(cell, Uncalculated) else self.number(cell)
            )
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
