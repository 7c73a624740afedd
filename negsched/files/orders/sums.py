"""Rows that sum their neighbours, whatever their label.

Some job's times equal the sum of the next few by chance, and to drop a job is as bad as to plan a total. So
the evidence is weighed in bits: a match of a number that is n steps large counts log2(n).
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

from negsched.files.orders.vocabulary import DUE, JOB, MADE, SHIPPED, WEIGHT
from negsched.files.tables.table import Cell

_EVERY_ROW_UP_TO = 2_000
_MOST_STEPS = 500_000
_ROUNDING = 0.0051
"""Of each cell that an export rounded to two places."""
_SURE, _DOUBTFUL = 12, 9
_COUNT = re.compile(r"[(\[] ?(\d{1,6})(?: [^\W\d]+\.?)? ?[)\]]|\b(\d{1,6}) [^\W\d]{3,}")
_NUMBERED = re.compile(r"(\D*)(\d{1,18})\D*")
_ZEROS = str.maketrans("123456789", "000000000")
_TIMES = (MADE, SHIPPED)


class Sums:
    """Finds the rows that are `sure` to be sums, and the `doubtful` ones, among the `rows` that are left."""

    def __init__(
        self, columns: Mapping[str, Sequence[Cell]], rows: list[int], size: Callable[[Cell], float]
    ) -> None:
        self._columns, self._rows, self._size = columns, rows, size
        self._times = [columns[name] for name in _TIMES if name in columns]
        self._others = [name for name in (DUE, WEIGHT) if name in columns]
        self._names = list(map(str, columns.get(JOB, [""] * len(self._times[0]))))
        self._shapes = _shapes(self._names)
        self._often = Counter(self._shapes)
        self._steps = _MOST_STEPS
        self.sure: set[int] = set()
        self.doubtful: set[int] = set()
        while len(self._rows) > 1 and self._pass():  # A grand total shows once the subtotals are gone.
            self._rows = [at for at in self._rows if at not in self.sure]

    def _pass(self) -> bool:
        rows, before = self._rows, len(self.sure)
        runs = [(place, run) for place in self._suspects() for run in self._runs(place)]
        bits = {pair: self._evidence(*pair) for pair in runs}
        self.doubtful = {rows[place] for place, run in runs if bits[place, run] >= _DOUBTFUL and len(run) > 1}
        sure = [rows[place] for place, run in runs if bits[place, run] >= _SURE]
        self.sure.update(self._heads_of_groups(bits) or sure or self._partial_totals() or self._averages())
        return len(self.sure) > before

    def _suspects(self) -> Sequence[int]:
        if len(self._rows) <= _EVERY_ROW_UP_TO:
            return range(len(self._rows))
        usual, shapes = self._often.most_common(1)[0][0], self._shapes
        odd = [place for place, at in enumerate(self._rows) if shapes[at] != usual]
        return [0, len(self._rows) - 1, *odd]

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

    def _evidence(self, place: int, run: range) -> float:
        """Return the bits that speak for a row's being the sum of a run, less those for having searched."""
        at, members = self._rows[place], [self._rows[each] for each in run]
        shapes, shape = {self._shapes[each] for each in members}, self._shapes[at]
        is_odd = shape not in shapes and self._often[shape] < sum(self._often[each] for each in shapes)
        is_odd = is_odd and (len(shapes) == 1 or ("9" not in shape and all("9" in each for each in shapes)))
        has_gap = JOB in self._columns and not shape
        has_gap = has_gap or (
            (is_odd or len(run) > 1) and any(self._columns[name][at] == "" for name in self._others)
        )
        count = _COUNT.search(self._names[at])
        is_counted = bool(is_odd and count and int(count[1] or count[2]) == len(run))
        is_like_a_sum = is_odd and any(self._shapes[each] == shape for each in self.sure)
        if len(run) == 1:  # Orders are often alike, so their numbers prove nothing.
            return _SURE * (has_gap or is_counted or (is_like_a_sum and self._is_copy(at, members[0])))
        bits = sum(self._bits(name, at) for name in self._independent)
        bits += sum(
            self._bits(name, at) for name in self._others if self._is(self._columns[name], at, members)
        )
        bits += 2 * (is_odd + is_like_a_sum) + 10 * has_gap + 4 * is_counted - 8 * self._in_sequence(at)
        bits += min(len(run), 6) - 2  # Few jobs are as long as several others together.
        is_whole = len(run) == len(self._rows) - 1
        return bits - (0 if is_whole else math.log2(2 * (self._often[shape] if is_odd else len(self._rows))))

    def _heads_of_groups(self, bits: Mapping[tuple[int, range], float]) -> list[int]:
        """Sums that part the whole book into groups are no accident, even if they are named like jobs."""
        last = len(self._rows) - 1
        for way, edge in ((1, 0), (-1, last)):
            runs = {place: run for place, run in bits if run.step == way}
            for spare_first, spare_last in ((0, 0), (1, 0), (0, 1)):  # A grand total may stand at either end.
                place, heads, total = edge + way * spare_first, [], math.log2(last + 1)
                while place in runs and not self._in_sequence(self._rows[place]):
                    heads.append(self._rows[place])
                    total += max(bits[place, runs[place]], 0)
                    place = runs[place].stop
                if abs(place - edge) + spare_last == last + 1 and len(heads) > 1 and total >= _SURE:
                    return heads
        return []

    def _bits(self, name: str, at: int) -> float:
        return math.log2(max(self._size(self._columns[name][at]) / self._grain[name], 1))

    @cached_property
    def _grain(self) -> dict[str, float]:
        """Return each column's step, such as a quarter of an hour. It is no finer than rounding allows."""
        grain = {}
        for name in (*_TIMES, *self._others):
            sizes = map(self._size, self._columns.get(name, ())[:_EVERY_ROW_UP_TO])
            step = math.gcd(*(round(each * 600) for each in sizes if abs(each) < 1e12)) / 600
            grain[name] = max(step, 0.05)
        return grain

    @cached_property
    def _independent(self) -> list[str]:
        """Return the times that are evidence. If one is a multiple of the other, they count once."""
        names = [name for name in _TIMES if name in self._columns]
        ratios = {round(self._bits(names[0], at) - self._bits(names[-1], at), 6) for at in self._rows[:50]}
        return names[:1] if len(ratios) == 1 else names

    def _in_sequence(self, at: int) -> bool:
        """Say whether a row's name counts on from a neighbour's, as J5 does from J4."""
        own = _NUMBERED.fullmatch(self._names[at])
        near = filter(None, map(_NUMBERED.fullmatch, self._names[max(at - 1, 0) : at + 2]))
        return own is not None and any(
            each[1] == own[1] and abs(int(each[2]) - int(own[2])) == 1 for each in near
        )

    def _is_copy(self, at: int, other: int) -> bool:
        return all(self._columns[name][at] == self._columns[name][other] for name in self._others)

    def _partial_totals(self) -> list[int]:
        """The first or last row may sum only some columns, and hold the largest value of others."""
        for at, members in ((self._rows[0], self._rows[1:]), (self._rows[-1], self._rows[:-1])):
            if len(members) < 4 or self._often[self._shapes[at]] > 1:
                continue
            names = (*self._independent, *self._others)
            summed = [name for name in names if self._is(self._columns[name], at, members)]
            bits = sum(self._bits(name, at) for name in summed) if set(summed) & set(_TIMES) else 0
            if bits >= _SURE:
                return [at]
            self.doubtful.update([at] if bits >= _SURE / 3 else [])
        return []

    def _averages(self) -> list[int]:
        """A last row with a name unlike the others may hold the mean of each column."""
        if not 3 < len(self._rows) <= _EVERY_ROW_UP_TO:
            return []
        *members, at = self._rows
        if self._shapes[at] in {self._shapes[each] for each in members}:
            return []
        columns = [column for name, column in self._columns.items() if name != JOB]
        varied = [column for column in columns if len({column[each] for each in members}) > 1]
        return [at] if sum(self._is(each, at, members, len(members)) for each in varied) > 3 else []

    def _is(self, column: Sequence[Cell], at: int, members: list[int], divisor: int = 1) -> bool:
        total = sum(self._size(column[each]) for each in members) / divisor
        return total > 0 and math.isclose(total, self._size(column[at]), rel_tol=1e-6, abs_tol=2 * _ROUNDING)


def _shapes(names: list[str]) -> list[str]:
    """Return each name with its words as "a" and its numbers as "9"."""
    rough = "\0".join(names).translate(_ZEROS).split("\0")
    if len(rough) != len(names):
        rough = names
    shapes = {each: re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", each)) for each in set(rough)}
    return list(map(shapes.__getitem__, rough))
