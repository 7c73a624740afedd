"""A look at the numbers as a whole: what only makes sense if the file means something else."""

import re
from collections.abc import Collection
from fractions import Fraction
from itertools import chain, compress, count

from negsched.errors import Question, option
from negsched.files.orders.amounts import Amounts
from negsched.files.orders.layout import Layout
from negsched.files.orders.notes import row_list
from negsched.files.orders.options import PLAIN, Options
from negsched.files.orders.rows import Body
from negsched.files.orders.sources import Labelled
from negsched.files.orders.vocabulary import (
    DATE_WORDS,
    DUE,
    FIXED,
    LAG,
    LOOSE,
    MADE,
    MONEY,
    RELEASE,
    SHIPPED,
    WEIGHT,
)
from negsched.files.tables.table import Cell, field_setting, quoted
from negsched.files.values.locales import currency_codes
from negsched.files.values.units import unit_of
from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.model.numbers import Exact

_SAMPLE = 1_000
_YEAR = 366 * 86_400
_QUARTERS_OF_AN_HOUR = {Fraction(minutes, 100) for minutes in range(0, 60, 5)}


class Judgement:
    """Completes the `amounts`, adds to `notes`, and raises where a wrong answer is too likely."""

    def __init__(
        self, layout: Layout, body: Body, options: Options, amounts: Amounts, notes: list[str]
    ) -> None:
        self._layout, self._body, self._options, self._amounts = layout, body, options, amounts
        self._columns, self._notes = amounts.columns, notes
        self._units = {each.name: each.unit for each in reversed(amounts.sources)}
        self._has_hours = bool(options.shop.manufacturer_hours or options.shop.distributor_hours)
        if WEIGHT in self._columns:
            self._weights()
        if DUE in self._columns:
            self._due_dates()
        for name in filter(self._columns.__contains__, (MADE, SHIPPED)):
            self._times(name)

    def currency(self) -> str | None:
        """Return the one currency of the book's money; "" if it names none, and None if it has no money."""
        money = [each for each in self._amounts.sources if each.name in MONEY]
        labels = (cell.label for each in money for cell in set(each.cells) if isinstance(cell, Labelled))
        named = {unit.currency for unit in chain((each.unit for each in money), map(unit_of, labels))}
        signs = sorted(filter(None, named), key=lambda sign: (-len(sign), sign))
        if len(signs) > 1 and not frozenset.intersection(*map(currency_codes, signs)):
            raise self._layout.table.error(
                f"the costs are in {' and '.join(map(quoted, signs))}; convert them to one currency"
            )
        return signs[0] if signs else "" if "" in named else None

    def _weights(self) -> None:
        layout, weights, unit = self._layout, self._columns[WEIGHT], self._units[WEIGHT]
        label, is_loose = layout.label(WEIGHT), layout.doubt(WEIGHT) == LOOSE[WEIGHT]
        if unit.rank:
            most = max(weights) + 1
            self._columns[WEIGHT] = [most - rank for rank in weights]
            self._notes.append(
                f"Took {label} for a rank: {min(weights)} weighs {most - min(weights)}, {most - 1} weighs 1."
            )
        elif unit.rank is None and unit.currency is None and WEIGHT not in self._options.units:
            is_ranking = len(weights) == len(set(weights)) > 4 and sorted(weights) == [
                *range(1, len(weights) + 1)
            ]
            if is_ranking and is_loose:
                raise layout.table.error(
                    f"column {label} numbers the jobs from 1, like a rank. If 1 is the most urgent, give "
                    f"{field_setting('units', WEIGHT, 'rank')}; if the least, "
                    + field_setting("units", WEIGHT, PLAIN),
                    Question("units", ("rank", PLAIN), WEIGHT, layout.header(layout.column(WEIGHT))),
                )
            if is_ranking or is_loose:
                reverse = layout.offer_unit(WEIGHT, "rank", PLAIN)
                self._notes.append(
                    f"A higher {label} counts as more urgent; if 1 is the most urgent, give {reverse}."
                )

    def _due_dates(self) -> None:
        layout, columns, moments = self._layout, self._columns, self._amounts.moments[DUE]
        due, work = columns[DUE], self._work()
        if moments.placeholders:
            due = self._lift_due_dates(moments.placeholders, work)
        if not due or not work or not {MADE, SHIPPED} <= columns.keys():
            return
        label, header = layout.label(DUE), layout.header(layout.column(DUE))
        check = f"check {label} and {option('start' if moments.found else 'time_unit')}"
        is_bare, is_named = DUE in self._amounts.bare, bool(re.search(DATE_WORDS, header, re.IGNORECASE))
        if is_bare and (is_named or moments.coded) and all(each > max(100 * work, 10_000) for each in due):
            raise layout.table.error(
                f"column {label} holds numbers such as {quoted(self._body[DUE][0])}, far beyond any plan. "
                f"Dates need {option('start')} near them; for lengths of time give "
                + field_setting("units", DUE, PLAIN),
                Question("start"),
                Question("units", (PLAIN,), DUE, header),
            )
        if is_bare and is_named and self._options.start:
            self._notes.append(f"Took {label} for {self._amounts.time_unit} after the start.")
        if all(each > work * (20 if self._has_hours else 1) for each in due):
            self._notes.append(f"No job can be late, as every due date is beyond any plan; {check}.")
        elif moments.found and all(each <= 0 for each in due):
            self._notes.append(f"Every job is overdue before work starts; {check}.")
        elif moments.found:
            seconds = SECONDS_PER_UNIT[str(self._amounts.time_unit)]
            if far := self._amounts.rows_outside(DUE, -_YEAR // 2, _YEAR + int(10 * work * seconds)):
                self._notes.append(
                    f"The due date is months or years from the plan in {row_list(layout.table, far)}."
                )

    def _work(self) -> float:
        """Return the time by which any sensible plan ends, from a sample of a large book."""
        columns, step = self._columns, len(self._body.indexes) // _SAMPLE + 1
        work = step * sum(sum(map(float, columns.get(name, ())[::step])) for name in (MADE, SHIPPED))
        waits = (filter(None, columns.get(name, ())[::step]) for name in (LAG, RELEASE))
        return work + sum(max(map(float, each), default=0) for each in waits)

    def _lift_due_dates(self, placeholders: Collection[Cell], work: float) -> list[Exact]:
        """Let jobs without a due date cost nothing when late. Return the other jobs' dates."""
        columns, undated = self._columns, [cell in placeholders for cell in self._body[DUE]]
        due = [each for each, is_undated in zip(columns[DUE], undated, strict=True) if not is_undated]
        latest = max([*due, int(work) + 1])
        for at in compress(count(), undated):
            columns.setdefault(WEIGHT, [1] * len(undated))[at], columns[DUE][at] = 0, latest
            if FIXED in columns:
                columns[FIXED][at] = 0
        return due

    def _times(self, name: str) -> None:
        seconds = self._units[name].seconds or SECONDS_PER_UNIT.get(self._amounts.time_unit or "", 0)
        label = self._layout.label(name)
        is_bare = name in self._amounts.bare and self._amounts.dated
        if is_bare and all(each * seconds > _YEAR for each in self._columns[name]):
            unit = str(self._amounts.time_unit)
            raise self._layout.table.error(
                f"in {unit}, every job takes over a year in column {label}; "
                "say what its numbers count, as in " + field_setting("units", name, "0.001s"),
                Question(
                    "units",
                    ("0.001s", *SECONDS_PER_UNIT),
                    name,
                    self._layout.header(self._layout.column(name)),
                ),
            )
        if seconds >= 86_400 and self._has_hours and name not in self._options.units:
            how = self._layout.offer_unit(name, "8h", "7.5h", "16h", "24h")
            self._notes.append(f"A day in {label} is 24 hours of work; for working days give, say, {how}.")
        cells = set(self._body[name][:50])
        if (
            seconds in (0, 3_600)
            and not self._units[name].clock
            and all(re.fullmatch(r"\d+(?:[.,]\d\d?)?", str(cell)) for cell in cells)
        ):
            parts = {Fraction(str(cell).replace(",", ".")) % 1 for cell in cells}
            if parts <= _QUARTERS_OF_AN_HOUR and len({100 * part for part in parts} & {15, 30, 45}) > 1:
                how = self._layout.offer_unit(name, "h.mm", "hours")
                self._notes.append(f"Took {label} for decimals; if 1.30 means 1 h 30 min, give {how}.")
