"""The check that every result passes before it is returned."""

from collections.abc import Iterator, Mapping
from functools import cache

from negsched.checking.checker.book import ExactBook
from negsched.checking.checker.entries import judge
from negsched.checking.checker.rules import Turns
from negsched.errors import NegschedError
from negsched.model.instance import Instance
from negsched.model.numbers import IntArray, plain
from negsched.model.result import Outcome, Result


def check_result(result: Result) -> None:
    """Raise unless every plan, cost, bound and payment in `result` stands up."""

    @cache
    def book(instance: Instance) -> ExactBook:
        return ExactBook(instance, instance.tick)

    outcomes = {"plan": result, "baseline": result.baseline}
    if result.proposal is not None and result.proposal.timetable is not result.timetable:
        outcomes["proposal"] = result.proposal
    faults = [
        f"{name}: {fault}"
        for name, outcome in outcomes.items()
        for fault in _outcome_faults(book(outcome.instance), outcome)
    ]
    faults += (f"baseline: {fault}" for fault in _baseline_faults(book(result.baseline.instance), result))
    # A point of a curve or an edited plan that is no deal is still the plan asked for.
    if result.deal or result.method not in ("tradeoff", "edited"):
        faults += (f"settlement: {fault}" for fault in _settlement_faults(result))
        faults += (f"division: {fault}" for fault in _division_faults(result))
    _raise_any(faults)


def check_outcomes(instance: Instance, outcomes: Mapping[str, Outcome]) -> None:
    """Raise unless each of these named plans for one book stands up, with its costs and its bound."""
    book = ExactBook(instance, instance.tick)
    _raise_any(
        [f"{name}: {fault}" for name, each in outcomes.items() for fault in _outcome_faults(book, each)]
    )


def _raise_any(faults: list[str]) -> None:
    if faults:
        raise NegschedError("internal fault: the result failed its check\n  " + "\n  ".join(faults[:20]))


def _outcome_faults(book: ExactBook, outcome: Outcome) -> Iterator[str]:
    def turns(start: IntArray, end: IntArray, machine: IntArray) -> Turns:
        return Turns(outcome.instance.job, start.tolist(), end.tolist(), (machine + 1).tolist())

    times = outcome.timetable
    made = turns(times.manufacturer_start, times.manufacturer_end, times.manufacturer_machine)
    shipped = turns(times.distributor_start, times.distributor_end, times.distributor_machine)
    verdict = judge(book, made, shipped, ())
    yield from verdict.violations
    if verdict.costs is not None:
        if verdict.costs != outcome.exact_costs:
            yield (
                f"it costs the firms {' and '.join(str(plain(cost)) for cost in verdict.costs)}, "
                f"not {outcome.manufacturer_cost} and {outcome.distributor_cost}"
            )
        elif verdict.distributor_costs and verdict.distributor_costs != outcome.exact_distributor_costs:
            yield "the distributors' cost is wrongly divided among them"
    if outcome.exact_bound > outcome.exact_costs.total:
        yield f"the lower bound {outcome.lower_bound} exceeds the cost {outcome.cost}"


def _baseline_faults(book: ExactBook, result: Result) -> Iterator[str]:
    baseline, jobs = result.baseline, range(len(book.instance))
    order: list[int] | None = None
    if result.baseline_rule == "own":
        order, rule = book.own_order(), "the shortest job for its holding cost first"
        bound = baseline.exact_manufacturer_bound
        least = min(baseline.exact_costs.manufacturer, result.exact_costs.manufacturer)
        if bound is not None and bound > least:
            yield f"the manufacturer's lower bound {plain(bound)} exceeds its cost {plain(least)}"
    elif result.baseline_rule == "listed":
        order, rule = list(jobs), "the jobs as they are listed"
    elif result.baseline_rule == "due":
        order, rule = sorted(jobs, key=book.due.__getitem__), "the earliest due date first"
    elif standing := book.instance.standing:
        # Where waiting costs nothing, a job may stay at its old time.
        ends = book.deliveries(standing.orders.manufacturer_order.tolist())
        if book.manufacturer_cost(ends) != baseline.exact_costs.manufacturer:
            yield "the manufacturer does not carry on in the order of the plan that stood"
    if order is not None and book.deliveries(order) != baseline.timetable.manufacturer_end.tolist():
        yield f"the manufacturer does not run {rule}"


def _settlement_faults(result: Result) -> Iterator[str]:
    """The payment is the smallest that leaves no firm worse off and gives the manufacturer its share."""
    before, after, deal = result.baseline.exact_costs, result.exact_costs, result.settlement
    manufacturer_gain = before.manufacturer - after.manufacturer + deal.compensation
    distributor_gain = before.distributor - after.distributor - deal.compensation
    if (manufacturer_gain, distributor_gain) != (deal.manufacturer_gain, deal.distributor_gain):
        yield "the firms' gains do not follow from their costs and the compensation"
    if manufacturer_gain < result.share * deal.saving:
        yield "the manufacturer is not left whole plus its share"
    if result.budget is not None and deal.compensation > result.budget:
        yield "the compensation exceeds the budget"
    if distributor_gain < 0:
        yield "the distributor is left worse off"
    if deal.compensation > 0 and manufacturer_gain > result.share * deal.saving:
        yield "the distributor pays more than it must"
    if deal.compensation < 0 and distributor_gain > 0:
        yield "the manufacturer pays more than it must"


def _division_faults(result: Result) -> Iterator[str]:
    if result.division is None:
        return
    before, after = result.baseline.exact_distributor_costs, result.exact_distributor_costs
    payments = {each.name: each.payment for each in result.division.stakes}
    if sum(payments.values()) != result.settlement.compensation:
        yield "the payments do not add up to the compensation"
    yield from (f"{name} is left worse off" for name in before if after[name] + payments[name] > before[name])
    for group in result.division.game.groups:
        if not 0 <= group.saving <= group.upper_bound:
            yield f"the saving of {', '.join(group.members)} is not within its bounds"
