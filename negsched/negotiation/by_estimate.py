"""The default protocol: estimate the manufacturer's times, search at home, and ask for a few quotes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

from negsched.model.instance import Instance
from negsched.model.numbers import Exact
from negsched.negotiation.amounts import counted
from negsched.negotiation.view import Ask, Dispatch, Quoted, View
from negsched.runtime import clock
from negsched.runtime.budget import Budget
from negsched.solving.solve import solve

_BLENDS = (Fraction(3, 4), Fraction(1, 2), Fraction(1, 4))
_SLACKS = (Fraction(1, 50), Fraction(1, 10), Fraction(1, 4))
_BASELINE_SHARE = 0.3
_SECOND_ROUND_SHARE = 0.1
_SECOND_ROUND_SECONDS = 10.0


def bargain(
    view: View,
    ask: Ask,
    budget: Budget,
    tell: Callable[[str], None],
    show: Callable[[str], None],
) -> tuple[Dispatch, list[Quoted]]:
    """Return the distributor's baseline, and every schedule that the manufacturer put a price on."""
    overtime = min(_SECOND_ROUND_SHARE * budget.seconds_left, _SECOND_ROUND_SECONDS)
    estimate = view.estimate()
    times = estimate.manufacturer_time
    # `solve` finds the baseline for the shortest job first. Any other announced order needs its own search.
    announced = (
        None
        if list(times) == sorted(times)
        else view.best(view.deliveries, [], budget.portion(_BASELINE_SHARE))
    )
    result = solve(
        estimate,
        time_limit=budget.seconds_left,
        iterations=budget.iterations,
        stall=budget.stall,
        seed=budget.seed,
        workers=budget.workers,
        progress=lambda now: show(f"estimated cost {now.cost:,.0f}"),
    )
    if result.interrupted:
        raise KeyboardInterrupt
    plan = result.timetable.plan
    baseline = announced or view.earliest(
        view.deliveries, result.baseline.timetable.plan.distributor_order.tolist()
    )
    wanted = view.earliest(
        _deliveries(estimate, plan.manufacturer_order.tolist()), plan.distributor_order.tolist()
    )
    expected = estimate.manufacturer_rate * sum(wanted.deliveries)
    if expected + wanted.cost >= view.baseline.cost + baseline.cost:
        return baseline, []

    (cost,) = ask(*counted([wanted.deliveries]))
    quoted = [] if cost is None else [Quoted(wanted, cost)]
    if cost != expected:
        tell("the manufacturer's quote contradicts its baseline; asking about plans that are easier for it")
        budget = replace(budget, deadline=clock.now() + overtime)
        quoted += _second_round(view, ask, list(_easier(view, estimate, wanted)), (wanted, baseline), budget)
    return baseline, quoted


def _deliveries(estimate: Instance, order: Sequence[int]) -> list[Exact]:
    """Return each job's end time. Jobs of no time go first, as the manufacturer would put them anyway."""
    times = estimate.manufacturer_time
    order = sorted(order, key=lambda job: times[job] > 0)
    end_of = dict(zip(order, accumulate(times[job] for job in order), strict=True))
    return [end_of[job] for job in range(len(order))]


def _easier(view: View, estimate: Instance, wanted: Dispatch) -> Iterator[list[Exact]]:
    """Yield delivery times nearer to the baseline's, and then the wanted ones with time to spare.

    All follow from the baseline and the first request, so they tell the manufacturer nothing new.
    """
    for share in _BLENDS:
        pairs = zip(wanted.deliveries, view.deliveries, strict=True)
        between = [share * ours + (1 - share) * theirs for ours, theirs in pairs]
        yield _deliveries(estimate, sorted(range(len(between)), key=between.__getitem__))
    step = view.baseline.unit * view.scale
    for slack in _SLACKS:
        yield [time - (-time * slack // step) * step for time in wanted.deliveries]


def _second_round(
    view: View, ask: Ask, requests: list[list[Exact]], known: Sequence[Dispatch], budget: Budget
) -> Iterator[Quoted]:
    costs = ask(*counted(requests))
    priced = [(times, cost) for times, cost in zip(requests, costs, strict=True) if cost is not None]
    for done, (times, cost) in enumerate(priced):
        portion = budget.portion(1 / (len(priced) - done))
        yield Quoted(view.best(times, [each.order for each in known], portion), cost)
