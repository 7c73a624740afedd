"""The ways to write a day and a time of day. Few of either are distinct in a book, so each is parsed once."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache

from negsched.files.values import narrow
from negsched.files.values.locales import folded, is_jotted, is_weekday, months_named
from negsched.files.values.zones import is_zone

_CLOCK = (
    r"(?P<half>[上中下]午|[凌清]晨|[早晚]上|傍晚|午[前後夜]|오[전후])? ?"
    r"(?P<hour>\d\d?)(?=[:.]\d|[时時点시]| ?(?:h|uhr|[ap]\.? ?m))"
    r"(?:(?:[:.时時点]|시 ?| ?h ?)(?P<minute>\d\d)?[分분]?)?(?:[:.]?(?P<second>\d\d(?:[.,:]\d+)?)秒?(?!\d))?"
    r"(?: ?(?:(?P<noon>[ap])\.? ?m\b\.?|uhr|hrs|h\b))?"
    r"(?: ?(?P<zone>(?:utc|gmt)? ?[-+]\d\d?(?::?\d\d)?(?![-/.\d])"
    r"|(?:[a-z.]+ ){1,4}time$|[a-z]+(?:/[-\w]+)+|[^\W\d]{1,4}\b(?![-/.])))?"
    r"(?: ?(?P<named>\[[-\w/]+\]|\([^()]*\))|(?<=\d) [a-z]{3,4}$)?"
)
_TIME = re.compile(
    r"(?:^|(?<=\d)t|,? +|(?<=[日일)])|(?<=[a-z]\d\d):|(?<=[a-z]\d{4}):)"
    rf"(?:(?:at|um|a las|alle|as?|om|kl\.?|klo|godz\.|в|-) +)?(?P<clock>{_CLOCK})"
)
_ONLY_TIME = re.compile(_CLOCK)
_PLAIN = re.compile(r"([-/.\d]{6,})[ T](\d\d?:[:\d]+)", re.ASCII)
_PACKED = re.compile(r"(\d{8}(?=[t ])|\d{4}-\d\d-\d\d(?=-))[-t ](\d\d)\.?(\d\d)(?:\.?(\d\d))?(.*)")
_MILLISECONDS = re.compile(r"\\?/date\((-?\d{1,15})(?:[-+]\d{4})?\)\\?/")
_ASIDE = re.compile(r"^([^\W\d][^\d\s.,]+)\.?,? +|,? *\(?((?:星期|周|週).|.曜日|.요일|(?<=[( ])[^\W\d]+)\)?$")
_FILLER = re.compile(r" (?:de|del|of)(?= )|^(?:den|le|el) |(?<=\d) ?(?:г|р|r|года)\.?$")
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/.年년 ]) ?(\d\d?) ?(?:\2|[月월]) ?(\d{1,4})[日号일.]?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|o)?"
_MONTH = r"(?P<month>[^\W\d]{3,})"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_NAMED = [
    re.compile("[-/., ]*".join((_DAY, _MONTH, _YEAR))),
    re.compile("[-/., ]+".join((_MONTH, _DAY, _YEAR))),
    re.compile("[-/., ]+".join((r"(?P<year>\d{4})", _MONTH, rf"{_DAY}\.?"))),
]
_YEARLESS = [
    re.compile(rf"{_DAY}[-. ]+{_MONTH}\.?"),
    re.compile(rf"{_MONTH}\.? {_DAY}"),
    re.compile(r"(?P<day>\d\d?)\.(?P<month>\d\d?)\."),
    re.compile(r"(?P<month>\d\d?)月(?P<day>\d\d?)[日号]"),
]
NO_YEAR = 4
"""The year of a day that is written without one. It has a 29 February."""
_AFTERNOON = ("中午", "下午", "傍晚", "晚上", "午後", "오후")
_LONGEST = 100


def split(cell: str) -> tuple[str, str]:
    """Return the day's text and the time's."""
    if len(cell) > _LONGEST:
        return "", ""
    if match := _PLAIN.fullmatch(cell):
        return match[1], match[2]
    text = " ".join(folded(narrow(cell)).split())
    if match := _MILLISECONDS.fullmatch(text):
        with suppress(OverflowError):
            text = f"{datetime(1970, 1, 1) + timedelta(milliseconds=int(match[1]))}z"
    elif match := _PACKED.fullmatch(text):
        text = "{} {}:{}:{}{}".format(*match.groups("00"))
    if ":" in text or not readings(text):
        for match in _TIME.finditer(text):
            if readings(day := f"{text[: match.start()]} {text[match.end() :].lstrip(', ')}".strip(", ")):
                return day, match["clock"]
    return text, ""


@lru_cache(maxsize=16_384)
def readings(text: str) -> dict[str, date | None]:
    """Return the day under each order or language that the text allows; under "" if it leaves no doubt."""
    if found := _readings(_FILLER.sub("", text)):
        return found
    aside = _ASIDE.search(text)
    found = _readings(_FILLER.sub("", text.replace(aside[0], "", 1))) if aside else {}
    return found if aside and found and is_weekday(aside[1] or aside[2]) else {}


def _readings(text: str) -> dict[str, date | None]:
    if match := _COMPACT.fullmatch(text):
        return {"": _day(*match.groups())}
    if match := _NUMERIC.fullmatch(text):
        first, mark, second, third = match.groups()
        if len(first) == 4 or mark in "年년":
            return {"": _day(first, second, third)}
        if mark == " " and len(third) != 4:
            return {}
        found = {"dmy": _day(third, second, first), "mdy": _day(third, first, second)}
        return found if len(third) == 4 else found | {"ymd": _day(first, second, third)}
    for pattern in _NAMED:
        if (match := pattern.fullmatch(text)) and (months := months_named(match["month"])):
            return {key: _day(match["year"], str(month), match["day"]) for key, month in months.items()}
    for pattern in _YEARLESS:
        match = pattern.fullmatch(text)
        if match and len(match["month"]) > 2 and is_jotted(match["month"]):
            break
        if match and (
            months := {"": int(match["month"])} if match["month"].isdigit() else months_named(match["month"])
        ):
            return {key: _day(f"{NO_YEAR:04}", str(month), match["day"]) for key, month in months.items()}
    return {}


def _day(year: str, month: str, day: str) -> date | None:
    try:
        found = date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    except ValueError:
        return None
    return found if len(year) in (2, 4) else None


@lru_cache(maxsize=4096)
def time_of_day(text: str) -> tuple[timedelta, str] | None:
    """Return the time since midnight, and the zone's text."""
    clock = _ONLY_TIME.fullmatch(text)
    if clock is None:
        return None
    half, hours, minutes, seconds, noon, zone, named = clock.groups("")
    hour, minute, second = int(hours), int(minutes or 0), float(re.sub("[,:]", ".", seconds) or 0)
    zone = zone.strip() or named.strip("[]()")
    zone = "" if named == f"({zone})" and not is_zone(zone) and is_weekday(zone) else zone
    if (hour, minute, second) > (24, 0, 0) or max(minute, second) >= 60 or (noon and hour > 12):
        return None
    if noon or half:
        hour = hour % 12 + 12 * (noon == "p" or half in _AFTERNOON)
    return None if zone and not is_zone(zone) else (timedelta(0, second, 0, 0, minute, hour), zone)
