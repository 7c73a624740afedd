"""Solves a Pyomo model with HiGHS through highspy, whose callbacks give plans and bounds as they come."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from negsched.errors import NegschedError
from negsched.exact.mip.model import write
from negsched.exact.ordering import SolverTask

PRECISION = 1e-9
OPTIONS: dict[str, Any] = {
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "presolve": "off",  # it gains nothing here, and has cut off the optimum of big-M models in some releases
}
_TUNING: dict[str, Any] = {
    "mip_heuristic_effort": 0.0,  # the starting plan is better than what these find
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}
_Status = highspy.HighsModelStatus


def run(
    model: Any,
    task: SolverTask,
    on_solution: Callable[[Callable[[Any], float]], None],
    on_bound: Callable[[float], None],
) -> bool:
    """Start from the variables that have values. Return whether HiGHS finished its search."""
    highs = highspy.Highs()
    highs.silent()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.lp")
        names = write(model, path)
        _check(highs.readModel(str(path)), "read the model")
    variables = [names.bySymbol[name] for name in highs.getLp().col_names_]
    column = {id(variable): index for index, variable in enumerate(variables)}

    def solution(values: Any) -> None:
        on_solution(lambda variable: values[column.get(id(variable), -1)])

    highspy.Highs.resetGlobalScheduler(True)  # or the first run's thread count would bind the later ones
    limits = {"time_limit": task.seconds_left, "threads": task.workers, "random_seed": task.short_seed}
    for name, value in (OPTIONS | limits).items():
        _check(highs.setOptionValue(name, value), f"set {name}")
    for name, value in _TUNING.items():
        highs.setOptionValue(name, value)  # older releases lack some
    if start := {index: each.value for index, each in enumerate(variables) if each.value is not None}:
        highs.setSolution(len(start), np.array(list(start), np.int32), np.array(list(start.values()), float))
    highs.cbMipImprovingSolution.subscribe(lambda event: solution(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(lambda event: on_bound(event.data_out.mip_dual_bound))
    highs.run()

    status, info = highs.getModelStatus(), highs.getInfo()
    if status not in (_Status.kOptimal, _Status.kTimeLimit):
        return False
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        solution(highs.getSolution().col_value)
    on_bound(info.mip_dual_bound)
    return bool(status == _Status.kOptimal)


def _check(status: highspy.HighsStatus, action: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise NegschedError(f"HiGHS could not {action}")
