"""What the user says about a file, checked once."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time

from negsched.errors import InputError
from negsched.files.formats import format_fault
from negsched.files.orders.layout import Choices
from negsched.files.orders.vocabulary import FIELDS, JOB, WEIGHT, meaning
from negsched.files.tables.records import cell_of
from negsched.files.tables.table import Table, quoted
from negsched.files.values import AmbiguousError
from negsched.files.values.dates import DATE_ORDERS, DateReader
from negsched.files.values.numbers import DECIMAL_MARKS
from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.model.instance import RATES

FORMAT = 1
_SETTINGS = ("format", "start", "time_unit", *RATES)


@dataclass(frozen=True)
class Options:
    start: datetime | None
    time_unit: str | None
    date_order: str | None
    decimal: str | None


def checked_options(
    table: Table, start: object, time_unit: object, date_order: object, decimal: object
) -> Options:
    """Check the keywords. A JSON file's own start and unit apply where they are left out."""
    order = _one_of("--date-order", date_order, DATE_ORDERS)
    unit = _one_of("--time-unit", time_unit, SECONDS_PER_UNIT)
    moment = _start("--start", start, order)
    try:
        own_unit = _one_of("time_unit", table.settings.get("time_unit"), SECONDS_PER_UNIT)
        moment = moment or _start("start", table.settings.get("start"), order)
    except InputError as error:
        raise table.error(str(error)) from None
    if unit and own_unit and unit != own_unit:
        raise table.error(f"its time_unit is {own_unit}, but --time-unit says {unit}")
    return Options(moment, unit or own_unit, order, _one_of("--decimal", decimal, DECIMAL_MARKS))


def check_settings(table: Table) -> None:
    """Refuse a later format, and note the keys that mean nothing to us."""
    if fault := format_fault(table.settings.get("format", FORMAT), FORMAT):
        raise table.error(fault)
    if unknown := [quoted(key) for key in table.settings if key not in _SETTINGS]:
        table.notes.append(f"Ignored the keys {', '.join(unknown[:8])}.")


def checked_choices(columns: object) -> Choices:
    """Return the user's column mapping under the fields' own names."""
    if not isinstance(columns, Mapping | None):
        raise InputError('columns must map fields to headers, as in {"due": "Ship by"}')
    choices: dict[str, str | int | None] = {}
    for key, choice in (columns or {}).items():
        known = meaning(str(key))
        if known is None or known.field not in FIELDS:
            raise InputError(f"--column FIELD=HEADER: {key!r} is not one of the fields {', '.join(FIELDS)}")
        if choice in (None, "") and known.field not in (JOB, WEIGHT):
            raise InputError(f"--column {key}= needs a header; only job and weight can do without a column")
        choices[known.field] = (
            None if choice in (None, "") else choice if type(choice) is int else str(choice)
        )
    return choices


def _one_of(name: str, value: object, allowed: Collection[str]) -> str | None:
    if value is None or (isinstance(value, str) and value in allowed):
        return value
    raise InputError(f"{name} is {quoted(str(value))}; use one of {', '.join(allowed)}")


def _start(name: str, value: object, order: str | None) -> datetime | None:
    """A start without a time is the beginning of its day."""
    if value is None:
        return None
    cell = cell_of(value)
    try:
        day: date = DateReader([cell], order)(cell)
    except AmbiguousError as error:
        raise InputError(f"{name}: {error}") from None
    except ValueError:
        try:
            day = datetime.fromisoformat(str(cell))
        except ValueError:
            raise InputError(f"{name}: {quoted(cell)} is not a date such as 2027-01-13T08:00") from None
    return datetime.combine(day, day.timetz() if isinstance(day, datetime) else time())
