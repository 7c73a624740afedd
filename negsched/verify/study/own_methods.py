"""Runs one of our methods for a study."""

from collections.abc import Sequence
from typing import Any

from negsched.model.numbers import Number
from negsched.model.paper_settings import PAPER_METHODS, PaperSettings
from negsched.model.result import Result
from negsched.solving.solve import solve
from negsched.verify.study.task import Record, RunTask, thinned

_BASELINE_FIGURES = ("cost", "manufacturer_cost", "distributor_cost", "lower_bound")


def run_own(task: RunTask) -> Record:
    """Record the method's own proposal, never the baseline that the result may have fallen back to."""
    method, variant = task.method, dict[str, Any]()
    if method.name in PAPER_METHODS:
        settings = PaperSettings(**method.settings)
        variant = {"as_published": method.as_published and not settings.repairs, "settings": settings}
    result = solve(
        task.instance,
        method=method.name,
        time_limit=method.stop.time_limit,
        iterations=method.stop.iterations,
        stall=method.stop.stall,
        seed=task.seed,
        workers=task.threads,
        **variant,
    )
    return Record.of(
        None if result.proposal is None else result.proposal.exact_costs,
        result.seconds,
        history=[(max(each.seconds, 0), each.cost) for each in result.history],
        generations=_generations(result),
        lower_bound=str(result.exact_bound),
        baseline={name: getattr(result.baseline, name) for name in _BASELINE_FIGURES},
    )


def _generations(result: Result) -> list[Sequence[Number]]:
    """List the generations that improved the cost, and then the last one."""
    logged = result.details.get("generations", ())
    points = [(each["generation"], each["cost"]) for each in logged if each["cost"] is not None]
    return thinned(points) + points[-1:]
