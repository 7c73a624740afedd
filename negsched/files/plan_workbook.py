"""Plans as Excel workbooks: the settlement, a sheet per firm, and for a real shop its dispatch lists."""

import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timezone
from fractions import Fraction
from itertools import islice
from operator import add
from typing import Any
from zoneinfo import ZoneInfo

from xlsxwriter import Workbook

from negsched.files.firm_schedule import FirmSchedule
from negsched.files.numerals import dates
from negsched.files.plan_columns import (
    LONGEST_CELL,
    RECORD_SHEET,
    column_key,
    day_meant,
    extra_columns,
    previous_columns,
    time_columns,
)
from negsched.files.plan_payments import payment_sheets
from negsched.files.plan_record import flat_settings, job_facts, plan_settings, zone_key
from negsched.files.plan_sheets import SettlementSheet, SheetWriter, Sum
from negsched.model.division import Division
from negsched.model.instance import Instance
from negsched.model.numbers import in_units, plain_multiples
from negsched.model.result import PLAN_FORMAT

__all__ = ["SettlementSheet", "workbook"]

MOST_ROWS = 50_000
"""Of the dispatch lists."""
_MONEY = ("compensation", "paid_before", "paid_so_far", "saving", "cost", "lower_bound")
"""How the labels of sums end."""
_TERMS = {"manufacturer": ("holding_cost",), "distributor": ("fixed_penalty", "penalty_cap")}


def workbook(
    front: SettlementSheet,
    after: Sequence[FirmSchedule],
    before: Sequence[FirmSchedule],
    dispatch: Iterable[tuple[Any, ...]],
    division: Division | None = None,
) -> bytes:
    """The table of `front` headed "Figure" gains whichever of the plan's settings it lacks.

    A row of `dispatch` holds firm, machine, day, the job's number, from, to and a note.
    """
    instance, file = after[0].instance, io.BytesIO()
    figures = next(table for table in front.tables if table[0][0] == "Figure")
    stated = {column_key(str(label)): value for label, value in figures[1:]}
    settings = flat_settings(plan_settings(after, stated))
    lines = [line for line in figures if line[0] != "Format"]
    lines += [(_label(name), settings[name]) for name in settings if name not in stated.keys() - {"format"}]
    tables = [_with_sums(lines if table is figures else table) for table in front.tables]
    sums = [cell for table in tables for line in table for cell in line if isinstance(cell, Sum)]
    footnotes, shop_plan = list(front.footnotes), settings["format"] != PLAN_FORMAT
    with Workbook(file, {"in_memory": True, "remove_timezone": True}) as book:
        writer = SheetWriter(book, instance.currency, sums)
        for number, schedule in enumerate(after):
            own = _columns(schedule, after[0] if number else None, before[number] if before else None)
            extra = extra_columns(instance, [*own, "tardiness", *["machine"] * shop_plan])
            order = sorted(schedule.order, key=lambda job: (schedule.start[job], schedule.end[job]))
            writer.table_sheet(schedule.firm.capitalize(), _in_order(own, order), _in_order(extra, order))
        for title, columns in (payment_sheets(division) if division else {}).items():
            money = {
                _label(name): [Sum(cell) if isinstance(cell, Fraction) else cell for cell in cells]
                for name, cells in columns.items()
            }
            writer.table_sheet(title, money, {})
        if instance.features:
            footnotes.append(_dispatch_sheet(writer, instance, list(islice(dispatch, MOST_ROWS + 1))))
        if shop_plan and len(after) > 1:
            times = {
                name: list(map(Fraction, each)) for name, each in time_columns(before, "baseline_").items()
            }
            record = {"job": instance.job} | job_facts(instance) | times | previous_columns(instance)
            writer.table_sheet(RECORD_SHEET, {_label(name): each for name, each in record.items()}, {})
            footnotes.append(f"{RECORD_SHEET} holds the order book and baseline of this plan. Leave it too.")
        if writer.cut:
            footnotes.append(
                f"Text past Excel's {LONGEST_CELL:,} characters is cut, and marked so at its end."
            )
        writer.front_sheet(front._replace(tables=tables, footnotes=footnotes))
    return file.getvalue()


def _label(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _in_order(columns: Mapping[str, Sequence[object]], jobs: Sequence[int]) -> dict[str, list[object]]:
    return {heading: [values[job] for job in jobs] for heading, values in columns.items()}


def _with_sums(table: Sequence[Sequence[object]]) -> list[Sequence[object]]:
    def is_money(label: object, cell: object) -> bool:
        named = table[0][0] in ("Cost", "Who pays") or column_key(str(label)).endswith(_MONEY)
        return named and isinstance(cell, int | Fraction)

    lines: Sequence[Sequence[Any]] = table
    return [[Sum(cell) if is_money(line[0], cell) else cell for cell in line] for line in lines]


def _columns(
    schedule: FirmSchedule, supplier: FirmSchedule | None, before: FirmSchedule | None
) -> dict[str, Sequence[object]]:
    """Return a firm's own columns, indexed by job."""
    instance = schedule.instance
    unit = f" ({instance.time_unit})" if instance.time_unit else ""
    columns = {"Job": instance.job, "Start": _times(schedule, schedule.start)}
    columns["End"] = _times(schedule, schedule.end)
    if schedule.has_due_dates and instance.distributors:
        columns["Distributor"] = instance.distributor_name
    if schedule.has_machines:
        columns["Machine"] = [machine + 1 for machine in schedule.machine]
    columns[f"Duration{unit}"] = plain_multiples(schedule.time, schedule.unit)
    if not schedule.has_due_dates and "release_time" in instance.features:
        columns["Released"] = _times(schedule, in_units(instance.release_time, schedule.unit))
    if supplier is not None:
        lags = in_units(instance.transport_lag, supplier.unit)
        columns["Arrives"] = _times(supplier, list(map(add, supplier.end, lags)))
    if schedule.has_due_dates:
        due = _times(schedule, schedule.due)
        columns["Due"] = [day_meant(each) if isinstance(each, date) else each for each in due]
        columns[f"Tardiness{unit}"] = plain_multiples(schedule.tardiness, schedule.unit)
        columns["Weight"] = instance.weight
    for name in _TERMS[schedule.firm]:
        if name in instance.features:
            columns[_label(name)] = getattr(instance, name)
    if schedule.changes:
        columns["Change"] = [change for change, _ in schedule.changes]
        columns[f"Later by{unit}"] = [shift or None for _, shift in schedule.changes]
    if before is not None:
        columns["Position before"] = before.position
    return columns


def _times(schedule: FirmSchedule, counts: Sequence[int]) -> Sequence[object]:
    """A date cell has no zone. A moment that its clock time would not bring back is text with its offset."""
    calendar = schedule.instance.calendar
    if calendar is None:
        return plain_multiples(counts, schedule.unit)
    if (offset := calendar.start.utcoffset()) is None:
        return dates(counts, schedule.unit, calendar)
    zone = ZoneInfo(key) if (key := zone_key(schedule.instance)) else timezone(offset)

    def cell(moment: datetime) -> datetime | str:
        wall = moment.replace(tzinfo=None, fold=0)
        return wall if zone.utcoffset(wall) == moment.utcoffset() else str(moment)

    return list(map(cell, dates(counts, schedule.unit, calendar)))


def _dispatch_sheet(writer: SheetWriter, instance: Instance, rows: Sequence[tuple[Any, ...]]) -> str:
    """Write the sheet, a page for each machine with a line above each day, and return its footnote."""
    firm, machine, day, jobs, start, end, note = zip(*rows[:MOST_ROWS], strict=True)
    own: dict[str, Sequence[object]] = {"Firm": firm, "Machine": machine, "Day": day}
    own |= {"Job": [instance.job[job] for job in jobs], "From": start, "To": end, "Note": note}
    if instance.calendar is None:
        del own["Day"], own["Note"]
    extra = _in_order(extra_columns(instance, own), jobs)
    sheet, last = writer.table_sheet("Dispatch", own, extra), len(own) + len(extra) - 1
    sheet.autofilter(0, 0, len(jobs), last)
    new_day = {
        "type": "formula",
        "criteria": "=$A2&$B2&$C2<>$A1&$B1&$C1",
        "format": writer.style["first of a day"],
    }
    if instance.calendar:
        sheet.conditional_format(1, 0, len(jobs), last, new_day)
    sheet.set_h_pagebreaks([row + 1 for row in range(1, len(jobs)) if rows[row][:2] != rows[row - 1][:2]])
    limit = f" It stops at {MOST_ROWS:,} rows." * (len(rows) > MOST_ROWS)
    return (
        f"Dispatch lists each machine's work{' by day' * bool(instance.calendar)}; check ignores it.{limit}"
    )
