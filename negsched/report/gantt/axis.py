"""Round numbers or round dates along the time axis."""

import math
from datetime import timedelta

from negsched.files.numerals import amount
from negsched.model.calendar import SECONDS_PER_UNIT, Calendar
from negsched.model.instance import Instance
from negsched.model.numbers import exact

_MINUTE, _HOUR, _DAY = (SECONDS_PER_UNIT[unit] for unit in ("minutes", "hours", "days"))
_CLOCK_STEPS = (
    *(count * unit for unit in (1, _MINUTE) for count in (1, 2, 5, 10, 15, 30)),
    *(count * _HOUR for count in (1, 2, 3, 6, 12)),
    *(count * _DAY for count in (1, 2, 4, 7, 14, 28)),
)


def axis_title(instance: Instance) -> str:
    if instance.calendar:
        return f"From {instance.calendar.start:%d %B %Y}".replace(" 0", " ", 1)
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
    midnight = calendar.start.replace(hour=0, minute=0, second=0, microsecond=0)
    offset = (calendar.start - midnight).total_seconds()
    clock = "" if step >= _DAY else " %H:%M" if step >= _MINUTE else " %H:%M:%S"
    pattern = "%d %b" + (" %Y" if span > 300 * _DAY and not clock else clock)
    return [
        ((count * step - offset) / span, format(midnight + timedelta(0, count * step), pattern).lstrip("0"))
        for count in range(math.ceil(offset / step), int((offset + span) / step) + 1)
    ]
