"""When a firm's work starts and ends, by counting its open time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from negsched.model.numbers import Exact

Stretch = tuple[Exact, Exact | None]


class WorkingTime:
    """A firm's stretches, read as far as they are asked for. Without any given, it is always open."""

    def __init__(self, stretches: Iterator[Stretch] | None, no_pause: bool) -> None:
        self._unread, self._no_pause = stretches, no_pause
        self._stretches: list[Stretch] = []
        self._opens: list[Exact] = []
        self._worked: list[Exact] = []  # the open time before each stretch

    def is_open(self, time: Exact) -> bool:
        if self._unread is None:
            return True
        index = self._last_opened(time)
        return index >= 0 and ((closes := self._stretches[index][1]) is None or time < closes)

    def closing_after(self, start: Exact) -> Exact | None:
        """Return when the stretch that is open at `start` closes, if it ever does."""
        return None if self._unread is None else self._stretches[self._last_opened(start)][1]

    def must_pause(self, start: Exact, work: Exact) -> bool:
        """Whether work from this open moment would pause, at a firm where it may not."""
        return self._no_pause and (closes := self.closing_after(start)) is not None and start + work > closes

    def end(self, start: Exact, work: Exact) -> Exact | None:
        """Return when work from this open moment is done; None if the hours run out first."""
        if self._unread is None or not work:
            return start + work
        index = self._last_opened(start)
        target = self._worked[index] + start - self._opens[index] + work
        while self._worked[-1] < target and self._read():
            pass
        index = bisect_left(self._worked, target) - 1
        opens, closes = self._stretches[index]
        end = opens + target - self._worked[index]
        return end if closes is None or end <= closes else None

    def earliest(self, ready: Exact, work: Exact) -> tuple[Exact, Exact]:
        """Return the first start from `ready` on, and its end. The hours must have room for the work."""
        start = ready
        while not self.is_open(start) or self.must_pause(start, work):
            start = self._opens[self._last_opened(start) + 1]
        end = self.end(start, work)
        assert end is not None
        return start, end

    def _last_opened(self, time: Exact) -> int:
        while (not self._opens or self._opens[-1] <= time) and self._read():
            pass
        return bisect_right(self._opens, time) - 1

    def _read(self) -> bool:
        stretch = None if self._unread is None else next(self._unread, None)
        if stretch is None:
            return False
        opens, closes = self._stretches[-1] if self._stretches else (0, 0)
        assert closes is not None
        self._worked.append((self._worked[-1] if self._worked else 0) + closes - opens)
        self._stretches.append(stretch)
        self._opens.append(stretch[0])
        return True
