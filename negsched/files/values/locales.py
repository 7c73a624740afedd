"""The world's words for months, weekdays, units and money, from Unicode's CLDR by way of Babel.

Words come in folded. Languages are asked in turn, so a common word loads few of them.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, TypeVar

_LANGUAGES = (
    *("en", "de", "fr", "es", "it", "pt", "nl", "zh", "zh_Hant", "ja", "ko", "ru", "uk", "pl", "cs", "sk"),
    *("sv", "da", "nb", "fi", "hu", "ro", "bg", "el", "tr", "id", "sl", "et", "ca"),
)
COUNTRIES = {"pl": ("PL",), "cs": ("CZ",), "hr": ("HR", "BA")}
"""The languages that share months' names and mean other months by them: listopad is October in Croatia."""
_CALENDARS = (*_LANGUAGES, "hr")
_SECONDS = {"second": 1, "minute": 60, "hour": 3_600, "day": 86_400, "week": 604_800}
_MEASURES = {
    "a mass": ("mass-kilogram", "mass-gram", "mass-tonne", "mass-ton", "mass-pound", "mass-ounce"),
    "a distance": ("length-kilometer", "length-meter", "length-mile", "length-foot"),
    "a volume": ("volume-liter", "volume-gallon"),
}
_JOTTED: dict[int | str, str] = {
    1: "s sec secs",
    60: "m mn min mins минутах 分",
    3_600: "h hr hrs hs hur std часах 时 時 个小时",
    86_400: "d j gg tg tagen kalendertage kalendertagen сут сутки 日",
    604_800: "wk wks",
    "a mass": "kg kgs kilo kilos g t lb lbs oz 公斤",
    "a distance": "km kms mi cm",
    "a volume": "l m3 cbm",
}
"""What people write and CLDR lacks, and the short forms that are safe: in some language, s is an hour."""
_UNITS = {word: unit for unit, words in _JOTTED.items() for word in words.split()}
_UNITS |= {name + plural: seconds for name, seconds in _SECONDS.items() for plural in ("", "s")}
_OLD_MONTHS = {"mrz": 3, "maerz": 3, "janner": 1}
_MONEY = {"元": "元", "円": "円", "원": "원", "rmb": "CNY", "руб": "RUB", "fr": "Fr."}
_MONEY |= {"rm": "RM", "tl": "TL", "lei": "lei", "грн": "UAH"}
_MONEY |= dict.fromkeys(("ct", "cent", "cents"), "cents")

Value = TypeVar("Value")


def folded(text: str) -> str:
    """Return text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", "".join(each for each in letters if not unicodedata.combining(each)))


def is_jotted(word: str) -> bool:
    """Say whether a word is one of the commonest units, which needs no language loaded."""
    return word in _UNITS


@lru_cache(maxsize=4096)
def unit_named(word: str) -> int | str | None:
    """Return the seconds in a unit of time, or what another unit measures, such as "a mass"."""
    if word in _UNITS or not word.isalpha() or (word.isascii() and len(word) < 3):
        return _UNITS.get(word)
    # Both are Danish for hours.
    return None if word in ("time", "timer") else _first(_units, word)


@lru_cache(maxsize=4096)
def months_named(word: str) -> dict[str, int]:
    """Return the month under "", or by language where `COUNTRIES` disagree. Empty if it is no month."""
    if word in _OLD_MONTHS:
        return {"": _OLD_MONTHS[word]}
    first = next((each for each in _CALENDARS if word in _months(each)), None)
    if first and first not in COUNTRIES:
        return {"": _months(first)[word]}
    found = {each: _months(each)[word] for each in COUNTRIES if word in _months(each)}
    pairs = set(found.items()) or {(each, month) for each in _CALENDARS for month in months_begun(each, word)}
    if len(months := {month for _, month in pairs}) == 1:
        return {"": months.pop()}
    found = {each: month for each in COUNTRIES for language, month in pairs if language == each}
    return found if len(found) == len(pairs) else {}


def months_begun(language: str, word: str) -> set[int]:
    return {month for name, month in _months(language).items() if name.startswith(word)}


@lru_cache(maxsize=4096)
def is_weekday(word: str) -> bool:
    return any(name.startswith(word) for each in _CALENDARS for name in _weekdays(each))


@lru_cache(maxsize=4096)
def currency_named(word: str) -> str | None:
    """Return the sign or code to show for a currency's sign, code or name."""
    if word and unicodedata.category(word[-1]) == "Sc":
        return word.upper()
    if word in _MONEY or not word.isalpha() or len(word) < 2 or word in ("all", "top"):
        return _MONEY.get(word)
    return _first(_currencies, word)


@lru_cache(maxsize=256)
def currency_codes(shown: str) -> frozenset[str]:
    """Return every currency that a sign or code may stand for."""
    if shown.isascii() and shown.isupper() and shown.isalpha():
        return frozenset([shown])
    signs = (pair for each in _LANGUAGES for pair in _locale(each).currency_symbols.items())
    codes = {code for code, sign in signs if folded(sign).rstrip(".").endswith(folded(shown))}
    return frozenset(
        codes | {shown} | {"元": {"CNY", "TWD"}, "円": {"JPY"}, "Fr.": {"CHF"}}.get(shown, set())
    )


def _first(table: Callable[[str], dict[str, Value]], word: str) -> Value | None:
    return next((table(language)[word] for language in _LANGUAGES if word in table(language)), None)


@cache
def _locale(language: str) -> Any:
    from babel import Locale

    return Locale.parse(language)


@cache
def _units(language: str) -> dict[str, int | str]:
    from babel.units import format_unit

    kinds: dict[str, int | str] = {f"duration-{name}": seconds for name, seconds in _SECONDS.items()}
    kinds |= {unit: measure for measure, units in _MEASURES.items() for unit in units}
    return {
        re.sub(r"[\d\s.]", "", folded(format_unit(count, unit, length, locale=_locale(language)))): kind
        for unit, kind in kinds.items()
        for length in ("long", "short")
        for count in (1, 2, 5)
    }


def _names(table: Any) -> dict[str, int]:
    return {
        folded(name).rstrip("."): number
        for context in ("format", "stand-alone")
        for width in ("wide", "abbreviated")
        for number, name in table[context][width].items()
    }


@cache
def _months(language: str) -> dict[str, int]:
    return _names(_locale(language).months)


@cache
def _weekdays(language: str) -> dict[str, int]:
    return _names(_locale(language).days)


@cache
def _currencies(language: str) -> dict[str, str]:
    from babel.numbers import get_currency_name

    locale = _locale(language)
    found = {folded(sign).rstrip("."): sign.rstrip(".") for sign in locale.currency_symbols.values()}
    found |= {folded(get_currency_name("EUR", count, locale)): "€" for count in (1, 2)}
    if language == "en":
        found |= {code.lower(): code for code in locale.currencies} | {"dollar": "$", "dollars": "$"}
    return found
