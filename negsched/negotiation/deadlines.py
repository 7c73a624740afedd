"""Orders for the manufacturer that are likely to meet deadlines. The rules count only open time."""

import heapq
from collections.abc import Iterator

import numpy as np

from negsched.model.numbers import IntArray
from negsched.model.problem import Problem


def by_latest_start(problem: Problem, deadline: IntArray) -> IntArray:
    """Where the deadlines are a schedule's own ends, this order meets them, in any shop."""
    start = problem.stages[0].open_before(deadline) - problem.manufacturer_time
    return np.lexsort((deadline, start)).astype(np.int64)


def likely_orders(problem: Problem, deadline: IntArray) -> Iterator[IntArray]:
    """On one line that may pause, without releases, one of these meets any deadlines that can be met.

    Without holding costs, one of them is then also the cheapest.
    """
    yield by_latest_start(problem, deadline)
    by_deadline = np.lexsort((-problem.manufacturer_time, deadline)).astype(np.int64)
    yield by_deadline
    if len(problem.stages[0].ready) == 1 and (order := _backward(problem, deadline, by_deadline)):
        yield np.array(order, np.int64)


def _backward(problem: Problem, deadline: IntArray, by_deadline: IntArray) -> list[int] | None:
    """Smith's backward rule (1956): of the jobs that may end last, take the most time per holding cost."""
    rank, time = np.argsort(problem.shortest_first()).tolist(), problem.manufacturer_time.tolist()
    latest, unseen = problem.stages[0].open_before(deadline).tolist(), by_deadline.tolist()
    end, order = sum(time), []
    free: list[tuple[int, int]] = []
    while unseen or free:
        while unseen and latest[unseen[-1]] >= end:
            heapq.heappush(free, (-rank[unseen[-1]], unseen.pop()))
        if not free:
            return None
        order.append(heapq.heappop(free)[1])
        end -= time[order[-1]]
    return order[::-1]
