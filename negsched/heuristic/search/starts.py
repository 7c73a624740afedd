"""Starting plans from sorting rules."""

from collections.abc import Iterator

import numpy as np

from negsched.heuristic.search.annealing import best_response
from negsched.model.problem import Plan, Problem


def starting_plans(problem: Problem) -> Iterator[Plan]:
    """Yield a plan for each kind of book: lateness avoidable, inevitable, or a bit of both."""
    made, shipped = problem.manufacturer_time.astype(float), problem.distributor_time.astype(float)
    fixed = problem.fixed_order
    ready = np.zeros(problem.size) if fixed is None else problem.deliveries(fixed)
    keys = [problem.due.astype(float)]
    for share in (0.0, 0.5, 1.0):
        work = share * made + (1 - share) * shipped
        by_ratio = np.argsort(
            work / (problem.weight + share * problem.manufacturer_rate + 1e-9), kind="stable"
        )
        turn = np.empty(problem.size)
        turn[by_ratio] = np.cumsum(work[by_ratio])
        keys += [turn, np.minimum(turn, problem.due - shipped), np.maximum(turn, problem.due - shipped)]
    for key in keys:
        order = np.argsort(np.maximum(key, ready), kind="stable")
        yield best_response(problem, Plan(order if fixed is None else fixed, order))
