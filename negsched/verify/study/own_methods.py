"""Runs one of our methods for a study."""

from collections.abc import Sequence
from typing import Any, cast

from negsched.model.instance import Instance
from negsched.model.numbers import Number
from negsched.model.options import Method
from negsched.model.paper_settings import PAPER_METHODS, PaperSettings
from negsched.model.result import Result
from negsched.solving.methods import choose
from negsched.solving.solve import solve
from negsched.verify.study.task import Record, RunTask, StudyMethod, thinned

_BASELINE_FIGURES = ("cost", "manufacturer_cost", "distributor_cost", "lower_bound")


def refuse_if_unable(method: StudyMethod, instance: Instance) -> None:
    choose(instance, method.name, **_variant(method))


def _variant(method: StudyMethod) -> dict[str, Any]:
    if method.name not in PAPER_METHODS:
        return {}
    settings = PaperSettings(**method.settings)
    return {"as_published": method.as_published and not settings.repairs, "settings": settings}


def run_own(task: RunTask) -> Record:
    """Record the method's own proposal, never the baseline that the result may have fallen back to."""
    method = task.method
    result = solve(
        task.instance,
        method=cast(Method, method.name),
        time_limit=method.stop.time_limit,
        iterations=method.stop.iterations,
        stall=method.stop.stall,
        seed=task.seed,
        workers=task.threads,
        **_variant(method),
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
