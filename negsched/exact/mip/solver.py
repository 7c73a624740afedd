"""Solves or exports the Pyomo model, and turns a floating-point solver's answers into exact ones."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from negsched.errors import NegschedError
from negsched.exact.mip import highs, other_solvers
from negsched.exact.mip.model import OrderingMip, write
from negsched.exact.mip.units import Units, coarsened, safe_bound, solver_units
from negsched.exact.ordering import JobRanges, Precedences, Report, SolverTask, plan_of, precedences_of, tidy
from negsched.model.problem import Problem

_MOST_ROUNDS = 20


def check_solver(name: str) -> None:
    other_solvers.check(name)


def solve(task: SolverTask, solver: str, report: Report) -> None:
    """Solve the model, and again without its best solution while tolerances keep the proof open.

    A solution that is cut off has been priced exactly, so the lesser of the best exact cost and the bound on
    what is left is a bound on all plans. That closes the gap once the next best solution is clearly dearer.
    """
    problem = task.problem
    jobs = JobRanges(problem, coarsened(problem))
    backend = highs if solver == "highs" else other_solvers
    run = highs.run if solver == "highs" else partial(other_solvers.run, solver)
    ordering = OrderingMip(jobs, solver_units(jobs))
    ordering.suggest(precedences_of(problem, tidy(problem, task.start)))
    best_cost, best_bound = problem.cost(task.start), 0
    excluded_cost: int | None = None
    latest: Precedences | None = None

    def on_solution(value: Callable[[Any], float]) -> None:
        nonlocal latest, best_cost
        latest = ordering.precedences(value)
        plan = plan_of(problem, latest)
        best_cost = min(best_cost, problem.cost(plan))
        report(plan)

    def on_bound(value: float) -> None:
        nonlocal best_bound
        bound = safe_bound(jobs, value, backend.PRECISION)
        if excluded_cost is not None:
            bound = min(bound, excluded_cost)
        if bound > best_cost:
            raise NegschedError(
                f"{solver} gave a bound above the cost of a real plan, so it cannot be trusted with this "
                "book's numbers; use the exact method"
            )
        if bound > best_bound:
            best_bound = bound
            report(bound)

    for _ in range(_MOST_ROUNDS):
        finished = run(ordering.model, task, on_solution, on_bound)
        if not finished or latest is None or best_bound == best_cost:
            return
        ordering.exclude(latest)
        ordering.suggest(Precedences({}, {}))
        excluded_cost, latest = best_cost, None


def export(problem: Problem, units: Units, suffix: str) -> bytes:
    """Return the model as an ".lp" or ".mps" file whose objective is the whole cost."""
    jobs = JobRanges(problem)
    model = OrderingMip(jobs, units).model
    model.cost.expr += float(jobs.constant * units.cost)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model" + suffix)
        write(model, path)
        return path.read_bytes()
