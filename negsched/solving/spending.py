"""The cheapest plan within a budget for the compensation.

The budget limits the manufacturer's cost. The price bound does not see that limit, so it is dualised: the
manufacturer's rate is raised until the best plan just fits. Each rate's bound gives a cut under all plans.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from negsched.exact.dp.shop.sweeper import MOST_SHOP_JOBS
from negsched.exact.pareto.sweeper import complete, suits_labelling
from negsched.exact.simple_bound import simple_bound
from negsched.heuristic.tidying import tidy
from negsched.model import curve
from negsched.model.front import Cut
from negsched.model.incumbent import Incumbent
from negsched.runtime.budget import Budget
from negsched.solving.allowance import Allowance
from negsched.solving.baseline import own_problem
from negsched.solving.run import Run
from negsched.solving.tradeoff.filling import Attempt, at_limit, cross, fill
from negsched.solving.tradeoff.sums import solve_sums, unlike, waves
from negsched.solving.tuned import optimise

_FREE_SHARE, _DUAL_SHARE, _FILLING_SHARE = 0.2, 0.5, 0.4
_MOST_SUMS = 10
_FREE_STALL = 100
"""Without a time limit, the turns without a gain after which a problem that is only a means is left."""
_PATIENCE = 60
_MOST_JOBS_TO_TIDY = 20_000


def spend(run: Run, run_method: Callable[[Run], None], *, dualise: bool) -> None:
    """Run the method within `run.allowance`. Without `dualise` it is only given the limit."""
    allowance, whole = run.allowance, run.budget
    assert allowance is not None
    problem, budget = allowance.problem, whole
    if math.isinf(whole.deadline) and whole.iterations is None:
        budget = replace(whole, stall=whole.stall or _FREE_STALL)
    least = simple_bound(own_problem(problem)) if run.own_bound is None else run.own_bound
    allowance.cuts.append(Cut(1, 0, least if problem.manufacturer_rate else 0))
    allowance.against(run.baseline.plan)
    allowance.offer(run.negotiated.plan)
    if dualise and _fits_anyway(run, allowance, run_method, budget):
        _report(run, allowance)
        return
    if dualise:
        if not run.baseline.proved:
            optimise(run.baseline, budget.portion(0.1))
        allowance.against(run.baseline.plan)
        _explore(allowance, budget, partial(_report, run, allowance))
    _report(run, allowance)
    if not allowance.share and (not dualise or problem.size <= MOST_SHOP_JOBS):
        run_method(run)
    elif problem.size <= _MOST_JOBS_TO_TIDY:
        limited = run.negotiated
        limited.prefer(tidy(limited.problem, limited.plan, run.baseline.plan.manufacturer_order))


def _fits_anyway(run: Run, allowance: Allowance, run_method: Callable[[Run], None], budget: Budget) -> bool:
    """Solve without the budget, briefly at first. The engine is at its best on the book's own problem."""
    whole = run.budget
    for run.budget in (budget.portion(_FREE_SHARE), whole):
        try:
            run_method(run)
        finally:
            run.budget = whole
        allowance.cuts.append(Cut(1, 1, run.negotiated.bound))
        allowance.against(run.baseline.plan)
        if not allowance.fits(allowance.offer(run.negotiated.plan)):
            return False
        if (run.negotiated.proved and run.baseline.proved) or whole.iterations is not None or whole.stall:
            break
    return True


def _explore(allowance: Allowance, budget: Budget, report: Callable[[], None]) -> None:
    def aim(random: np.random.Generator) -> Attempt:
        report()
        return _aim(allowance, random)

    size, tried = allowance.problem.size, [1.0]
    attempts = math.inf if budget.iterations is None else budget.iterations
    if suits_labelling(allowance.problem) and attempts:
        fill(allowance, aim, budget.portion(0.1), 3 * size * (size > 7))
        allowance.proved = complete(allowance, budget.portion(0.5), allowance.limit)
    for wave in waves(allowance, budget.portion(_DUAL_SHARE), _MOST_SUMS):
        if allowance.proved or budget.expired:
            break
        rate = max(float(curve.rate_at(allowance.points.pairs, allowance.aim())), 1.0)
        wanted = [max(rate * 1.6**power, 1.0) for power in (0, 1, -1, 2, -2)[: 2 * budget.workers]]
        if rates := unlike(wanted, tried, budget.workers):
            solve_sums(allowance, rates, wave)
            tried += rates
            report()
    hands_over = size <= MOST_SHOP_JOBS and not allowance.share
    patience = budget.stall or (_PATIENCE if hands_over or allowance.proved else math.inf)
    if allowance.share or not allowance.proved:
        fill(allowance, aim, budget.portion(_FILLING_SHARE if hands_over else 0.98), attempts, patience)


def _aim(allowance: Allowance, random: np.random.Generator) -> Attempt:
    if allowance.share:
        cross(
            allowance, allowance.cheapest, allowance.best([1] * len(allowance.before)), allowance.fits, random
        )
    return at_limit(allowance, allowance.aim(), random, least_rate=1)


def _report(run: Run, allowance: Allowance) -> None:
    """Make the run's problem the limited one, and give it the best plan and bound so far."""
    if run.negotiated.problem.manufacturer_limit != allowance.limit:
        free, problem = run.negotiated, replace(allowance.problem, manufacturer_limit=allowance.limit)
        fits = allowance.fits(allowance.costs_of(free.plan))
        limited = Incumbent(problem, free.plan if fits else allowance.cheapest, free.bound)
        limited.history[:0] = free.history if fits else ()
        run.negotiated = limited
    run.negotiated.offer(allowance.cheapest)
    run.negotiated.raise_bound(allowance.bound(run.baseline.plan, share=0))
