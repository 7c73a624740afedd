"""Rows that sum their neighbours, whatever their label.

In a large book some job's times equal the sum of the next few by chance, so it takes further signs.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from negsched.files.orders.vocabulary import DUE, JOB, MADE, SHIPPED, WEIGHT
from negsched.files.tables.table import Cell, text_of

_EVERY_ROW_UP_TO = 2_000
_MOST_STEPS = 500_000
_ROUNDING = 0.0051
"""Of each cell that an export rounded to two places."""
_COUNT = re.compile(r"[(\[] ?(\d{1,6})(?: [^\W\d]+\.?)? ?[)\]]|\b(\d{1,6}) [^\W\d]{3,}")


class Sums:
    """Finds the rows that are `sure` to be sums, and the `doubtful` ones, among the `rows` that are left."""

    def __init__(
        self, columns: Mapping[str, Sequence[Cell]], rows: list[int], size: Callable[[Cell], float]
    ) -> None:
        self._columns, self._rows, self._size = columns, rows, size
        self._times = [columns[name] for name in (MADE, SHIPPED) if name in columns]
        self._names = [
            text_of(cell).replace("\n", " ") for cell in columns.get(JOB, [""] * len(self._times[0]))
        ]
        self._shapes = re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", "\n".join(self._names))).split("\n")
        self._steps = _MOST_STEPS
        self.sure: set[int] = set()
        self.doubtful: set[int] = set()
        while self._pass():  # A grand total shows once the subtotals are gone.
            self._rows = [at for at in self._rows if at not in self.sure]

    def _pass(self) -> bool:
        rows, before = self._rows, len(self.sure)
        found = [
            (rows[place], *self._signs(place, run)) for place in self._suspects() for run in self._runs(place)
        ]
        alike = len({at for at, labelled, _, run in found if labelled and run > 1} | self.sure)
        self.doubtful = set()
        for at, labelled, summed, run in found:
            signs = labelled + summed + (labelled and alike > 1) + len(self._times) - 2
            if run == 1:
                self.sure.update([at] if labelled > 1 or (labelled and summed > 1 and self.sure) else [])
            elif signs > 1 and (labelled or run > 2):
                self.sure.add(at)
            elif signs > 1 or (signs and labelled):
                self.doubtful.add(at)
        self.sure.update(self._averages())
        return len(self.sure) > before

    def _suspects(self) -> Sequence[int]:
        if len(self._rows) <= _EVERY_ROW_UP_TO:
            return range(len(self._rows))
        shapes = [self._shapes[at] for at in self._rows]
        usual = max(set(shapes[:100]), key=shapes[:100].count)
        return [0, len(shapes) - 1, *(place for place, shape in enumerate(shapes) if shape != usual)]

    def _runs(self, place: int) -> Iterator[range]:
        """Yield the places just above, or just below, whose times add up to this row's."""
        rows, size = self._rows, self._size
        wanted = [size(column[rows[place]]) for column in self._times]
        for way, end in ((-1, -1), (1, len(rows))) if sum(wanted) > 0 else ():
            left, rounded = wanted, 0.0
            for other in range(place + way, end, way):
                self._steps -= 1
                parts = [size(column[rows[other]]) for column in self._times]
                left = [each - part for each, part in zip(left, parts, strict=True)]
                rounded += _ROUNDING * any(part * 4 % 1 for part in parts)
                slack = rounded * (other != place + way) + 1e-9 * sum(wanted)
                if all(abs(each) <= slack for each in left):
                    yield range(place + way, other + way, way)
                    break
                if self._steps < 0 or not all(each >= -slack for each in left):
                    break

    def _signs(self, place: int, run: range) -> tuple[int, int, int]:
        """Count the signs in a row's label and place, and the other columns that it sums too."""
        at, members = self._rows[place], [self._rows[each] for each in run]
        shapes, shape = {self._shapes[each] for each in members}, self._shapes[at]
        numbered = "9" not in shape and all("9" in each for each in shapes)
        odd = shape not in shapes and (len(shapes) == 1 or numbered)
        ends_a_block = not 0 <= run.stop < len(self._rows) or self._shapes[self._rows[run.stop]] not in shapes
        count = _COUNT.search(self._names[at])
        others = [self._columns[name] for name in (DUE, WEIGHT) if name in self._columns]
        is_whole = len(run) == len(self._rows) - 1
        labelled = (
            odd + (odd and ends_a_block and len(run) > 2) + (is_whole and len(run) > 2) * (len(run) // 2)
        )
        labelled += bool(odd and count and int(count[1] or count[2]) == len(run))
        labelled += len(run) > 1 and any(column[at] == "" for column in others)
        summed = sum(
            (len(run) == 1 and column[at] == column[members[0]]) or self._is(column, at, members, 1)
            for column in others
        )
        return labelled, summed + (2 - len(others)) * (len(run) == 1), len(run)

    def _averages(self) -> list[int]:
        """A last row with a name unlike the others may hold the mean of each column."""
        if not 3 < len(self._rows) <= _EVERY_ROW_UP_TO:
            return []
        *members, at = self._rows
        columns = [column for name, column in self._columns.items() if name != JOB]
        varied = [column for column in columns if len({column[each] for each in members}) > 1]
        odd = self._shapes[at] not in {self._shapes[each] for each in members}
        return [at] if odd and sum(self._is(each, at, members, len(members)) for each in varied) > 2 else []

    def _is(self, column: Sequence[Cell], at: int, members: list[int], divisor: int) -> bool:
        total = sum(self._size(column[each]) for each in members) / divisor
        return total > 0 and math.isclose(total, self._size(column[at]), rel_tol=1e-6, abs_tol=2 * _ROUNDING)
