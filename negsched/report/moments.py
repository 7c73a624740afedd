"""Times as people read them: wall-clock dates under a calendar, and plain numbers without one."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from fractions import Fraction

from negsched.files.firm_schedule import FirmSchedule
from negsched.files.numerals import amount, dates
from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.model.instance import Instance
from negsched.model.numbers import Exact
from negsched.report.figures import amounts
from negsched.report.firms import arrivals, releases


def column_text(schedule: FirmSchedule, column: str, jobs: Sequence[int]) -> list[str]:
    """Show "start", "end", "due", "time", "tardiness", "release_time" or "arrival" for `jobs`."""
    if column in ("release_time", "arrival"):
        values = releases(schedule) if column == "release_time" else arrivals(schedule)
        return moments_text(schedule.instance, [values[job] for job in jobs], schedule.unit)
    values = getattr(schedule, column)
    counts = [values[job] for job in jobs]
    if column not in ("start", "end", "due"):
        return amounts(counts, schedule.unit)
    return moments_text(schedule.instance, counts, schedule.unit, column)


def moments_text(instance: Instance, counts: Sequence[int], unit: Fraction, role: str = "start") -> list[str]:
    """Show moments. Midnight belongs to the day that it closes: an "end" at 24:00, or the day "due"."""
    if instance.calendar is None:
        return amounts(counts, unit)
    moments = dates(counts, unit, instance.calendar)
    width = 19 if any(moment.second for moment in moments) else 16
    return [_stamp(moment, width, role) for moment in moments]


def _stamp(moment: datetime, width: int, role: str) -> str:
    text = moment.isoformat(" ")[:width]
    if role != "start" and not (moment.hour or moment.minute or moment.second) and moment.toordinal() > 1:
        day = moment.date() - timedelta(1)
        return f"{day}" if role == "due" else f"{day} 24{text[13:]}"
    if moment.tzinfo and moment.utcoffset() != moment.replace(fold=1 - moment.fold).utcoffset():
        return f"{text} {moment:%Z}"  # The clocks show this time twice.
    return text


def day_text(day: date, year: bool = True) -> str:
    return f"{day:%a} {day.day} {day:%b}" + f" {day.year}" * year


def moment_in_words(instance: Instance, time: Exact, role: str = "start") -> str:
    """Return a phrase such as "on Fri 19 Mar 2027 at 14:00"."""
    (text,) = moments_text(instance, [1], Fraction(time), role) if instance.calendar else [amount(time)]
    if instance.calendar is None:
        return f"at {instance.time_unit.removesuffix('s') if instance.time_unit else 'time'} {text}"
    day, clock = day_text(date.fromisoformat(text[:10])), text[11:]
    return f"on {day} at {clock}" if clock else f"by the end of {day}"


def duration_in_words(instance: Instance, time: Exact) -> str:
    """Give the book's own figure, and beside a part of an hour or day what the clock makes of it."""
    unit = instance.time_unit
    if unit is None:
        return amount(time)
    text = f"{amount(time)} {unit.removesuffix('s') if time == 1 else unit}"
    if time.denominator == 1 or unit == "seconds":
        return text
    left, parts = round(time * SECONDS_PER_UNIT[unit]), []
    for name, seconds in (("d", 86_400), ("h", 3_600), ("min", 60), ("s", 1)):
        if seconds <= min(left, SECONDS_PER_UNIT[unit]):
            count, left = divmod(left, seconds)
            parts.append(f"{count:,} {name}")
    return f"{text} ({' '.join(parts)})" if parts else text


def zone_name(instance: Instance) -> str:
    zone = instance.calendar and instance.calendar.start.tzinfo
    return f"{zone} time" if zone else ""
