"""Plans as Excel workbooks: the settlement, then a sheet per firm in running order."""

import io
import math
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from negsched.files.firm_schedule import FirmSchedule
from negsched.files.plan_columns import SETTLEMENT_SHEET, extra_columns
from negsched.model.numbers import plain_multiples

_FIRST_DATE = datetime(1900, 3, 1)
"""Spreadsheets disagree about earlier dates, so those are written as text."""
_EPOCH, _DAY = datetime(1899, 12, 30), timedelta(days=1)
_LONGEST_NUMBER = 10**15
_FRONT_WIDTHS = (34, 20, 18, 18, 18)
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 16},
    "lead": {"bold": True, "font_size": 12, "text_wrap": True, "valign": "top"},
    "sentence": {"text_wrap": True, "valign": "top"},
    "heading": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F"},
    "figure heading": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F", "align": "right"},
    "text": {"num_format": "@", "quote_prefix": True},
    "whole": {"num_format": "#,##0"},
    "decimal": {"num_format": "#,##0.00####"},
    "value": {"align": "right"},
    "moment": {"num_format": "yyyy-mm-dd hh:mm"},
    "second": {"num_format": "yyyy-mm-dd hh:mm:ss"},
    "day": {"num_format": "yyyy-mm-dd"},
    "duration": {"num_format": "[h]:mm:ss"},
    "late": {"bold": True, "font_color": "#9A3412", "bg_color": "#FFE4CC"},
}


class Front(NamedTuple):
    """The settlement sheet. Each table's first row is its heading."""

    title: str
    sentences: Sequence[str]
    tables: Sequence[Sequence[Sequence[object]]]
    footnotes: Sequence[str]


def workbook(front: Front, after: Sequence[FirmSchedule], before: Sequence[FirmSchedule]) -> bytes:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True, "remove_timezone": True}) as book:
        writer = _Writer(book)
        writer.front_sheet(front)
        for number, schedule in enumerate(after):
            columns = _columns(schedule, after[0] if number else None, before[number] if before else None)
            writer.firm_sheet(schedule, columns)
    return file.getvalue()


def _columns(
    schedule: FirmSchedule, supplier: FirmSchedule | None, before: FirmSchedule | None
) -> dict[str, Sequence[object]]:
    """Return the sheet's own columns, indexed by job."""
    instance = schedule.instance
    unit = f" ({instance.time_unit})" if instance.time_unit else ""

    def moments(of: FirmSchedule, column: str) -> Sequence[object]:
        return of.dates(column) if instance.calendar else plain_multiples(getattr(of, column), of.unit)

    columns = {"Job": instance.job, "Start": moments(schedule, "start"), "End": moments(schedule, "end")}
    columns[f"Duration{unit}"] = plain_multiples(schedule.time, schedule.unit)
    if supplier is not None:
        columns["Arrives"] = moments(supplier, "end")
    if schedule.has_due_dates:
        columns["Due"] = moments(schedule, "due")
        columns[f"Tardiness{unit}"] = plain_multiples(schedule.tardiness, schedule.unit)
        columns["Weight"] = instance.weight
    if before is not None:
        columns["Position before"] = before.position
    return columns


class _Writer:
    def __init__(self, book: Workbook) -> None:
        self.book = book
        self.style = {name: book.add_format(style) for name, style in _STYLES.items()}

    def front_sheet(self, front: Front) -> None:
        sheet = self._sheet(SETTLEMENT_SHEET)
        sheet.hide_gridlines(2)
        for column, width in enumerate(_FRONT_WIDTHS):
            sheet.set_column(column, column, width)
        self._text(sheet, 0, 0, front.title, "title")
        row = 2
        for sentence in front.sentences:
            self._sentence(sheet, row, sentence, "lead" if row == 2 else "sentence")
            row += 1
        for headings, *lines in front.tables:
            row += 1
            for column, heading in enumerate(headings):
                self._text(sheet, row, column, str(heading), "figure heading" if column else "heading")
            for line in lines:
                row += 1
                for column, value in enumerate(line):
                    if isinstance(value, str):
                        self._text(sheet, row, column, value, "value" if column else "text")
                    else:
                        self._cell(sheet, row, column, value, _style_for([value]))
            row += 1
        for offset, footnote in enumerate(front.footnotes, 1):
            self._sentence(sheet, row + offset, footnote, "sentence")

    def firm_sheet(self, schedule: FirmSchedule, own: Mapping[str, Sequence[object]]) -> None:
        sheet = self._sheet(schedule.firm.capitalize())
        extra = extra_columns(schedule.instance, [*own, "tardiness"])
        last_row = len(schedule.order)
        for column, (heading, values) in enumerate({**own, **extra}.items()):
            style = _style_for(values) if heading in own else ""
            words = isinstance(values[0], str | None)
            self._text(sheet, 0, column, heading, "heading" if words else "figure heading")
            longest = max(len(str(value)) for value in values[:200]) if style in ("text", "") else 10
            width = 20 if style in ("moment", "second") else min(max(longest, len(heading)) + 3, 50)
            sheet.set_column(column, column, width)
            self._column(sheet, column, [values[job] for job in schedule.order], style)
            if heading in own and heading.startswith("Tardiness"):
                late = {"type": "cell", "criteria": ">", "value": 0, "format": self.style["late"]}
                sheet.conditional_format(1, column, last_row, column, late)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{last_row + 1}"})

    def _column(self, sheet: Worksheet, column: int, values: Sequence[Any], style: str) -> None:
        """Write ordinary numbers and dates without asking each one what it is."""
        if style in ("moment", "second") and min(values).replace(tzinfo=None) >= _FIRST_DATE:
            values = [(value.replace(tzinfo=None) - _EPOCH) / _DAY for value in values]
        elif style not in ("whole", "decimal") or max(map(abs, values)) >= _LONGEST_NUMBER:
            for row, value in enumerate(values, 1):
                self._cell(sheet, row, column, value, style)
            return
        for row, value in enumerate(map(float, values), 1):
            sheet.write_number(row, column, value, self.style[style])

    def _sheet(self, name: str) -> Worksheet:
        sheet = self.book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def _sentence(self, sheet: Worksheet, row: int, text: str, style: str) -> None:
        sheet.merge_range(row, 0, row, len(_FRONT_WIDTHS) - 1, "", self.style[style])
        self._text(sheet, row, 0, text, style)
        # Merged cells do not grow to fit their text.
        sheet.set_row(row, 2 + 16 * math.ceil(len(text) * 1.1 / sum(_FRONT_WIDTHS)))

    def _text(self, sheet: Worksheet, row: int, column: int, text: str, style: str = "text") -> None:
        if not text.isascii():
            text = text.encode(errors="replace").decode()
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup, but it escapes the pieces of a rich string.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], self.style[style])
        else:
            sheet.write_string(row, column, text, self.style[style])

    def _cell(self, sheet: Worksheet, row: int, column: int, value: object, style: str) -> None:
        """Write a number or date as one, and all else as text. With no `style`, the value chooses."""
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, float | int | Fraction) and -_LONGEST_NUMBER < value < _LONGEST_NUMBER:
            sheet.write_number(row, column, float(value), self.style.get(style))
        elif isinstance(value, timedelta | time):
            sheet.write_datetime(row, column, value, self.style["duration"])
        elif isinstance(value, date) and value == value and value.toordinal() >= _FIRST_DATE.toordinal():
            timed = isinstance(value, datetime) and value.time() != time()
            sheet.write_datetime(row, column, value, self.style[style or ("second" if timed else "day")])
        elif value is not None and str(value) and not (isinstance(value, float | date) and value != value):
            self._text(sheet, row, column, str(value))


def _style_for(values: Sequence[object]) -> str:
    if isinstance(values[0], datetime):
        return "second" if any(getattr(value, "second", 0) for value in values) else "moment"
    if isinstance(values[0], str):
        return "text"
    return "whole" if all(getattr(value, "denominator", 0) == 1 for value in values) else "decimal"
