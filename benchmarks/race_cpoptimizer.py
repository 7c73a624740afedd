"""PyJobShop on CP Optimizer's free edition, as a contestant in the race."""

import shutil
import sysconfig
import time

from docplex.cp.solver.cpo_callback import CpoCallback
from docplex.cp.utils import CpoException
from pyjobshop.solvers.cpoptimizer import CPModel

from benchmarks.race_pyjobshop_model import problem_data
from benchmarks.race_records import CannotTakeError, Claim, Report
from negsched.model.problem import Problem


def run(problem: Problem, seconds: float, workers: int, report: Report) -> None:
    started = time.perf_counter()
    data, constant = problem_data(problem)
    built = CPModel(data)

    def report_bound(result) -> None:
        if (bound := result.get_objective_bound()) is not None and bound > 0:
            report(Claim(time.perf_counter() - started, bound=constant + round(bound)))

    class Listener(CpoCallback):
        def invoke(self, solver, event, result) -> None:
            if event == "Solution":
                moment = time.perf_counter() - started
                times = [result.get_var_solution(task).start for task in built.variables.task_vars]
                cost = constant + round(result.get_objective_value())
                report(Claim(moment, cost, starts=(times[0::2], times[1::2])))
            if event in ("Solution", "ObjBound"):
                report_bound(result)

    built.model.add_solver_callback(Listener())
    try:
        result = built.model.solve(
            TimeLimit=max(seconds - (time.perf_counter() - started), 0),
            Workers=workers,
            LogVerbosity="Quiet",
            RelativeOptimalityTolerance=0,  # or it would stop short of a proof
            execfile=shutil.which("cpoptimizer", path=sysconfig.get_path("scripts")) or "cpoptimizer",
        )
    except CpoException as error:
        if "size limit" in str(error):
            raise CannotTakeError("too large for the free edition") from None
        raise
    report_bound(result)
