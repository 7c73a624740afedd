"""What a saved plan says, before anything is believed."""

import json
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from functools import partial
from typing import Any

from negsched.errors import InputError
from negsched.files.formats import format_fault
from negsched.files.plan_record import SETTINGS, SHOP_SETTINGS, STATED_PLAN
from negsched.files.tables.table import quoted
from negsched.files.values.dates import DateReader
from negsched.model.calendar import SECONDS_PER_UNIT, Calendar
from negsched.model.numbers import Exact
from negsched.model.options import BASELINES, SPLITS
from negsched.model.result import PLAN_FORMAT, SHOP_PLAN_FORMAT
from negsched.model.shop import FIRMS, Shop

Time = Exact | datetime | None
"""None is an empty cell."""

_MOST_FAULTS = 20


@dataclass
class Rows:
    """One firm's rows in the file's order. The dates, where there are any, repeat `start` and `end`."""

    job: list[str]
    start: Sequence[Time]
    end: Sequence[Time]
    machine: Sequence[int | None] = ()
    start_date: Sequence[object] = ()
    end_date: Sequence[object] = ()
    tardiness: Sequence[Exact | None] = ()
    promised: Sequence[Exact | None] = ()  # the deliveries, in one firm's own schedule
    change: Sequence[object] = ()  # what a re-plan did to each job, in one firm's copy


@dataclass
class SavedPlan:
    """`form` is "json", "csv" or "workbook". `figures` go by their JSON keys, some after "baseline_"."""

    source: str
    form: str
    date_order: str | None = None
    format: int | None = None
    firms: dict[str, Rows] = field(default_factory=dict)
    baseline: dict[str, Rows] = field(default_factory=dict)
    previous: dict[str, Rows] = field(default_factory=dict)
    """In a re-plan, the times of the plan before it."""
    figures: dict[str, Exact] = field(default_factory=dict)
    payments: dict[str, dict[str, Exact]] = field(default_factory=dict)
    """By distributor, as the file spells it: its payment and whichever figures stand beside it."""
    settings: dict[str, Any] = field(default_factory=dict)
    shop: Shop = field(default_factory=Shop)
    book: dict[str, list[tuple[str, Any]]] = field(default_factory=dict)
    """What it holds of its order book: by column, pairs of a job and a value. A "due_date" is left unread."""
    whole_book: bool = False
    """Whether a column that `book` lacks had its default."""
    status: str | None = None
    baseline_status: str | None = None
    certificate: Mapping[str, Any] | None = None
    """The whole file, where it is a certificate. It then has settings, but no plan."""

    @property
    def calendar(self) -> Calendar | None:
        start, unit = self.settings.get("start"), self.settings.get("time_unit")
        return Calendar(start, unit) if start and unit else None

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.source}: {cause}")

    def hold(self, column: str, jobs: Iterable[str], values: Iterable[object]) -> None:
        if pairs := list(zip(jobs, values, strict=False)):
            self.book[column] = pairs

    def take_payments(self, figure: str, names: Iterable[str], values: Iterable[Exact | None]) -> None:
        """A distributor's rows add up."""
        for name, value in zip(names, values, strict=False):
            if value is not None:
                figures = self.payments.setdefault(name, {})
                figures[figure] = figures.get(figure, 0) + value

    def take_format(self, stated: object, number: Callable[[Any], Exact]) -> None:
        """A plan typed by hand may state none, and a spreadsheet may have turned 1 into 1,00."""
        if stated in (None, ""):
            return
        with suppress(ValueError):
            stated = number(stated)
        if fault := format_fault(stated, SHOP_PLAN_FORMAT, PLAN_FORMAT):
            raise self.error(fault)
        self.format = int(str(stated))

    def take_settings(self, values: Mapping[str, Any], number: Callable[[Any], Exact]) -> None:
        """Keep those of `SETTINGS` that `values` has, or say what is wrong with one."""
        readers: dict[str, Callable[[Any], Any]] = {
            "number": number,
            "rate": lambda value: _rate(number(value)),
            "date": partial(_start, self.date_order),
            "unit": partial(_one_of, SECONDS_PER_UNIT),
            "rule": partial(_one_of, (*BASELINES, STATED_PLAN)),
            "split": partial(_one_of, SPLITS),
            "text": str,
            "words": lambda value: value.replace(",", " ").split() if isinstance(value, str) else value,
            "json": lambda value: json.loads(value) if isinstance(value, str) else value,
        }
        for name, kind in SETTINGS.items():
            try:
                if values.get(name) not in (None, ""):
                    self.settings[name] = readers[kind](values[name])
            except (ValueError, RecursionError) as error:
                raise self.error(f"{name}: {error}") from None
        if self.settings.get("share", 0) > 1:
            raise self.error("share: it must be from 0 to 1")
        shop = {name: self.settings.pop(name) for name in SHOP_SETTINGS if name in self.settings}
        shop["distributors"] = shop.pop("distributor_settings", {})
        try:
            self.shop = Shop(**shop, baseline=self.settings.get("baseline_rule", "own"))
            if (start := self.settings.get("start")) and (zone := self.shop.zone):
                self.settings["start"] = (
                    start.astimezone(zone) if start.tzinfo else start.replace(tzinfo=zone)
                )
        except (InputError, OverflowError) as error:
            # A file has keys where the command has flags.
            raise self.error(
                re.sub(r"^--[\w-]+", lambda flag: flag[0][2:].replace("-", "_"), str(error))
            ) from None

    def require_firms(self, present: Sequence[str], wanted: str) -> None:
        """One firm's own schedule has only its rate, which tells it from a plan that has lost a half."""
        if not present:
            raise self.error(
                f"this is not a plan: it lacks {wanted}. The order book comes first, then the plan"
            )
        if len(present) == 1 and [firm for firm in FIRMS if f"{firm}_rate" in self.settings] != list(present):
            raise self.lone(*present)

    def lone(self, firm: str) -> InputError:
        return self.error(f"it holds only the {firm}'s schedule, and this needs both firms'")


class BadCells:
    """Collects the bad cells of a file, so that they are reported together."""

    def __init__(self) -> None:
        self._lines: list[str] = []

    def column(
        self, name: str, cells: Sequence[Any], read: Callable[[Any], Any], place: Callable[[int], str]
    ) -> list[Any]:
        values = []
        for index, cell in enumerate(cells):
            try:
                values.append(None if cell is None or cell == "" else read(cell))
            except ValueError as error:
                values.append(None)
                self._lines.append(f"{place(index)}, column {name}: {error}")
        return values

    def raise_any(self, plan: SavedPlan) -> None:
        more = len(self._lines) - _MOST_FAULTS
        if self._lines:
            raise plan.error("\n  ".join(self._lines[:_MOST_FAULTS] + [f"and {more:,} more"] * (more > 0)))


def _rate(value: Exact) -> Exact:
    """Also undo a spreadsheet's 0.333333333."""
    if value < 0:
        raise ValueError("it cannot be negative")
    simple = Fraction(value).limit_denominator(1_000)
    return simple if simple and value.denominator > 10**6 and abs(simple - value) < 1e-9 else value


def machine_number(value: Exact) -> int:
    if value.denominator != 1:
        raise ValueError("a machine is a whole number, from 1")
    return int(value)


def _start(order: str | None, value: object) -> datetime:
    """Some spreadsheets write the ISO date back in their own way."""
    with suppress(ValueError):
        return datetime.fromisoformat(str(value))
    return datetime.fromisoformat(DateReader([str(value)], order)(str(value)).isoformat())


def _one_of(allowed: Collection[str], value: object) -> str:
    if str(value) not in allowed:
        raise ValueError(f"{quoted(str(value))} is not one of {', '.join(allowed)}")
    return str(value)
