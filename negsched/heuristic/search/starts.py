"""Starting plans from sorting rules."""

import heapq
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


def without_waiting(problem: Problem, plan: Plan) -> Plan:
    """Return the cheaper of `plan` and a version in which the distributor never waits with a job at hand.

    That version takes the most urgent: by turn in `plan`, or by last punctual start if that is later.
    """
    order, shipped = plan.distributor_order, problem.distributor_time
    turn = np.empty(problem.size, np.int64)
    turn[order] = np.cumsum(shipped[order]) - shipped[order]
    urgency = np.maximum(turn, problem.due - shipped).tolist()
    delivery, time = problem.deliveries(plan.manufacturer_order).tolist(), shipped.tolist()
    at_hand: list[tuple[int, int]] = []
    clock, dispatched = 0, []
    for job in plan.manufacturer_order.tolist():
        while at_hand and clock < delivery[job]:
            dispatched.append(heapq.heappop(at_hand)[1])
            clock += time[dispatched[-1]]
        clock = max(clock, delivery[job])
        heapq.heappush(at_hand, (urgency[job], job))
    dispatched += [job for _, job in sorted(at_hand)]
    return min(plan, Plan(plan.manufacturer_order, np.array(dispatched, np.int64)), key=problem.cost)
