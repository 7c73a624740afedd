"""A result cut down to what one firm may see, to be sent to it."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from negsched.errors import InputError
from negsched.files.firm_book import firm_book
from negsched.files.firm_schedule import FirmSchedule, both_firms
from negsched.model.instance import Instance
from negsched.model.result import Outcome, Result
from negsched.model.shop import FIRMS
from negsched.report.figures import Money, printable


class FirmCopy(NamedTuple):
    schedule: FirmSchedule
    before: FirmSchedule
    figures: dict[str, object]
    headline: str


def addressee(book: Instance, firm: object) -> tuple[str, list[int]]:
    """Return the side that `firm` is on, and its rows of the book."""
    if firm in book.distributors and firm != FIRMS[0]:
        return FIRMS[1], [row for row, name in enumerate(book.distributor_name) if name == firm]
    known = [FIRMS[0], *(book.distributors if len(book.distributors) > 1 else [FIRMS[1], *book.distributors])]
    if firm not in known:
        raise InputError(f"there is no firm {firm!r} to make a copy for; use one of {', '.join(known)}")
    return str(firm), list(range(len(book)))


def firm_copy(result: Result, firm: str) -> FirmCopy:
    """Keep the firm's own columns, times and payment. Nothing says whose the extra ones are, so they go."""
    side, rows = addressee(result.instance, firm)
    own = firm_book(result.instance, side, rows, notes=(), source=None)
    own = own._replaced(shop=replace(own.shop, baseline=result.baseline_rule))
    after, before = (_schedule(each, own, side, rows) for each in (result, result.baseline))
    payment = _payment(result, firm, side)
    money = Money.fitting([payment, after.cost, before.cost], own)
    who = f"the {side}" if firm == side else printable(firm)
    gets = "receives" if (payment > 0) == (side == FIRMS[0]) else "pays"
    settled = f"it {gets} {money(abs(payment))}" if payment else "it pays and receives nothing"
    settled += " beyond what was agreed before" * (result.instance.standing is not None)
    headline = f"The cost to {who} goes from {money(before.cost)} to {money(after.cost)}, and {settled}."
    figures: dict[str, object] = {f"{side}_cost": after.cost, "compensation": payment}
    if standing := result.instance.standing:
        changes = both_firms(result)[FIRMS.index(side)].changes
        after, figures["now"] = after.marked([changes[row][0] for row in rows]), Fraction(standing.now)
    return FirmCopy(
        after, before, figures, headline if result.deal else "No deal: this plan adds no payment."
    )


def _schedule(outcome: Outcome, own: Instance, side: str, rows: list[int]) -> FirmSchedule:
    firms = both_firms(outcome)
    made, whole = firms[0], firms[FIRMS.index(side)]
    starts, ends = ([times[row] * whole.unit for row in rows] for times in (whole.start, whole.end))
    schedule = FirmSchedule.from_starts(own, side, starts, ends, [whole.machine[row] for row in rows])
    return schedule.promising([made.end[row] * made.unit for row in rows])


def _payment(result: Result, firm: str, side: str) -> Fraction:
    if side == FIRMS[0] or result.division is None:
        return result.settlement.compensation
    return next(stake.payment for stake in result.division.stakes if stake.name == firm)
