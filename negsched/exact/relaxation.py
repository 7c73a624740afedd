"""Smaller problems whose optimum is a lower bound.

Where the distributor has time to spare, its orders of the unhurried jobs tie by the million and swamp the
dynamic program. Taking those jobs off its hands removes the ties and seldom changes the optimum.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from negsched.model.numbers import FloatArray, IntArray
from negsched.model.problem import Plan, Problem


def relax(problem: Problem, relieved: IntArray | NDArray[np.bool_]) -> Problem:
    """Let the `relieved` jobs take the distributor no time, and be due by their last punctual start.

    Any timetable keeps its start times and its cost under this change, so the optimum cannot rise.
    """
    time, due = problem.distributor_time.copy(), problem.due.copy()
    due[relieved] -= time[relieved]
    time[relieved] = 0
    return replace(problem, distributor_time=time, due=due)


def unhurried_jobs(
    problem: Problem, plan: Plan, distributor_prices: FloatArray, cell: int, price: float
) -> IntArray:
    """Return the jobs that can be on time for at most `price` after their delivery, least hurried first."""
    delivery = problem.deliveries(plan.manufacturer_order)
    last_start = problem.due - problem.distributor_time
    paid = np.append(0.0, np.cumsum(distributor_prices))
    cells, edges = np.arange(len(paid)), len(paid) - 1
    cheap = []
    for job in np.argsort(delivery - last_start, kind="stable").tolist():
        starts = cells[min(delivery[job] // cell, edges) : max(last_start[job] // cell + 1, 0)]
        ends = np.minimum(starts + problem.distributor_time[job] // cell, edges)
        if (paid[ends] - paid[starts]).min(initial=np.inf) <= price:
            cheap.append(job)
    return np.array(cheap, np.int64)
