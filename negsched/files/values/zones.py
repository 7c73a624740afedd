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
_PLACES = [f"{area}/{place}" for area, places in _ABBREVIATED.items() for place in places.split()]
_TWO_NAMES = ("Europe/London", "Europe/Dublin")
"""Their name in winter is Greenwich Mean Time, which has no summer time."""
_OTHERS = {
    "z": 0,
    "zulu": 0,
    "greenwich mean time": 0,
    "utc": 0,
    "mez": 1,
    "mesz": 2,
    "мск": 3,
    "sgt": 8,
    "brt": -3,
}
_REGIONS = {"et": "New_York", "ct": "Chicago", "mt": "Denver", "pt": "Los_Angeles"}
_NEIGHBOURING = timedelta(hours=3)


def is_zone(text: str) -> bool:
    return bool(_OFFSET.fullmatch(text)) or _region(text) is not None or text in _abbreviations()


def zone_named(text: str, near: timedelta | None) -> tzinfo:
    """Return a zone. CST and IST each name several, of which the start's offset `near` picks one."""
    if match := _OFFSET.fullmatch(text):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(-offset if match[1] == "-" else offset)
    if region := _region(text):
        return ZoneInfo(region)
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


def _region(text: str) -> str | None:
    if text in _REGIONS:
        return f"America/{_REGIONS[text]}"
    return _names().get(text) if "/" in text else _long_names().get(text) if text.endswith(" time") else None


@cache
def _long_names() -> dict[str, str]:
    """Return the zones by their English names, and by those that Windows gives them."""
    from babel.core import get_global
    from babel.dates import get_timezone_name

    found = {name.lower(): str(zone) for name, zone in get_global("windows_zone_mapping").items()}
    for zone in _PLACES:
        for variant in ("generic", "standard", "daylight") if zone not in _TWO_NAMES else ():
            name = get_timezone_name(ZoneInfo(zone), locale="en", zone_variant=variant)
            found.setdefault(name.lower(), zone)
    return found


@cache
def _names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


@cache
def _abbreviations() -> dict[str, set[timedelta]]:
    found = {name: {timedelta(hours=hours)} for name, hours in _OTHERS.items()}
    for moment in (datetime(2025, month, 1, tzinfo=ZoneInfo(zone)) for zone in _PLACES for month in (1, 7)):
        found.setdefault(str(moment.tzname()).lower(), set()).add(moment.utcoffset() or timedelta())
    return found
