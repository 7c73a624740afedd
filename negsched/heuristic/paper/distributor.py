"""The distributor's half of a score: from an order to deadlines and ΣwT.

In the jobs that it works on, the manufacturer's time is η, the distributor's figure for it.
"""

import numpy as np

from negsched.model import timing
from negsched.model.numbers import IntArray
from negsched.model.timing import tardiness_cost
from negsched.runtime.kernel import lean_kernel


def known_jobs(time: IntArray, due: IntArray, weight: IntArray, estimate: IntArray) -> timing.Jobs:
    """Return what the distributor knows, which leaves out the manufacturer's rate."""
    return timing.Jobs(estimate, time, due, weight, 0)


Jobs = known_jobs


@lean_kernel
def inflated_deadlines(jobs: timing.Jobs, order: IntArray, deadline: IntArray) -> int:
    """Lay the jobs end to end, each η longer than it is. Fill in their real starts and return ΣwT."""
    end = penalty = 0
    for job in order:
        deadline[job] = end + jobs.manufacturer_time[job]
        end = deadline[job] + jobs.distributor_time[job]
        penalty += tardiness_cost(jobs, None, job, end)
    return penalty


@lean_kernel
def true_deadlines(jobs: timing.Jobs, order: IntArray, deadline: IntArray) -> int:
    """Return the least ΣwT of this order, and fill in the latest starts that keep it.

    The estimates must be the manufacturer's true times. No job can start sooner than it does when
    both firms follow `order` side by side, and that same plan shows the deadlines to be feasible.
    """
    delivery = end = penalty = 0
    for job in order:
        delivery += jobs.manufacturer_time[job]
        deadline[job] = max(end, delivery)
        end = deadline[job] + jobs.distributor_time[job]
        penalty += tardiness_cost(jobs, None, job, end)
    next_start = end + delivery
    for position in range(len(order) - 1, -1, -1):
        job = order[position]
        if jobs.weight[job]:
            next_start = min(next_start, max(deadline[job] + jobs.distributor_time[job], jobs.due[job]))
        next_start -= jobs.distributor_time[job]
        deadline[job] = next_start
    return penalty


def requests(jobs: timing.Jobs, orders: IntArray) -> tuple[IntArray, IntArray]:
    """Return the published deadlines, a row per order and a column per job, and each order's ΣwT."""
    deadlines, penalties = np.empty_like(orders), np.empty(len(orders), np.int64)
    _request_rows(jobs, orders, deadlines, penalties)
    return deadlines, penalties


@lean_kernel
def _request_rows(jobs: timing.Jobs, orders: IntArray, deadlines: IntArray, penalties: IntArray) -> None:
    for row in range(len(orders)):
        penalties[row] = inflated_deadlines(jobs, orders[row], deadlines[row])
