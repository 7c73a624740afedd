"""Who pays whom among several distributors, and whether a group would do better alone."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from negsched.files.firm_schedule import FirmSchedule
from negsched.model.division import MOST_FOR_EVERY_GROUP, Division, Stake, Worth, apportion
from negsched.report.figures import Money, counted, printable
from negsched.report.firms import workloads

_RULES = {
    "shapley": "by the Shapley value: each gets what it adds to a group, on average",
    "nucleolus": "by the nucleolus, which leaves any group the least reason to go it alone",
    "proportional": "in proportion to their costs in the baseline",
}
_MOST_NAMED = 8


class Listing(NamedTuple):
    """A table as text. Its first `words` columns hold words, and the rest figures."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: int = 1


class Transfer(NamedTuple):
    payer: str
    payee: str
    amount: Fraction


def among_several(division: Division | None) -> Division | None:
    """One named distributor has nothing to divide."""
    return division if division and len(division.stakes) > 1 else None


def listings(
    after: FirmSchedule, before: FirmSchedule, division: Division | None, money: Money
) -> list[Listing]:
    """Return the distributors' accounts and who pays whom, as far as there are any."""
    headings, loads = (
        ["Distributor", "Jobs", "Late before", "Late", "Cost before", "Cost after"],
        workloads(after),
    )
    rows = [
        [
            now.name,
            *map("{:,}".format, (len(now.jobs), was.late_jobs, now.late_jobs)),
            money(was.cost),
            money(now.cost),
        ]
        for now, was in zip(loads, workloads(before), strict=True)
    ]
    if division is None:
        return [Listing(headings, rows)] if len(rows) > 1 else []
    money, sampled = _with_decimals(division, money), division.game.errors is not None
    headings += ["Payment", "Saving", *["Standard error"] * sampled]
    for row, each in zip(rows, _shown_stakes(division, money), strict=True):
        row += [money.signed(each.payment), money(each.saving), *[_roughly(each, money)] * sampled]
    paid = [(each.payer, each.payee, money(each.amount)) for each in transfers(division, money)]
    return [Listing(headings, rows), *[Listing(("Who pays", "Whom", "Amount"), paid, words=2)] * bool(paid)]


def transfers(division: Division, money: Money) -> list[Transfer]:
    """Settle the payments in at most one transfer for each distributor, the largest debts first."""
    stakes = _shown_stakes(division, _with_decimals(division, money))
    names = [*(printable(each.name) for each in stakes), "Manufacturer"]
    owed = [each.payment for each in stakes]
    owed.append(-sum(owed, Fraction(0)))
    made = []
    while any(owed):
        payer, payee = owed.index(max(owed)), owed.index(min(owed))
        made.append(Transfer(names[payer], names[payee], amount := min(owed[payer], -owed[payee])))
        owed[payer] -= amount
        owed[payee] += amount
    return sorted(made, key=lambda each: (each.payer, -each.amount))


def group_table(division: Division, money: Money) -> Listing:
    """List every group but that of all; of a sample, each distributor alone and the strongest objectors."""
    money, game = _with_decimals(division, money), division.game
    objectors = [group for _, group in division.objections[:_MOST_NAMED]]
    rows = [
        (
            printable(", ".join(each.members)),
            money(each.saving),
            "proved" if each.status == "optimal" else money(each.upper_bound, math.ceil),
            *[money(each.saving * division.left)] * (division.left != 1),
            money(division.received(each)),
        )
        for each in game.groups[:-1]
        if len(game.shares) <= MOST_FOR_EVERY_GROUP or len(each.members) == 1 or each in objectors
    ]
    kept = ["Would keep"] * (division.left != 1)
    return Listing(("Group", "Saves alone", "At most", *kept, "Gets in this deal"), rows)


def sentences(division: Division, money: Money) -> list[str]:
    """Say how the saving is divided, how sure that is, and whether a group would do better alone."""
    if not division.game.groups or not any(division.savings.values()):
        return []
    money = _with_decimals(division, money)
    return [
        _rule(division, money),
        _objection(division, money) if division.objections else _calm(division, money),
    ]


def _with_decimals(division: Division, money: Money) -> Money:
    return money._replace(
        places=money.places or Money.fitting(each.payment for each in division.stakes).places
    )


def _shown_stakes(division: Division, money: Money) -> list[Stake]:
    """Round the accounts so that they add up as `money` shows them."""
    savings = apportion([each.saving for each in division.stakes], Fraction(1, 10**money.places))
    return [
        each._replace(saving=saving, payment=each.payment + each.saving - saving)
        for each, saving in zip(division.stakes, savings, strict=True)
    ]


def _roughly(stake: Stake, money: Money) -> str:
    return money(Fraction(f"{stake.standard_error or 0:.2g}"))


def _rule(division: Division, money: Money) -> str:
    game, count = division.game, len(division.game.groups)
    lines = [f"The distributors divide their saving {_RULES[game.split]}."]
    if game.errors is not None and game.orders < 2:
        lines.append("There was no time to sample groups, so the shares are equal and may be far off.")
    elif game.errors is not None:
        error = _roughly(max(division.stakes, key=lambda each: each.standard_error or 0), money)
        lines.append(
            f"That is estimated from {game.orders:,} random orders of joining, with a standard error of "
            f"up to {error} in a payment."
        )
    elif game.split == "nucleolus" and not game.complete:
        lines.append(f"It weighs a sample of {count:,} groups; what the rest would change is not known.")
    rooms = [each.upper_bound - each.saving for each in game.groups if each.status != "optimal"]
    if rooms and game.split != "proportional":
        lines.append(
            f"For {len(rooms):,} of {count:,} groups the value is the best found, not proved: one may be "
            f"worth up to {money(max(rooms), math.ceil)} more, which would move the shares."
        )
    return " ".join(lines)


def _calm(division: Division, money: Money) -> str:
    if division.stable:
        return "The division is stable: it is proved that no group would do better alone."
    found = "No group was found that would do better alone"
    if not division.game.complete:
        return f"{found}, but only {len(division.game.groups):,} groups were tried."
    gain, group = division.doubts[0]
    return f"{found}, but that is not proved: {_names(group)} might gain up to {money(gain, math.ceil)}."


def _objection(division: Division, money: Money) -> str:
    (gain, group), *others = division.objections
    line = (
        f"{_names(group)} would do better alone: with only the manufacturer, "
        f"{'it' if len(group.members) == 1 else 'they'} could save {money(group.saving * division.left)}, "
        f"which is {money(gain)} more than in this deal."
    )
    line += f" So would {counted(len(others), 'other group')}." * bool(others)
    if division.game.split != "nucleolus":
        groups = "every group" + " that was tried" * (not division.game.complete)
        return f"{line} If any division satisfies {groups}, the nucleolus does (--split nucleolus)."
    everyone = division.game.groups[-1]
    as_solved = division.received(everyone) == everyone.saving * division.left
    return line + " No division of this saving satisfies every group." * as_solved


def _names(group: Worth) -> str:
    names = [printable(name) for name in group.members]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} others"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
