"""Round numbers or round dates along the time axis."""

import math
from collections.abc import Iterator
from datetime import datetime, time, timedelta

from negsched.files.numerals import amount
from negsched.model.calendar import SECONDS_PER_UNIT, Calendar
from negsched.model.instance import Instance
from negsched.model.numbers import exact
from negsched.report.moments import day_text, zone_name

_MINUTE, _HOUR, _DAY = (SECONDS_PER_UNIT[unit] for unit in ("minutes", "hours", "days"))
_CLOCK_STEPS = (
    *(count * unit for unit in (1, _MINUTE) for count in (1, 2, 5, 10, 15, 30)),
    *(count * _HOUR for count in (1, 2, 3, 6, 12)),
    *(count * _DAY for count in (1, 2, 4, 7, 14)),
)


def axis_title(instance: Instance) -> str:
    if instance.calendar:
        start = f"From {day_text(instance.calendar.start)}"
        return ", ".join(filter(None, (start, zone_name(instance))))
    return f"Time ({instance.time_unit})" if instance.time_unit else "Time"


def ticks(instance: Instance, horizon: float, most: int) -> list[tuple[float, str]]:
    """Return about `most` ticks or fewer, each a share of the axis with its label."""
    if instance.calendar:
        return _date_ticks(instance.calendar, horizon, most)
    step = exact(round_step(horizon / most))
    return [(count * step / horizon, amount(count * step)) for count in range(int(horizon / step) + 1)]


def round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)


def _date_ticks(calendar: Calendar, horizon: float, most: int) -> list[tuple[float, str]]:
    span = horizon * SECONDS_PER_UNIT[calendar.time_unit]
    least = span / most
    step = next((each for each in _CLOCK_STEPS if each >= least), 0)
    first, last = (calendar.date(each).replace(tzinfo=None) for each in (0, horizon))
    walls = _clock_steps(first, last, step) if step else _month_steps(first, last, least / (30 * _DAY))
    # Steps are on the wall clock, so days still begin at midnight after the clocks change.
    marks = {float(calendar.time(wall)) / horizon: text for wall, text in walls}
    return [(share, text) for share, text in marks.items() if 0 <= share <= 1]


def _clock_steps(first: datetime, last: datetime, step: int) -> Iterator[tuple[datetime, str]]:
    origin = datetime.combine(first, time()) - timedelta(first.weekday() * (step >= 7 * _DAY))
    begin, end = ((each - origin).total_seconds() / step for each in (first, last))
    for count in range(math.ceil(begin), int(end) + 1):
        wall = origin + timedelta(0, count * step)
        if count * step % _DAY:
            yield wall, f"{wall.day} {wall:%b %H:%M}" + f":{wall:%S}" * (step < _MINUTE)
        else:
            yield wall, day_text(wall, year=wall.year != first.year)


def _month_steps(first: datetime, last: datetime, least: float) -> Iterator[tuple[datetime, str]]:
    step = next((each for each in (1, 2, 3, 6, 12) if each >= least), 0) or 12 * int(round_step(least / 12))
    for month in range(first.year * 12, last.year * 12 + last.month, step):
        wall = datetime(month // 12, month % 12 + 1, 1)
        yield wall, f"{wall:%b} {wall.year}"
