"""The link between times and real dates."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from negsched.model.numbers import Exact

SECONDS_PER_UNIT = {"seconds": 1, "minutes": 60, "hours": 3_600, "days": 86_400}


@dataclass(frozen=True)
class Calendar:
    """Time 0 is `start`, and time runs around the clock in `time_unit`."""

    start: datetime
    time_unit: str

    def date(self, time: Exact | float) -> datetime:
        return self.start + timedelta(seconds=float(time * SECONDS_PER_UNIT[self.time_unit]))
