"""Sheets with real date and number cells, in which users' text stays text."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from negsched.files.plan_columns import LONGEST_CELL, SETTLEMENT_SHEET, fitted

_PIECE = re.compile(r".{1,16000}(?:(?<=\S)(?=\S)|\Z)", re.DOTALL)
"""A long setting goes on in the next cell. Readers trim cells, so no cut is beside a space."""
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
    "clock": {"num_format": "[hh]:mm"},
    "first of a day": {"top": 1},
    "duration": {"num_format": "[h]:mm:ss"},
    "late": {"bold": True, "font_color": "#9A3412", "bg_color": "#FFE4CC"},
}


class SettlementSheet(NamedTuple):
    """The settlement sheet. Each table's first row is its heading."""

    title: str
    sentences: Sequence[str]
    tables: Sequence[Sequence[Sequence[object]]]
    footnotes: Sequence[str]


class Sum(Fraction):
    """A figure that is money."""


class SheetWriter:
    """`cut` counts the texts that were too long for their cells."""

    def __init__(self, book: Workbook, currency: str | None, sums: Collection[Sum]) -> None:
        places = 0
        if any(each.denominator != 1 for each in sums):
            places = min(max(2, 1 - math.floor(math.log10(max(map(abs, sums))))), 20)
        digits, sign = (
            "#,##0" + "." * bool(places) + "0" * places,
            re.sub(r'["\x00-\x1f]', "", currency or "")[:20],
        )
        money = f'{digits} "{sign}"' if sign[-1:].isalpha() else f'"{sign}"{digits}' if sign else digits
        styles = _STYLES | {"money": {"num_format": money}}
        self.book, self.style = book, {name: book.add_format(style) for name, style in styles.items()}
        self.cut = 0
        self._front = self._sheet(SETTLEMENT_SHEET)

    def front_sheet(self, front: SettlementSheet) -> None:
        sheet = self._front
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
            for label, *values in lines:
                row += 1
                self._text(sheet, row, 0, str(label))
                if isinstance(values[0], str) and len(values) == 1:
                    values = [*_PIECE.findall(values[0])]
                for column, value in enumerate(values, 1):
                    if isinstance(value, str):
                        fits = len(value) <= _FRONT_WIDTHS[1]
                        self._text(sheet, row, column, value, "value" if fits else "text")
                    else:
                        self._cell(sheet, row, column, value, _style_for([value]))
            row += 1
        for offset, footnote in enumerate(front.footnotes, 1):
            self._sentence(sheet, row + offset, footnote, "sentence")

    def table_sheet(
        self, name: str, own: Mapping[str, Sequence[object]], extra: Mapping[str, Sequence[object]]
    ) -> Worksheet:
        """Write columns under their headings. Each of `own` has one style; in `extra` the value chooses."""
        sheet = self._sheet(name)
        for column, (heading, values) in enumerate({**own, **extra}.items()):
            style = _style_for(values) if heading in own else ""
            words = style == "text" if style else isinstance(values[0], str | None)
            self._text(sheet, 0, column, heading, "heading" if words else "figure heading")
            longest = max(len(str(value)) for value in values[:200]) if style in ("text", "") else 10
            width = 20 if style in ("moment", "second") else min(max(longest, len(heading)) + 3, 50)
            sheet.set_column(column, column, width)
            self._column(sheet, column, values, style)
            if heading in own and heading.startswith("Tardiness"):
                late = {"type": "cell", "criteria": ">", "value": 0, "format": self.style["late"]}
                sheet.conditional_format(1, column, len(values), column, late)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{len(values) + 1}"})
        return sheet

    def _column(self, sheet: Worksheet, column: int, values: Sequence[Any], style: str) -> None:
        """Write ordinary numbers and dates without asking each one what it is."""
        kinds = set(map(type, values))
        if style and kinds == {datetime} and min(values) >= _FIRST_DATE:
            values = [(value - _EPOCH) / _DAY for value in values]
        elif not style or not kinds <= {int, float, Fraction} or max(map(abs, values)) >= _LONGEST_NUMBER:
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
        if (kept := fitted(text, LONGEST_CELL)) is not text:
            text, self.cut = kept, self.cut + 1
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
            sheet.write_datetime(row, column, value, self.style[style or "duration"])
        elif isinstance(value, date) and value == value and value.toordinal() >= _FIRST_DATE.toordinal():
            timed = isinstance(value, datetime) and value.time() != time()
            style = style if style and isinstance(value, datetime) else "second" if timed else "day"
            sheet.write_datetime(row, column, value, self.style[style])
        elif value is not None and str(value) and not (isinstance(value, float | date) and value != value):
            self._text(sheet, row, column, str(value))


def _style_for(values: Sequence[object]) -> str:
    kinds = set(map(type, values))
    if any(issubclass(kind, datetime) for kind in kinds):
        return "second" if any(getattr(value, "second", 0) for value in values) else "moment"
    for kind, style in ((date, "day"), (timedelta, "clock"), (Sum, "money"), (str, "text")):
        if kind in kinds:
            return style
    return "whole" if all(getattr(value or 0, "denominator", 0) == 1 for value in values) else "decimal"
