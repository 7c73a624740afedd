"""Compares MIP formulations on HiGHS: one thread, the same starting plan and the same time limit.

Run `python -m benchmarks.solver_formulations`. Each cell is the CPU time to a proof, building included, or
else the gap at the limit. "Short" books have their times divided by 10, which suits the time-indexed model.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyomo

import negsched
from benchmarks.common import FAMILIES, book, table
from negsched.exact.mip import highs
from negsched.exact.mip.model import OrderingMip
from negsched.exact.mip.units import safe_bound, solver_units
from negsched.exact.ordering import JobRanges, SolverTask, precedences_of, tidy
from negsched.model.problem import Plan, Problem


def ordering(problem: Problem, start: Plan, **rows: bool) -> Any:
    jobs = JobRanges(problem)
    built = OrderingMip(jobs, solver_units(jobs), **rows)
    built.suggest(precedences_of(problem, tidy(problem, start)))
    return built.model


def time_indexed(problem: Problem, start: Plan) -> Any:
    """A binary for each job, firm and end time, with firms and buffers as flows to keep the rows sparse.

    It is right only where every time is positive.
    """
    jobs, model = JobRanges(problem), pyomo.ConcreteModel()
    model.rows, model.flows = pyomo.ConstraintList(), pyomo.VarList(within=pyomo.NonNegativeReals)
    model.ends = pyomo.VarList(within=pyomo.Binary)
    times = problem.timetable(start)

    def stock(arrivals: list[list[Any]], departures: list[list[Any]]) -> None:
        held = 0
        for arriving, leaving in zip(arrivals, departures, strict=True):
            if arriving or leaving:
                held, before = model.flows.add(), held
                model.rows.add(held == before + sum(arriving) - sum(leaving))

    def firm(length: list[int], release: list[int], last: int, starts: Any) -> list[dict[int, Any]]:
        ends = [
            {t: model.ends.add() for t in range(r + p, last + 1)}
            for p, r in zip(length, release, strict=True)
        ]
        for job, choices in enumerate(ends):
            model.rows.add(sum(choices.values()) == 1)
            for end, variable in choices.items():
                variable.value = int(end == starts[job] + length[job])
        freed = [[1]] + [[each[t] for each in ends if t in each] for t in range(1, last + 1)]
        taken = [
            [each[t + p] for each, p in zip(ends, length, strict=True) if t + p in each]
            for t in range(last + 1)
        ]
        stock(freed, taken)
        return ends

    made = firm(jobs.make, [0] * jobs.size, sum(jobs.make), times.manufacturer_start)
    shipped = firm(jobs.ship, jobs.make, jobs.horizon, times.distributor_start)
    cost, ticks = 0, range(jobs.horizon + 1)
    for job, (delivered, ended) in enumerate(zip(made, shipped, strict=True)):
        ship = jobs.ship[job]
        stock(
            [[delivered[t]] if t in delivered else [] for t in ticks],
            [[ended[t + ship]] if t + ship in ended else [] for t in ticks],
        )
        cost += sum(jobs.rate * t * chosen for t, chosen in delivered.items())
        cost += sum(jobs.weight[job] * max(t - jobs.due[job], 0) * chosen for t, chosen in ended.items())
    model.cost = pyomo.Objective(expr=float(solver_units(jobs).weight) * cost)
    return model


FORMULATIONS: dict[str, Callable[[Problem, Plan], Any]] = {
    "Ordering, big-M": partial(ordering, triangles=False, load_rows=False),
    "Ordering, triangles": partial(ordering, triangles=True, load_rows=False),
    "Ordering, big-M and load rows": partial(ordering, triangles=False, load_rows=True),
    "Time-indexed": time_indexed,
}


def measure(build: Callable[[Problem, Plan], Any], problem: Problem, start: Plan, seconds: float) -> str:
    jobs, started, bounds = JobRanges(problem), time.process_time(), [0.0]
    task = SolverTask(problem, start, time.monotonic() + seconds)
    finished = highs.run(build(problem, start), task, lambda _: None, bounds.append)
    if finished:
        return f"{time.process_time() - started:.1f} s"
    # The time-indexed model counts in ticks, whatever the ordering model's unit.
    scale = float(solver_units(jobs).time) if build is time_indexed else 1
    bound = safe_bound(jobs, scale * max(bounds), highs.PRECISION)
    return f"{1 - bound / problem.cost(start):.1%}" if max(bounds) else "no bound"


def shortened(instance: negsched.Instance) -> negsched.Instance:
    columns = (instance.manufacturer_time, instance.distributor_time, instance.due)
    return negsched.Instance(*(-(-np.array(column) // 10) for column in columns), instance.weight)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", nargs="+", type=int, choices=[10, 20, 30], default=[10, 20])
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=FAMILIES)
    parser.add_argument("--time-limit", type=float, default=5.0, metavar="SECONDS")
    arguments = parser.parse_args()
    rows = []
    for name in (f"{family}_{jobs}" for jobs in arguments.jobs for family in arguments.families):
        for label, instance in ((name, book(name)), (f"{name}, short", shortened(book(name)))):
            start = negsched.solve(instance, method="search", time_limit=0.5).timetable.plan
            cells = (
                measure(each, instance.problem, start, arguments.time_limit) for each in FORMULATIONS.values()
            )
            rows.append([label, *cells])
    print(table(["Book", *FORMULATIONS], rows))


if __name__ == "__main__":
    main()
