"""Numbers, with either decimal mark and any thousands mark."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any

from negsched.errors import Question
from negsched.files.tables.table import Cell, Table, quoted, setting
from negsched.files.values import AmbiguousError, narrow, unreadable
from negsched.model.numbers import Exact, exact

DECIMAL_MARKS = {"point": ".", "comma": ","}


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{thousands}' ])\d{{3}}(?:(?P=group)\d{{3}})*"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
    return re.compile(
        rf"(?P<sign>[-+]?)(?=[{decimal}]?\d)(?P<whole>\d*|{grouped}{indian})"
        rf"(?:[{decimal}](?P<part>\d*))?(?P<power>[eE][-+]?\d{{1,4}})?",
        re.ASCII,
    )


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_GROUPED = {".": re.compile(r"[1-9]\d{0,2}(?:,\d{3})+"), ",": re.compile(r"[1-9]\d{0,2}(?:\.\d{3})+")}
_DIGITS_WITH_A_MARK = re.compile(r"(?:\d[\d' ]*)?[.,][\d.,' ]*\d")
_LEDGER = re.compile(r"(.*\d)[.,:]--?|(.*\d) ?-|\((.*\d)\)|[-△▲] ?(\d.*)")
"""A round sum such as 3,- and then the ways in which ledgers write a negative number."""
_MIXED = re.compile(r"(\d{1,9})?(?:(?<=\d) (\d\d?)/(\d\d?)| ?([¼½¾⅛⅜⅝⅞]))")
_NOT_A_DIGIT = re.compile(r"\D")
_FLOAT_DIGITS = 15
_LONGEST = 100


def _shown_mark(cells: Iterable[Cell]) -> str | None:
    """Return the decimal mark that a table's number cells agree on, if they show one."""
    shown: set[str] = set()
    for cell in cells:
        if not isinstance(cell, str) or cell.isdigit() or len(cell) > _LONGEST or ":" in cell:
            continue
        text = narrow(cell)
        # Once one mark is shown, only a cell that has the other, or has this one twice, can contradict it.
        if shown and text.count(".") <= ("." in shown) and text.count(",") <= ("," in shown):
            continue
        if digits := _DIGITS_WITH_A_MARK.search(text):
            fits = [mark for mark in ".," if _GRAMMARS[mark].fullmatch(digits[0])]
            shown.update(fits if len(fits) == 1 else ())
    return shown.pop() if len(shown) == 1 else None


def whole_numbers(cells: Iterable[Any]) -> dict[Any, int]:
    """Return the values of a column that holds nothing but small natural numbers, which is read at once."""
    distinct = set(cells)
    kinds = set(map(type, distinct))
    if kinds == {str} and all(map(str.isdecimal, distinct)) and max(map(len, distinct)) < _FLOAT_DIGITS:
        return dict(zip(distinct, map(int, distinct), strict=True))
    is_whole = kinds == {int} and min(distinct) >= 0 and max(distinct) < 10**_FLOAT_DIGITS
    return dict(zip(distinct, distinct, strict=True)) if is_whole else {}


class NumberReader:
    """Reads the numbers of one table.

    A mark given as `decimal` binds every cell. One that `cells` show only settles those like 1,250.
    """

    def __init__(self, table: Table, cells: Iterable[Cell] = (), decimal: str | None = None) -> None:
        self._given = DECIMAL_MARKS[decimal] if decimal else None
        self._cells = cells
        # Where commas part the cells, and in JSON, 1.250 is the ordinary way to write a decimal.
        self._point_is_plain = table.separator == "," or table.keyed

    def __call__(self, cell: Cell) -> Exact:
        if not isinstance(cell, str):
            try:
                return exact(cell)
            except ValueError:
                raise unreadable(cell, "a finite number of ordinary size") from None
        if len(cell) >= _FLOAT_DIGITS:
            return self._spelled(cell)
        if cell.isdecimal():
            return int(cell)
        mark = self._given or ("," if cell.rfind(",") > cell.rfind(".") else ".")
        whole, _, part = cell.partition(mark)
        # The commonest decimals take this short cut. Only three places can pass for thousands.
        if part.isdecimal() and len(part) != 3:
            if whole.isdecimal():
                return _decimal(whole, part)
            if _GROUPED[mark].fullmatch(whole):
                return _decimal(whole.replace("." if mark == "," else ",", ""), part)
        return self._spelled(cell)

    @cached_property
    def _shown(self) -> str | None:
        return _shown_mark(self._cells)

    def _spelled(self, cell: str) -> Exact:
        text = narrow(cell).strip().removeprefix("'")
        if (mixed := _MIXED.fullmatch(text)) and int(mixed[2] or 0) < int(mixed[3] or 1):
            part = (
                Fraction(int(mixed[2]), int(mixed[3]))
                if mixed[3]
                else Fraction(unicodedata.numeric(mixed[4]))
            )
            return int(mixed[1] or 0) + part
        if ledger := _LEDGER.fullmatch(text):
            text = ledger[1] or f"-{ledger[2] or ledger[3] or ledger[4]}"
        point = self._given != "," and _GRAMMARS["."].fullmatch(text)
        comma = self._given != "." and _GRAMMARS[","].fullmatch(text)
        if point and comma and ("." in text or "," in text):
            mark = self._shown or ("." if self._point_is_plain and "." in text else None)
            if mark is None:
                raise AmbiguousError(
                    f"{quoted(cell)} is ambiguous: "
                    f"{float(_value(point)):g} with {setting('decimal', 'point')}, "
                    f"or {float(_value(comma)):g} with {setting('decimal', 'comma')}",
                    Question("decimal", tuple(DECIMAL_MARKS)),
                )
            return _value(point if mark == "." else comma)
        if match := point or comma:
            return _value(match)
        raise unreadable(cell, "a number" + f" with {self._given!r} for a decimal mark" * bool(self._given))


def _decimal(whole: str, part: str) -> Exact:
    numerator, denominator = int(whole + part), 10 ** len(part)
    return Fraction(numerator, denominator) if numerator % denominator else numerator // denominator


def _value(match: re.Match[str]) -> Exact:
    sign, whole, _, part, power = match.groups("")
    whole = whole if whole.isdigit() else _NOT_A_DIGIT.sub("", whole) or "0"
    if not power and len(whole + part) < _FLOAT_DIGITS:
        return _decimal(sign + whole, part)
    text = f"{sign}{whole}.{part or 0}{power}"
    if len(text) > _LONGEST:
        raise ValueError(f"{quoted(match[0])} has too many digits")
    # A program that prints a float in full, as in 0.30000000000000004, means what the float stands for.
    significant = len((whole + part).strip("0"))
    nearest = float(text)
    printed = significant >= _FLOAT_DIGITS and text in (repr(nearest), f"{nearest:.17g}")
    try:
        return exact(nearest if printed and part else text)
    except ValueError:
        raise unreadable(match[0], "a number of ordinary size") from None
