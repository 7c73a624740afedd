"""Working hours as a planner states them, to and from the ``opening_hours`` notation."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import groupby, takewhile
from typing import NamedTuple, Self

from negsched.model.calendar import Calendar
from negsched.model.hours import open_stretches

DAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
ALWAYS = "24/7"
_DAY_RANGE = f"(?:{'|'.join(DAYS)})(?:-(?:{'|'.join(DAYS)}))?"
_SPAN = r"(?:[01]\d|2[0-3]):\d\d-(?:(?:[01]\d|2[0-3]):\d\d|24:00)"
_RULE = re.compile(rf"({_DAY_RANGE}(?:,{_DAY_RANGE})*) ({_SPAN}(?:,{_SPAN})*)")
_DAYS_OFF = re.compile(r"(\d{4} \w{3} \d\d?)(?:-(\d{4} \w{3} \d\d?))? off")
_DATE = "%Y %b %d"


class Shift(NamedTuple):
    """`days` count from Monday. One that closes no later than it opens runs into the next day."""

    days: frozenset[int]
    opens: str
    closes: str

    @property
    def text(self) -> str:
        numbered = groupby(enumerate(sorted(self.days)), lambda pair: pair[1] - pair[0])
        runs = ([DAYS[day] for _, day in run] for _, run in numbered)
        days = ",".join(f"{run[0]}-{run[-1]}" if run[1:] else run[0] for run in runs)
        return f"{days} {self.opens}-{'24:00' if self.closes == '00:00' else self.closes}"


USUAL_SHIFT = Shift(frozenset(range(5)), "08:00", "16:00")


@dataclass
class Week:
    shifts: list[Shift]
    rests_on_holidays: bool = False
    days_off: list[tuple[date, date]] = field(default_factory=list)

    @property
    def text(self) -> str:
        """Shifts are joined by commas, since after a semicolon a rule replaces those before it."""
        rests = ["PH"] * self.rests_on_holidays
        rests += ["-".join(dict.fromkeys(day.strftime(_DATE) for day in days)) for days in self.days_off]
        return "; ".join([", ".join(shift.text for shift in self.shifts), *(f"{each} off" for each in rests)])

    @classmethod
    def of(cls, text: str) -> Self | None:
        """Return None for hours that shifts and days off cannot say exactly."""
        week = cls([])
        for rule in filter(None, map(str.strip, text.split(";"))):
            if rule == "PH off":
                week.rests_on_holidays = True
            elif found := _DAYS_OFF.fullmatch(rule):
                try:
                    first, last = (datetime.strptime(day or found[1], _DATE).date() for day in found.groups())
                except ValueError:
                    return None
                week.days_off.append((first, last))
            elif (shifts := _shifts(rule)) and not week._is_overridden_by(shifts):
                week.shifts += shifts
            else:
                return None
        return week if week.shifts else None

    def _is_overridden_by(self, later: list[Shift]) -> bool:
        touched = {day for shift in self.shifts for day in shift.days}
        nights = (shift for shift in self.shifts if "00:00" < shift.closes <= shift.opens)
        touched |= {(day + 1) % 7 for shift in nights for day in shift.days}
        return self.rests_on_holidays or bool(self.days_off) or any(touched & each.days for each in later)


def _shifts(rule: str) -> list[Shift]:
    shifts = []
    for part in rule.split(", "):
        if not (found := _RULE.fullmatch(part)):
            return []
        ranges = ((DAYS.index(each[:2]), DAYS.index(each[-2:])) for each in found[1].split(","))
        days = frozenset(
            (first + step) % 7 for first, last in ranges for step in range((last - first) % 7 + 1)
        )
        shifts += [Shift(days, span[:5], span[6:].replace("24:00", "00:00")) for span in found[2].split(",")]
    return shifts


def first_week(
    hours: str, country: str | None, start: datetime
) -> list[tuple[date, list[tuple[float, float]]]]:
    """Return seven days from the start's, each with the parts of it that the solver takes to be open."""
    calendar = Calendar(datetime.combine(start.date(), time()), "days")
    stretches = list(takewhile(lambda each: each[0] < 7, open_stretches(hours, country, calendar)))

    def parts(day: int) -> list[tuple[float, float]]:
        cut = ((max(opens - day, 0), min((closes or 7) - day, 1)) for opens, closes in stretches)
        return [(float(begin), float(end)) for begin, end in cut if begin < end]

    return [(start.date() + timedelta(day), parts(day)) for day in range(7)]
