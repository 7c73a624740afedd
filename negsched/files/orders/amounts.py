"""The times, due dates and weights of the jobs, as exact numbers in one unit of time."""

import re
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import Any

from negsched.files.orders.due_dates import DueDates
from negsched.files.orders.faults import Faults
from negsched.files.orders.layout import Layout
from negsched.files.orders.options import Options
from negsched.files.orders.rows import Body
from negsched.files.orders.vocabulary import MOMENTS, MONEY, NAMES, PER_TIME
from negsched.files.tables.table import Cell, quoted
from negsched.files.values import AmbiguousError, unreadable
from negsched.files.values.dates import is_date
from negsched.files.values.durations import seconds_in
from negsched.files.values.numbers import NumberReader
from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.model.numbers import Exact

Time = tuple[Exact, bool]
"""An amount, and whether it is in seconds. If not, it is in its column's unit."""

_UNIT_NAMES = {seconds: name for name, seconds in SECONDS_PER_UNIT.items()} | {604_800: "weeks"}
_BARE = re.compile(r"[\d.,]+")
_CURRENCY = re.compile(r"^(?:[$€£¥￥]|EUR|USD|GBP|CNY)\s*|\s*(?:[$€£¥￥元]|EUR|USD|GBP|CNY)$")


class Amounts:
    """Reads the numeric `columns`, settles `time_unit`, and adds to `notes`. Raises if any cell is bad."""

    def __init__(
        self, layout: Layout, body: Body, options: Options, faults: Faults, notes: list[str]
    ) -> None:
        self._layout, self._body, self._options, self._notes = layout, body, options, notes
        names = [name for name in layout.candidates if name not in NAMES]
        self._moments = {name: DueDates(layout, body, options, name) for name in names if name in MOMENTS}
        self._dated = [name for name, moments in self._moments.items() if moments.found]
        cells = chain.from_iterable(set(body[name]) for name in names if name not in self._dated)
        self._number = NumberReader(layout.table, cells, options.decimal)

        readers: dict[str, Callable[[Cell], Time]] = {
            name: self._weight if name in MONEY else partial(self._time, name) for name in names
        }
        readers |= {name: self._moments[name].seconds_from_start for name in self._dated}
        read = {name: faults.convert(name, body[name], body.indexes, readers[name]) for name in names}
        self._times = {name: values for name, values in read.items() if name not in MONEY}
        self.time_unit = options.time_unit or self._own_unit(faults)
        faults.raise_any()
        notes += dict.fromkeys(note for moments in self._moments.values() for note in moments.notes())
        self.columns = {name: self._in_unit(name, values, body[name]) for name, values in read.items()}

    def _time(self, name: str, cell: Cell) -> Time:
        if type(cell) is str and _BARE.fullmatch(cell) and cell.count(".") < 2:
            return self._number(cell), False
        if is_date(cell):
            raise ValueError(f"{quoted(cell)} is a date, where the column holds lengths of time")
        if isinstance(cell, str) and cell.count(":") == 1 and self._in_minutes(name):
            cause = (
                f"{quoted(cell)} is ambiguous under this header: write it as h:mm:ss, or as a plain number"
            )
            raise AmbiguousError(cause, "h:mm:ss")
        seconds = seconds_in(cell, self._number)
        amount = self._number(cell) if seconds is None else seconds
        if amount.numerator < 0 and name not in MOMENTS:
            raise ValueError(f"{quoted(cell)} is negative")
        return amount, seconds is not None

    def _in_minutes(self, name: str) -> bool:
        """Say whether a header suggests that 1:30 is a minute and a half."""
        header = self._layout.headers[self._layout.column(name)].lower()
        return self._layout.units[name] in (1, 60) or ("m:ss" in header and "h:m" not in header)

    def _weight(self, cell: Cell) -> Time:
        if isinstance(cell, date | timedelta):
            raise unreadable(cell, "a number")
        bare = (_CURRENCY.sub("", cell) or cell) if type(cell) is str else cell
        weight = self._number(bare)
        if weight.numerator < 0:
            raise ValueError(f"{quoted(cell)} is negative")
        return weight, False

    def _own_unit(self, faults: Faults) -> str | None:
        """Return the headers' one unit. Without it, the times must all be bare numbers, or none of them."""
        layout = self._layout
        stated = {unit for name in self._times if (unit := layout.units[name])}
        if len(stated) > 1 or stated - set(SECONDS_PER_UNIT.values()):
            units = " and ".join(_UNIT_NAMES[unit] for unit in sorted(stated))
            faults.raise_any()
            raise layout.table.error(
                f"the headers give times in {units}; say with --time-unit which unit costs count in"
            )
        if stated:
            common = _UNIT_NAMES[stated.pop()]
            for name, values in self._times.items():
                if not layout.units[name] and not all(in_seconds for _, in_seconds in values.values()):
                    self._notes.append(
                        f"Took {layout.label(name)} to be in {common} too; --time-unit changes that."
                    )
            return common
        timed = self._options.start is not None or bool(self._dated)
        if not (
            timed or any(in_seconds for values in self._times.values() for _, in_seconds in values.values())
        ):
            return None
        for name, values in self._times.items():
            bare = {cell for cell, (amount, in_seconds) in values.items() if not in_seconds and amount}
            for index, cell in zip(self._body.indexes, self._body[name], strict=True) if bare else ():
                if cell in bare:
                    cause = f"{quoted(cell)} needs a unit, beside dates or durations: give --time-unit"
                    faults.add(index, name, AmbiguousError(f"{cause} minutes, hours or days", "--time-unit"))
                    return None
        self._notes.append("Times and costs are counted in hours; --time-unit changes that.")
        return "hours"

    def _in_unit(self, name: str, values: dict[Cell, Time], cells: Sequence[Cell]) -> list[Any]:
        target = SECONDS_PER_UNIT[self.time_unit] if self.time_unit else None
        own = target if name in MONEY and name not in PER_TIME else self._layout.units[name] or target
        factor = Fraction(own, target) if own and target else Fraction(1)
        if own and factor != 1 and not all(in_seconds for _, in_seconds in values.values()):
            change = f"{_UNIT_NAMES[own]} to {self.time_unit}"
            if name in PER_TIME:
                factor, change = 1 / factor, f"per {_UNIT_NAMES[own][:-1]} to per {str(self.time_unit)[:-1]}"
            self._notes.append(f"Converted {self._layout.label(name)} from {change}.")
        same, (above, below) = factor == 1, factor.as_integer_ratio()
        converted = {
            cell: _quotient(amount, target or 1)
            if in_seconds
            else amount
            if same
            else _quotient(amount * above, below)
            for cell, (amount, in_seconds) in values.items()
        }
        return list(map(converted.get, cells))


def _quotient(numerator: Exact, denominator: int) -> Exact:
    return Fraction(numerator, denominator) if numerator % denominator else numerator // denominator
