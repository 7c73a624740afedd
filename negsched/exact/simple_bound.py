"""A lower bound that costs one sort."""

import numpy as np

from negsched.model.problem import Problem


def simple_bound(problem: Problem) -> int:
    """Add a bound on the manufacturer's cost to the tardiness that each job has even if it never waits."""
    if problem.fixed_order is not None:
        earliest = delivery = problem.deliveries(problem.fixed_order)
    else:
        alone = np.maximum(problem.release_time, min(problem.stages[0].ready)) + problem.manufacturer_time
        earliest = delivery = np.where(problem.made_at < 0, alone, problem.made_at)
        if problem.shortest_first_is_best:
            delivery = problem.deliveries(problem.shortest_first())
    end = earliest + problem.transport_lag + problem.distributor_time
    return int(problem.making_costs(delivery).sum() + problem.tardiness_costs(end).sum())
