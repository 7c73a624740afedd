"""`solve`: the one way in."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any

from negsched.checking.checker import check_result
from negsched.model.arguments import MAX_WORKERS, optional_whole_number, seconds_allowed
from negsched.model.instance import Instance, require_instance
from negsched.model.numbers import NumberLike
from negsched.model.options import DEFAULT_TIME_LIMIT, Baseline, Method, Split
from negsched.model.paper_settings import PaperSettings
from negsched.model.result import Milestone, Result
from negsched.model.settlement import checked_share
from negsched.runtime import clock
from negsched.runtime.budget import Budget, available_cores
from negsched.runtime.memory import memory_allowed
from negsched.solving.allowance import Allowance, checked_budget
from negsched.solving.baseline import first_plan, own_order, saved_orders, stated_order
from negsched.solving.coalitions.game import with_groups
from negsched.solving.conclusion import conclude, milestone
from negsched.solving.methods import choose, within_budget
from negsched.solving.run import Run
from negsched.solving.supervisor import supervise
from negsched.solving.watching import Watcher

SavedPlan = str | PathLike[str] | Mapping[str, Any] | Result
_OWN_ORDER_SHARES, _PROVABLE = (0.35, 0.1), 30
"""Of the time. Up to so many jobs the manufacturer's own order is likely to be proved sooner."""
_CHECKING_SECONDS = 1.5e-5
"""What settling and checking take, a job; more in a re-plan. It comes out of the time limit."""


def solve(
    instance: Instance,
    *,
    method: Method = "auto",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    iterations: int | None = None,
    stall: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    manufacturer_rate: NumberLike | None = None,
    distributor_rate: NumberLike | None = None,
    share: NumberLike = 0,
    budget: NumberLike | None = None,
    split: Split = "shapley",
    baseline: Baseline | SavedPlan | None = None,
    initial: SavedPlan | None = None,
    memory: str | float | None = None,
    as_published: bool = False,
    settings: PaperSettings | None = None,
    solver: str | None = None,
    certificate: bool | str | PathLike[str] | None = None,
    progress: Callable[[Milestone], None] | None = None,
) -> Result:
    """Find the baseline and the negotiated plan, settle between them, and check the result.

    Ctrl-C ends the solve early: it returns the best plan so far, marked `interrupted`.

    Parameters
    ----------
    instance
        The order book.
    method
        "auto", "search", "exact", "cpsat", "mip", "cce", "gga", "pso" or "aco".
    time_limit
        Seconds for the whole solve, baseline included; None for no limit. Compilation does not count.
    iterations, stall
        Stop after this many of the method's steps, in all or since the last improvement.
    seed
        With `iterations`, the same `workers` and time to spare, one seed gives one answer.
    workers
        Threads to use; all cores if left out.
    manufacturer_rate, distributor_rate
        Replace the instance's rates.
    share
        The manufacturer's share of the saving, from 0 to 1.
    budget
        The most that the compensation may be. The status and the bound are then of the plans within it.
    split
        How several distributors divide the rest: "shapley", "nucleolus", or "proportional" to their costs in
        the baseline.
    baseline
        The manufacturer's order without a deal: "own", "listed", "due", or a saved plan. The shop's if left
        out.
    initial
        A saved plan or a result to start from. Jobs may since have come, gone or changed.
    memory
        The most to use, such as "512M" or "2G"; sized from the machine or container if left out.
    as_published, settings
        For "cce", "gga", "pso" and "aco": run the paper's pipeline unrepaired, and set its options.
    solver
        For "mip": a solver that Pyomo knows, such as "glpk" or "gurobi"; HiGHS if left out.
    certificate
        True for `Result.certificate`, a lower bound that anyone can recheck; a path also saves it there.
    progress
        Called about ten times a second, on the calling thread, with a record of `seconds`, `cost` and
        `lower_bound`.
    """
    require_instance("solve", instance, kept_work=True)
    instance = instance.with_rates(manufacturer_rate, distributor_rate)
    exact_share = checked_share(share)
    seconds = seconds_allowed(time_limit)
    optional_whole_number("iterations", iterations, least=0)
    optional_whole_number("stall", stall, least=1)
    optional_whole_number("seed", seed, least=0)
    optional_whole_number("workers", workers, least=1, most=MAX_WORKERS)
    most_memory = memory_allowed(memory)
    rule, order = stated_order(instance, baseline)
    start = None if initial is None else saved_orders(initial, instance, "initial")
    run_method = choose(instance, method, as_published=as_published, settings=settings, solver=solver)
    most_paid = None if budget is None else checked_budget(budget)
    if most_paid is not None:
        run_method = within_budget(run_method, method, exact_share)
    run_method = with_groups(run_method, instance, method, split)
    if instance.standing is not None:
        from negsched.solving.steadiness import run_steadily

        run_method = partial(run_steadily, run_method=run_method)
    if certificate:
        from negsched.solving import certifying

        certifying.check_request(instance, certificate)

    started = clock.now()
    seconds -= min(_CHECKING_SECONDS * len(instance) * (5 if instance.standing else 1), seconds / 2)
    effort = Budget(started + seconds, iterations, stall, int(seed), workers or available_cores())
    effort, problem = replace(effort, memory=most_memory), instance.remainder.problem
    run = Run(instance, effort, first_plan(problem.baseline(order)), first_plan(problem), baseline_rule=rule)
    run.split = split
    if most_paid is not None:
        run.allowance = Allowance(problem, most_paid / instance.cost_unit, exact_share, run.baseline.plan)
    if certificate:
        run.budget = certifying.before_certifying(effort, len(instance))
    if instance.standing is not None:
        for incumbent in (run.baseline, run.negotiated):
            incumbent.prefer(instance.remainder.plan(instance.standing.orders))
    if start is not None:
        run.negotiated.offer(start)
    if rule == "own" and not problem.shortest_first_is_best:
        run.own_bound = 0
    own_share = _OWN_ORDER_SHARES[problem.size > _PROVABLE]

    def work() -> None:
        if run.own_bound is not None:
            found, run.own_bound = own_order(problem, effort.portion(own_share))
            run.baseline = first_plan(problem.baseline(found))
        run_method(run)
        if certificate:
            certifying.improve_multipliers(run, effort)

    def report() -> None:
        if progress is not None:
            progress(milestone(run, started))

    if isinstance(progress, Watcher):
        progress.so_far = lambda: conclude(run, method, exact_share, started, False)
    interrupted = supervise(work, effort, report)
    proof = certifying.make_certificate(run) if certificate else None
    result = replace(conclude(run, method, exact_share, started, interrupted), certificate=proof)
    check_result(result)
    if proof and isinstance(certificate, str | PathLike):
        certifying.save_certificate(proof, certificate)
    return result
