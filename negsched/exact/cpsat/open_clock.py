"""A clock that runs only while a firm is open. On it, work that pauses is one unbroken interval."""

from bisect import bisect_right
from itertools import accumulate

from negsched.model.stage import Stage


class OpenClock:
    """Starts are readings of this clock; every other time is elapsed time."""

    def __init__(self, stage: Stage) -> None:
        self._pauses = stage.pauses
        self._opens: list[int] = stage.stretches[:, 0].tolist()
        self._closes: list[int] = stage.stretches[:, 1].tolist()
        lengths = (closes - opens for opens, closes in zip(self._opens, self._closes, strict=True))
        self._marks = [0, *accumulate(lengths)]  # the reading at each opening

    def open_before(self, time: int) -> int:
        stretch = bisect_right(self._closes, time)
        return self._marks[stretch] + max(time - self._opens[stretch], 0)

    def end(self, start: int, work: int) -> int:
        """Work ends in the stretch that holds its last tick, and work of no time in that of its start."""
        stretch = self._stretch(start + max(work - 1, 0))
        return self._opens[stretch] + start + work - self._marks[stretch]

    def first_start(self, ready: int, work: int) -> int:
        start = self.open_before(ready)
        while not self._pauses and start + work > (closing := self._marks[self._stretch(start) + 1]):
            start = closing
        return start

    def last_start(self, at_hand: int, work: int) -> int:
        """Return a reading by which this much work has all started, in any plan without idle time."""
        return max(self.open_before(at_hand), 0 if self._pauses else self._marks[-2]) + work

    def starts(self, first: int, last: int, work: int) -> list[list[int]]:
        """Return the ranges of readings, from `first` to `last`, at which the work may start."""
        if self._pauses or not work:
            return [[first, last]]
        stretches = zip(self._marks, self._marks[1:], strict=False)
        ranges = ([max(opens, first), min(closes - work, last)] for opens, closes in stretches)
        return [[least, most] for least, most in ranges if least <= most]

    def breaks(self, first: int, last: int, work: int) -> list[tuple[int, int]]:
        """Return each break that may or may not come before the end: the least start for that, its length."""
        lead = max(work - 1, 0)
        later = range(self._stretch(first + lead) + 1, self._stretch(last + lead) + 1)
        return [(self._marks[each] - lead, self._opens[each] - self._closes[each - 1]) for each in later]

    def _stretch(self, reading: int) -> int:
        return bisect_right(self._marks, reading) - 1
