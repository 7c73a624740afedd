"""The manufacturer's half of a score: from deadlines to ΣC. It needs none of the distributor's data."""

import numpy as np

from negsched.exact.smith import smith_order
from negsched.heuristic.paper.dds import dds_order
from negsched.model.numbers import IntArray
from negsched.runtime.kernel import kernel, lean_kernel

NO_ORDER = -1


@kernel
def sum_of_ends(
    time: IntArray, deadline: IntArray, by_deadline: IntArray, smith: bool, order: IntArray, heap: IntArray
) -> int:
    """Fill `order` by Smith's rule or by DDS, and return its ΣC or `NO_ORDER`."""
    if smith:
        feasible = smith_order(time, deadline, by_deadline, order, heap)
    else:
        feasible = dds_order(time, deadline, by_deadline, order)[0]
    return total_of_ends(time, order) if feasible else NO_ORDER


@lean_kernel
def total_of_ends(time: IntArray, order: IntArray) -> int:
    end = total = 0
    for job in order:
        end += time[job]
        total += end
    return total


def answer(time: IntArray, deadlines: IntArray, smith: bool) -> IntArray:
    """Return ΣC, or `NO_ORDER`, for each row of `deadlines`."""
    totals = np.empty(len(deadlines), np.int64)
    by_deadline = np.argsort(deadlines, axis=1, kind="stable").astype(np.int64)
    _answer_rows(time, np.ascontiguousarray(deadlines), by_deadline, smith, totals)
    return totals


@kernel
def _answer_rows(
    time: IntArray, deadlines: IntArray, by_deadline: IntArray, smith: bool, totals: IntArray
) -> None:
    order, heap = np.empty_like(time), np.empty_like(time)
    for row in range(len(deadlines)):
        totals[row] = sum_of_ends(time, deadlines[row], by_deadline[row], smith, order, heap)
