"""The methods that hand a model to a third-party solver: cpsat and mip.

They take plans from our search but no bounds, so that they can referee ours.
"""

import time
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec

from negsched.errors import InputError, option
from negsched.exact.mip.units import Units
from negsched.exact.ordering import JobRanges, PlanOrBound, SolverTask
from negsched.model.incumbent import Incumbent
from negsched.model.instance import Instance
from negsched.model.problem import Plan, Problem
from negsched.runtime.budget import Budget
from negsched.runtime.child import Child
from negsched.solving.refusals import refuse_restrictions, refuse_shops
from negsched.solving.run import Run
from negsched.solving.tuned import improve

MAX_JOBS = 200
"""The models have a few rows for every pair of jobs."""
_CPSAT_RANGE = 2**61
_MODULES = {"cpsat": "negsched.exact.cpsat.solver", "mip": "negsched.exact.mip.solver"}
_PACKAGES = {"cpsat": ("ortools",), "mip": ("pyomo", "highspy")}
_MAX_BREAKS = 200_000
"""The cpsat model of a shop has a few variables for every job and every break in its firms' hours."""
_DEFAULT_SOLVER = "highs"
_BASELINE_SHARE = 0.3
_HANDOVER = 0.05
"""Seconds by which a solver's own limit comes before the one that ends its process."""


def prepare(instance: Instance, method: str, solver: str | None) -> Callable[[Run], None]:
    """Return the method ready to run, or refuse a book or a solver that it cannot use."""
    _check_installed(method, f"the {method} method")
    _check_size(instance, f"the {method} model", _instead())
    if method == "cpsat":
        _check_cpsat_range(instance.problem)
        return partial(_run, method=method, arguments=())
    refuse_shops(instance, "the mip model")
    if solver is None:
        solver = _DEFAULT_SOLVER
    elif not isinstance(solver, str):
        raise InputError(f"the solver must be a name, such as 'glpk', not {solver!r}")
    elif solver != _DEFAULT_SOLVER:
        with Child(_MODULES[method]) as child:
            child.call("check_solver", solver)
    return partial(_run, method=method, arguments=(solver,))


def model_file(instance: Instance, suffix: str, baseline: bool) -> bytes:
    """Return the mip model as an ".lp" or ".mps" file, in the book's own units of time and money."""
    _check_installed("mip", "exporting a model")
    _check_size(instance, "a model to export", f"to solve it, {_instead()}")
    refuse_shops(instance, "a model to export")
    problem = instance.problem
    if baseline:
        if instance.shop.baseline != "own":
            raise InputError(f"a model to export cannot honour the baseline {instance.shop.baseline!r}")
        problem = problem.baseline()
    with Child(_MODULES["mip"]) as child:
        units = Units(instance.tick, instance.cost_unit / instance.tick)
        data: bytes = child.call("export", problem, units, suffix)
    return data


def _check_size(instance: Instance, model: str, advice: str) -> None:
    if len(instance) > MAX_JOBS:
        raise InputError(
            f"{len(instance):,} jobs are too many for {model} (the limit is {MAX_JOBS}); {advice}"
        )


def _check_installed(method: str, who: str) -> None:
    if missing := [name for name in _PACKAGES[method] if find_spec(name) is None]:
        names = " ".join(missing)
        raise InputError(f"{who} needs a package that is not installed; run: pip install {names}")


def _instead() -> str:
    return f"use {option('method')} auto, which gives a plan and a lower bound for any book"


def _check_cpsat_range(problem: Problem) -> None:
    """CP-SAT needs the objective, and the sum of all variables' ranges, to fit in 64 bits with room over."""
    if problem.classic:
        jobs = JobRanges(problem)
        largest = max(jobs.total_weight, 4 * jobs.size + 4) * jobs.horizon
    else:
        breaks = [len(stage.stretches) - 1 for stage in problem.stages]
        if sum(breaks[0] + breaks[stage] for stage in problem.stage.tolist()) > _MAX_BREAKS:
            raise InputError(f"this book's hours have too many breaks for the cpsat model; {_instead()}")
        waits = [int(time) for stage in problem.stages for time in (stage.stretches[-1, 0], *stage.ready)]
        waits += [*problem.release_time.tolist(), *problem.made_at.tolist()]
        horizon = max(waits) + int(problem.transport_lag.max())
        horizon += sum(problem.manufacturer_time.tolist()) + sum(problem.distributor_time.tolist())
        weights = problem.manufacturer_rate * sum(problem.holding_cost.tolist()) + sum(
            problem.weight.tolist()
        )
        largest = (4 * weights + (problem.size + 8) ** 2) * horizon + 4 * sum(problem.fixed_penalty.tolist())
    if largest >= _CPSAT_RANGE:
        raise InputError(f"this book's numbers have too many digits for the cpsat model; {_instead()}")


def _run(run: Run, method: str, arguments: tuple[str, ...]) -> None:
    baseline, negotiated, budget = run.baseline, run.negotiated, run.budget
    if method == "mip":
        refuse_restrictions(run, "the mip model")
    with Child(_MODULES[method]) as child:
        # The solver loads meanwhile. The larger the book, the less it will add to the search's plan.
        longest = 0.2 + len(run.instance) ** 2 / 2000
        _search(baseline, budget.portion(0.1, longest))
        negotiated.offer(baseline.plan)
        _search(negotiated, budget.portion(0.2, longest))

        prove(child, baseline, budget.portion(_BASELINE_SHARE), *arguments)
        negotiated.offer(baseline.plan)
        prove(child, negotiated, budget, *arguments)
        if negotiated.proved:
            prove(child, baseline, budget, *arguments)


class _PlansOnly(Incumbent):
    """Passes the search's plans on, and keeps its bounds to itself."""

    def __init__(self, target: Incumbent) -> None:
        super().__init__(target.problem, target.plan, target.bound)
        self._target = target

    def offer(self, plan: Plan) -> bool:
        self._target.offer(plan)
        return super().offer(plan)


def _search(incumbent: Incumbent, budget: Budget) -> None:
    if not incumbent.proved:
        improve(_PlansOnly(incumbent), budget)


def prove(child: Child, incumbent: Incumbent, budget: Budget, *arguments: str) -> None:
    """Run the child's solver from the incumbent's plan, and record what it finds as it goes."""
    if incumbent.proved or budget.expired:
        return

    def record(finding: PlanOrBound) -> None:
        if isinstance(finding, Plan):
            incumbent.offer(finding)
        else:
            incumbent.raise_bound(finding)

    deadline = time.monotonic() + budget.seconds_left - _HANDOVER
    task = SolverTask(incumbent.problem, incumbent.plan, deadline, budget.seed, budget.workers)
    child.call("solve", task, *arguments, budget=budget, on_report=record)
