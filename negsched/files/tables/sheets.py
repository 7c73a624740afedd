"""What every kind of workbook shares: the choice of sheet, rows within the limits, and number formats."""

import re
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from negsched.errors import InputError, Question, option
from negsched.files.tables.records import cell_of
from negsched.files.tables.table import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_LINES,
    MAX_ROWS,
    TOO_MANY_CELLS,
    TOO_MANY_COLUMNS,
    TOO_MANY_ROWS,
    Cell,
    Padded,
    Table,
    Uncalculated,
    quoted,
)

EPOCH = datetime(1899, 12, 30)
_EAST_ASIAN = (*range(27, 37), *range(50, 59), *range(71, 82))
"""Excel's built-in date and time formats whose codes depend on the language, and are not in the file."""
_LITERAL = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^-\]]*)[^\]]*\]|\[[^\]]*\]|[_*].|general|e[-+]|([^-+#0?.,/()@\d])', re.I
)
_LONGEST_DURATION = 1_000


class CellStyle(NamedTuple):
    """What a cell's style adds to its value."""

    number_format: str = ""
    format_number: int = 0
    struck: bool = False


class Filler:
    """Fills a table, row by row."""

    def __init__(self, table: Table, epoch: datetime = EPOCH) -> None:
        self.table, self._epoch = table, epoch
        self._filled = self._cells = 0

    def cell(self, value: object, look: CellStyle, column: int) -> Cell:
        """Return a stored value as it is shown, for the row that is added next."""
        code = look.number_format
        if look.struck and value not in (None, ""):
            self.table.struck.add((len(self.table.rows), column))
        if type(value) is int or type(value) is float:
            if look.format_number in _EAST_ASIAN:
                return serial(value, self._epoch)
            if code.startswith("00") and not code.strip("0") and value % 1 == 0:
                return Padded.to(len(code), int(value))
            if label := label_in(code):
                self.table.labels.setdefault(column, {})[len(self.table.rows)] = label
        elif isinstance(value, datetime):
            shows_year, shows_time = _date_parts(code)
            if shows_time and not shows_year and value.year <= 1904:
                # A duration of a day or more under a clock format. Excel's 1900 has a 29 February.
                return value - (datetime(1899, 12, 31) if value < datetime(1900, 3, 1) else self._epoch)
            return value.date() if value.time() == time() and not shows_time else value
        return value if isinstance(value, Uncalculated) else cell_of(value)

    def add(self, row: list[Cell], hidden: bool = False) -> None:
        table = self.table
        self._cells += len(row)
        while row and row[-1] == "":
            row.pop()
        if hidden and row:
            table.hidden_rows.add(len(table.rows))
        table.rows.append(row)
        self._filled += bool(row)
        if self._filled > MAX_ROWS or len(table.rows) > MAX_LINES:
            raise table.error(TOO_MANY_ROWS)
        if len(row) > MAX_COLUMNS:
            raise table.error(TOO_MANY_COLUMNS)
        if self._cells > MAX_CELLS:
            raise table.error(TOO_MANY_CELLS)


@lru_cache(maxsize=256)
def _date_parts(number_format: str) -> tuple[bool, bool]:
    """Say whether a date format shows the year, and whether it shows the time."""
    codes = set(re.sub(r'"[^"]*"|\\.|\[[^\]]*\]', "", number_format).lower())
    return "y" in codes, bool(codes & set("hs"))


def serial(days: float, epoch: datetime) -> Cell:
    """Return a spreadsheet's count of days as a duration, a day or a moment."""
    try:
        span = timedelta(milliseconds=round(days * 86_400_000))
        return span if days < _LONGEST_DURATION else epoch + span if days % 1 else (epoch + span).date()
    except (OverflowError, ValueError):
        return "#####"


@lru_cache(maxsize=1024)
def label_in(number_format: str) -> str:
    """Return the text that a number format shows beside a positive number, such as "min" or "€"."""
    first = re.match(r'(?:"[^"]*"|\\.|[^;])*', number_format)
    code = first[0] if first else ""
    if re.search(r'[0#]"?\\?:"?00', code):
        return "hhmm"
    label = _LITERAL.sub(lambda match: f"\0{''.join(match.groups(''))}\1", code)
    return "".join(re.findall("\0([^\1]*)\1", label)).strip(" ()-+\xa0")


def chosen_sheets(name: str, titles: Sequence[str], sheet: str | int | None) -> Sequence[int]:
    """Return the place of the sheet with this name or number, or of all."""
    if sheet is None:
        return range(len(titles))
    wanted = str(sheet).strip().casefold()
    by_name = [place for place, title in enumerate(titles) if title.strip().casefold() == wanted]
    by_number = [place for place in range(len(titles)) if str(place + 1) == wanted]
    if chosen := by_name if by_name and isinstance(sheet, str) else by_number:
        return chosen[:1]
    listed = ", ".join(map(quoted, titles))
    raise InputError(
        f"{name}: there is no sheet {sheet!r}; {option('sheet')} takes one of {listed}",
        Question("sheet", tuple(titles)),
    )
