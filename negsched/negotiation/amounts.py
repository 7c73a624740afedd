"""Exact numbers in JSON, which has none but the small whole ones."""

import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Annotated

from pydantic import AfterValidator, FailFast, Field, PlainSerializer, PlainValidator, WithJsonSchema

from negsched.model.numbers import Exact, common_unit, in_units

_PATTERN = r"^-?[0-9]{1,250}(\.[0-9]{1,20}|/[1-9][0-9]{0,250})?$"
_DECIMAL_PLACES = 20
_SAFE_IN_A_DOUBLE = 2**53
_LARGEST_COUNT = 2**63 - 1
_WIDEST_UNIT = 10**100


def encode(value: Exact) -> int | str:
    """Write a whole number as it is, and any other as a decimal ("0.25") or a fraction ("4/3")."""
    if value.denominator == 1:
        return value.numerator if abs(value.numerator) < _SAFE_IN_A_DOUBLE else str(value)
    scaled = abs(value) * 10**_DECIMAL_PLACES
    if scaled.denominator != 1:
        return str(value)
    whole, rest = divmod(scaled.numerator, 10**_DECIMAL_PLACES)
    return f"{'-' * (value < 0)}{whole}.{rest:0{_DECIMAL_PLACES}}".rstrip("0")


def decode(value: object) -> Fraction:
    if isinstance(value, int | str | Fraction) and re.fullmatch(_PATTERN, str(value)):
        return Fraction(value)
    raise ValueError('an amount is a whole number, or a string such as "0.25" or "4/3"')


def _check_unit(unit: Fraction) -> Fraction:
    if unit <= 0 or max(unit.numerator, unit.denominator) > _WIDEST_UNIT:
        raise ValueError("a unit is positive and has at most 100 digits")
    return unit


Amount = Annotated[
    Fraction,
    PlainValidator(decode),
    PlainSerializer(encode),
    WithJsonSchema({"anyOf": [{"type": "integer"}, {"type": "string", "pattern": _PATTERN}]}),
]
Unit = Annotated[Amount, AfterValidator(_check_unit), Field(description="Each time counts this unit.")]
Counts = Annotated[list[Annotated[int, Field(strict=True, ge=0, le=_LARGEST_COUNT)]], FailFast()]


def counted(rows: Sequence[Sequence[Exact]]) -> tuple[Fraction, list[list[int]]]:
    """Return a unit and every time as a count of it."""
    unit = common_unit(time for row in rows for time in row)
    return simplest(unit, [in_units(row, unit) for row in rows])


def simplest(unit: Fraction, rows: list[list[int]]) -> tuple[Fraction, list[list[int]]]:
    """Count the same times in a unit that depends on them alone, and not on the sender's file."""
    shared = math.gcd(*(math.gcd(*row) for row in rows))
    if not shared:
        return Fraction(1), rows
    unit *= shared
    # Whole times read best as they are, while they stay small enough for any JSON parser.
    factor = unit.numerator if max(map(max, rows)) // shared * unit.numerator < _SAFE_IN_A_DOUBLE else 1
    if factor != shared:
        rows = [[count // shared * factor for count in row] for row in rows]
    return unit / factor, rows


def multiples(counts: Iterable[int], unit: Fraction) -> list[Exact]:
    """Whole times stay ints, which are many times quicker than fractions."""
    step = unit.numerator if unit.denominator == 1 else unit
    return [count * step for count in counts]


def gaps(rising: Sequence[Exact]) -> list[Exact]:
    return [time - before for time, before in zip(rising, [0, *rising], strict=False)]
