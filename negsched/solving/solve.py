"""`solve`: the one way in."""

from collections.abc import Callable

from negsched.checking.checker import check_result
from negsched.errors import InputError
from negsched.exact.simple_bound import simple_bound
from negsched.model.arguments import MAX_WORKERS, optional_whole_number, seconds_allowed
from negsched.model.incumbent import Incumbent
from negsched.model.instance import Instance, require_instance
from negsched.model.numbers import Exact, NumberLike, exact
from negsched.model.options import DEFAULT_TIME_LIMIT
from negsched.model.paper_settings import PaperSettings
from negsched.model.problem import Plan, Problem
from negsched.model.result import Milestone, Result
from negsched.runtime import clock
from negsched.runtime.budget import Budget, available_cores
from negsched.solving.conclusion import conclude, milestone
from negsched.solving.methods import choose
from negsched.solving.run import Run
from negsched.solving.supervisor import supervise

_CHECKING_SECONDS = 1.5e-5
"""What settling and checking take, a job. It comes out of the time limit."""


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    iterations: int | None = None,
    stall: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    manufacturer_rate: NumberLike | None = None,
    distributor_rate: NumberLike | None = None,
    share: NumberLike = 0,
    as_published: bool = False,
    settings: PaperSettings | None = None,
    solver: str | None = None,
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
    as_published, settings
        For "cce", "gga", "pso" and "aco": run the paper's pipeline unrepaired, and set its options.
    solver
        For "mip": a solver that Pyomo knows, such as "glpk" or "gurobi"; HiGHS if left out.
    progress
        Called about ten times a second, on the calling thread.
    """
    require_instance("solve", instance)
    instance = instance.with_rates(manufacturer_rate, distributor_rate)
    exact_share = _share(share)
    seconds = seconds_allowed(time_limit)
    optional_whole_number("iterations", iterations, least=0)
    optional_whole_number("stall", stall, least=1)
    optional_whole_number("seed", seed, least=0)
    optional_whole_number("workers", workers, least=1, most=MAX_WORKERS)
    run_method = choose(instance, method, as_published=as_published, settings=settings, solver=solver)

    started = clock.now()
    seconds -= min(_CHECKING_SECONDS * len(instance), seconds / 2)
    budget = Budget(started + seconds, iterations, stall, int(seed), workers or available_cores())
    run = Run(instance, budget, _first_plan(instance.problem.baseline()), _first_plan(instance.problem))

    def report() -> None:
        if progress is not None:
            progress(milestone(run, started))

    interrupted = supervise(lambda: run_method(run), budget, report)
    result = conclude(run, method, exact_share, started, interrupted)
    check_result(result)
    return result


def _first_plan(problem: Problem) -> Incumbent:
    """Start from a plan that needs no kernel, so that even the earliest stop has an answer."""
    order = problem.shortest_first()
    return Incumbent(problem, Plan(order, order), simple_bound(problem))


def _share(share: NumberLike) -> Exact:
    try:
        value = exact(share)
    except ValueError as error:
        raise InputError(f"share: {error}") from None
    if not 0 <= value <= 1:
        raise InputError(f"the share must be from 0 to 1, not {share}")
    return value
