"""Numbers, with either decimal mark and any thousands mark."""

import re
from collections.abc import Iterable
from fractions import Fraction

from negsched.files.tables.table import Cell, Table, quoted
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
_DIGITS_WITH_A_MARK = re.compile(r"[\d' ]*[.,][\d.,' ]*\d")
_FLOAT_DIGITS = 15


def _shown_mark(cells: Iterable[Cell]) -> str | None:
    """Return the decimal mark that a table's number cells agree on, if they show one."""
    shown: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and not cell.isdigit() and len(cell) < 100:
            text = narrow(cell)
            if shown and ("," if "." in shown else ".") not in text:
                continue
            digits = _DIGITS_WITH_A_MARK.search(text) if ":" not in text else None
            fits = [mark for mark in ".," if digits and _GRAMMARS[mark].fullmatch(digits[0].strip())]
            if len(fits) == 1:
                shown.add(fits[0])
            if len(shown) == 2:
                return None
    return shown.pop() if shown else None


class NumberReader:
    """Reads the numbers of one table.

    A mark given as `decimal` binds every cell. One that `cells` show only settles those like 1,250.
    """

    def __init__(self, table: Table, cells: Iterable[Cell] = (), decimal: str | None = None) -> None:
        self._given = DECIMAL_MARKS[decimal] if decimal else None
        self._shown = self._given or _shown_mark(cells)
        # Where commas part the cells, and in JSON, 1.250 is the ordinary way to write a decimal.
        self._point_is_plain = table.separator == "," or table.keyed

    def __call__(self, cell: Cell) -> Exact:
        if not isinstance(cell, str):
            try:
                return exact(cell)
            except ValueError:
                raise unreadable(cell, "a finite number of ordinary size") from None
        if cell.isascii() and len(cell) < _FLOAT_DIGITS:
            if cell.isdigit():
                return int(cell)
            whole, _, part = cell.partition(self._shown or ".")
            if self._shown and whole.isdigit() and part.isdigit():
                return _decimal(whole, part)
        return self._spelled(cell)

    def _spelled(self, cell: str) -> Exact:
        text = narrow(cell)
        readings = {
            mark: _value(match) for mark in self._given or ".," if (match := _GRAMMARS[mark].fullmatch(text))
        }
        if not readings:
            raise unreadable(
                cell, f"a number with {self._given!r} for a decimal mark" if self._given else "a number"
            )
        if len(set(readings.values())) == 1:
            return readings.popitem()[1]
        if self._shown or (self._point_is_plain and "." in text):
            return readings[self._shown or "."]
        raise AmbiguousError(
            f"{quoted(cell)} is ambiguous: {float(readings['.']):g} with --decimal point, "
            f"or {float(readings[',']):g} with --decimal comma",
            "--decimal",
        )


def _decimal(whole: str, part: str) -> Exact:
    numerator, denominator = int(whole + part), 10 ** len(part)
    return Fraction(numerator, denominator) if numerator % denominator else numerator // denominator


def _value(match: re.Match[str]) -> Exact:
    whole, part = re.sub(r"\D", "", match["whole"]), match["part"] or ""
    text = f"{match['sign']}{whole or 0}.{part or 0}{match['power'] or ''}"
    if len(text) > 100:
        raise ValueError(f"{quoted(match[0])} has too many digits")
    # A program that prints a float in full, as in 0.30000000000000004, means what the float stands for.
    significant = len((whole + part).strip("0"))
    if part and significant >= _FLOAT_DIGITS and text in (repr(float(text)), f"{float(text):.17g}"):
        return exact(float(text))
    try:
        return exact(text)
    except ValueError:
        raise unreadable(match[0], "a number of ordinary size") from None
