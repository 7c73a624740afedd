"""Numbers, money and users' text as people read them."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, Self

from negsched.files.numerals import MOST_PLACES_SHOWN, amount, decimal_places
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, plain_multiples

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Spell out the characters that would move a cursor, turn text round or spoil a file."""
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub(lambda found: " " if found[0] in "\t\r\n" else ascii(found[0])[1:-1], text)


def _half_up(value: Fraction) -> int:
    return int(value + Fraction(1 if value > 0 else -1, 2))


class Money(NamedTuple):
    """Writes sums alike: with the book's currency, and all to the same number of decimals."""

    currency: str = ""
    places: int = 2

    @classmethod
    def fitting(cls, sums: Iterable[Exact], instance: Instance | None = None) -> Self:
        """Choose no decimals if all `sums` are whole, else two, or as many as the largest needs to show."""
        sizes = [abs(Fraction(each)) for each in sums]
        currency = printable(instance.currency or "") if instance else ""
        if all(size.denominator == 1 for size in sizes):
            return cls(currency, 0)
        return cls(currency, max(2, _first_decimal(max(sizes)) + 1))

    def __call__(self, value: Exact, rounding: Callable[[Fraction], int] = _half_up) -> str:
        """A sum that would be rounded to 0 gets more decimals. Bounds pass their own `rounding`."""
        above, below = value.as_integer_ratio()
        places = self.places or 2 * (below != 1)
        if 0 < abs(above) * 10**places < below:
            places = _first_decimal(abs(Fraction(value)))
        digits, rest = divmod(above * 10**places, below)
        if rest:
            digits = rounding(Fraction(above * 10**places, below))
        whole, decimals = divmod(abs(digits), 10**places)
        return "-" * (above < 0) + self.marked(f"{whole:,}.{decimals:0{places}}" if places else f"{whole:,}")

    def signed(self, value: Exact) -> str:
        return "+" * (value > 0) + self(value)

    def rate(self, value: Exact) -> str:
        """Write a figure of the order book, which keeps all its decimals."""
        text = amount(value)
        return self.marked(text + "0" * (text[-2:-1] == "." and bool(self.currency)))

    def marked(self, figure: str) -> str:
        return f"{figure} {self.currency}" if self.currency[-1:].isalpha() else self.currency + figure


def _first_decimal(size: Exact) -> int:
    return -math.floor(math.log10(size))


def money(value: Exact) -> str:
    """Write a sum that stands alone and has no currency."""
    return Money.fitting([value])(value)


def signed(value: Exact) -> str:
    return Money.fitting([value]).signed(value)


def percent(part: Exact, whole: Exact, *, up: bool = False) -> str:
    """Show a share to two or three digits, never as a false 0% or 100%. A gap is rounded `up`."""
    if not part or not whole:
        return "0%"
    share = Fraction(100 * part, whole)
    scale = 10 ** max(1, 1 - math.floor(math.log10(abs(share))))
    shown = Fraction(math.ceil(share * scale) if up else round(share * scale), scale)
    return "99.9%" if shown == 100 > share and not up else f"{amount(shown)}%"


def clipped(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 3] + "..."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def amounts(counts: Sequence[int], unit: Fraction) -> list[str]:
    """Show many multiples of one unit quickly."""
    places = decimal_places(unit)
    if places is None or places > MOST_PLACES_SHOWN:
        places = 2
    return [
        f"{value:,}"
        if isinstance(value, int)
        else f"{value:,.{places}f}".rstrip("0").rstrip(".")
        if abs(value) >= 0.1
        else amount(count * unit)
        for count, value in zip(counts, plain_multiples(counts, unit), strict=True)
    ]
