"""Runs CP-SAT, and turns its answers into plans and bounds."""

import math

from ortools.sat.python import cp_model

from negsched.errors import NegschedError
from negsched.exact.cpsat.ordering_model import OrderingModel
from negsched.exact.cpsat.shop_model import ShopModel
from negsched.exact.ordering import Report, SolverTask
from negsched.model.numbers import NEVER

_SEARCHES = ("max_lp", "pseudo_costs", "reduced_costs", "quick_restart_max_lp", "lb_tree_search")
"""The workers that use the whole linear relaxation, best first."""
_CUTS_UP_TO = 10**5
"""The interval model gets its bound from cuts, but with times of 10**7 they have cut off the optimum."""


def solve(task: SolverTask, report: Report) -> None:
    problem = task.problem
    built = OrderingModel(problem, task.start) if problem.classic else ShopModel(problem, task.start)

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            report(built.plan(self))

    def report_bound(bound: float) -> None:
        if math.isfinite(bound):
            report(built.constant + whole_bound(bound))

    solver = _solver(task)
    if isinstance(built, ShopModel) and built.latest <= _CUTS_UP_TO:
        solver.parameters.cut_level = 1
    solver.best_bound_callback = report_bound
    status = solver.solve(built.model, Listener())
    if status == cp_model.INFEASIBLE and (problem.uses("deadline") or problem.manufacturer_limit < NEVER):
        report(NEVER)
    elif status in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):
        raise NegschedError(
            f"internal fault: CP-SAT says {solver.status_name(status)} of a model that has a solution. "
            f"{solver.solution_info()}"
        )
    elif status == cp_model.OPTIMAL:
        report(built.plan(solver))
        report(built.constant + solver.value(built.objective))
    elif status == cp_model.FEASIBLE:
        report_bound(solver.best_objective_bound)


def whole_bound(bound: float) -> int:
    """CP-SAT proves a whole number but reports a float, which from 2**53 on may have been rounded up."""
    return math.floor(bound) - (0 if abs(bound) < 2**50 else 8 * math.ceil(math.ulp(bound)))


def _solver(task: SolverTask) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    # OPTIMAL also stands for "within the gap limits", which are tested on floats.
    parameters.absolute_gap_limit = parameters.relative_gap_limit = 0
    parameters.max_time_in_seconds = task.seconds_left
    parameters.random_seed = task.short_seed
    parameters.num_workers = task.workers
    parameters.catch_sigint_signal = False
    parameters.cp_model_presolve = False  # it gains little here, and cuts off optima when times pass 10**12
    parameters.linearization_level = 2
    parameters.cut_level = 0
    if task.workers > 1:
        parameters.subsolvers.extend(_SEARCHES)
        parameters.num_full_subsolvers = min(task.workers, len(_SEARCHES))
    return solver
