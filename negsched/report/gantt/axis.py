"""Round numbers or round dates along the time axis."""

import math
from datetime import timedelta

from negsched.files.numerals import amount
from negsched.model.calendar import SECONDS_PER_UNIT, Calendar
from negsched.model.instance import Instance
from negsched.model.numbers import exact
from negsched.report.moments import day_text, zone_name

_MINUTE, _HOUR, _DAY = (SECONDS_PER_UNIT[unit] for unit in ("minutes", "hours", "days"))
_CLOCK_STEPS = (
    *(count * unit for unit in (1, _MINUTE) for count in (1, 2, 5, 10, 15, 30)),
    *(count * _HOUR for count in (1, 2, 3, 6, 12)),
    *(count * _DAY for count in (1, 2, 4, 7, 14, 28)),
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
    step = exact(_round_step(horizon / most))
    return [(count * step / horizon, amount(count * step)) for count in range(int(horizon / step) + 1)]


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)


def _date_ticks(calendar: Calendar, horizon: float, most: int) -> list[tuple[float, str]]:
    span = horizon * SECONDS_PER_UNIT[calendar.time_unit]
    least = span / most
    step = next((each for each in _CLOCK_STEPS if each >= least), _round_step(least / _DAY) * _DAY)
    first, last = (calendar.date(time).replace(tzinfo=None) for time in (0, horizon))
    origin = first.replace(hour=0, minute=0, second=0, microsecond=0)
    if step % (7 * _DAY) == 0:
        origin -= timedelta(origin.weekday())
    marks = {}
    # Steps are on the wall clock, so days still begin at midnight after the clocks change.
    begin, end = ((each - origin).total_seconds() / step for each in (first, last))
    for count in range(math.ceil(begin), int(end) + 1):
        wall = origin + timedelta(0, count * step)
        text = f"{wall.day} {wall:%b %Y}" if span > 300 * _DAY and step >= 7 * _DAY else day_text(wall, False)
        if count * step % _DAY:
            text = f"{wall.day} {wall:%b %H:%M}" + f":{wall:%S}" * (step < _MINUTE)
        marks[float(calendar.time(wall)) / horizon] = text
    return [(share, text) for share, text in marks.items() if 0 <= share <= 1]
