"""Who pays what."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from negsched.model.numbers import Exact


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


def settle(baseline: Costs, negotiated: Costs, share: Exact = 0) -> Settlement:
    """Make the manufacturer whole, and add `share` of the saving."""
    saving = baseline.total - negotiated.total
    if saving <= 0:
        return Settlement(Fraction(0), Fraction(0), Fraction(0))
    gain = saving * share
    return Settlement(negotiated.manufacturer - baseline.manufacturer + gain, saving, gain)
