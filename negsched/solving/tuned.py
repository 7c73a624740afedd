"""Our own methods: search, exact and auto. They differ only in how they share the work."""

import math
from dataclasses import replace

from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.heuristic.tidying import tidy
from negsched.model.incumbent import Incumbent
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget
from negsched.runtime.threads import side_by_side
from negsched.solving.portfolio import Portfolio, mix_for
from negsched.solving.precompile import precompile
from negsched.solving.run import Run

_PRICING_SHARE = 0.4
_BASELINE_WORK = 0.4
"""The baseline's work for each unit of the negotiated plan's. With one order its moves take half as long."""
_BASELINE_OVERTIME = 1.0
_MOST_JOBS_TO_TIDY, _TIDYING_SECONDS = 20_000, 1.3e-4
_BORROWED_STEPS = 12
"""Another method's iterations are not ours, so under its budget the search takes this many turns."""


def run_tuned(run: Run, method: str) -> None:
    """Solve the baseline and the negotiated problem in turns, so that both have an answer at any moment."""
    problem = run.negotiated.problem
    tidying = min(_TIDYING_SECONDS * min(problem.size, 1_000), run.budget.seconds_left / 8)
    budget = replace(run.budget, deadline=run.budget.deadline - tidying)
    mix = mix_for(method, problem)
    negotiated = Portfolio(run.negotiated, mix, budget)
    run.lagrangian = negotiated.lagrangian
    if problem.classic and not problem.manufacturer_time.any():
        # Every job is delivered at time 0, so the two problems are one.
        _open([negotiated], budget)
        _finish(negotiated, budget)
        _exchange(run)
        _tidy(run)
        return
    baseline = Portfolio(run.baseline, mix, budget)
    _open([baseline, negotiated], budget)
    while not negotiated.is_over(budget):
        behind = baseline.work <= _BASELINE_WORK * negotiated.work and not baseline.is_over(budget)
        (baseline if behind else negotiated).step(budget)
        _exchange(run)
    most_work = math.inf
    if method == "auto" and run.negotiated.proved:
        # The deal itself is proved, so the baseline's proof may at most double the wait.
        most_work = baseline.work + max(negotiated.work, _BASELINE_OVERTIME)
    while not baseline.is_over(budget) and baseline.work < most_work:
        baseline.step(budget)
    _exchange(run)
    _tidy(run)


def _tidy(run: Run) -> None:
    if run.negotiated.problem.size <= _MOST_JOBS_TO_TIDY:
        for incumbent in (run.baseline, run.negotiated):
            incumbent.prefer(tidy(incumbent.problem, incumbent.plan, run.baseline.plan.manufacturer_order))


def improve(incumbent: Incumbent, budget: Budget) -> None:
    """Run the search on one problem for another method. A small problem returns at once."""
    if budget.iterations is not None:
        budget = replace(budget, iterations=_BORROWED_STEPS)
    optimise(incumbent, budget, "search")


def optimise(incumbent: Incumbent, budget: Budget, method: str = "auto") -> None:
    """Improve the plan and the bound of one problem, of any shape, until it is proved or the budget ends."""
    portfolio = Portfolio(incumbent, mix_for(method, incumbent.problem), budget)
    _open([portfolio], budget)
    _finish(portfolio, budget)


def bound(incumbent: Incumbent, budget: Budget) -> None:
    """Raise the incumbent's bound with rough prices, and leave its plan alone."""
    lagrangian = LagrangianBound(incumbent.problem)
    lagrangian.rough_out(budget)
    incumbent.raise_bound(lagrangian.bound)


def _open(portfolios: list[Portfolio], budget: Budget) -> None:
    precompile(portfolios[-1].incumbent.problem, budget)
    for portfolio in portfolios:
        portfolio.open(budget)
    lanes = min(budget.workers, len(portfolios))
    share = _PRICING_SHARE * lanes / len(portfolios)

    def price(portfolio: Portfolio) -> None:
        own = budget.portion(share) if budget.iterations is None else budget
        portfolio.price(replace(own, workers=budget.workers // lanes))

    side_by_side(price, portfolios, lanes)


def _finish(portfolio: Portfolio, budget: Budget) -> None:
    while not portfolio.is_over(budget):
        portfolio.step(budget)


def _exchange(run: Run) -> None:
    """Let each problem try the other's plan. The baseline is one of the negotiated problem's plans."""
    baseline, negotiated = run.baseline, run.negotiated
    baseline.offer(Plan(baseline.plan.manufacturer_order, negotiated.plan.distributor_order))
    negotiated.offer(baseline.plan)
    baseline.raise_bound(negotiated.bound)
