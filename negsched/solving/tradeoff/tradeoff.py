"""`tradeoff`: the way in, and from the state of an exploration to its result."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

from negsched.checking.checker.results import check_outcomes
from negsched.errors import InputError, option
from negsched.model import curve
from negsched.model.arguments import MAX_WORKERS, optional_whole_number, seconds_allowed, whole_number
from negsched.model.front import Front
from negsched.model.instance import Instance, require_instance
from negsched.model.numbers import IntArray, NumberLike, plain
from negsched.model.options import DEFAULT_POINTS, DEFAULT_TIME_LIMIT, Baseline
from negsched.model.result import Milestone, Outcome
from negsched.runtime import clock
from negsched.runtime.budget import Budget, available_cores
from negsched.runtime.memory import memory_allowed
from negsched.solving.baseline import first_plan, stated_order
from negsched.solving.solve import SavedPlan
from negsched.solving.supervisor import supervise
from negsched.solving.tradeoff.exploration import Exploration
from negsched.solving.tradeoff.result import Point, Rates, Tradeoff

_CHECKING_SECONDS = 3e-6
"""For each job of each point. It comes out of the time limit."""
_UNTIMED_ITERATIONS = 1_000


def tradeoff(
    instance: Instance,
    *,
    points: int = DEFAULT_POINTS,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    manufacturer_rate: NumberLike | None = None,
    distributor_rate: NumberLike | None = None,
    baseline: Baseline | SavedPlan | None = None,
    memory: str | float | None = None,
    progress: Callable[[Milestone], None] | None = None,
) -> Tradeoff:
    """Find the plans that no other beats for every firm at once, and check each.

    Ctrl-C ends the search early: it returns the points so far, marked `interrupted`.

    Parameters
    ----------
    instance
        The order book.
    points
        The most to return. More are thinned evenly.
    time_limit, iterations
        Seconds in all, and attempts at new points. With neither, it makes 1,000 attempts.
    manufacturer_rate
        It only puts a price on the manufacturer's time: the plans are the same at any rate. 0 counts as 1.
    seed, workers, distributor_rate, baseline, memory, progress
        As for `solve`.
    """
    require_instance("tradeoff", instance)
    if instance.standing is not None:
        raise InputError(f"tradeoff cannot honour a re-plan's kept work; replan takes a {option('budget')}")
    instance = instance.with_rates(manufacturer_rate, distributor_rate)
    most, seconds = whole_number("points", points, least=1), seconds_allowed(time_limit)
    optional_whole_number("iterations", iterations, least=0)
    optional_whole_number("seed", seed, least=0)
    optional_whole_number("workers", workers, least=1, most=MAX_WORKERS)
    unpriced = instance if instance.manufacturer_rate == 1 else instance.with_rates(1)
    instance = instance if instance.manufacturer_rate else unpriced
    rule, order = stated_order(unpriced, baseline)
    if math.isinf(seconds) and iterations is None:
        iterations = _UNTIMED_ITERATIONS

    started, problem = clock.now(), unpriced.problem
    seconds -= min(_CHECKING_SECONDS * len(instance) * min(most, DEFAULT_POINTS), seconds / 2)
    cores, room = workers or available_cores(), memory_allowed(memory)
    budget = Budget(started + seconds, iterations, seed=int(seed), workers=cores, memory=room)
    state = Exploration(instance, unpriced.cost_unit, Front(problem), first_plan(problem.baseline(order)))
    state.front.offer(state.baseline.plan)
    if rule == "own" and not problem.shortest_first_is_best:
        state.own_bound = 0

    def report() -> None:
        if progress is not None:
            rate, unit = instance.manufacturer_rate, unpriced.cost_unit
            cost = min(rate * across + upward for across, upward in state.front.points.pairs.tolist())
            bound = curve.least_total(state.front.cuts.copy(), rate)
            progress(Milestone(clock.now() - started, plain(cost * unit), plain(bound * unit)))

    interrupted = supervise(lambda: state.explore(most, budget), budget, report)
    result = _conclude(state, budget, most, rule, started, interrupted)
    numbered = {f"point {number}": each for number, each in enumerate(result.points, 1)}
    check_outcomes(instance, {"baseline": result.baseline, **numbered})
    return result


def _conclude(
    state: Exploration, budget: Budget, most: int, rule: str, started: float, interrupted: bool
) -> Tradeoff:
    instance, front, rate = state.instance, state.front, state.instance.manufacturer_rate
    proved, unit = front.proved, state.unit
    state.settle_baseline()
    run = state.at_the_books_rates(budget)
    if state.bargaining is not None:
        run.findings = state.bargaining.findings
        run.negotiated.offer(state.bargaining.negotiated.plan)
    (costs, plans), pairs, cuts = (found := front.points), found.pairs, front.cuts.copy()
    bound = run.negotiated.bound * instance.cost_unit
    rows = curve.thinned(costs, most)
    rates = _ranges_of_rates(pairs[rows])
    points = tuple(
        Point(instance, instance.problem.timetable(plans[row]), bound, rates.get(index))
        for index, row in enumerate(rows)
    )
    unagreed, own_bound = state.baseline, state.own_bound
    making = int(front.costs_of(unagreed.plan)[0])
    shipping = max(unagreed.bound - making, math.ceil(curve.least_shipping(cuts, making)))
    before = Outcome(
        instance,
        instance.problem.timetable(unagreed.plan),
        (rate * making + shipping) * unit,
        exact_manufacturer_bound=None if own_bound is None else rate * own_bound * unit,
    )
    # Rounding moves each bend left and down, so the curve stays under every plan.
    bends = (tuple(map(math.floor, bend)) for bend in curve.lower_curve(cuts))
    return Tradeoff(
        instance,
        points,
        found=len(plans),
        proved=proved,
        baseline=before,
        baseline_rule=rule,
        lower_curve=tuple(dict.fromkeys((rate * across * unit, upward * unit) for across, upward in bends)),
        _run=run,
        seconds=clock.now() - started,
        seed=budget.seed,
        interrupted=interrupted,
    )


def _ranges_of_rates(pairs: IntArray) -> dict[int, Rates]:
    rows = curve.hull(pairs)
    turns = [curve.rate_between(*each) for each in pairwise(pairs[rows].tolist())]
    return dict(zip(rows, map(Rates, [*turns, Fraction(0)], [None, *turns]), strict=True))
