"""The default protocol: piece the whole problem together, search at home, and ask for a few quotes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from negsched.exact.simple_bound import simple_bound
from negsched.model.incumbent import Incumbent
from negsched.model.numbers import Exact, IntArray
from negsched.model.problem import Plan
from negsched.negotiation.amounts import counted
from negsched.negotiation.depot import Dispatch, search
from negsched.negotiation.estimate import Estimate
from negsched.negotiation.view import Ask, Findings, Quoted, Reason, View
from negsched.runtime import clock
from negsched.runtime.budget import Budget
from negsched.solving.run import Run
from negsched.solving.tuned import run_tuned

_BLENDS = (0.75, 0.5, 0.25)
_SLACKS = (Fraction(1, 50), Fraction(1, 10), Fraction(1, 4))
_BASELINE_SHARE = 0.3
_SECOND_ROUND_SHARE = 0.1
_SECOND_ROUND_SECONDS = 10.0


def bargain(
    view: View,
    ask: Ask,
    budget: Budget,
    most_paid: Exact | None,
    tell: Callable[[str], None],
    show: Callable[[str], None],
) -> Findings:
    overtime = min(_SECOND_ROUND_SHARE * budget.seconds_left, _SECOND_ROUND_SECONDS)
    estimate = Estimate(view, most_paid)
    announced = None
    if estimate.deliveries(estimate.baseline_order) != view.deliveries:
        announced = view.best(view.deliveries, [], budget.portion(_BASELINE_SHARE))
    before, after = _solved(estimate, budget, show)
    baseline = announced or view.earliest(view.deliveries, estimate.own_order(before.plan.distributor_order))
    order = after.plan.manufacturer_order
    wanted = view.earliest(estimate.deliveries(order), estimate.own_order(after.plan.distributor_order))
    expected = estimate.expected_quote(order)
    if view.opening.cost_of(expected) + wanted.cost >= view.baseline.cost + baseline.cost:
        # A proof about a guess at the manufacturer's shop is no proof about the shop.
        guessed = announced is not None or view.opening.distributor is not None
        return Findings(baseline, [], _why_none(after, budget, most_paid, guessed))
    if expected + wanted.cost >= view.baseline.cost + baseline.cost:
        return Findings(baseline, [], "price")

    (quote,) = ask(*counted([wanted.deliveries]))
    quoted = [] if quote is None else [Quoted(wanted, quote)]
    if quote is None or quote > expected:
        if view.opening.distributor is None:
            tell(
                "the manufacturer's quote contradicts its baseline; asking about plans that are easier for it"
            )
        budget = replace(budget, deadline=clock.now() + overtime)
        quoted += _second_round(view, ask, list(_easier(view, estimate, order)), (wanted, baseline), budget)
    return Findings(baseline, quoted, "price")


def _solved(estimate: Estimate, budget: Budget, show: Callable[[str], None]) -> tuple[Incumbent, Incumbent]:
    """Search as `solve` does, for the baseline and the deal in turns."""
    order, problem = estimate.baseline_order, estimate.problem
    first = Plan(order, order[np.argsort(order >= estimate.own_jobs, kind="stable")])
    before, after = (
        Incumbent(each, first, simple_bound(each)) for each in (problem.baseline(order), problem)
    )
    search(
        lambda own: run_tuned(Run(estimate.book, own, before, after), "auto"),
        budget,
        lambda: show(
            f"estimated saving {float(max(before.cost - after.cost, 0) * estimate.book.cost_unit):,.0f}"
        ),
    )
    before.offer(Plan(order, after.plan.distributor_order))
    return before, after


def _why_none(after: Incumbent, budget: Budget, most_paid: Exact | None, guessed: bool) -> Reason:
    if not after.proved:
        return "time" if budget.expired else "none_found"
    if most_paid is not None:
        return "budget"
    return "none_found" if guessed else "none_better"


def _easier(view: View, estimate: Estimate, wanted: IntArray) -> Iterator[list[Exact]]:
    """Yield delivery times nearer to the baseline's, and then the wanted ones with time to spare.

    All follow from the opening and the first request, so they tell the manufacturer nothing new.
    """
    ours, theirs = estimate.ends(wanted), estimate.announced
    for share in _BLENDS:
        yield estimate.deliveries(np.argsort(share * ours + (1 - share) * theirs, kind="stable"))
    step = view.baseline.unit * view.scale
    for slack in _SLACKS:
        yield [time - (-time * slack // step) * step for time in estimate.deliveries(wanted)]


def _second_round(
    view: View, ask: Ask, requests: list[list[Exact]], known: Sequence[Dispatch], budget: Budget
) -> Iterator[Quoted]:
    quotes = ask(*counted(requests))
    priced = [(times, quote) for times, quote in zip(requests, quotes, strict=True) if quote is not None]
    for done, (times, quote) in enumerate(priced):
        portion = budget.portion(1 / (len(priced) - done))
        yield Quoted(view.best(times, [each.order for each in known], portion), quote)
