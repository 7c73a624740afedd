"""The deal in sentences, the same in the terminal, the workbook and the page."""

from fractions import Fraction
from pathlib import PurePath
from typing import NamedTuple

from negsched.files.numerals import amount
from negsched.model.instance import Instance
from negsched.model.result import Result
from negsched.model.settlement import Costs, Settlement
from negsched.report.figures import counted, money, percent, printable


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


def accounts(before: Costs, after: Costs, settlement: Settlement) -> list[Account]:
    return [
        Account("Manufacturer", before.manufacturer, after.manufacturer, -settlement.compensation),
        Account("Distributor", before.distributor, after.distributor, settlement.compensation),
        Account("Total", before.total, after.total, Fraction(0)),
    ]


def book_line(instance: Instance) -> str:
    """Name the order book, without the folders that are nobody else's business."""
    line = counted(len(instance), "job")
    if instance.source:
        line = f"{printable(PurePath(instance.source).name)}: {line}"
    if instance.time_unit:
        line += f", times in {instance.time_unit}"
    if instance.calendar:
        line += f" from {instance.calendar.start.isoformat(' ', 'seconds').removesuffix(':00')}"
    return line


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
        return terms(result.settlement, result.baseline.exact_costs)
    found = "no plan beats" if result.status == "optimal" else "no plan was found that beats"
    return f"No deal: {found} the baseline, so it stands and nothing is paid."


def terms(deal: Settlement, before: Costs) -> str:
    payment = f"The distributor pays the manufacturer {money(deal.compensation)}"
    if not deal.compensation:
        payment = "The distributor needs to pay no compensation"
    size = f"{percent(deal.saving, before.total)} of the joint cost"
    if deal.manufacturer_gain:
        return (
            f"{payment}, and together they save {money(deal.saving)} ({size}): "
            f"{money(deal.manufacturer_gain)} for the manufacturer and "
            f"{money(deal.distributor_gain)} for the distributor."
        )
    still = "still " if deal.compensation else ""
    return f"{payment} and {still}saves {money(deal.saving)} ({size}); the manufacturer is no worse off."


def certainty(result: Result) -> str:
    """Say how far the plan can be from the best one."""
    cost = result.exact_costs.total
    if result.status == "optimal":
        return f"This plan is optimal: it is proved that none costs less than {money(cost)}."
    room = cost - result.exact_bound
    return (
        f"A better plan could save at most {money(room)} more "
        f"(gap {percent(room, cost, up=True)}, lower bound {money(result.exact_bound)})."
    )


def remarks(result: Result) -> list[str]:
    """Say how sure the baseline is, and what else a reader must know about this run."""
    lines = [_baseline_certainty(result), _lost_proposal(result)]
    if result.interrupted:
        lines.append("Interrupted: this is the best plan found so far.")
    return [line for line in lines if line]


def _baseline_certainty(result: Result) -> str:
    baseline = result.baseline
    if baseline.status == "optimal":
        if not result.deal and result.status == "optimal":
            return ""
        return "The baseline is proved to be the best that the distributor can do alone."
    room = baseline.exact_costs.total - baseline.exact_bound
    gap = percent(room, baseline.exact_costs.total, up=True)
    line = f"Alone, the distributor could cut the baseline by at most {money(room)} (gap {gap})"
    if result.settlement.saving > room:
        return f"{line}, so at least {money(result.settlement.saving - room)} of the saving needs the deal."
    return f"{line}."


def _lost_proposal(result: Result) -> str:
    if result.proposal is None:
        return f"Method {result.method} found no feasible plan of its own."
    costs = result.proposal.exact_costs
    excess = costs.total - result.baseline.exact_costs.total
    if excess <= 0:
        return ""
    return (
        f"Method {result.method} proposed a plan that costs {money(costs.total)} (manufacturer "
        f"{money(costs.manufacturer)}, distributor {money(costs.distributor)}), "
        f"{money(excess)} more than the baseline."
    )
