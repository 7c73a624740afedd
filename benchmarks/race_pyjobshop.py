"""PyJobShop on CP-SAT, as a contestant in the race."""

import time

import pyjobshop
from ortools.sat.python import cp_model
from pyjobshop.solvers.ortools import CPModel

from benchmarks.race_records import Claim, Report
from negsched.model.problem import Problem


def run(problem: Problem, seconds: float, workers: int, report: Report) -> None:
    started = time.perf_counter()
    built = CPModel(_model(problem).data())
    starts = [task.start for task in built.variables.task_vars]

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            moment, times = time.perf_counter() - started, [self.value(start) for start in starts]
            report(Claim(moment, round(self.objective_value), starts=(times[0::2], times[1::2])))

    # This is what `pyjobshop.solve` does, with the two callbacks that it has no argument for.
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = max(seconds - (time.perf_counter() - started), 0)
    solver.best_bound_callback = lambda bound: report(
        Claim(time.perf_counter() - started, bound=round(bound))
    )
    if solver.solve(built.model, Listener()) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        report(Claim(time.perf_counter() - started, bound=round(solver.best_objective_bound)))


def _model(problem: Problem) -> pyjobshop.Model:
    """A job that is due at 0 is late by its end time, which turns the manufacturer's cost into tardiness."""
    model = pyjobshop.Model()
    manufacturer, distributor = model.add_machine(), model.add_machine()
    columns = (problem.manufacturer_time, problem.distributor_time, problem.due, problem.weight)
    all_made = int(problem.manufacturer_time.sum())
    all_shipped = all_made + int(problem.distributor_time.sum())
    for make, ship, due, weight in zip(*(column.tolist() for column in columns), strict=True):
        made = model.add_task(model.add_job(problem.manufacturer_rate, due_date=0), latest_end=all_made)
        shipped = model.add_task(model.add_job(weight, due_date=due), latest_end=all_shipped)
        model.add_mode(made, manufacturer, make)
        model.add_mode(shipped, distributor, ship)
        model.add_end_before_start(made, shipped)
    model.set_objective(weight_total_tardiness=1)
    return model
