"""A lower bound that costs one sort."""

import numpy as np

from negsched.model.problem import Problem


def simple_bound(problem: Problem) -> int:
    """Add the manufacturer's least cost to the lateness that each job has even if it never waits."""
    fixed = problem.fixed_order
    delivery = problem.deliveries(problem.shortest_first() if fixed is None else fixed)
    earliest_delivery = problem.manufacturer_time if fixed is None else delivery
    lateness = np.maximum(earliest_delivery + problem.distributor_time - problem.due, 0)
    return int((problem.manufacturer_rate * delivery).sum() + (problem.weight * lateness).sum())
