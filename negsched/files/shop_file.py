"""The shop file: a shop's settings, its rates and its reading options, in TOML."""

import json
import os
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import fields
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from negsched.errors import InputError
from negsched.files.formats import format_fault
from negsched.files.numerals import numeral
from negsched.files.tables import read_bytes
from negsched.files.tables.encoding import decode
from negsched.files.tables.table import quoted
from negsched.model.instance import RATES, Instance
from negsched.model.options import BASELINES
from negsched.model.shop import DISTRIBUTOR_KEYS, FIRMS, Shop

FORMAT = 1
SHOP_KEYS = tuple(each.name for each in fields(Shop))
FILE_KEYS = ("sheet", "columns", "units", "date_order", "decimal", "encoding")
READING_KEYS = ("start", "time_unit", *FILE_KEYS)
KEYS = (*READING_KEYS, *RATES, *SHOP_KEYS)
_ALIASES = {"column": "columns", "unit": "units", "timezone": "time_zone"}


def read_shop_file(source: Any) -> dict[str, Any]:
    """Return what a path or an open file sets, under `KEYS`. The values are the caller's to check."""
    name, data = read_bytes(source)
    try:
        text = data.removeprefix("\ufeff") if isinstance(data, str) else decode(name, data)[0]
    except InputError:
        raise InputError(f"{name}: a shop file is TOML text; save it as UTF-8") from None
    try:
        settings = _settings(tomllib.loads(_tidied(text), parse_float=_number))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f'{name}: not valid TOML: {error}; write each line as key = "text"') from None
    plan = settings.get("baseline")
    if isinstance(source, str | os.PathLike) and isinstance(plan, str) and plan not in BASELINES:
        settings["baseline"] = os.fspath(Path(name).parent / os.path.expanduser(plan))  # noqa: PTH111
    return settings


def shop_file_text(settings: Mapping[str, Any]) -> str:
    """Write any of `KEYS` as a shop file. None leaves a key out."""
    given = {key: settings[key] for key in KEYS if settings.get(key) is not None}
    by_field = {f"\n[{key}]\n": table for key in ("columns", "units") if (table := given.pop(key, None))}
    distributors = given.pop("distributors", {})
    tables = {"": {"format": FORMAT} | given} | by_field
    tables |= {f"\n[distributors.{_toml(name)}]\n": own for name, own in distributors.items()}
    return "".join(
        title + "".join(f"{key} = {_toml(value)}\n" for key, value in table.items())
        for title, table in tables.items()
    )


def settings_of(book: Instance) -> dict[str, Any]:
    """Return the settings with which the book's columns read as this book again."""
    return {
        "start": book.calendar and book.calendar.start,
        "time_unit": book.time_unit,
        "manufacturer_rate": book.manufacturer_rate if book.manufacturer_rate_stated else None,
        **{name: rate for name in RATES if (rate := getattr(book, name)) != 1},
        **book.shop.to_dict(),
    }


def _number(text: str) -> Decimal | float:
    """A float printed in full stands for a fraction, such as a third."""
    return float(text) if len(text) > 16 and repr(float(text)) == text else Decimal(text)


def _tidied(text: str) -> str:
    """Undo what pasting does: old line ends, a code fence, and hard spaces around an equals sign."""
    text = re.sub(r"(?m)^```\w*$", "", re.sub("\r\n?", "\n", text))
    return re.sub(r"(?m)^[ \xa0]*([-\w]+)[ \xa0]*=[ \xa0]*", r"\1 = ", text)


def _toml(value: object) -> str:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Fraction | Decimal):
        text = numeral(Fraction(value))
        return text if Fraction(text) == value else repr(float(value))
    if isinstance(value, os.PathLike | np.generic):
        return _toml(value.item() if isinstance(value, np.generic) else os.fspath(value))
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps("" if value is None else value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _settings(content: dict[str, Any]) -> dict[str, Any]:
    given = _keyed(content, (*KEYS, *FIRMS, "format"), "")
    if fault := format_fault(given.pop("format", FORMAT), FORMAT):
        raise InputError(fault)
    named = _table("distributors", given.pop("distributors", {}))
    for firm in FIRMS:
        own = _table(firm, given.pop(firm, {}))
        for name in [name for name in own if firm == "distributor" and isinstance(own[name], dict)]:
            _put(named, name, own.pop(name), "distributors.")
        for key, value in _keyed(own, DISTRIBUTOR_KEYS, firm).items():
            if key != "no_pause":
                _put(given, f"{firm}_{key}", value, "")
            elif _unpaused(value, firm) is True:
                others = given.get(key, [])
                given[key] = [*others, firm] if isinstance(others, list) else [others, firm]
            elif value is not False:
                raise InputError(f"[{firm}]: no_pause must be true or false, not {value!r}")
    for name, settings in named.items():
        place = f"distributors.{name}"
        own = _keyed(_table(place, settings), DISTRIBUTOR_KEYS, place)
        if "no_pause" in own:
            own["no_pause"] = _unpaused(own["no_pause"], "distributor")
        given.setdefault("distributors", {})[name] = own
    return given


def _unpaused(value: object, firm: str) -> object:
    return True if value in (firm, [firm]) else False if value == [] else value


def _table(name: str, value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{name} must be a table, as in [distributors.North], not {quoted(str(value))}")
    return value


def _keyed(table: Mapping[str, Any], known: Collection[str], place: str) -> dict[str, Any]:
    """Return a table under the keys' own spellings. In a firm's table, a key may repeat the firm."""
    found: dict[str, Any] = {}
    where = f"[{place}]: " if place else ""
    for written, value in table.items():
        key = re.sub(r"[-\s]+", "_", written.strip("- ").lower())
        key = _ALIASES.get(key, key).removeprefix(f"{place.partition('.')[0].rstrip('s')}_")
        if key not in known:
            close = get_close_matches(key, known, 1)
            advice = f"did you mean {close[0]}?" if close else f"use {', '.join(known)}"
            advice = "put it above the first [table]" if place and key in KEYS else advice
            raise InputError(f"{where}unknown key {quoted(written)}; {advice}")
        _put(found, key, value, where)
    return found


def _put(settings: dict[str, Any], key: str, value: object, where: str) -> None:
    if key in settings:
        raise InputError(f"{where}{key} is given twice")
    settings[key] = value
