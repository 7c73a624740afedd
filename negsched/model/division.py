"""How several distributors divide the saving."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from negsched.model.numbers import Exact, Number, plain
from negsched.model.settlement import Settlement

MOST_FOR_EVERY_GROUP = 8
"""Among more distributors than this, groups are sampled."""
_DIGITS = 14
"""Payments are decimals that a float or a spreadsheet's cell holds whole, so they add up there too."""
_DUST = Fraction(1, 10**9)
"""The part of the saving by which a group must beat its share. The nucleolus is found in floating point."""


class Distributor(NamedTuple):
    """One distributor's account: saving = baseline_cost - cost - payment. One that gives way is paid.

    `standard_error` is that of the saving and the payment, where the Shapley value was sampled.
    """

    name: str
    cost: Number
    baseline_cost: Number
    payment: Number
    saving: Number
    standard_error: float | None = None


class Coalition(NamedTuple):
    """What a group and the manufacturer can save against the baseline, delaying no outsider's job.

    `saving` is that of a real plan, and none saves more than `upper_bound`. `status` is "optimal" where
    they meet, else "feasible".
    """

    members: tuple[str, ...]
    saving: Number
    upper_bound: Number
    status: str


class Worth(NamedTuple):
    """A `Coalition` in exact money."""

    members: tuple[str, ...]
    saving: Fraction
    upper_bound: Fraction

    @property
    def status(self) -> str:
        return "optimal" if self.saving == self.upper_bound else "feasible"


class Stake(NamedTuple):
    """A `Distributor` in exact money."""

    name: str
    cost: Fraction
    baseline_cost: Fraction
    payment: Fraction
    saving: Fraction
    standard_error: float | None = None


@dataclass(frozen=True)
class Game:
    """The groups' values, smallest group first and everyone last, and the whole saving divided by `split`.

    A plan that was read back has only the shares.
    """

    split: str
    groups: Sequence[Worth]
    shares: Mapping[str, Fraction]
    errors: Mapping[str, float] | None = None
    orders: int = 0  # of joining, from which a sampled Shapley value and its standard `errors` come

    @property
    def complete(self) -> bool:
        return len(self.groups) == 2 ** len(self.shares) - 1


@dataclass(frozen=True)
class Division:
    """What the manufacturer leaves, divided as the game's shares are.

    The manufacturer is taken to keep as large a part of any group's saving as it does of everyone's.
    """

    game: Game
    stakes: Sequence[Stake]
    savings: Mapping[str, Fraction]  # by name, not rounded
    left: Fraction  # the part of the saving that is the distributors'

    @property
    def distributors(self) -> list[Distributor]:
        return [
            Distributor._make(plain(each) if isinstance(each, Fraction) else each for each in stake)
            for stake in self.stakes
        ]

    def received(self, group: Worth) -> Fraction:
        return sum((self.savings[name] for name in group.members), Fraction(0))

    @cached_property
    def objections(self) -> list[tuple[Fraction, Worth]]:
        """The groups that would gain by leaving, each after its gain, most first."""
        return self._gains("saving")

    @cached_property
    def doubts(self) -> list[tuple[Fraction, Worth]]:
        """The same for those that might, by their bounds."""
        return self._gains("upper_bound")

    def _gains(self, value: str) -> list[tuple[Fraction, Worth]]:
        *groups, everyone = self.game.groups
        gains = ((getattr(each, value) * self.left - self.received(each), each) for each in groups)
        return sorted(
            (each for each in gains if each[0] > _DUST * everyone.saving), key=lambda each: -each[0]
        )

    @property
    def stable(self) -> bool | None:
        """Whether no group could do better alone; None where the bounds leave that open."""
        if not self.game.groups:
            return None
        if self.objections:
            return False
        if self.game.complete:
            return None if self.doubts else True
        return None if self.game.groups[-1].upper_bound * self.left else True

    def to_dict(self, number: Callable[[Fraction], object] = plain) -> dict[str, Any]:
        """Return the keys of a JSON plan, with `number` applied to each sum."""

        def row(record: Stake | Worth) -> dict[str, Any]:
            given = {name: value for name, value in record._asdict().items() if value is not None}
            return {
                name: number(each) if isinstance(each, Fraction) else each for name, each in given.items()
            }

        if not self.game.groups:
            return {"distributors": list(map(row, self.stakes))}
        return {
            "split": self.game.split,
            "distributors": list(map(row, self.stakes)),
            "coalitions": [
                row(each) | {"members": list(each.members), "status": each.status}
                for each in self.game.groups
            ],
            "stable": self.stable,
        }


def divide(
    game: Game, before: Mapping[str, Fraction], after: Mapping[str, Fraction], deal: Settlement, share: Exact
) -> Division:
    """Divide the distributors' gain, given their costs by name and the manufacturer's least `share`."""
    gain, whole = deal.distributor_gain, sum(game.shares.values())
    left = gain / deal.saving if deal.deal else Fraction(1 - share)
    savings = {name: gain * game.shares[name] / whole if whole else gain / len(before) for name in before}
    after = after if deal.deal else before
    largest = max(*before.values(), *after.values(), gain) or 1
    step = Fraction(10) ** (math.floor(math.log10(largest)) + 1 - _DIGITS)
    stakes = [
        Stake(name, after[name], cost, cost - after[name] - saved, saved)
        for (name, cost), saved in zip(before.items(), apportion(list(savings.values()), step), strict=True)
    ]
    if game.errors is not None:
        stakes = [each._replace(standard_error=game.errors[each.name] * float(left)) for each in stakes]
    return Division(game, stakes, savings, left)


def apportion(parts: Sequence[Fraction], step: Fraction) -> list[Fraction]:
    """Round to multiples of `step` by largest remainders. The sum stays; one part may keep its odd end."""
    rounded = [part // step * step for part in parts]
    spare = sum(parts) - sum(rounded)
    for index in sorted(range(len(parts)), key=lambda index: rounded[index] - parts[index]):
        rounded[index] += min(step, spare)
        spare -= min(step, spare)
    return rounded
