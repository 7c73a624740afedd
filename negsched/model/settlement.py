"""Who pays what."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from negsched.errors import InputError
from negsched.model.numbers import Exact, NumberLike, exact


class Costs(NamedTuple):
    """Both firms' costs in exact money."""

    manufacturer: Fraction
    distributor: Fraction

    @property
    def total(self) -> Fraction:
        return self.manufacturer + self.distributor


@dataclass(frozen=True)
class Settlement:
    """The deal in exact money. Without a deal every figure is 0."""

    compensation: Fraction
    saving: Fraction
    manufacturer_gain: Fraction

    @property
    def deal(self) -> bool:
        return self.saving > 0

    @property
    def distributor_gain(self) -> Fraction:
        return self.saving - self.manufacturer_gain


def checked_share(share: NumberLike) -> Exact:
    try:
        value = exact(share)
    except ValueError as error:
        raise InputError(f"share: {error}") from None
    if not 0 <= value <= 1:
        raise InputError(f"the share must be from 0 to 1, not {share}")
    return value


def settle(baseline: Costs, negotiated: Costs, share: Exact = 0) -> Settlement:
    """Pay the least that leaves no firm worse off, and the manufacturer with at least `share` of the saving.

    Against a stated baseline the manufacturer may gain by the deal. It keeps that gain, less whatever the
    distributor loses, and the compensation is then 0 or negative.
    """
    saving = baseline.total - negotiated.total
    if saving <= 0:
        return Settlement(Fraction(0), Fraction(0), Fraction(0))
    extra_cost = negotiated.manufacturer - baseline.manufacturer
    compensation = max(
        extra_cost + saving * share, min(baseline.distributor - negotiated.distributor, Fraction(0))
    )
    return Settlement(compensation, saving, compensation - extra_cost)
