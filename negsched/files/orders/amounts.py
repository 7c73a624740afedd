"""The times, due dates and costs of the jobs, as exact numbers in one unit of time."""

import re
from datetime import date, timedelta
from fractions import Fraction
from functools import partial
from itertools import chain, compress, repeat
from typing import Any

from negsched.errors import Question, option
from negsched.files.orders.faults import Faults
from negsched.files.orders.layout import Layout
from negsched.files.orders.moments import Moments
from negsched.files.orders.options import Options
from negsched.files.orders.rows import Body
from negsched.files.orders.sources import Labelled, Source, doubt_about, sources, with_label
from negsched.files.orders.vocabulary import MOMENTS, MONEY, PER_TIME
from negsched.files.tables.table import Cell, field_setting, quoted
from negsched.files.values import AmbiguousError, unreadable
from negsched.files.values.dates import is_date
from negsched.files.values.durations import seconds_in
from negsched.files.values.numbers import NumberReader, whole_numbers
from negsched.files.values.units import PIECES, Unit, span_name
from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.model.numbers import Exact

Amount = tuple[Exact, bool]
"""A number, and whether it counts in seconds, or per second. If not, it is in its column's unit."""

_BARE = re.compile(r"[\d.,]+")
_PIECES = re.compile(rf" *(?:{PIECES})\.?$", re.IGNORECASE)
_WHICH_UNIT = Question("time_unit", tuple(SECONDS_PER_UNIT))


class Amounts:
    """Reads the numeric `columns`, settles `time_unit`, and adds to `notes`. Raises if any cell is bad."""

    def __init__(
        self, layout: Layout, body: Body, options: Options, faults: Faults, notes: list[str]
    ) -> None:
        self._layout, self._body, self._options, self._notes = layout, body, options, notes
        self._faults, self.sources = faults, sources(layout, body, options, notes)
        self.moments = {
            each.name: Moments(layout, body, options, each.name, each.unit)
            for each in self.sources
            if each.name in MOMENTS
        }
        self.dated = [name for name, moments in self.moments.items() if moments.found]
        cells = chain.from_iterable(
            set(body.columns[each.column]) for each in self.sources if each.name not in self.dated
        )
        self._number = NumberReader(layout.table, cells, options.decimal)
        self._whole: dict[int, dict[Any, int]] = {}
        self._read = [(each, self._values(each)) for each in self.sources]
        counts = {each.quantity for each in self.sources if each.quantity is not None}
        pieces = {at: faults.convert("", at, body.columns[at], self._pieces) for at in counts}
        self.time_unit = options.time_unit or self._own_unit()
        faults.raise_any()
        notes += dict.fromkeys(note for moments in self.moments.values() for note in moments.notes())
        self.bare = [
            source.name
            for source, values in self._read
            if source.name not in (*MONEY, *options.units)
            and not source.unit.seconds
            and any(amount and not in_seconds for amount, in_seconds in values.values())
        ]
        """The times that name no unit."""
        self.columns: dict[str, list[Any]] = {}
        for source, values in self._read:
            column = self._in_unit(source, values)
            if (at := source.quantity) is not None:
                column = [
                    value and value * pieces[at][cell]
                    for value, cell in zip(column, body.columns[at], strict=True)
                ]
            if source.name in self.columns:
                pairs = zip(self.columns[source.name], column, strict=True)
                column = [first if second is None else (first or 0) + second for first, second in pairs]
            self.columns[source.name] = column
            layout.units_read[source.column] = self._described(source, values)

    def rows_outside(self, name: str, least: int, most: int) -> list[int]:
        """Return the rows whose dates lie outside a span of seconds from the start."""
        source, values = next(pair for pair in self._read if pair[0].name == name)
        far = {cell for cell, (seconds, _) in values.items() if not least < seconds < most}
        return list(compress(self._body.indexes, map(far.__contains__, source.cells))) if far else []

    def _described(self, source: Source, values: dict[Any, Amount]) -> str | None:
        if source.name in self.dated:
            return "dates"
        unit = source.unit
        if not unit.seconds and any(in_seconds for _, in_seconds in values.values()):
            return unit.clock or "as each cell says"
        if not unit.seconds and self.time_unit and (source.name in PER_TIME or source.name not in MONEY):
            unit = unit._replace(seconds=SECONDS_PER_UNIT[self.time_unit])
        return unit.described(source.name in MONEY)

    def _values(self, source: Source) -> dict[Any, Amount]:
        """Return the amount of each distinct cell."""
        convert = partial(self._faults.convert, source.name, source.column, source.cells)
        if source.name in self.dated:
            read = self.moments[source.name].seconds_from_start
            return convert(lambda cell: (read(cell.cell if type(cell) is Labelled else cell), True))
        if not source.unit.clock and (whole := whole_numbers(source.cells)):
            self._whole[source.column] = whole
            return dict(zip(whole, zip(whole.values(), repeat(False)), strict=True))
        return convert(partial(self._money if source.name in MONEY else self._time, source, source.unit))

    def _with_label(self, source: Source, cell: Labelled) -> Amount:
        unit = with_label(source.name, source.unit, cell.label)
        if doubt := doubt_about(self._layout, source, unit, cell.label):
            raise doubt
        amount, in_seconds = (self._money if source.name in MONEY else self._time)(source, unit, cell.cell)
        if in_seconds or not unit.seconds or source.unit.seconds:
            return amount, in_seconds
        return (Fraction(amount) / unit.seconds if source.name in MONEY else amount * unit.seconds), True

    def _time(self, source: Source, unit: Unit, cell: Cell | Labelled) -> Amount:
        if type(cell) is str and not unit.clock and _BARE.fullmatch(cell) and cell.count(".") < 2:
            return self._number(cell), False
        if isinstance(cell, Labelled):
            return self._with_label(source, cell)
        seconds = seconds_in(cell, self._number)
        if seconds is None and is_date(cell):
            raise ValueError(f"{quoted(cell)} is a date, where the column holds lengths of time")
        if seconds and isinstance(cell, str) and cell.count(":") == 1:
            if unit.clock == "m:ss" and source.name in self._options.units:
                seconds = Fraction(seconds, 60)
            elif unit.seconds in (1, 60) or unit.clock == "m:ss":
                raise self._unclear(source, cell, "write it as h:mm:ss", ("m:ss", "h:mm"))
        amount = self._number(cell) if seconds is None else seconds
        if amount.numerator < 0 and source.name not in MOMENTS:
            raise ValueError(f"{quoted(cell)} is negative")
        if seconds is None and unit.clock and not (unit.seconds and ":" in unit.clock):
            return self._on_the_clock(source, unit, cell, amount), True
        return amount, seconds is not None

    def _on_the_clock(self, source: Source, unit: Unit, cell: Cell, amount: Exact) -> Exact:
        """Return the seconds in a plain number under a header such as hh.mm."""
        if unit.clock in ("h:mm", "m:ss") and amount % 1:
            raise self._unclear(source, cell, "write it with a colon", ("hours", "h.mm", "days", "minutes"))
        hours, minutes = divmod(abs(Fraction(amount)) * (1 if unit.clock == "hhmm" else 100), 100)
        if minutes >= 60 or minutes % 1:
            raise ValueError(f"{quoted(cell)} is not hours and minutes, as {unit.clock} says")
        return int(hours * 60 + minutes) * (1 if unit.clock == "m:ss" else 60) * (-1 if amount < 0 else 1)

    def _unclear(self, source: Source, cell: Cell, advice: str, answers: tuple[str, ...]) -> AmbiguousError:
        how = " or ".join(field_setting("units", source.name, each) for each in answers[:2])
        question = Question("units", answers, source.name, self._layout.header(source.column))
        return AmbiguousError(
            f"{quoted(cell)} is ambiguous under this header: {advice}, or give {how}", question
        )

    def _money(self, source: Source, unit: Unit, cell: Cell | Labelled) -> Amount:
        return self._with_label(source, cell) if isinstance(cell, Labelled) else (self._unsigned(cell), False)

    def _pieces(self, cell: Cell) -> Exact:
        return self._unsigned(_PIECES.sub("", cell) if type(cell) is str else cell)

    def _unsigned(self, cell: Cell) -> Exact:
        if isinstance(cell, date | timedelta):
            raise unreadable(cell, "a number")
        if (amount := self._number(cell)).numerator < 0:
            raise ValueError(f"{quoted(cell)} is negative")
        return amount

    def _own_unit(self) -> str | None:
        """Return the headers' one unit. Without it, the times must all be bare numbers, or none of them."""
        layout, times = self._layout, [pair for pair in self._read if pair[0].name not in MONEY]
        stated = {source.unit.seconds for source, _ in times if source.unit.seconds}
        if len(stated) > 1 or stated - set(SECONDS_PER_UNIT.values()):
            self._faults.raise_any()
            raise layout.table.error(
                f"the headers give times in {' and '.join(map(span_name, sorted(stated)))}; "
                f"say with {option('time_unit')} which unit costs count in",
                _WHICH_UNIT,
            )
        change = f"{option('time_unit')} changes that"
        layout.offers.append(_WHICH_UNIT)
        if stated:
            common = span_name(stated.pop())
            for source, values in times:
                if not source.unit.seconds and not all(in_seconds for _, in_seconds in values.values()):
                    self._notes.append(f"Took {layout.label(source.column)} to be in {common} too; {change}.")
            return common
        timed = self._options.start is not None or bool(self.dated)
        if not (timed or any(in_seconds for _, values in self._read for _, in_seconds in values.values())):
            for source, _ in self._read:
                if source.unit.seconds:
                    unit, label = span_name(source.unit.seconds), layout.label(source.column)
                    self._notes.append(f"Took the times to be in {unit}, like {label}; {change}.")
            return None
        for source, values in times:
            bare = {cell for cell, (amount, in_seconds) in values.items() if not in_seconds and amount}
            for index, cell in zip(self._body.indexes, source.cells, strict=True) if bare else ():
                if cell in bare:
                    shown = quoted(cell.cell if isinstance(cell, Labelled) else cell)
                    cause = f"{shown} needs a unit, beside dates or durations: give {option('time_unit')}"
                    self._faults.add(
                        index, source.column, AmbiguousError(f"{cause} minutes, hours or days", _WHICH_UNIT)
                    )
                    return None
        self._notes.append(f"Times and costs are counted in hours; {change}.")
        return "hours"

    def _in_unit(self, source: Source, values: dict[Any, Amount]) -> list[Any]:
        target = SECONDS_PER_UNIT[self.time_unit or "seconds"]
        own = (self.time_unit and source.unit.seconds) or target
        factors = [Fraction(own) / target, Fraction(1, target)]
        change = f"{span_name(own)} to {self.time_unit}"
        if source.name in PER_TIME:
            factors, change = (
                [1 / each for each in factors],
                f"per {span_name(own)[:-1]} to per {span_name(target)[:-1]}",
            )
        if own != target and not all(in_seconds for _, in_seconds in values.values()):
            self._notes.append(f"Converted {self._layout.label(source.column)} from {change}.")
        ratios = [None if each == 1 else each.as_integer_ratio() for each in factors]
        if source.column in self._whole and not ratios[0]:
            return list(map(self._whole[source.column].get, source.cells))
        converted = {
            cell: _quotient(amount * ratio[0], ratio[1]) if (ratio := ratios[in_seconds]) else amount
            for cell, (amount, in_seconds) in values.items()
        }
        return list(map(converted.get, source.cells))


def _quotient(numerator: Exact, denominator: int) -> Exact:
    return Fraction(numerator, denominator) if numerator % denominator else numerator // denominator
