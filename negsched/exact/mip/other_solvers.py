"""Solves a Pyomo model with any solver that Pyomo knows. It answers once, when it ends."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import pyomo.environ as pyomo

from negsched.errors import InputError
from negsched.exact.mip import highs
from negsched.exact.ordering import SolverTask

PRECISION = 2e-7
"""GLPK drops a node whose bound is within 1e-7 of the best cost, relatively, and has no switch for that."""
_LOGGED_PRECISION = 1e-5
"""Pyomo reads the bound of an unfinished CBC run from its log, which may round it to six digits."""


class _Dialect(NamedTuple):
    no_gap: dict[str, Any]
    seconds: str
    threads: str | None = None


_DIALECTS = {
    "highs": _Dialect(highs.OPTIONS, "time_limit"),
    "glpk": _Dialect({"mipgap": 0}, "tmlim"),
    "cbc": _Dialect({"ratioGap": 0, "allowableGap": 0, "timeMode": "elapsed"}, "sec"),
    "scip": _Dialect({"limits/gap": 0, "limits/absgap": 0}, "limits/time"),
    "gurobi": _Dialect({"MIPGap": 0, "MIPGapAbs": 0}, "TimeLimit", "Threads"),
    "cplex": _Dialect({"mip_tolerances_mipgap": 0, "mip_tolerances_absmipgap": 0}, "timelimit", "threads"),
}
"""Some of Pyomo's plugins give the cost as the bound whenever a solver stops within its gap tolerance.
So a bound counts only if it comes from one of these, whose tolerance can be set to zero."""

_Condition = pyomo.TerminationCondition


def check(name: str) -> None:
    if name not in pyomo.SolverFactory:
        raise InputError(f"Pyomo knows no solver named {name!r}; try one of {', '.join(_DIALECTS)}")
    try:
        available = pyomo.SolverFactory(name).available(exception_flag=False)
    except Exception:  # each plugin has its own way to fail
        available = False
    if not available:
        raise InputError(f"Pyomo cannot find the solver {name!r} here; install it, or use the default, highs")


def run(
    name: str,
    model: Any,
    task: SolverTask,
    on_solution: Callable[[Callable[[Any], float]], None],
    on_bound: Callable[[float], None],
) -> bool:
    """Start from the variables that have values, if the solver can. Return whether it finished its search."""
    solver = pyomo.SolverFactory(name)
    dialect = next((_DIALECTS[word] for word in name.split("_") if word in _DIALECTS), None)
    keywords: dict[str, Any] = {"load_solutions": False}
    options = dict(dialect.no_gap) if dialect else {}
    if dialect and dialect.threads:
        options[dialect.threads] = task.workers
    if math.isfinite(task.seconds_left):
        # Stop early enough for Pyomo to pass the files both ways. GLPK takes whole seconds only.
        seconds = max(math.floor(0.9 * task.seconds_left), 1)
        if dialect:
            options[dialect.seconds] = seconds
        else:
            keywords["timelimit"] = seconds
    has_start = any(variable.value is not None for variable in model.component_data_objects(pyomo.Var))
    if has_start and getattr(solver, "warm_start_capable", lambda: False)():
        keywords["warmstart"] = True
    results = solver.solve(model, options=options, **keywords)

    condition = results.solver.termination_condition
    if condition not in (_Condition.optimal, _Condition.feasible, _Condition.maxTimeLimit):
        return False
    if len(results.solution):
        results.solver.status = pyomo.SolverStatus.ok  # Pyomo will not load what an aborted run found
        model.solutions.load_from(results)
        on_solution(lambda variable: variable.value or 0)
    if dialect is None or results.problem.lower_bound is None:
        return False
    finished = bool(condition == _Condition.optimal)
    on_bound(float(results.problem.lower_bound) * (1 if finished else 1 - _LOGGED_PRECISION))
    return finished
