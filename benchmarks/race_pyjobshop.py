"""PyJobShop on CP-SAT, as a contestant in the race."""

import time

from ortools.sat.python import cp_model
from pyjobshop.solvers.ortools import CPModel

from benchmarks.race_pyjobshop_model import problem_data
from benchmarks.race_records import Claim, Report
from negsched.model.problem import Problem


def run(problem: Problem, seconds: float, workers: int, report: Report) -> None:
    started = time.perf_counter()
    data, constant = problem_data(problem)
    built = CPModel(data)
    starts = [task.start for task in built.variables.task_vars]

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            moment, times = time.perf_counter() - started, [self.value(start) for start in starts]
            report(Claim(moment, constant + round(self.objective_value), starts=(times[0::2], times[1::2])))

    # This is what `pyjobshop.solve` does, with the two callbacks that it has no argument for.
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = max(seconds - (time.perf_counter() - started), 0)
    solver.best_bound_callback = lambda bound: report(
        Claim(time.perf_counter() - started, bound=constant + round(bound))
    )
    if solver.solve(built.model, Listener()) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        report(Claim(time.perf_counter() - started, bound=constant + round(solver.best_objective_bound)))
