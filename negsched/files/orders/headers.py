"""What a header stands for: a field's name, and around it words that must all be accounted for."""

import re
from functools import lru_cache
from typing import NamedTuple

from negsched.files.orders.vocabulary import (
    ANY_TIME,
    FIELD_NAMES,
    LENGTHS,
    LOOK_ALIKES,
    MONEY_WORDS,
    NAMES,
    TIME_WORDS,
    WEIGHT,
)
from negsched.files.values.locales import folded
from negsched.files.values.units import Unit, may_be_unit, unit_of

_RANKED = [(field, doubt, name) for field in FIELD_NAMES for doubt, name in enumerate(FIELD_NAMES[field])]
_ANY_NAME = re.compile("|".join(f"({name})" for _, _, name in _RANKED))
_BRACKETS = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
_WORD = re.compile(r"[^\W_]+")
_UNIT_FOLLOWS = re.compile(r"[\s_,]*(?:(?:in|en|per|pro|par|por|je)[\s_]|/)")
_PIVOTED = re.compile(
    r"^(?:(?:sum|max|min|average) of|(?:summe|max\.?|min\.?) von|(?:somme|suma|soma) de|somma di) |^求和项:"
)
"""What a pivot table puts before a header."""
_GLUED = re.compile("^(?:每(?:日|天|小时)|日(?=[罚违])|单件)")
"""Chinese sets no space after a unit that comes first."""
_LONGEST = 100
_MOST_WORDS = 10
_HALF_KNOWN = 5


class Meaning(NamedTuple):
    field: str
    doubt: int
    """0 for a sure name. Of two columns for one field, the less doubtful is taken."""
    unit: Unit


def words(text: str) -> list[str]:
    return _WORD.findall(_plain(text))


def key_of(header: str) -> str:
    """Return a header without its brackets, spaces, accents and capitals."""
    return "".join(words(_BRACKETS.sub(" ", _plain(header[:_LONGEST]))))


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning | None:
    """Return what a header stands for, whatever its case, spacing and unit."""
    text = _plain(header) if len(header) <= _LONGEST else ""
    outside, brackets = _BRACKETS.sub(" ", text), _BRACKETS.findall(text)
    for joined in range(len(brackets), 0, -1):
        is_words = all(re.fullmatch(r"[\w .-]+", each) for each in brackets[:joined])
        if is_words and (named := _named(" ".join([outside, *brackets[:joined]]))):
            return _qualified(*named, outside, "", brackets[joined:])
    spans = [match.span() for match in _WORD.finditer(outside)]
    for size in range(len(spans), 0, -1) if len(spans) <= _MOST_WORDS else ():
        for first in range(min(len(spans) - size, 2) + 1):
            begin, end = spans[first][0], spans[first + size - 1][1]
            if (named := _named(name := outside[begin:end])) is None:
                continue
            (field, doubt), rest = named, f"{outside[:begin]} {outside[end:]}"
            if size == len(spans):
                return _qualified(field, doubt, name, rest, brackets)
            if (
                field in NAMES
                or (first and len(name) < 3 and name.isascii())
                or len(re.findall(r"\d+", rest)) > 2
            ):
                continue
            is_announced = bool(_UNIT_FOLLOWS.match(outside, end))
            if not (is_announced or may_be_unit(rest)):
                continue
            around = unit_of(rest)
            if not (around.unknown or any(not word.startswith("per ") for word in around.remarks)):
                return _qualified(field, doubt + bool(first), name, rest, brackets)
            if not (first or doubt) and is_announced and name not in ("weight", "gewicht"):
                return _qualified(field, _HALF_KNOWN, name, rest, brackets)
    # A lone letter in brackets is a unit, as in "Shelf life (d)".
    inside = " ".join(brackets)
    if (len(inside) > 2 or not inside.isascii()) and (named := _named(inside)):
        return _qualified(*named, inside, outside, [])
    return None


def unit_in_header(header: str, field: str, thorough: bool = True) -> Unit:
    """Return a header's unit. In one that only the user's choice made known, it is at the end.

    Unless `thorough`, only brackets are looked up in every language.
    """
    known = meaning(header)
    if known and (known.field == field or (known.field in (ANY_TIME, *LENGTHS) and field in LENGTHS)):
        return known.unit
    text = _plain(header[:_LONGEST])
    outside = _BRACKETS.sub(" ", text)
    endings = (outside[match.start() :] for match in re.finditer(r"[^\W_]{2,}|[$€£¥%]", outside))
    endings = (each for each in endings if may_be_unit(each) or thorough)
    ending = next((each for each in endings if not unit_of(each).unknown), "")
    unit = unit_of(" ".join([ending, *_BRACKETS.findall(text)]))
    return _as_money(unit, text) if field == WEIGHT else unit


def unit_beside(text: str) -> Unit:
    """Return what a cell above or below a header adds to it. Names of fields add nothing."""
    text = _plain(text[:_LONGEST])
    known = meaning(text)
    if known and known.field != ANY_TIME and len(key_of(text)) > 2:
        return known.unit._replace(currency=known.unit.currency or None)
    unit = unit_of(text)
    return unit._replace(unknown=tuple(word for word in unit.unknown if len(word) < 3 or not _named(word)))


def look_alike(header: str) -> str | None:
    """Return the optional field that a header suggests."""
    key = key_of(header)
    return next((name for name, pattern in LOOK_ALIKES.items() if re.search(pattern, key)), None)


def _named(text: str) -> tuple[str, int] | None:
    match = _ANY_NAME.fullmatch("".join(_WORD.findall(text)))
    return _RANKED[match.lastindex - 1][:2] if match and match.lastindex else None


def _qualified(field: str, doubt: int, name: str, rest: str, brackets: list[str]) -> Meaning:
    if field in NAMES:
        return Meaning(field, doubt, Unit())
    # Brackets may repeat the name, in another language or as a symbol.
    said = [each for each in brackets if (_named(each) or "-")[0] != field or each == "d"]
    text = " ".join([name if field == ANY_TIME and not re.search(TIME_WORDS, name) else "", rest, *said])
    unit = unit_of(text)
    if field in LENGTHS and "m" in _WORD.findall(text) and not re.search(TIME_WORDS, name) and len(name) > 3:
        unit = unit._replace(seconds=None, unknown=("m",))  # Metres, perhaps.
    if field == WEIGHT:
        unit = _as_money(unit, name)
        if unit.per_piece and unit.currency is None and not unit.seconds:
            unit = unit._replace(measure="a mass")
    return Meaning(field, doubt, unit)


def _as_money(unit: Unit, name: str) -> Unit:
    is_money = re.search(MONEY_WORDS, name) and not re.search("weight|factor|系数|因子", name)
    return unit.joined(Unit(currency="")) if is_money and "points" not in unit.remarks else unit


def _plain(text: str) -> str:
    text = re.sub(r"['’]s\b", "", folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)))
    return _GLUED.sub(r"\g<0> ", _PIVOTED.sub("", text)).replace("tagesstrafe", "taglich strafe")
