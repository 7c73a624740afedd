"""Rows of cells, whatever file they came from, and the limits on them."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Self

from negsched.errors import InputError, Question, option, under_command
from negsched.model.instance import MAX_JOBS

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = MAX_JOBS + 10_000
"""Rows that hold something: the jobs, with room for titles and subtotals."""
MAX_LINES = 1_048_576
"""Rows, empty ones included: a full Excel sheet."""
MAX_COLUMNS = 1_000
MAX_CELLS = 10_000_000

_LONGEST_QUOTE = 40


class Padded(int):
    """A whole number that a workbook shows with leading zeros."""

    text: str

    @classmethod
    def to(cls, digits: int, value: int) -> Self:
        padded = cls(value)
        padded.text = f"{value:0{digits}d}"
        return padded


class Uncalculated(str):
    """The text of a formula whose result the workbook does not store."""


Cell = str | int | float | Decimal | Fraction | date | datetime | timedelta
"""An empty cell is "". Text has no space around it. A `date` is a day that was given without a time."""


@dataclass
class Table:
    """One sheet or file. Rows may differ in length; an empty row has no cells at all."""

    source: str
    rows: list[Sequence[Cell]]
    sheet: str | None = None
    hidden: bool = False
    keyed: bool = False
    """The first row holds the keys of JSON or a data frame, and is not counted in row numbers."""
    separator: str | None = None
    settings: dict[str, object] = field(default_factory=dict)
    """What a JSON object holds beside its jobs."""
    notes: list[str] = field(default_factory=list)
    labels: dict[int, dict[int, str]] = field(default_factory=dict)
    """By column and row, the text that a number format shows beside the number."""
    struck: set[tuple[int, int]] = field(default_factory=set)
    """The row and column of each cell that is struck through."""
    merged: list[tuple[range, range]] = field(default_factory=list)
    """The rows and columns of each merged cell."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def row_number(self, index: int) -> int:
        """Return the number by which the user knows `rows[index]`."""
        return index if self.keyed else index + 1

    def error(self, cause: str, *questions: Question) -> InputError:
        sheet = f", sheet {quoted(self.sheet)}" if self.sheet else ""
        return InputError(f"{self.source}{sheet}: {cause}", *questions)

    def check_size(self) -> None:
        filled = sum(map(bool, self.rows))
        width = max(map(len, self.rows), default=0)
        if filled > MAX_ROWS or len(self.rows) > MAX_LINES:
            raise self.error(TOO_MANY_ROWS)
        if width > MAX_COLUMNS:
            raise self.error(TOO_MANY_COLUMNS)
        if filled * width > MAX_CELLS:
            raise self.error(TOO_MANY_CELLS)


TOO_MANY_ROWS = f"too many rows: the limit is {MAX_JOBS:,} jobs"
TOO_MANY_COLUMNS = f"more than {MAX_COLUMNS:,} columns, which is the limit"
TOO_MANY_CELLS = f"more than {MAX_CELLS:,} cells, which is the limit"


def text_of(cell: Cell) -> str:
    """Return a cell as a spreadsheet would show it."""
    if isinstance(cell, Padded):
        return cell.text
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return str(cell)


def quoted(cell: Cell) -> str:
    """Return a cell for a message: short, on one line, with control characters spelled out."""
    text = text_of(cell)
    return repr(text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "...")


def setting(keyword: str, value: str) -> str:
    """Write an option with its value, as the command or the library takes it."""
    return f"{option(keyword)} {value}" if under_command.is_set() else f"{keyword}={value!r}"


def field_setting(keyword: str, name: str, choice: str | int | None) -> str:
    """Write one field's entry in `columns` or `units`, as the command or the library takes it."""
    if not under_command.is_set():
        return f"{keyword}={ {name: choice} }"
    text = "" if choice is None else " ".join(str(choice).split())
    return f"{option(keyword[:-1])} {name}={text and shlex.quote(text if text.isprintable() else 'HEADER')}"
