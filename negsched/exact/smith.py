"""Smith's backward rule (1956): the least sum of end times under deadlines."""

import numpy as np

from negsched.model.numbers import IntArray
from negsched.runtime.kernel import kernel


@kernel
def smith_order(
    time: IntArray, deadline: IntArray, by_deadline: IntArray, order: IntArray, heap: IntArray
) -> bool:
    """Fill `order` with the best order that meets every deadline, or return False if there is none.

    `by_deadline` lists the jobs by rising deadline, and `heap` is scratch space of the same length.
    The last free position goes to the longest job that may end there; among equals, the latest deadline.
    """
    size = len(by_deadline)
    end = 0
    for job in by_deadline:
        end += time[job]
    unseen, held = size - 1, 0
    for position in range(size - 1, -1, -1):
        # The heap holds places in `by_deadline`, with the greatest (time, place) on top.
        while unseen >= 0 and deadline[by_deadline[unseen]] >= end:
            length, slot = time[by_deadline[unseen]], held
            while slot > 0 and time[by_deadline[heap[(slot - 1) >> 1]]] < length:
                heap[slot] = heap[(slot - 1) >> 1]
                slot = (slot - 1) >> 1
            heap[slot] = unseen
            held += 1
            unseen -= 1
        if held == 0:
            return False
        order[position] = by_deadline[heap[0]]
        end -= time[order[position]]
        held -= 1
        moved, slot = heap[held], 0
        while 2 * slot + 1 < held:
            child = 2 * slot + 1
            if child + 1 < held:
                left, right = heap[child], heap[child + 1]
                child += (time[by_deadline[right]], right) > (time[by_deadline[left]], left)
            if (time[by_deadline[heap[child]]], heap[child]) < (time[by_deadline[moved]], moved):
                break
            heap[slot] = heap[child]
            slot = child
        heap[slot] = moved
    return True


def best_order(time: IntArray, deadline: IntArray) -> IntArray | None:
    """Return the order with the least sum of end times that meets every deadline, or None."""
    order, heap = np.empty_like(time), np.empty_like(time)
    by_deadline = np.argsort(deadline, kind="stable").astype(np.int64)
    return order if smith_order(time, deadline, by_deadline, order, heap) else None
