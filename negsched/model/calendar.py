"""The link between times and real dates."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone
from fractions import Fraction

from negsched.model.numbers import Exact

SECONDS_PER_UNIT = {"seconds": 1, "minutes": 60, "hours": 3_600, "days": 86_400}
_MICROSECOND = timedelta(microseconds=1)


@dataclass(frozen=True)
class Calendar:
    """Time 0 is `start`. Times are elapsed time in `time_unit`, also through a change of clocks."""

    start: datetime
    time_unit: str

    def date(self, time: Exact | float) -> datetime:
        """Return the date of a time, in the start's zone if it has one."""
        elapsed, zone = timedelta(seconds=float(time * SECONDS_PER_UNIT[self.time_unit])), self.start.tzinfo
        return (
            self.start + elapsed if zone is None else (self.start.astimezone(UTC) + elapsed).astimezone(zone)
        )

    def clocks_change(self, ticks: Iterable[int], tick: Fraction) -> bool:
        """Say whether, at any of these times, the clocks have been put forward or back since the start."""
        if isinstance(self.start.tzinfo, timezone | None):
            return False
        offset, length = self.start.utcoffset(), float(tick)
        try:
            return any(self.date(each * length).utcoffset() != offset for each in set(ticks))
        except OverflowError:
            return True

    def time(self, date: datetime) -> Exact:
        """Return the time of a date. Where only one of date and start has a zone, both are in it."""
        elapsed = date.replace(tzinfo=None) - self.start.replace(tzinfo=None)
        if (offset := self.start.utcoffset()) is not None:
            zoned = date if date.tzinfo else date.replace(tzinfo=self.start.tzinfo)
            elapsed += offset - (zoned.utcoffset() or timedelta())
        count, unit = elapsed // _MICROSECOND, SECONDS_PER_UNIT[self.time_unit] * 10**6
        return Fraction(count, unit) if count % unit else count // unit
