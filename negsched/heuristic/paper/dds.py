"""DDS, the manufacturer's algorithm of section 3.2, exactly as published.

It is not optimal, and it must stay that way: `negsched verify theorem4` tests it.
"""

from typing import NamedTuple

import numpy as np

from negsched.model.numbers import IntArray
from negsched.runtime.kernel import lean_kernel


class Trace(NamedTuple):
    """DDS's order, None if it found the deadlines infeasible, and its count of steps after the sort."""

    order: IntArray | None
    steps: int


@lean_kernel
def dds_order(time: IntArray, deadline: IntArray, by_deadline: IntArray, order: IntArray) -> tuple[bool, int]:
    """Fill `order`; return whether it meets every deadline, and the count of steps.

    `by_deadline` lists the jobs by rising deadline, ties in input order. A step is one job tested
    against its deadline in the sorted order, or one pair of neighbours considered for a swap.
    """
    end = steps = 0
    for job in by_deadline:
        end += time[job]
        steps += 1
        if end > deadline[job]:
            return False, steps
    end = 0
    for position in range(len(by_deadline)):
        job = by_deadline[position]
        end += time[job]
        place, moving_end = position, end
        while place > 0:
            steps += 1
            before = order[place - 1]
            # After a swap, the job before ends where the moving job ends now.
            if time[before] <= time[job] or moving_end > deadline[before]:
                break
            order[place] = before
            moving_end -= time[before]
            place -= 1
        order[place] = job
    return True, steps


def trace(time: IntArray, deadline: IntArray) -> Trace:
    order = np.empty_like(time)
    feasible, steps = dds_order(time, deadline, np.argsort(deadline, kind="stable").astype(np.int64), order)
    return Trace(order if feasible else None, steps)


def dds(time: IntArray, deadline: IntArray) -> IntArray | None:
    """Return the order that DDS gives, or None if no order meets every deadline."""
    return trace(time, deadline).order
