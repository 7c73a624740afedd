"""Time zones as exports write them: Z, +01:00, UTC+1, CET or Europe/Berlin, in lower case."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])([01]?\d|2[0-3])(?::?([0-5]\d))?")
_ABBREVIATED = {
    "Europe": "London Dublin Lisbon Berlin Athens Moscow",
    "America": "St_Johns Halifax New_York Chicago Denver Los_Angeles Anchorage",
    "Asia": "Jerusalem Karachi Kolkata Jakarta Shanghai Hong_Kong Seoul Tokyo",
    "Australia": "Perth Adelaide Sydney",
    "Pacific": "Auckland Honolulu",
    "Africa": "Lagos Maputo Johannesburg Nairobi",
}
"""The places whose abbreviations are read. The time zone database gives their offsets."""
_OTHERS = {"z": 0, "utc": 0, "mez": 1, "mesz": 2, "мск": 3, "sgt": 8, "brt": -3}
_NEIGHBOURING = timedelta(hours=3)


def is_zone(text: str) -> bool:
    return bool(_OFFSET.fullmatch(text)) or text in (_names() if "/" in text else _abbreviations())


def zone_named(text: str, near: timedelta | None) -> tzinfo:
    """Return a zone. CST and IST each name several, of which the start's offset `near` picks one."""
    if match := _OFFSET.fullmatch(text):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(-offset if match[1] == "-" else offset)
    if "/" in text:
        return ZoneInfo(_names()[text])
    offsets = _abbreviations()[text]
    if len(offsets) > 1:
        close = [each for each in offsets if near and abs(each - near) <= _NEIGHBOURING]
        if near is None or not close:
            zones = " or ".join(str(timezone(each)) for each in sorted(offsets))
            raise ValueError(
                f"{text.upper()} may be {zones}; give the start in that zone, or write the offset"
            )
        offsets = {min(close, key=lambda each: abs(each - near))}
    (offset,) = offsets
    return timezone(offset) if offset else UTC


@cache
def _names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


@cache
def _abbreviations() -> dict[str, set[timedelta]]:
    found = {name: {timedelta(hours=hours)} for name, hours in _OTHERS.items()}
    for area, places in _ABBREVIATED.items():
        for place in places.split():
            for month in (1, 7):
                moment = datetime(2025, month, 1, tzinfo=ZoneInfo(f"{area}/{place}"))
                found.setdefault(str(moment.tzname()).lower(), set()).add(moment.utcoffset() or timedelta())
    return found
