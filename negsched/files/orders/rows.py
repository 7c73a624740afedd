"""Which rows below the header are jobs, and which are units, totals or remarks."""

import math
import re
from collections.abc import Sequence
from datetime import timedelta
from functools import cache, cached_property
from itertools import compress, count, zip_longest
from operator import not_

from negsched.files.orders.layout import Layout
from negsched.files.orders.marks import outline_parents, withdrawn
from negsched.files.orders.sums import Sums
from negsched.files.orders.vocabulary import DUE, JOB, MADE, NAMES, SHIPPED
from negsched.files.tables.table import Cell, Uncalculated, text_of
from negsched.files.values.durations import seconds_in
from negsched.files.values.numbers import NumberReader
from negsched.model.instance import SHOP_COLUMNS

_STATISTIC = re.compile(
    r"(?:min(?:imum)?|max(?:imum)?|count|anzahl|st(?:d|andard)\.? ?dev\w*):?", re.IGNORECASE
)
_AVERAGE = "average|avg|mean|median|mittelwert|durchschnitt|moyenne|promedio|平均值?"
TOTAL = re.compile(
    rf"(?:(?:grand |sub[- ]?|sous-)?totals?|sum|{_AVERAGE}|(?:gesamt|zwischen)?(?:summe|ergebnis)|gesamt"
    r"|totale|(?:eind)?totaal|итого|[合总小共總][计計]|总和|汇总)"
    r"(?: [^\d(]*)?(?: ?\(.*\))? ?[:：]?|.* (?:sub)?total:?",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_:—]*")
_DIGIT = re.compile(r"\d")
_MOST_SUMS = 50
_ROUNDING = 0.01
"""An export rounds each cell as it is shown, so a true total may be a little off the sum."""


class Body:
    """The jobs of a table, by column, with `indexes` into its rows and the rows `skipped`, by reason."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._numeric = [name for name in layout.candidates if name not in NAMES]
        self._times = [name for name in (MADE, SHIPPED) if name in layout.candidates]
        rows, top = layout.table.rows, layout.header_row
        self.skipped = layout.skipped
        self.kept_totals: list[int] = []
        """Rows that are named like a total but hold a job."""
        last = next(index for index in reversed(range(len(rows))) if rows[index])
        for index in range(top):
            if rows[index]:
                self._skip(index, "above the header")
        self.indexes = list(compress(count(top + 1), rows[top + 1 :]))
        if self.indexes and self.indexes[0] == layout.unit_row:
            self._skip(self.indexes.pop(0), "units")
        for index in compress(count(top + 1), map(not_, rows[top + 1 : last])):
            self._skip(index, "empty")
        padding = [""] * len(layout.headers)
        by_column = zip_longest(padding, *map(rows.__getitem__, self.indexes), fillvalue="")
        self.columns: list[Sequence[Cell]] = [column[1:] for column in by_column]
        self._drop_other_rows()

    def __getitem__(self, name: str) -> Sequence[Cell]:
        return self.columns[self._layout.column(name)]

    def _skip(self, index: int, reason: str) -> None:
        self.skipped.setdefault(reason, []).append(index)

    def _drop_other_rows(self) -> None:
        self._keep = [True] * len(self.indexes)
        self._sums_left = _MOST_SUMS
        self._size = cache(self._size_of)

        def drop(at: int, reason: str | None) -> None:
            if reason and self._keep[at]:
                self._keep[at] = False
                self._skip(self.indexes[at], reason)

        for at in self._suspects():
            drop(at, self._reason(at))
        for at in outline_parents(self._layout, self.columns):
            drop(at, "sums the rows under it")
        columns = {name: self[name] for name in self._layout.candidates}
        sums = Sums(columns, list(compress(count(), self._keep)), self._size) if self.indexes else None
        for at in sorted(sums.sure) if sums else ():
            drop(at, "sums other rows")
        self.kept_sums = [self.indexes[at] for at in (sums.doubtful - sums.sure if sums else ())]
        for at, reason in withdrawn(self._layout, self.columns, self.indexes):
            drop(at, reason)
        self.kept_totals = [
            index for index in self.kept_totals if index not in self.skipped.get("sums other rows", ())
        ]
        if not all(self._keep):
            self.indexes = list(compress(self.indexes, self._keep))
            self.columns = [tuple(compress(column, self._keep)) for column in self.columns]

    def _suspects(self) -> list[int]:
        """Find the few rows that need a closer look, column by column for speed."""
        suspects = {len(self.indexes) - 1} if self.indexes else set()
        for number, name in enumerate(name for name in self._numeric if name not in SHOP_COLUMNS):
            column = self[name]
            distinct, odd = set(column), {"", self._layout.headers[self._layout.column(name)]}
            if number == 0:
                odd |= {cell for cell in distinct if isinstance(cell, str) and _RULE.fullmatch(cell)}
            if odd & distinct:
                suspects.update(compress(count(), map(odd.__contains__, column)))
        if JOB in self._layout.candidates:
            names = enumerate(map(str, self[JOB]))
            suspects.update(
                at
                for at, job in names
                if not job[-1:].isdigit() and (not job or TOTAL.fullmatch(job) or _STATISTIC.fullmatch(job))
            )
        return sorted(suspects)

    def _reason(self, at: int) -> str | None:
        layout = self._layout
        texts = [text_of(cell) for cell in layout.table.rows[self.indexes[at]] if cell != ""]
        cells = {name: self[name][at] for name in layout.candidates}
        job = text_of(cells.get(JOB, ""))
        if all(cell == layout.headers[layout.column(name)] for name, cell in cells.items()):
            return "header again"
        if all(_RULE.fullmatch(text) for text in texts):
            return "empty"
        if _STATISTIC.fullmatch(job) and self._numbered:
            return "totals"
        if any(TOTAL.fullmatch(text) for text in ([job] if job else texts)):
            has_gap = (JOB in cells and not job) or any(cells[name] == "" for name in self._times)
            has_gap = has_gap or self._lacks_due(at, job)
            if has_gap or re.fullmatch(_AVERAGE, job.lower()) or self._sums_the_rest(at, _ROUNDING):
                return "totals"
            self.kept_totals.append(self.indexes[at])
        elif at == len(self.indexes) - 1 > 1:
            # Without a label it takes a gap as well as the right sums, which alone may be chance.
            gap = (DUE in cells and self._lacks_due(at, job)) + (JOB in cells and not job)
            if gap + len(self._times) > 2 - (DUE not in cells) and self._sums_the_rest(at):
                return "totals"
        return "remark" if not layout.table.keyed and self._is_remark(texts, cells, job) else None

    def _is_remark(self, texts: list[str], cells: dict[str, Cell], job: str) -> bool:
        """A lone name is a job that lacks its numbers, unless it is unlike any other job's."""
        if texts[0].startswith(("#", "*")) and len(texts) == 1 and " " in texts[0]:
            return True
        if all(cells[name] == "" for name in self._numeric):
            is_unlike = job and self._numbered and len(texts) == 1 and not _DIGIT.search(job)
            return not job or is_unlike or len(job.split()) > self._wordiest_name
        return (
            len(texts) == 1 and len(self._numeric) > 1 and len(texts[0].split()) > 2 and texts[0][0].isalpha()
        )

    def _lacks_due(self, at: int, job: str) -> bool:
        if self._due_columns:
            return any(_RULE.fullmatch(text_of(column[at])) for column in self._due_columns)
        # With only a name and a time to go by, "Grand total" is a total and "Total Energies" a job.
        return not job or TOTAL.fullmatch(job.split()[-1]) is not None

    @cached_property
    def _due_columns(self) -> list[Sequence[Cell]]:
        """For a firm that reads no due dates, the unread columns that most rows fill stand in for them."""
        if DUE in self._layout.candidates:
            return [self[DUE]]
        taken = self._layout.taken()
        unread = (column for at, column in enumerate(self.columns) if at not in taken)
        return [column for column in unread if 2 * column.count("") < len(column)]

    @cached_property
    def _numbered(self) -> bool:
        """Say whether there are several jobs, and each has a digit in its name."""
        pairs = zip(map(text_of, self[JOB]), self[self._times[0]], strict=True)
        names = [job for job, time in pairs if time != "" and job and not _STATISTIC.fullmatch(job)]
        unnumbered = [job for job in names if not _DIGIT.search(job)]
        return len(names) - len(unnumbered) > 2 and all(map(TOTAL.fullmatch, unnumbered))

    @cached_property
    def _wordiest_name(self) -> int:
        pairs = zip(self[JOB], self[self._times[0]], strict=True)
        return max((len(text_of(job).split()) for job, time in pairs if time != ""), default=1)

    def _sums_the_rest(self, at: int, tolerance: float = 1e-9) -> bool:
        """Say whether a row's times sum the jobs above it, or those since the last subtotal."""
        self._sums_left -= 1
        if self._sums_left < 0 or not at:
            return False
        since = next((row + 1 for row in range(at - 1, -1, -1) if not self._keep[row]), 0)
        return any(
            all(self._is_sum(self[name], first, at, tolerance) for name in self._times)
            for first in {0, since}
        )

    def _is_sum(self, column: Sequence[Cell], first: int, at: int, tolerance: float) -> bool:
        if isinstance(column[at], Uncalculated):
            return bool(re.match(r"=(SUM|SUBTOTAL)\(", str(column[at]), re.IGNORECASE))
        parts = list(compress(column[first:at], self._keep[first:at]))
        return bool(parts) and math.isclose(
            sum(map(self._size, parts)), self._size(column[at]), rel_tol=tolerance
        )

    @cached_property
    def _number(self) -> NumberReader:
        return NumberReader(self._layout.table, (cell for name in self._times for cell in self[name]))

    def _size_of(self, cell: Cell) -> float:
        """Return a cell's number, in hours if it is a duration, or NaN."""
        try:
            is_span = isinstance(cell, timedelta) or (isinstance(cell, str) and not cell.isdigit())
            seconds = seconds_in(cell, self._number) if is_span else None
            return float(self._number(cell) if seconds is None else seconds / 3_600)
        except (ValueError, OverflowError):
            return math.nan
