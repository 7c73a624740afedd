"""What a saved plan says, before anything is believed."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from typing import Any

from negsched.errors import InputError
from negsched.files.firm_schedule import FIRMS
from negsched.files.formats import format_fault
from negsched.model.calendar import SECONDS_PER_UNIT, Calendar
from negsched.model.instance import RATES
from negsched.model.numbers import Exact
from negsched.model.result import PLAN_FORMAT

Time = Exact | datetime | None
"""None is an empty cell."""

_MOST_FAULTS = 20


@dataclass
class Rows:
    """One firm's rows in the file's order. The dates, where there are any, repeat `start` and `end`."""

    job: list[str]
    start: list[Time]
    end: list[Time]
    start_date: Sequence[object] = ()
    end_date: Sequence[object] = ()
    tardiness: Sequence[Exact | None] = ()


@dataclass
class SavedPlan:
    """`form` is "json", "csv" or "workbook". `figures` go by their JSON keys, some after "baseline_"."""

    source: str
    form: str
    firms: dict[str, Rows] = field(default_factory=dict)
    baseline: dict[str, Rows] = field(default_factory=dict)
    figures: dict[str, Exact] = field(default_factory=dict)
    status: str | None = None
    start: datetime | None = None
    time_unit: str | None = None

    @property
    def calendar(self) -> Calendar | None:
        return Calendar(self.start, self.time_unit) if self.start and self.time_unit else None

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.source}: {cause}")

    def check_format(self, stated: object, number: Callable[[Any], Exact]) -> None:
        """A plan typed by hand may state none, and a spreadsheet may have turned 1 into 1,00."""
        if stated in (None, ""):
            return
        with suppress(ValueError):
            stated = number(stated)
        if fault := format_fault(stated, PLAN_FORMAT):
            raise self.error(fault)

    def take_settings(self, values: Mapping[str, Any], number: Callable[[Any], Exact]) -> None:
        """Keep the rates, share, start and unit found in `values`, or say what is wrong with one."""
        self.check_format(values.get("format"), number)
        readers: dict[str, Callable[[Any], Any]] = {
            **dict.fromkeys((*RATES, "share"), lambda value: _rate(number(value))),
            "start": lambda value: value if isinstance(value, datetime) else _iso_date(value),
            "time_unit": _time_unit,
        }
        found = {}
        for name, read in readers.items():
            try:
                if values.get(name) not in (None, ""):
                    found[name] = read(values[name])
            except ValueError as error:
                raise self.error(f"{name}: {error}") from None
        if found.get("share", 0) > 1:
            raise self.error("share: it must be from 0 to 1")
        self.start, self.time_unit = found.pop("start", None), found.pop("time_unit", None)
        self.figures |= found

    def require_both_firms(self, present: Sequence[str], wanted: str) -> None:
        if not present:
            raise self.error(
                f"this is not a plan: it lacks {wanted}. The order book comes first, then the plan"
            )
        if len(present) < len(FIRMS):
            raise self.error(f"it holds only the {present[0]}'s schedule, and a check needs both firms'")


class Faults:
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


def _iso_date(value: object) -> datetime:
    try:
        return datetime.fromisoformat(str(value))
    except ValueError:
        raise ValueError(f"{value!r} is not a date such as 2027-01-13T08:00") from None


def _time_unit(value: object) -> str:
    if str(value) not in SECONDS_PER_UNIT:
        raise ValueError(f"{value!r} is not one of {', '.join(SECONDS_PER_UNIT)}")
    return str(value)
