"""How a file was read, and how to answer its questions, for a program that shows both."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any, NamedTuple

from negsched.errors import InputError, Question
from negsched.files.orders.layout import Layout
from negsched.files.orders.vocabulary import MONEY, NAMES
from negsched.files.tables.table import text_of
from negsched.model.instance import Instance

_SHOWN_ROWS = 200
_SHOWN_LETTERS = 200


class ColumnReading(NamedTuple):
    number: int
    """From 1, as `columns` takes it."""
    header: str
    field: str | None
    """None for a column that is not taken."""
    unit: str | None
    """Such as "minutes", "€ per day" or "dates"; None where nothing says."""


class RowReading(NamedTuple):
    number: int
    """As messages give it."""
    cells: tuple[str, ...]
    """One for each column."""
    skipped: str | None
    """Why it is no job."""


class Reading(NamedTuple):
    sheet: str | None
    sheets: tuple[str, ...]
    """Those that were looked at."""
    header_row: int | None
    columns: tuple[ColumnReading, ...]
    rows: tuple[RowReading, ...]
    """The first that hold something, and the first of those skipped further down."""
    skipped: dict[str, tuple[int, ...]]
    """The numbers of all rows that are no jobs, by reason."""
    questions: tuple[Question, ...]
    """What the book's notes offer to change. None of them needs an answer."""


def reading_of(outcome: Instance | InputError) -> Reading | None:
    """Return how `read` came by a book, or how far it got before an error. None if it found no table."""
    reading: Reading | None = vars(outcome).get("_reading")
    return reading


def answered(options: Mapping[str, Any], question: Question, choice: object) -> dict[str, Any]:
    """Return the keywords of `read` with one more answer."""
    if question.keyword in ("columns", "units"):
        choice = {**(options.get(question.keyword) or {}), question.field: choice}
    return {**options, question.keyword: choice}


def keep_reading(outcome: Instance | InputError, layout: Layout) -> None:
    vars(outcome)["_reading"] = _reading(layout)


@contextmanager
def shown_on_error(layout: Layout) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        keep_reading(error, layout)
        raise


def _reading(layout: Layout) -> Reading:
    table = layout.table
    reasons = {index: why for why, rows in layout.skipped.items() for index in rows if table.rows[index]}
    filled = (index for index, row in enumerate(table.rows) if row and index != layout.header_row)
    rows = (
        RowReading(table.row_number(index), _texts(table.rows[index], layout), reasons.get(index))
        for index in sorted({*islice(filled, _SHOWN_ROWS), *sorted(reasons)[:_SHOWN_ROWS]})
    )
    return Reading(
        table.sheet,
        layout.sheets,
        None if table.keyed or layout.header_row < 0 else table.row_number(layout.header_row),
        tuple(_columns(layout)),
        tuple(rows),
        {why: tuple(sorted(map(table.row_number, rows))) for why, rows in layout.skipped.items()},
        tuple(dict.fromkeys(layout.offers)),
    )


def _columns(layout: Layout) -> Iterator[ColumnReading]:
    settled = (name for name, rivals in layout.candidates.items() if len(rivals) == 1)
    fields = {at: name for name in settled for at in (layout.column(name), *layout.added.get(name, ()))}
    for at in range(len(layout.headers)):
        name, unit = fields.get(at), layout.units_read.get(at)
        if name and name not in NAMES and not layout.units_read:
            unit = layout.unit(name, at).described(name in MONEY)
        yield ColumnReading(at + 1, layout.header(at), name, unit)


def _texts(row: Sequence[Any], layout: Layout) -> tuple[str, ...]:
    return (*(text_of(cell)[:_SHOWN_LETTERS] for cell in row), *[""] * (len(layout.headers) - len(row)))
