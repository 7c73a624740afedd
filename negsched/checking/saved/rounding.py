"""How far a saved number may lie from the exact one that it stands for."""

from fractions import Fraction

from negsched.model.calendar import SECONDS_PER_UNIT, Calendar
from negsched.model.numbers import Exact

_FLOAT_PRECISION = 5 * 10**13
_SHOWN_DIGITS = 10
"""A spreadsheet keeps this many digits of a number when it saves a CSV file."""


def number_slack(value: Exact, step: Fraction) -> Exact:
    """Return the rounding that `value` may have suffered, where exact values are multiples of `step`."""
    if value.denominator == 1:
        return 0
    slack = Fraction(abs(value.numerator), value.denominator * _FLOAT_PRECISION)
    if value.numerator * step.denominator % (value.denominator * step.numerator):
        last_digit = Fraction(10) ** (len(str(abs(int(value)))) - _SHOWN_DIGITS)
        return max(slack, min(last_digit, step / 100))
    return slack


def simplest(value: Exact) -> Exact:
    """Return the fraction that a long decimal stands for, such as a time typed to the minute, in hours."""
    if value.denominator <= 10**6:
        return value
    resaved = 10 ** (_SHOWN_DIGITS - len(str(abs(int(value))))) % value.denominator == 0
    simple = Fraction(value).limit_denominator(1_440 if resaved else 10**6)
    slack = abs(Fraction(value)) / (10 ** (_SHOWN_DIGITS - 2) if resaved else _FLOAT_PRECISION)
    return simple if within(simple, value, slack) else value


def within(first: Exact, second: Exact, slack: Exact) -> bool:
    return -slack <= first - second <= slack


def stands_for(stated: Exact, value: Exact, step: Fraction) -> bool:
    return stated == value or within(stated, value, number_slack(stated, step))


def date_slack(calendar: Calendar) -> Fraction:
    """Dates are saved to the second, and a whole second more is an edit."""
    return Fraction(999, 1_000 * SECONDS_PER_UNIT[calendar.time_unit])
