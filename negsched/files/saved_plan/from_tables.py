"""A saved plan from a CSV file or a workbook."""

from collections import Counter
from datetime import date
from itertools import dropwhile

from negsched.files.firm_schedule import CHANGE, PROMISED
from negsched.files.plan_columns import RECORD_SHEET, SETTLEMENT_SHEET, column_key
from negsched.files.plan_payments import CSV_COLUMNS, FIGURES, PAYMENTS_SHEET
from negsched.files.plan_record import FIRST_SETTINGS, JOB_FACTS, SETTINGS
from negsched.files.saved_plan.grid import HeadedRows
from negsched.files.saved_plan.saved import BadCells, Rows, SavedPlan
from negsched.files.tables.table import Cell, Table, Uncalculated, quoted, text_of
from negsched.files.values.numbers import NumberReader
from negsched.model.result import PLAN_FORMAT, SHOP_PLAN_FORMAT
from negsched.model.shop import FIRMS

_FIGURES = ("compensation", "saving", "lower_bound")
_ACCOUNTS = {"manufacturer": "manufacturer_cost", "distributor": "distributor_cost", "total": "cost"}
_CONTINUED = 10_000
"""A setting this long may go on in the next cells."""


def tables_plan(tables: list[Table], date_order: str | None) -> SavedPlan:
    sheets = {column_key(table.sheet or ""): table for table in tables}
    faults = BadCells()
    settlement = sheets.get(column_key(SETTLEMENT_SHEET))
    if sheets.keys() & set(FIRMS) or (settlement and len(tables) > 1):
        plan = SavedPlan(tables[0].source, "workbook", date_order)
        if settlement:
            _take_settlement(plan, settlement)
        plan.require_firms(present := [firm for firm in FIRMS if firm in sheets], "the firms' sheets")
        if plan.format == SHOP_PLAN_FORMAT and (record := sheets.get(column_key(RECORD_SHEET))):
            _take_record(plan, HeadedRows(record, faults, date_order))
        if plan.format == SHOP_PLAN_FORMAT and (payments := sheets.get(column_key(PAYMENTS_SHEET))):
            grid = HeadedRows(payments, faults, date_order, "distributor")
            for figure in FIGURES:
                plan.take_payments(figure, grid.jobs, grid.read(figure, grid.number))
        for firm in present:
            _take_firm_sheet(plan, firm, grid := HeadedRows(sheets[firm], faults, date_order))
    else:
        plan = SavedPlan(tables[0].source, "csv", date_order)
        _take_columns(plan, grid := HeadedRows(tables[0], faults, date_order))
    if len(plan.firms) == 1:
        (rows,) = plan.firms.values()
        rows.promised, rows.change = grid.read(PROMISED, grid.number), grid.cells(CHANGE)
    faults.raise_any(plan)
    return plan


def _take_columns(plan: SavedPlan, grid: HeadedRows) -> None:
    def setting(name: str) -> Cell | None:
        cells = grid.cells(name)
        values = [value for value, _ in Counter(cells).most_common() if value != ""]
        if len(values) > 1:
            row = grid.table.row_number(grid.indices[cells.index(values[1])])
            usual, odd = (quoted(text_of(each)) for each in values[:2])
            raise plan.error(
                f"row {row}, column {name} must hold the same value in every row, and has {odd} where others "
                f"have {usual}. If that row is no job, such as a total or a row of units, delete it"
            )
        return next(iter(values), None)

    grid.skip_added_rows()
    plan.take_format(setting("format"), grid.number)
    names = list(SETTINGS if plan.format == SHOP_PLAN_FORMAT else FIRST_SETTINGS)
    # In format 1, a column of this name that stands before the settings is the order book's own.
    names += ["time_zone"] * (
        grid.columns.get("time_zone", -1) > grid.columns.get("start", len(grid.columns))
    )
    plan.take_settings({name: setting(name) for name in names}, grid.number)
    present = [firm for firm in FIRMS if {"job", f"{firm}_start"} <= grid.columns.keys()]
    plan.require_firms(present, "the columns job, manufacturer_start and distributor_start")
    for firm in present:
        plan.firms[firm] = rows = grid.rows(f"{firm}_", plan.format != PLAN_FORMAT)
        rows.start_date, rows.end_date = (grid.cells(f"{firm}_{edge}_date") for edge in ("start", "end"))
        costs = grid.read(f"{firm}_cost", grid.number)
        if None not in costs:
            plan.figures[f"{firm}_cost"] = sum(costs)
    if "distributor" in present:
        plan.firms["distributor"].tardiness = grid.read("tardiness", grid.number)
    for column, figure in CSV_COLUMNS.items() if plan.format == SHOP_PLAN_FORMAT else ():
        plan.take_payments(
            figure, map(text_of, grid.cells("distributor_name")), grid.read(column, grid.number)
        )
    if plan.calendar:
        plan.hold("due_date", grid.jobs, grid.cells("due_date"))
    _take_record(plan, grid)


def _take_record(plan: SavedPlan, grid: HeadedRows) -> None:
    """Take the baseline's and the previous plan's times, and the book's columns if the format has them."""
    for firm in FIRMS:
        if f"baseline_{firm}_start" in grid.columns:
            plan.baseline[firm] = rows = grid.rows(f"baseline_{firm}_", plan.format != PLAN_FORMAT)
            rows.tardiness = grid.figures("baseline_tardiness") if firm == "distributor" else ()
        if "now" in plan.settings and f"previous_{firm}_start" in grid.columns:
            plan.previous[firm] = grid.rows(f"previous_{firm}_", True)
    plan.whole_book = plan.format == SHOP_PLAN_FORMAT and "due" in grid.columns
    for name, kind in JOB_FACTS.items():
        if plan.whole_book and name in grid.columns:
            plan.hold(name, grid.jobs, grid.read(name, grid.number if kind == "number" else text_of))


def _take_firm_sheet(plan: SavedPlan, firm: str, grid: HeadedRows) -> None:
    if not {"job", "start"} <= grid.columns.keys():
        raise grid.table.error("it needs the headings Job and Start")
    plan.firms[firm] = rows = grid.rows("", plan.format != PLAN_FORMAT)
    if firm == "distributor":
        rows.tardiness = grid.read(
            "tardiness", lambda cell: None if isinstance(cell, Uncalculated) else grid.number(cell)
        )
    if plan.whole_book:
        return
    plan.hold(f"{firm}_time", grid.jobs, grid.figures("duration"))
    if firm == "distributor":
        plan.hold("weight", grid.jobs, grid.figures("weight"))
        dated = plan.calendar or any(isinstance(cell, date) for cell in grid.cells("due"))
        plan.hold("due_date" if dated else "due", grid.jobs, (grid.cells if dated else grid.figures)("due"))
    places = grid.figures("position_before")
    if places and all(places):
        jobs = [job for _, job in sorted(zip(places, grid.jobs, strict=True))]
        plan.baseline[firm] = Rows(jobs, [None] * len(jobs), [None] * len(jobs))


def _take_settlement(plan: SavedPlan, table: Table) -> None:
    rows = (list(dropwhile(lambda cell: cell == "", row)) for row in table.rows)
    lines = {column_key(text_of(row[0])): row[1:] for row in rows if len(row) > 1}
    number = NumberReader(table, decimal="point")
    values = {
        name: "".join(map(text_of, line)) if len(text_of(line[0])) > _CONTINUED else line[0]
        for name, line in lines.items()
    }
    plan.take_format(values.get("format"), number)
    plan.take_settings(values, number)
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
