"""The deal in sentences, the same in the terminal, the workbook and the page."""

import math
from collections.abc import Iterable
from fractions import Fraction
from pathlib import PurePath
from typing import NamedTuple

from negsched.files.numerals import amount
from negsched.model.instance import Instance
from negsched.model.result import Result
from negsched.model.settlement import Costs, Settlement
from negsched.report.figures import Money, counted, percent, printable
from negsched.report.moments import zone_name

_BASELINE_ORDERS = {
    "own": "in the order that is best for itself",
    "listed": "in the order of the book's rows",
    "due": "earliest due date first",
    "plan": "in the order of the saved plan",
}


class Account(NamedTuple):
    """One line of the settlement. `payment` is what the firm pays, so a receipt is negative."""

    name: str
    before: Fraction
    after: Fraction
    payment: Fraction

    @property
    def net(self) -> Fraction:
        return self.after + self.payment

    @property
    def saving(self) -> Fraction:
        return self.before - self.net

    def cells(self, money: Money) -> tuple[str, ...]:
        return (
            self.name,
            money(self.before),
            money(self.after),
            money.signed(self.payment),
            money(self.saving),
        )


def accounts(before: Costs, after: Costs, settlement: Settlement) -> list[Account]:
    return [
        Account("Manufacturer", before.manufacturer, after.manufacturer, -settlement.compensation),
        Account("Distributor", before.distributor, after.distributor, settlement.compensation),
        Account("Total", before.total, after.total, Fraction(0)),
    ]


def money_for(lines: Iterable[Account], instance: Instance | None) -> Money:
    """Return the one way to write all the sums of a settlement."""
    return Money.fitting((figure for each in lines for figure in each[1:]), instance)


def _money(result: Result) -> Money:
    return money_for(
        accounts(result.baseline.exact_costs, result.exact_costs, result.settlement), result.instance
    )


def book_line(instance: Instance) -> str:
    """Name the order book, without the folders that are nobody else's business."""
    line = counted(len(instance), "job")
    if instance.source:
        line = f"{printable(PurePath(instance.source).name)}: {line}"
    if instance.time_unit:
        line += f", times in {instance.time_unit}"
    if instance.calendar:
        line += f" from {instance.calendar.start.isoformat(' ')[:19].removesuffix(':00')}"
    return ", ".join(filter(None, (line, zone_name(instance))))


def run_line(result: Result) -> str:
    instance = result.instance
    line = f"Method {result.method}, seed {result.seed}, {result.seconds:.1f} s."
    if (instance.manufacturer_rate, instance.distributor_rate) != (1, 1):
        line += (
            f" Rates: manufacturer {amount(instance.manufacturer_rate)},"
            f" distributor {amount(instance.distributor_rate)}."
        )
    return line


def deal_sentence(result: Result) -> str:
    """Say who pays what and who saves what."""
    if result.deal:
        return terms(result.settlement, result.baseline.exact_costs, result.instance)
    if (excess := result.exact_costs.total - result.baseline.exact_costs.total) > 0:
        return (
            f"No deal: this plan costs {_money(result)(excess)} more than the baseline, so nothing is paid."
        )
    found = "beats" if result.status == "optimal" else "was found that beats"
    return f"No deal: no plan{_within(result)} {found} the baseline, so it stands and nothing is paid."


def _within(result: Result) -> str:
    return "" if result.budget is None else f" within the budget of {_money(result).rate(result.budget)}"


def terms(deal: Settlement, before: Costs, instance: Instance | None = None) -> str:
    """`instance` gives the currency, and tells whether there are several distributors."""
    money = Money.fitting((*before, deal.compensation, deal.saving, deal.manufacturer_gain), instance)
    several = instance is not None and len(instance.distributors) > 1
    maker, shipper = "the manufacturer", "the distributors" if several else "the distributor"
    saving = f"{money(deal.saving)} ({percent(deal.saving, before.total)} of the joint cost)"

    def does(firm: str, singular: str, plural: str) -> str:
        return f"{firm} {plural if several and firm == shipper else singular}"

    payer, payee = (maker, shipper) if deal.compensation < 0 else (shipper, maker)
    payment = f"{does(payer, 'pays', 'pay').capitalize()} {payee} {money(abs(deal.compensation))}"
    if deal.manufacturer_gain and deal.distributor_gain:
        opening = payment if deal.compensation else "Both sides gain, so nothing is paid"
        return (
            f"{opening}, and together they save {saving}: {money(deal.manufacturer_gain)} for {maker} and "
            f"{money(deal.distributor_gain)} for {shipper}."
        )
    winner, other = (maker, shipper) if deal.manufacturer_gain else (shipper, maker)
    if not deal.compensation:
        gain = f"Nothing is paid, and {does(winner, 'saves', 'save')}"
    elif winner == payer:
        gain = f"{payment} and {does(winner, 'still saves', 'still save').removeprefix(f'{winner} ')}"
    else:
        gain = f"{payment}, and {does(winner, 'saves', 'save')}"
    together = " together" * (several and other == shipper)
    return f"{gain} {saving}; {does(other, 'is', 'are')}{together} no worse off."


def certainty(result: Result) -> str:
    """Say how far the plan can be from the best one. Bounds are rounded to the safe side."""
    cost, money = result.exact_costs.total, _money(result)
    if result.exact_bound == cost:
        proof = f"it is proved that none costs less than its {money(cost)}"
        return f"This plan is optimal{_within(result)}: {proof}."
    room = cost - result.exact_bound
    return (
        f"A better plan{_within(result)} could save at most {money(room, math.ceil)} more "
        f"(gap {percent(room, cost, up=True)}, lower bound {money(result.exact_bound, math.floor)})."
    )


def remarks(result: Result) -> list[str]:
    """Say which baseline was used and how sure it is, and what else a reader must know about this run."""
    lines = [_baseline_order(result), _baseline_certainty(result), _lost_proposal(result)]
    if result.budget is not None and result.share and result.exact_bound < result.exact_costs.total:
        lines.append("With a share, the gap allows for plans that waste time to bring it within the budget.")
    if result.interrupted:
        lines.append("Interrupted: this is the best plan found so far.")
    return [line for line in lines if line]


def _own_order_room(result: Result) -> Fraction:
    bound = result.baseline.exact_manufacturer_bound
    return Fraction(0) if bound is None else result.baseline.exact_costs.manufacturer - bound


def _baseline_order(result: Result) -> str:
    if standing := result.instance.standing:
        new = ", and makes the new jobs last, shortest first" if standing.new else ""
        return f"The baseline is to carry on: the manufacturer keeps its order{new}."
    if room := _own_order_room(result):
        return (
            "In the baseline the manufacturer works in the best order found for itself, which is not proved: "
            f"another could cost it up to {_money(result)(room, math.ceil)} less, and would change the "
            "saving and the payment."
        )
    order = _BASELINE_ORDERS.get(result.baseline_rule, "in the order that was stated")
    if result.baseline_rule == "own" and not result.instance.features:
        order = "shortest job first"
    return f"In the baseline the manufacturer works {order}."


def _baseline_certainty(result: Result) -> str:
    baseline, money = result.baseline, _money(result)
    shipper = "the distributors" if len(result.instance.distributors) > 1 else "the distributor"
    room = baseline.exact_costs.total - baseline.exact_bound
    if not room:
        if not result.deal and result.status == "optimal":
            return ""
        return f"It is proved that {shipper} can do no better with those deliveries."
    gap = percent(room, baseline.exact_costs.total, up=True)
    line = f"Alone, {shipper} could cut the baseline by at most {money(room, math.ceil)} (gap {gap})"
    if result.settlement.saving > room and not _own_order_room(result):
        least = money(result.settlement.saving - room, math.floor)
        return f"{line}, so at least {least} of the saving needs the deal."
    return f"{line}."


def _lost_proposal(result: Result) -> str:
    if result.proposal is None:
        return f"Method {result.method} found no feasible plan of its own."
    costs, money = result.proposal.exact_costs, _money(result)
    excess = costs.total - result.baseline.exact_costs.total
    if excess <= 0:
        return ""
    return (
        f"Method {result.method} proposed a plan that costs {money(costs.total)} (manufacturer "
        f"{money(costs.manufacturer)}, distributor {money(costs.distributor)}), "
        f"{money(excess)} more than the baseline."
    )
