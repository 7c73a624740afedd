"""What the user says about a file, checked once. Keywords beat the shop file, and that beats the book."""

import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime, time
from fractions import Fraction
from typing import Any, cast
from zoneinfo import ZoneInfo

from negsched.errors import InputError, Question, option
from negsched.files.formats import format_fault
from negsched.files.orders.headers import meaning
from negsched.files.orders.layout import Choices
from negsched.files.orders.vocabulary import FIELDS, MONEY, NAMES, QUANTITY, REQUIRED, WEIGHT
from negsched.files.shop_file import FILE_KEYS, KEYS, SHOP_KEYS, read_shop_file
from negsched.files.tables.records import cell_of
from negsched.files.tables.table import Table, quoted, text_of
from negsched.files.values import AmbiguousError, narrow
from negsched.files.values.dates import DATE_ORDERS, DateReader
from negsched.files.values.durations import seconds_in
from negsched.files.values.numbers import DECIMAL_MARKS, NumberReader
from negsched.files.values.units import Unit, unit_of
from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.model.instance import RATES
from negsched.model.numbers import Exact, exact
from negsched.model.shop import Shop

FORMAT = 2
"""Of a JSON book. Format 1 has neither a real shop's columns nor its settings."""
PLAIN = "plain"
"""The unit of numbers that are to be taken as they stand."""
_IN_A_BOOK = ("start", "time_unit", *RATES, *SHOP_KEYS)
_ONE_OF: dict[str, Collection[str]] = {
    "date_order": DATE_ORDERS,
    "time_unit": SECONDS_PER_UNIT,
    "decimal": DECIMAL_MARKS,
}
_TYPED = (*_ONE_OF, "manufacturer_hours", "distributor_hours", "country", "time_zone")
"""Settings in which capitals, or spaces pasted from a document, mean nothing."""


@dataclass(frozen=True)
class Options:
    start: datetime | None
    """In the shop's zone, if it has one."""
    time_unit: str | None
    date_order: str | None
    decimal: str | None
    shop: Shop
    rates: dict[str, Exact]
    """Those that were stated."""
    units: dict[str, Unit]
    """By field, what the user says that its numbers count. It replaces all that the file says."""


class Settings:
    """The keywords, the shop file and a JSON book's own keys. A fault names the file that holds it."""

    def __init__(self, shop: Any, keywords: Mapping[str, Any]) -> None:
        self._layers: list[tuple[str | None, dict[str, Any]]] = []
        self._add(None, keywords)
        if isinstance(shop, Shop):
            self._add(None, {key: getattr(shop, key) for key in SHOP_KEYS})
        elif isinstance(shop, str | os.PathLike):
            self._add(os.fspath(shop), read_shop_file(shop))
        elif hasattr(shop, "read"):
            self._add(str(getattr(shop, "name", "the shop file")), read_shop_file(shop))
        elif shop is not None:
            raise InputError(f"shop must be a Shop or the path of a shop file, not {quoted(str(shop))}")

    def get(self, key: str) -> Any:
        return next((layer[key] for _, layer in self._layers if key in layer), None)

    def by_field(self, key: str) -> dict[str, Any]:
        """Return `columns` or `units`, of which each place may set some."""
        return {
            name: value for _, layer in reversed(self._layers) for name, value in layer.get(key, {}).items()
        }

    def reading(self) -> dict[str, Any]:
        """Return what was said about how to read the file, as keywords of `read`."""
        said = {
            key: self.by_field(key) if key in ("columns", "units") else self.get(key) for key in FILE_KEYS
        }
        return {key: value for key, value in said.items() if value}

    def options(self, table: Table) -> Options:
        """Add what a JSON book holds beside its jobs, and check the whole."""
        own = dict(table.settings)
        stated = own.pop("format", FORMAT)
        if format_fault(stated, 1) and (fault := format_fault(stated, FORMAT)):
            raise table.error(fault)
        if isinstance(inner := own.get("shop"), Mapping):
            own = dict(inner) | {key: own[key] for key in own if key != "shop"}
        if unknown := [quoted(key) for key in own if key not in _IN_A_BOOK]:
            table.notes.append(f"Ignored the keys {', '.join(unknown[:8])}.")
        self._add(table.source, {key: own[key] for key in _IN_A_BOOK if key in own})
        unit, order = self.get("time_unit"), self.get("date_order")
        if self._layers[-1][1].get("time_unit") not in (None, unit):
            raise table.error(f"its time_unit is {own['time_unit']}, but {option('time_unit')} says {unit}")
        shop = self._shop()
        with _blaming(self._source("start")):
            start = _start(self.get("start"), order, shop)
        rates = {name: rate for name in RATES if (rate := self.get(name)) is not None}
        units = {name: _unit(name, text) for name, text in self.by_field("units").items()}
        return Options(start, unit, order, self.get("decimal"), shop, rates, units)

    def _add(self, source: str | None, given: Mapping[str, Any]) -> None:
        layer = {key: value for key, value in given.items() if value is not None}
        with _blaming(source):
            self._layers.append((source, {key: _checked(key, value) for key, value in layer.items()}))

    def _source(self, key: str) -> str | None:
        return next((source for source, layer in self._layers if key in layer), None)

    def _shop(self) -> Shop:
        given = {key: value for key in SHOP_KEYS if (value := self.get(key)) is not None}
        with _blaming(self._source("country")):
            country = Shop(country=given.get("country")).country
        for key, value in given.items():
            with _blaming(self._source(key)):
                Shop(**{"country": country, key: value})
        return Shop(**given)


@contextmanager
def _blaming(source: str | None) -> Iterator[None]:
    """A file has keys where the command has flags."""
    try:
        yield
    except InputError as error:
        if source is None:
            raise
        first, space, rest = str(error).partition(" ")
        keys = {option(key): key for key in KEYS}
        first = first.replace(word := first.rstrip(":"), keys.get(word, word))
        raise InputError(f"{source}: {first}{space}{rest}", *error.questions) from None


def _checked(key: str, value: Any) -> Any:
    if key in _TYPED and isinstance(value, str):
        value = narrow(value).strip().lower() if key in _ONE_OF else narrow(value).strip()
    if key in _ONE_OF and not (isinstance(value, str) and value in _ONE_OF[key]):
        raise InputError(f"{option(key)} is {quoted(str(value))}; use one of {', '.join(_ONE_OF[key])}")
    if key == "encoding" and not isinstance(value, str):
        raise InputError(f"{option(key)} must be a name such as cp1252, not {quoted(str(value))}")
    if key in RATES:
        try:
            value = exact(value if isinstance(value, Fraction | float) else text_of(cell_of(value)))
        except ValueError as error:
            raise InputError(f"{key}: {error}") from None
        if value < 0:
            raise InputError(f"{key}: {float(value):g} is negative")
    if key == "baseline" and isinstance(value, os.PathLike):
        return os.fspath(value)
    if key == "no_pause" and isinstance(value, Iterator):
        return list(value)
    if key == "units":
        return {
            name: str(text) for name, text in _by_field(key, value, "minutes").items() if _unit(name, text)
        }
    return _checked_choices(value) if key == "columns" else value


def _by_field(key: str, given: object, example: str) -> dict[str, Any]:
    """Return a mapping under the fields' own names."""
    if not isinstance(given, Mapping):
        raise InputError(f'{key} must be a mapping from fields, as in {{"due": "{example}"}}')
    found = {}
    for name, value in given.items():
        if (key, name) == ("columns", QUANTITY):
            found[name] = value
            continue
        known = meaning(str(name))
        if known is None or known.field not in FIELDS:
            raise InputError(f"{quoted(str(name))} is not one of the fields {', '.join(FIELDS)}")
        found[known.field] = value
    return found


def _checked_choices(columns: object) -> Choices:
    choices = _by_field("columns", columns, "Ship by")
    for name, choice in choices.items():
        if choice in (None, "") and name in REQUIRED:
            raise InputError(f"{name} needs a header: no book can do without {', '.join(REQUIRED)}")
        choices[name] = None if choice in (None, "") else choice if type(choice) is int else str(choice)
    return choices


def _unit(name: str, given: object) -> Unit:
    text = str(given).strip()
    if name not in NAMES:
        if text == PLAIN or (text, name) == ("rank", WEIGHT):
            return Unit(rank=text == "rank")
        with suppress(ValueError):
            if (seconds := seconds_in(text, NumberReader(Table("", [])))) and seconds > 0:
                return Unit(seconds)
        unit = unit_of(text) if name in MONEY else unit_of(text).of_a_time()
        wrong = unit.unknown or unit.clash or unit.irregular or unit.measure
        if unit.says_anything() and not (wrong or (name not in MONEY and unit.other_than_time())):
            return unit
    raise InputError(
        f"{quoted(text)} is no unit for {name}; use one such as minutes, 8h, min/piece, h.mm, "
        f"EUR/day, rank or {PLAIN}"
    )


def _start(value: object, order: str | None, shop: Shop) -> datetime | None:
    """A start without a time is the beginning of its day."""
    if value is None:
        return None
    cell = value if isinstance(value, date) and value == value else cell_of(value)
    try:
        day: date = DateReader([cell], order, country=shop.country)(cell)
    except AmbiguousError as error:
        raise InputError(f"{option('start')}: {error}", error.question) from None
    except ValueError:
        try:
            day = datetime.fromisoformat(str(cell))
        except ValueError:
            cause = f"{option('start')}: {quoted(cell)} is not a date such as 2027-01-13T08:00"
            raise InputError(cause, Question("start")) from None
    start = datetime.combine(day, day.timetz() if isinstance(day, datetime) else time())
    if not 1 < start.year < 9_999:
        raise InputError(f"{option('start')}: the year {start.year} is out of range", Question("start"))
    if isinstance(name := getattr(start.tzinfo, "zone", None), str):
        start = cast(datetime, day).astimezone(ZoneInfo(name))  # A zone of pytz keeps one offset for good.
    if shop.zone is None:
        return start
    return start.astimezone(shop.zone) if start.tzinfo else start.replace(tzinfo=shop.zone)
