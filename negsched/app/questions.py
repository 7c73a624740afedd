"""The reader's questions as controls, and the choices of field and unit above each column."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from negsched.app.orders import Orders
from negsched.app.words import FIELD_NAMES, choice_name, in_words
from negsched.errors import InputError, Question, option
from negsched.files.orders.reading import ColumnReading, answered
from negsched.files.orders.vocabulary import LENGTHS, MOMENTS, PER_TIME, REQUIRED, WEIGHT
from negsched.files.shop_file import READING_KEYS
from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.report.figures import clipped, printable

_TITLES = {
    "sheet": "Which sheet holds the orders?",
    "encoding": "Which of these reads correctly?",
    "decimal": "Which is the decimal mark?",
    "date_order": "How are the dates written?",
    "time_unit": "In which unit do plain numbers and rates count?",
    "start": "When does work start?",
    "country": "Which month is meant?",
    "time_zone": "In which time zone is the shop?",
}
_SPANS = tuple(SECONDS_PER_UNIT)


class Control(NamedTuple):
    """`choices` pairs each answer, as JSON, with its label. Without any, the answer is typed."""

    title: str
    keyword: str
    field: str
    choices: list[tuple[str, str]]


def controls(orders: Orders) -> list[Control]:
    """Return what must be answered, or else what may be."""
    if orders.error is None:
        return list(map(_control, orders.offers))
    named = [Question("start")] * (option("start") in str(orders.error))
    named += [Question("time_unit", _SPANS)] * (option("time_unit") in str(orders.error))
    return list(map(_control, dict.fromkeys(orders.error.questions or named)))


def _control(question: Question) -> Control:
    field = FIELD_NAMES.get(name := question.field or "", name.capitalize())
    title = _TITLES.get(question.keyword, f"{question.keyword.replace('_', ' ').capitalize()}?")
    if question.keyword == "columns":
        title = f"Which column is “{field}”?"
    elif question.keyword == "units":
        title = f"What do the numbers under “{printable(question.header or field)}” count?"
    labels = question.labels or tuple(map(choice_name, question.choices))
    if question.keyword == "encoding" and question.labels:
        labels = tuple(f"{text} ({name})" for text, name in zip(labels, question.choices, strict=True))
    pairs = zip(question.choices, labels, strict=True)
    choices = [(json.dumps(choice), clipped(printable(label), 60)) for choice, label in pairs]
    return Control(title, question.keyword, question.field or "", choices)


def notes(orders: Orders) -> list[str]:
    """Leave out the list of columns, which the table shows."""
    said = orders.book.notes if orders.book else ()
    return [in_words(note) for note in said if not note.startswith("Columns")]


def answer(orders: Orders, keyword: str, field: str, choice: Any) -> None:
    if keyword not in (*READING_KEYS, "time_zone", "country") or not isinstance(choice, str | int | None):
        raise InputError(f"{choice!r} is no answer to {keyword!r}")
    if keyword == "units" and not choice:
        orders.change(units=_without(orders.settings.get("units", {}), field))
        return
    if keyword == "columns" and isinstance(choice, int):
        choice = _by_header(orders, choice)
    orders.change(**answered(orders.settings, Question(keyword, field=field), choice or None))


def assign(orders: Orders, number: int, field: str) -> None:
    """Take a column for a field, or for none. Its former field lets go of it, and neither keeps a unit."""
    former = _column(orders, number).field or ""
    columns = _without(orders.settings.get("columns", {}), former)
    if former and former not in REQUIRED:
        columns[former] = None
    if field:
        columns[field] = _by_header(orders, number)
    orders.change(columns=columns, units=_without(orders.settings.get("units", {}), former, field))


def unit_choices(field: str | None) -> Iterator[str]:
    if field in (*LENGTHS, *MOMENTS):
        yield from _SPANS
    if field in LENGTHS:
        yield from ("h.mm", "s/piece", "min/piece", "h/piece")
    if field in PER_TIME:
        yield from (f"per {span[:-1]}" for span in (*_SPANS, "weeks"))
    if field == WEIGHT:
        yield "rank"
    if field in (*LENGTHS, *MOMENTS, *PER_TIME):
        yield "plain"


def _column(orders: Orders, number: int) -> ColumnReading:
    if orders.reading is None or not 1 <= number <= len(orders.reading.columns):
        raise InputError(f"there is no column {number}")
    return orders.reading.columns[number - 1]


def _by_header(orders: Orders, number: int) -> str | int:
    """A header still finds its column when the next export has one more, and a number would not."""
    if orders.reading is None:
        return number
    header = _column(orders, number).header
    rivals = sum(column.header == header for column in orders.reading.columns)
    return header if rivals == 1 and header != f"column {number}" and not header.isdecimal() else number


def _without(by_field: dict[str, Any], *fields: str) -> dict[str, Any]:
    return {name: value for name, value in by_field.items() if name not in fields}
