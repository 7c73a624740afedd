"""Exact numbers on the way in and on the way out."""

import math
import numbers
from collections.abc import Iterable, Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from operator import itemgetter
from typing import cast

import numpy as np
from numpy.typing import NDArray

IntArray = NDArray[np.int64]
FloatArray = NDArray[np.float64]
NEVER = 2**62
"""Later than any time and dearer than any plan, in whole units. The sum of two below it fits 64 bits."""
Exact = int | Fraction
Number = int | float
"""What results show: a whole number where the exact value is one, else the nearest float."""
NumberLike = int | float | Fraction | Decimal | str

_LARGEST_EXPONENT = 60
_SECONDS_IN_A_DAY = 86_400


def exact(value: object) -> Exact:
    """Return the number that `value` stands for, or raise ValueError with the cause.

    A float stands for the decimal that a spreadsheet would show (0.1 + 0.2 is 0.3), or for the simple
    fraction whose digits it repeats (0.3333333333333333 is 1/3).
    """
    if type(value) is int or type(value) is Fraction:
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal | str):
        raise ValueError(f"{value!r} is not a number")
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, Decimal | str):
        return _from_decimal(value)
    # str() gives the shortest digits at the value's own precision, which matters for float32.
    nearest = float(str(value))
    digits, fewer = f"{nearest:.15g}", f"{nearest:.12g}"
    shown = _from_decimal(digits)
    if digits == fewer or shown == _from_decimal(fewer):
        return shown
    if nearest.is_integer():
        return int(nearest)
    simple = Fraction(nearest).limit_denominator(_SECONDS_IN_A_DAY)
    return simple if math.isclose(simple, nearest, rel_tol=1e-14) else shown


def _from_decimal(value: Decimal | str) -> Exact:
    try:
        decimal = Decimal(value)
    except InvalidOperation:
        raise ValueError(f"{value!r} is not a number") from None
    if not decimal.is_finite():
        raise ValueError(f"{value} is not a finite number")
    if decimal and abs(decimal.adjusted()) > _LARGEST_EXPONENT:
        raise ValueError(f"{value} is too {'large' if decimal.adjusted() > 0 else 'small'}")
    numerator, denominator = decimal.as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def common_unit(values: Iterable[Exact]) -> Fraction:
    """Return the largest unit of which every value is a whole multiple; 1 if all are zero."""
    distinct = set(values)
    numerator = math.gcd(*(value.numerator for value in distinct))
    return Fraction(numerator or 1, math.lcm(*{value.denominator for value in distinct}))


def in_units(values: Iterable[Exact], unit: Fraction) -> list[int]:
    """Count each value in `unit`, which must divide it."""
    numerator, denominator = unit.numerator, unit.denominator
    return [value.numerator * denominator // (value.denominator * numerator) for value in values]


def counted(values: Sequence[Exact]) -> tuple[list[int], int]:
    """Return the values' numerators over their least common denominator, and that denominator.

    Raises OverflowError, before the numerators grow huge, if no unit could count them all in 64 bits.
    """
    if set(map(type, values)) == {int}:
        return cast(list[int], list(values)), 1
    ratios = [value.as_integer_ratio() for value in values]
    denominators = set(map(itemgetter(1), ratios))
    common, hopeless = 1, max(denominators) << 64
    for denominator in denominators:
        common = math.lcm(common, denominator)
        if common > hopeless:
            raise OverflowError
    return [above * (common // below) for above, below in ratios], common


def scaled(counts: list[int], factor: Fraction) -> list[int]:
    """Multiply each count by `factor`, which must leave it whole."""
    above, below = factor.as_integer_ratio()
    return counts if above == below else [count * above // below for count in counts]


def plain(value: Exact) -> Number:
    """Return a whole number as an int, and any other as the nearest float."""
    return value.numerator if value.denominator == 1 else value.numerator / value.denominator


def plain_multiples(counts: Iterable[int], unit: Fraction) -> list[Number]:
    """Return `plain(count * unit)` for each count, without the cost of fractions."""
    numerator, denominator = unit.numerator, unit.denominator
    scaled = (count * numerator for count in counts)
    return [value / denominator if value % denominator else value // denominator for value in scaled]
