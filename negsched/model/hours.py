"""Working hours in OpenStreetMap's ``opening_hours`` notation, as stretches of open time."""

import calendar as gregorian
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import combinations
from typing import Any

from negsched.errors import InputError, option
from negsched.model.calendar import Calendar
from negsched.model.numbers import Exact

MAX_YEARS = 1_000
"""Hours are followed this far from the start."""
_EXAMPLE = 'write them as "Mo-Fr 06:00-12:00,12:30-15:00; PH off; 2027 Mar 17 off"'
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_DAY = re.compile(rf"(?:(\d{{4}}) ?)?({'|'.join(_MONTHS)}) ?(\d\d?)(?![\d:])", re.IGNORECASE)
_WEEKLY = re.compile(
    r"(?P<days>(?:Mo|Tu|We|Th|Fr|Sa|Su|[-, ])*)(?P<times>\d\d?:\d\d[-\d:, ]*)", re.IGNORECASE
)
_DAYS_OFF = re.compile(r".*\b(off|closed)", re.IGNORECASE)
_VAGUE = re.compile(r"\b(SH|sunrise|sunset|dawn|dusk|unknown)\b|:\d\d\+|\"[^\"]*\"", re.IGNORECASE)
"""What the notation allows but no plan can rest on. The parser would guess at these or pass over them."""


def check_country(code: object) -> str:
    from opening_hours import OpeningHours

    try:
        OpeningHours("24/7", country=str(code).upper())
    except Exception:  # the parser exports no class for its errors
        raise InputError(
            f"{option('country')}: no public holidays are known for {code!r}; use a code such as DE"
        ) from None
    return str(code).upper()


def check_hours(name: str, hours: object, country: str | None) -> None:
    if hours is None:
        return
    if not isinstance(hours, str):
        raise InputError(f"{name} must be text, not {hours!r}; {_EXAMPLE}")
    try:
        _parsed(hours, country)
    except Exception as error:
        column = re.search(r"--> 1:(\d+)", str(error))
        rest = hours[int(column[1]) - 1 :] if column else ""
        raise InputError(f"{name}: cannot read {hours!r}{rest and f' at {rest!r}'}; {_EXAMPLE}") from None
    if vague := _VAGUE.search(hours):
        raise InputError(f"{name}: {vague[0]!r} in {hours!r} gives no definite times; {_EXAMPLE}")
    if country is None and re.search(r"\bPH\b", hours, re.IGNORECASE):
        raise InputError(
            f"{name}: PH in {hours!r} stands for public holidays, so it needs {option('country')}"
        )
    for day in _DAY.finditer(hours):
        month = _MONTHS.index(day[2].title()) + 1
        if not 1 <= int(day[3]) <= gregorian.monthrange(int(day[1] or 2000), month)[1]:
            raise InputError(f"{name}: there is no {day[0]}")
    _check_overrides(name, hours)


def _check_overrides(name: str, hours: str) -> None:
    """In this notation a later rule replaces an earlier one. Refuse the two ways to do that by mistake."""
    rules = [rule.strip() for rule in hours.split(";")]
    weekly = [match for rule in rules if (match := _WEEKLY.fullmatch(rule))]
    if weekly and _DAYS_OFF.fullmatch(rules[0]) and (_DAY.search(rules[0]) or "PH" in rules[0].upper()):
        raise InputError(f"{name}: {weekly[0][0]!r} would override {rules[0]!r}; put the days off last")
    for first, second in combinations(weekly, 2):
        if first["days"].lower() == second["days"].lower() and first["times"] != second["times"]:
            raise InputError(
                f"{name}: {second[0]!r} would replace {first[0]!r}; "
                f"for both, write '{first[0]},{second['times']}'"
            )


def open_stretches(
    hours: str, country: str | None, calendar: Calendar
) -> Iterator[tuple[Exact, Exact | None]]:
    """Yield when the firm opens and closes, from time 0 on. A firm that stays open closes at None.

    The hours are wall-clock times in the start's zone. Stretches are never empty and never touch.
    """
    zone, start = calendar.start.tzinfo, calendar.start.replace(tzinfo=None)
    limit = datetime(min(start.year + MAX_YEARS, 9_998), 1, 1)

    def elapsed(wall: datetime) -> Exact:
        moment = wall.replace(tzinfo=zone)
        # A time that the clocks skip comes when they jump, and one that they repeat comes the first time.
        while zone is not None and (moment.utcoffset() or timedelta()) < (
            moment.replace(fold=1).utcoffset() or timedelta()
        ):
            moment += timedelta(minutes=1)
        return max(calendar.time(moment), 0)

    opened: Exact = 0
    closed: Exact = 0
    for begin, end, state, _ in _parsed(hours, country).intervals(start, limit):
        if str(state) != "open":
            continue
        if (opening := elapsed(begin)) > closed:
            if closed > opened:
                yield opened, closed
            opened = opening
        if end is None or end >= limit:
            yield opened, None
            return
        closed = elapsed(end)
    if closed > opened:
        yield opened, closed


def _parsed(hours: str, country: str | None) -> Any:
    from opening_hours import OpeningHours

    return OpeningHours(hours, country=country)
